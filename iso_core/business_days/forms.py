from django import forms

from iso_core.web.fields import DateField


class BusinessDayForm(forms.Form):
    day = DateField(label="Date")
    is_business_day = forms.TypedChoiceField(
        label="Change",
        choices=[("no", "Remove it from the business days"), ("yes", "Add it to the business days")],
        coerce=lambda choice: choice == "yes",
        widget=forms.RadioSelect,
        initial="no",
    )
    reason = forms.CharField(max_length=200, help_text="Shown on the public calendar.")

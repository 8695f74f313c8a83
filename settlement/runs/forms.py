from django import forms

from iso_core.web.fields import DateField, PeriodField


class RunForm(forms.Form):
    period = PeriodField()
    first_date = DateField(
        label="From", required=False, help_text="With either date the run is indicative, and cannot be issued."
    )
    last_date = DateField(label="To", required=False)
    accept_gaps = forms.BooleanField(
        label="Accept gaps in the readings as zero",
        required=False,
        help_text="The statements concerned are marked as estimated.",
    )


class PeriodForm(forms.Form):
    period = PeriodField()


class AgainstForm(forms.Form):
    against = forms.ChoiceField(label="Compared with")

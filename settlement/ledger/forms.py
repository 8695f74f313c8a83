from decimal import Decimal

from django import forms

from iso_core.accounts.models import Organisation
from iso_core.web.fields import DateField, MoneyField


class ReceiptForm(forms.Form):
    reference = forms.CharField(label="Bank reference", max_length=100)
    day = DateField(label="Received on")
    amount = MoneyField(min_value=Decimal("0.01"))
    payer = forms.CharField(max_length=200, required=False, help_text="A participant ID or legal name matches it.")
    memo = forms.CharField(max_length=200, required=False, help_text="So does a final statement's number.")


class MatchForm(forms.Form):
    organisation = forms.ModelChoiceField(Organisation.objects.order_by("name"))
    pays = forms.CharField(
        label="Pay first", max_length=40, required=False, help_text="A statement's or invoice's number, over the memo."
    )


class ReversalForm(forms.Form):
    reason = forms.CharField(max_length=250)


class WithholdingForm(forms.Form):
    reason = forms.CharField(
        max_length=300, required=False, help_text="The metering error. Leave it empty to let the payment go."
    )


class PaymentListForm(forms.Form):
    """The references that were on the payment list when it was shown, with spaces between."""

    references = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean_references(self) -> list[str]:
        return str(self.cleaned_data["references"]).split()

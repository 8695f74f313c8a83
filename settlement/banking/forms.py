from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.web.fields import DateField, MoneyField
from settlement.banking.operations import Meaning
from settlement.ledger.forms import OtherMoneyForm


class ExplanationForm(OtherMoneyForm, ActionForm):
    meaning = forms.ChoiceField(label="It is", choices=[("", ""), *Meaning.choices])
    references = forms.CharField(
        label="Reference",
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Of the payment, the payment run or the other line. For several payments, put each on its own line.",
    )
    note = forms.CharField(required=False, max_length=300)


class StrikingForm(ActionForm):
    reason = forms.CharField(max_length=300)


class BankBalanceForm(ActionForm):
    day = DateField(label="At the end of")
    amount = MoneyField(label="Balance", help_text="Negative if the account is overdrawn.")
    is_opening = forms.BooleanField(
        label="This is the first balance, and every payment up to that day is in it", required=False
    )


class OpeningFundsForm(ActionForm):
    amount = MoneyField(help_text="It replaces any that was set before. Zero leaves none.")
    reason = forms.CharField(max_length=200)


class DayForm(forms.Form):
    day = DateField(label="At the end of", required=False)

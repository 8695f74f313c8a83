from decimal import Decimal
from typing import Any

from django import forms

from iso_core.web.fields import DateField, MoneyField
from settlement.ledger.naming import AccountField
from settlement.payouts import rules


def _digits(label: str, help_text: str) -> forms.CharField:
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})
    return forms.CharField(label=label, max_length=30, help_text=help_text, widget=widget)


class DetailsForm(forms.Form):
    holder = forms.CharField(label="Account holder", max_length=200, help_text="As the bank has it.")
    institution = _digits("Institution number", "Three digits.")
    transit = _digits("Transit number", "Five digits.")
    account = _digits("Account number", "Five to twelve digits. It must take Canadian dollars.")

    def clean(self) -> dict[str, Any]:
        given = rules.tidied(*(self.cleaned_data.get(name, "") for name in rules.BankAccount._fields))
        for name, fault in rules.faults_in(given).items():
            if name not in self.errors:
                self.add_error(name, fault)
        return self.cleaned_data


class LetterForm(DetailsForm):
    organisation = AccountField(label="Payee")
    letter = forms.CharField(max_length=300, help_text="Its date, who signed it, and where it is filed.")
    field_order = ["organisation"]


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=250)


class RunForm(forms.Form):
    payment_date = DateField(help_text="The business day on which the bank is to pay.")
    due_by = DateField(label="Only items due by", required=False, help_text="Leave it empty to take all that is owed.")


class LeavingOutForm(forms.Form):
    reason = forms.CharField(max_length=250, help_text="The payee reads this on its remittance advice.")


class WithholdingForm(LeavingOutForm):
    amount = MoneyField(label="Amount to withhold", min_value=Decimal("0.01"))
    field_order = ["amount"]


class ApprovalForm(forms.Form):
    digest = forms.CharField(max_length=64, widget=forms.HiddenInput, help_text="The run's, as you read it.")

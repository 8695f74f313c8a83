from collections.abc import Mapping
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.datastructures import MultiValueDict
from django.utils.safestring import SafeString
from rest_framework import serializers

from iso_core.accounts.models import Organisation
from iso_core.actions.forms import ActionForm
from iso_core.api.fields import money
from iso_core.money import format_money
from iso_core.web.fields import DateField, MoneyField
from settlement.ledger.corrections import Part
from settlement.ledger.naming import AccountField, account_id, account_list

CENT = Decimal("0.01")
_PAYS = "Statement or invoice numbers, paid in this order whatever the memo says. Or a deposit's or fee's case number."


def _reason() -> forms.CharField:
    return forms.CharField(max_length=250, help_text="Only staff read this.")


class ReceiptForm(forms.Form):
    reference = forms.CharField(label="Bank reference", max_length=100)
    day = DateField(label="Received on")
    amount = MoneyField(min_value=CENT)
    payer = forms.CharField(max_length=200, required=False, help_text="An ID or legal name finds the account.")
    memo = forms.CharField(max_length=200, required=False, help_text="A statement's number finds it too.")


class OtherMoneyForm(forms.Form):
    """A form that posts money. Once it has been sent back, it also asks whether a like amount is other money."""

    is_other_money = forms.BooleanField(
        label="This is other money than the ledger already has",
        required=False,
        help_text="Needed only if you are told that it may already be posted.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["is_other_money"] = self.fields.pop("is_other_money")
        if not self.is_bound:
            self.fields["is_other_money"].widget = forms.HiddenInput()


class NewReceiptForm(OtherMoneyForm, ReceiptForm):
    """A receipt that staff enter."""


class PlaceForm(ActionForm):
    """Where a receipt goes."""

    combines = {"organisation": ("account",)}

    account = AccountField()
    pays = forms.CharField(label="Pay first", max_length=200, required=False, help_text=_PAYS)

    def prepare(self) -> None:
        """Take `organisation` too, which is the row's own number, as the first release's page sent it."""
        key = str(self.data.get("organisation", ""))
        is_as_released = key.isdecimal() and len(key) < 19 and "account" not in self.data
        if is_as_released and (chosen := Organisation.objects.filter(pk=key).first()):
            self.data = {"pays": self.data.get("pays", ""), "account": account_id(chosen)}

    def clean(self) -> dict[str, Any]:
        self.cleaned_data["organisation"] = self.cleaned_data.pop("account", None)
        return self.cleaned_data


class MoveForm(PlaceForm):
    reason = _reason()


class PartForm(forms.Form):
    account = AccountField()
    amount = MoneyField(min_value=CENT)
    pays = forms.CharField(label="Pay first", max_length=200, required=False)


class ReceiptPartSerializer(serializers.Serializer):
    account = serializers.CharField(max_length=200, help_text="A participant ID, or an organisation's reference.")
    amount = money()
    pays = serializers.CharField(max_length=200, required=False, allow_blank=True, help_text=_PAYS)


class PartsInput(forms.Widget):
    """A row of boxes for each part, and some spare rows."""

    SPARE_ROWS = 3
    use_fieldset = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        """Return the rows that are filled in. The API and a stored proposal give them as a list already."""
        if not isinstance(data, MultiValueDict):
            return data.get(name)
        boxes = [data.getlist(f"{name}_{box}") for box in PartForm.base_fields]
        rows = (row for row in zip_longest(*boxes, fillvalue="") if any(text.strip() for text in row))
        return [dict(zip(PartForm.base_fields, row, strict=True)) for row in rows]

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = [*(value if isinstance(value, list) else []), *[{}] * self.SPARE_ROWS]
        return render_to_string("ledger/parts_input.html", {"name": name, "rows": rows, "accounts": account_list(name)})


class PartsField(forms.Field):
    """The parts of a receipt, cleaned to a list of `Part`."""

    widget = PartsInput

    def api_field(self, **options: Any) -> serializers.Field:
        return ReceiptPartSerializer(many=True, **options)

    def clean(self, value: Any) -> list[Part]:
        rows = [PartForm(row) for row in super().clean(value)]
        if faults := [
            f"Part {number}, {row[box].label.lower()}: {' '.join(map(str, errors))}"
            for number, row in enumerate(rows, start=1)
            for box, errors in row.errors.items()
        ]:
            raise forms.ValidationError(faults)
        return [Part(*(row.cleaned_data[box] for box in PartForm.base_fields)) for row in rows]


class SplitForm(forms.Form):
    parts = PartsField(
        help_text="Each has an account's ID, an amount, and perhaps what it pays first. Any remainder waits unmatched."
    )
    reason = _reason()


class ReversalForm(forms.Form):
    reason = _reason()


class ReturnForm(OtherMoneyForm):
    day = DateField(label="Went back on")
    reference = forms.CharField(
        label="Bank reference", max_length=100, required=False, help_text="Of the return, if the bank gave it one."
    )
    reason = _reason()


class RefundForm(ActionForm):
    amount = MoneyField(min_value=CENT, required=False, help_text="Leave it empty to refund all that is left over.")
    reason = _reason()

    def prepare(self) -> None:
        self.fields["amount"].help_text = f"Leave it empty to refund all {format_money(self.row.unapplied)}."


class WithholdingForm(forms.Form):
    reason = forms.CharField(
        max_length=300, required=False, help_text="The metering error. Leave it empty to let the payment go."
    )

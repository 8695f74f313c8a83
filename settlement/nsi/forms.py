from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from iso_core.cases.forms import CaseForm
from iso_core.errors import Refusal
from iso_core.intervals import hour_at
from iso_core.web.fields import DateField, EnergyField, FigureField
from settlement.nsi.queries import current_versions


def _hour(day: date, he: str) -> int:
    try:
        return hour_at(day, he.zfill(3 if he.endswith("*") else 2))
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message) from refusal


class InstructionForm(CaseForm):
    """Its fields are the columns of the `nsis` layout, and it cleans to the keywords of `operations.draft`."""

    name = forms.CharField(max_length=200)
    seller = forms.CharField(label="Seller's participant ID", max_length=20)
    source_asset = forms.CharField(label="Source asset ID", max_length=20)
    buyer = forms.CharField(label="Buyer's participant ID", max_length=20)
    sink_asset = forms.CharField(label="Sink asset ID", max_length=20)
    mwh = EnergyField(label="MWh an hour", required=False, min_value=0, max_value=Decimal("999999.9999"))
    percent = FigureField(
        label="Or a percentage of the source",
        places=4,
        unit="%",
        required=False,
        min_value=Decimal("0.0001"),
        max_value=100,
    )
    start_date = DateField(label="First day")
    start_he = forms.CharField(label="First hour ending", max_length=3, initial="01")
    end_date = DateField(label="Last day")
    end_he = forms.CharField(label="Last hour ending", max_length=3, initial="24")
    replaces = forms.CharField(
        max_length=20, required=False, help_text="The number of an instruction that ends as this starts."
    )
    combines = {
        "seller_code": ("seller",),
        "source_code": ("source_asset",),
        "buyer_code": ("buyer",),
        "sink_code": ("sink_asset",),
        "hours": ("start_date", "start_he", "end_date", "end_he"),
    }

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.errors:
            return given
        replaces = current_versions(self.actor).filter(number=given["replaces"].upper()).first()
        if given["replaces"] and not replaces:
            raise forms.ValidationError({"replaces": "You have no instruction with that number."})
        return {
            **{name: given[name] for name in ("name", "mwh", "percent")},
            **{
                f"{name.removesuffix('_asset')}_code": given[name]
                for name in ("seller", "source_asset", "buyer", "sink_asset")
            },
            "hours": range(
                _hour(given["start_date"], given["start_he"]), _hour(given["end_date"], given["end_he"]) + 1
            ),
            "replaces": replaces,
        }


class CancellationForm(CaseForm):
    reason = forms.CharField(max_length=300, help_text="Both parties see it.")


class DeregistrationForm(CaseForm):
    date = DateField(label="First day that it no longer covers")
    he = forms.CharField(label="From hour ending", max_length=3, initial="01")
    reason = forms.CharField(max_length=300, required=False, help_text="Both parties see it.")
    combines = {"from_hour": ("date", "he")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        return given if self.errors else {"from_hour": _hour(given["date"], given["he"]), "reason": given["reason"]}

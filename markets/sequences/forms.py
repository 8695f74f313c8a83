"""The forms of the two sequences that no other app has."""

from typing import Any

from django import forms
from django.utils import timezone

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import LongText
from iso_core.web.formats import power
from markets.dispatch.models import LoadShare
from markets.facilities.forms import AssetForm, MomentField, PowerField
from markets.offers.models import SurplusOpening
from markets.reserves.forms import AssetAmountWhyForm
from markets.sequences.operations import WARNINGS, movable_regulating


class WarningForm(ActionForm):
    text = LongText(
        "Message", initial="The ISO expects a supply shortfall. Make all the supply that you can available."
    )
    alert = forms.ChoiceField(
        label="Energy Emergency Alert",
        choices=[(level, f"Alert {level}" if level else "None") for level in WARNINGS],
        required=False,
    )


class SourceForm(AssetForm):
    only = {"facility__isnull": False, "asset__direction": "source"}


class AboveMaximumForm(SourceForm):
    mw = PowerField("Above its maximum capability by")


class LongLeadForm(SourceForm):
    mw = PowerField("At least")
    end_at = MomentField("The shortfall is expected to last until")


class EndingForm(SourceForm):
    asset = Pick(label="Asset", required=False, help_text="Leave empty for every asset.")


class TotalForm(ActionForm):
    mw = PowerField("In all", help_text="This replaces what was directed by hand before. Zero ends that.")


class ShedForm(TotalForm):
    owners = forms.MultipleChoiceField(
        label="Only these owners",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Leave empty for all. If you choose some, what the others were directed to shed stays.",
    )

    def prepare(self) -> None:
        shares = LoadShare.objects.filter(mw__gt=0).select_related("organisation").order_by("-mw", "id")
        self._owners = {each.organisation.reference: each.organisation for each in shares}
        field: Any = self.fields["owners"]
        field.choices = [(each.organisation.reference, f"{each}, {power(each.mw)} MW") for each in shares]

    def clean_owners(self) -> list[object]:
        return [self._owners[reference] for reference in self.cleaned_data["owners"]]


class StepForm(ActionForm):
    step = forms.ChoiceField(choices=SurplusOpening.Step.choices)


class MoveForm(AssetAmountWhyForm):
    commitment = Pick(label="From", help_text="A commitment of regulating reserve for this hour, by its ID.")

    def prepare(self) -> None:
        super().prepare()
        rows = movable_regulating(timezone.now())
        self.offer("commitment", ((each.pk, f"{each}, {power(each.provided_mw)} MW", each) for each in rows))
        self.fields["asset"].label = "To"
        self.order_fields(["commitment", "asset", "mw"])

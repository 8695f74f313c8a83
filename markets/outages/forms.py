"""The forms that report an outage and move its case."""

from typing import Any

from django import forms

from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.desks.forms import SpanForm
from iso_core.intervals import date_and_he
from iso_core.web.fields import DateField, MoneyField
from iso_core.words import count_of
from markets.facilities.forms import AssetForm, PowerField
from markets.outages.models import Outage

_ATTESTATION = (
    "Forecast prices do not cover the asset's avoidable costs, and the outage will be cancelled if they come to."
)
_FACTORS = (
    "Weigh what it means for the owner, the participant and the asset; how far it helps; how often its outages "
    "have been cancelled; its earlier outages; how far the outage falls in the shortfall; any law that applies; and "
    "what the market or curtailing load could do instead."
)


class OutageTermsForm(SpanForm, CaseForm):
    start_minute = forms.IntegerField(
        label="Starts at minute",
        min_value=0,
        max_value=59,
        required=False,
        help_text="Of the first hour, such as a trip's.",
    )
    end_minute = forms.IntegerField(
        label="Back at minute", min_value=1, max_value=60, required=False, help_text="Of the last hour; 60 is its end."
    )
    mw = PowerField("Capability lost")
    late_reason = LongText("Why notice is short", rows=2, required=False, help_text="For less than three months.")
    attested_by = forms.CharField(
        label="Officer who attests to a mothball outage", max_length=200, required=False, help_text=_ATTESTATION
    )
    field_order = ["start_date", "start_he", "start_minute", "end_date", "end_he", "end_minute"]

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        return {name: value for name, value in given.items() if value is not None or not name.endswith("_minute")}

    def prepare(self) -> None:
        super().prepare()
        if self.case:
            first, last = date_and_he(self.case.first_hour), date_and_he(self.case.stop_hour - 1)
            self.initial.update(zip(("start_date", "start_he", "end_date", "end_he"), (*first, *last), strict=True))
            self.start_from(self.case, "mw", "start_minute", "end_minute")


class OutageForm(OutageTermsForm, AssetForm):
    outage_type = forms.ChoiceField(label="Type", choices=Outage.Type.choices)
    nature = LongText("The work", rows=2)
    contacts = forms.CharField(max_length=300, required=False, help_text="Needed once; later outages keep them.")
    return_days = forms.IntegerField(
        label="Days needed to return from mothball",
        min_value=0,
        max_value=999,
        required=False,
        help_text="Only for a mothball outage.",
    )
    documents = DocumentsField()
    field_order = ["outage_type", *OutageTermsForm.field_order, "mw", "nature", "contacts"]


class AttestationForm(NoteForm):
    attested_by = forms.CharField(label="Corporate officer", max_length=200, help_text=_ATTESTATION)


class ConcernForm(ReasonForm):
    shortfall_date = DateField(
        label="First day of the shortfall", required=False, help_text="A directive comes at most 90 days before it."
    )


class DirectionForm(ReasonForm):
    is_urgent = forms.BooleanField(label="There is no time for the usual procedure; 306.5(9)", required=False)

    def prepare(self) -> None:
        if self.case:
            directed = Outage.objects.filter(state="directed")
            own = count_of(directed.filter(holding__asset=self.case.holding.asset_id).count(), "cancellation")
            self.fields["note"].help_text = f"{_FACTORS} This asset has had {own}; all assets, {directed.count()}."


class EstimateForm(NoteForm):
    work = LongText("The work that was planned", help_text="Itemize the plant, machinery and equipment.")
    costs = MoneyField(label="Estimated incremental costs", min_value=0, help_text="This does not limit a claim.")


class ReportForm(CaseForm):
    circumstances = LongText("Circumstances and background")
    market_impacts = LongText("Material market impacts", help_text="Say so if none is known.")
    departure = LongText("Why the usual procedure was not followed", required=False, help_text="If it was urgent.")
    other_matters = LongText("Other matters", required=False)

"""The forms that report an outage and move its case."""

from django import forms

from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.desks.forms import SpanForm
from iso_core.intervals import date_and_he
from markets.facilities.forms import AssetForm, PowerField
from markets.outages.models import Outage

_ATTESTATION = (
    "Forecast prices do not cover the asset's avoidable costs, and the outage will be cancelled if they come to."
)


class OutageTermsForm(SpanForm, CaseForm):
    mw = PowerField("Capability lost")
    late_reason = LongText("Why notice is short", rows=2, required=False, help_text="For less than three months.")
    attested_by = forms.CharField(
        label="Officer who attests to a mothball outage", max_length=200, required=False, help_text=_ATTESTATION
    )

    def prepare(self) -> None:
        super().prepare()
        if self.case:
            first, last = date_and_he(self.case.first_hour), date_and_he(self.case.stop_hour - 1)
            self.initial.update(zip(("start_date", "start_he", "end_date", "end_he"), (*first, *last), strict=True))
            self.start_from(self.case, "mw")


class OutageForm(OutageTermsForm, AssetForm):
    outage_type = forms.ChoiceField(label="Type", choices=Outage.Type.choices)
    nature = LongText("The work", rows=2)
    contacts = forms.CharField(max_length=300, required=False, help_text="Needed once; later outages keep them.")
    return_days = forms.IntegerField(
        label="Days needed to return from mothball", min_value=0, max_value=999, required=False
    )
    documents = DocumentsField()
    field_order = ["outage_type", "start_date", "start_he", "end_date", "end_he", "mw", "nature", "contacts"]


class AttestationForm(NoteForm):
    attested_by = forms.CharField(label="Corporate officer", max_length=200, help_text=_ATTESTATION)


class DirectionForm(ReasonForm):
    is_urgent = forms.BooleanField(label="There is no time for the usual procedure; 306.5(9)", required=False)

"""The form for billing details, and fields that name participants and assets in other apps' forms."""

from typing import Any

from django import forms
from django.utils import timezone

from iso_core.cases.forms import CaseForm
from iso_core.intervals import local_date
from iso_core.web.fields import LAST_DATE
from registration.participants.models import Participant
from registration.participants.queries import held_between, holdings, registered_participants


class BillingForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)
    address = forms.CharField(required=False, max_length=500, widget=forms.Textarea({"rows": 3}))
    gst_number = forms.CharField(label="GST number", required=False, max_length=20)
    gst_exempt = forms.BooleanField(label="Exempt from GST", required=False)


class ParticipantField(forms.CharField):
    """A registered participant, by its ID. With `or_former`, one that has been terminated will do too."""

    def __init__(self, label: str, *, or_former: bool = False, **options: Any) -> None:
        super().__init__(label=label, max_length=20, help_text="A participant ID, from the public register.", **options)
        self.or_former = or_former

    def clean(self, value: Any) -> Participant | None:
        if not (code := super().clean(value)):
            return None
        among = Participant.objects.all() if self.or_former else registered_participants()
        if found := among.filter(code=code.upper()).first():
            return found
        raise forms.ValidationError("No registered participant has that ID.")


def offer_own_holdings(form: CaseForm, name: str) -> None:
    held = holdings(form.actor).filter(held_between(local_date(timezone.now()), LAST_DATE))
    form.offer(name, ((each.asset.code, f"{each.asset.code} {each.asset.name}", each) for each in held))

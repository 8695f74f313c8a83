"""The form for billing details, and fields that name participants and assets in other apps' forms."""

from typing import Any

from django import forms
from django.contrib.postgres.forms import SimpleArrayField
from django.utils import timezone
from rest_framework import serializers

from iso_core.cases.forms import CaseForm
from iso_core.intervals import local_date
from iso_core.web.fields import LAST_DATE
from registration.participants.models import Participant
from registration.participants.queries import held_between, holdings, registered_participants

MOST_BILLING_COPIES = 20


class BillingEmailField(forms.EmailField):
    """The address that hears of an organisation's statements."""

    def __init__(self) -> None:
        help_text = "It hears of each statement, and need not be a user's."
        super().__init__(label="Billing e-mail", max_length=254, required=False, help_text=help_text)


class BillingCopiesField(SimpleArrayField):
    """Further addresses that hear of them. A page takes them with commas between, and the API as a list."""

    def __init__(self) -> None:
        super().__init__(
            forms.EmailField(max_length=254),
            label="Copies of billing e-mail to",
            max_length=MOST_BILLING_COPIES,
            required=False,
            help_text="Further addresses, with commas between them.",
        )

    def api_field(self, **options: Any) -> serializers.Field:
        return serializers.ListField(child=serializers.CharField(), **{**options, "help_text": self.label})


class BillingForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)
    address = forms.CharField(required=False, max_length=500, widget=forms.Textarea({"rows": 3}))
    billing_email = BillingEmailField()
    billing_copies = BillingCopiesField()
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

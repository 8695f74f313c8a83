from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from registration.participants.models import Participant

BILLING_KEEPERS = (Role.ISO_REGISTRATION, Role.ISO_SETTLEMENT)


@transaction.atomic
def set_billing_details(
    *, actor: Actor, now: datetime, participant: Participant, name: str, address: str, gst_number: str, gst_exempt: bool
) -> None:
    """Change how a participant is named and taxed on statements from now on."""
    actor.require(*BILLING_KEEPERS)
    organisation = participant.organisation
    if changes := change(organisation, name=name, address=address, gst_number=gst_number, gst_exempt=gst_exempt):
        summary = f"Changed the billing details of {participant}"
        record(actor, now, "participant.changed", summary, participant, organisation, changes)


# Released names
REGISTRARS = BILLING_KEEPERS

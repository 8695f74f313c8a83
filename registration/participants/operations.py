from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from registration.participants.models import Participant

BILLING_KEEPERS = (Role.ISO_REGISTRATION, Role.ISO_SETTLEMENT)


@transaction.atomic
def set_billing_details(
    *,
    actor: Actor,
    now: datetime,
    participant: Participant,
    name: str,
    address: str,
    gst_number: str,
    gst_exempt: bool,
    billing_email: str | None = None,
    billing_copies: Sequence[str] | None = None,
) -> None:
    """Change how a participant is named and taxed on statements from now on, and who hears of them.

    A billing e-mail or its copies stay as they are if they are None.
    """
    actor.require(*BILLING_KEEPERS)
    organisation = participant.organisation
    values: dict[str, object] = {"name": name, "address": address, "gst_number": gst_number, "gst_exempt": gst_exempt}
    if billing_email is not None:
        values["billing_email"] = billing_email
    if billing_copies is not None:
        values["billing_copies"] = list(billing_copies)
    if changes := change(organisation, **values):
        summary = f"Changed the billing details of {participant}"
        record(actor, now, "participant.changed", summary, participant, organisation, changes)


# Released names
REGISTRARS = BILLING_KEEPERS

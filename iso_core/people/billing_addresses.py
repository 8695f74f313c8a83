"""Changing the addresses at which an organisation hears about money."""

from collections.abc import Sequence
from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, record


def as_billing_fields(addresses: Sequence[str]) -> dict[str, object]:
    """Return the values of an organisation's fields that hold some billing addresses."""
    return {"billing_email": addresses[0] if addresses else "", "billing_copies": list(addresses[1:])}


def drop_billing_address(actor: Actor, now: datetime, organisation: Organisation, email: str) -> None:
    """Stop sending an organisation's billing e-mail to an address, if it goes there. The caller locks "users"."""
    organisation.refresh_from_db(fields=["billing_email", "billing_copies"])
    others = [each for each in organisation.billing_addresses if each != email.lower()]
    if others != organisation.billing_addresses:
        changes = change(organisation, **as_billing_fields(others))
        summary = f"{email} no longer gets the billing e-mail"
        record(actor, now, "organisation.changed", summary, organisation, organisation, changes)

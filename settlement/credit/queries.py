"""Who reads a credit position, and the securities that are on record more than once."""

from collections import defaultdict

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.cases.queries import cases
from settlement.credit.models import Security

STAFF_READERS = (Role.ISO_CREDIT, Role.ISO_APPROVER, Role.ISO_SETTLEMENT, Role.ISO_REGISTRATION, Role.ISO_AUDITOR)
POSITIONS = owned_by("organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])
ORGANISATIONS = owned_by("pk", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])  # those whose position can be opened


def repeated_securities(actor: Actor) -> list[list[Security]]:
    """Return each set of pending or held securities that are one instrument, among those that the actor can see."""
    found = defaultdict(list)
    for security in cases(actor, Security).filter(closed_at=None).order_by("id"):
        if security.instrument:
            found[security.instrument].append(security)
    return [copies for copies in found.values() if len(copies) > 1]

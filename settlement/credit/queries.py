"""Who reads a credit position, and the securities that are on record more than once."""

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.cases.queries import cases
from settlement.credit.models import Security
from settlement.credit.rules.instruments import is_same_instrument

STAFF_READERS = (Role.ISO_CREDIT, Role.ISO_APPROVER, Role.ISO_SETTLEMENT, Role.ISO_REGISTRATION, Role.ISO_AUDITOR)
POSITIONS = owned_by("organisation", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])
ORGANISATIONS = owned_by("pk", staff=STAFF_READERS, scopes=[Role.SETTLEMENT])  # those whose position can be opened


def repeated_securities(actor: Actor) -> list[list[Security]]:
    """Return each set of pending or held securities that are one instrument, among those that the actor can see."""
    found: list[list[Security]] = []
    for security in cases(actor, Security).filter(closed_at=None).order_by("id"):
        if copies := next(
            (each for each in found if is_same_instrument(each[0].instrument, security.instrument)), None
        ):
            copies.append(security)
        else:
            found.append([security])
    return [copies for copies in found if len(copies) > 1]

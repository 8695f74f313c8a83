"""What people may do. ISO staff and the users of an organisation have separate sets of roles."""

from collections.abc import Iterable

from django.db import models


class Role(models.TextChoices):
    READ_ONLY = "read_only", "Read only"
    TRADING = "trading", "Trading"
    SETTLEMENT = "settlement", "Settlement"
    ADMINISTRATOR = "administrator", "Administrator"

    ISO_REGISTRATION = "iso_registration", "ISO registration"
    ISO_CREDIT = "iso_credit", "ISO credit"
    ISO_SETTLEMENT = "iso_settlement", "ISO settlement"
    ISO_APPROVER = "iso_approver", "ISO approver"
    ISO_CONTROLLER = "iso_controller", "ISO controller"
    ISO_COMPLIANCE = "iso_compliance", "ISO compliance"
    ISO_COUNSEL = "iso_counsel", "ISO counsel"
    ISO_AUDITOR = "iso_auditor", "ISO auditor"
    ISO_ADMINISTRATOR = "iso_administrator", "ISO administrator"


STAFF = tuple(role for role in Role if role.startswith("iso_"))
MEMBERS = tuple(role for role in Role if role not in STAFF)


def with_implied(roles: Iterable[str]) -> frozenset[str]:
    """An organisation's administrator has all of its roles, and each can read. Staff's duties stay separate."""
    held = set(roles)
    if Role.ADMINISTRATOR in held:
        held.update(MEMBERS)
    if held.intersection(MEMBERS):
        held.add(Role.READ_ONLY)
    return frozenset(held)


def without_implied(roles: Iterable[str]) -> frozenset[str]:
    """Return the roles that none of the others implies."""
    held = frozenset(roles)
    return frozenset(role for role in held if role not in with_implied(held - {role}))


def role_names(roles: Iterable[str], joiner: str = ", ") -> str:
    held = set(roles)
    return joiner.join(role.label for role in Role if role in held)

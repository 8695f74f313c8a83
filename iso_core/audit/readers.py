"""Who reads each kind of audit entry. It goes by the entry's action, so it applies to those already stored.

The auditor reads every entry, and an author their own. Nobody else reads one whose action is not declared here.
"""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Q

from iso_core.accounts.roles import Role
from iso_core.hooks import Hook
from iso_core.registry import Registry


class Readers(NamedTuple):
    """The staff roles that read a kind of entry. Unless it `is_internal`, so does its organisation's administrator."""

    staff: tuple[Role, ...]
    is_internal: bool = False


READERS: Registry[Readers] = Registry("kind of audit entry")

# Each answer is a filter for entries about something that is still its owner's alone, such as a draft application.
private_entries: Hook[[], Q] = Hook("private_entries")


def classify(actions: Iterable[str], *staff: Role, is_internal: bool = False) -> None:
    """Declare who reads the entries of some actions. A name such as "token.*" stands for a whole family."""
    for action in actions:
        READERS[action] = Readers(staff, is_internal)


def readers_of(action: str) -> Readers | None:
    """Return who reads an action's entries, or None if nobody has declared it. Its own name outranks its family's."""
    return READERS.get(action) or READERS.get(f"{action.partition('.')[0]}.*")


def entries_named(names: Iterable[str]) -> Q:
    """Return the filter for the entries that fall under some of the declared names."""
    wanted = set(names)
    families = sorted(name.removesuffix("*") for name in wanted if name.endswith(".*"))
    in_family = Q(Q(pk__in=[]), *(("action__startswith", family) for family in families), _connector=Q.OR)
    set_apart = sorted(name for name in READERS.keys() - wanted if name.startswith(tuple(families)))
    return Q(action__in=sorted(wanted)) | (in_family & ~Q(action__in=set_apart))


_SETTLERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER)
_OPERATORS = (Role.ISO_CONTROLLER, Role.ISO_COMPLIANCE)

# A workflow classifies the entries of its own cases, for the roles that work on them.
classify(["user.*", "invitation.*", "membership.*", "organisation.*"], Role.ISO_ADMINISTRATOR, Role.ISO_REGISTRATION)
classify(["token.*", "demo.*"], Role.ISO_ADMINISTRATOR)
classify(["proposal.*"])  # it names what is proposed, which may belong to any role; an approver has its own page
classify(["calendar.*", "rate.*", "run.*", "setup.*"], *_SETTLERS, Role.ISO_ADMINISTRATOR)
classify(["price.*"], *_SETTLERS, *_OPERATORS)
classify(["file.*"], *_SETTLERS, *_OPERATORS, Role.ISO_REGISTRATION)

classify(["participant.*", "asset.*", "holding.*", "registrations.*"], Role.ISO_REGISTRATION, Role.ISO_SETTLEMENT)
classify(["instruction.*"], Role.ISO_SETTLEMENT, Role.ISO_CREDIT, Role.ISO_REGISTRATION)

classify(["statements.*", "invoice.*", "metering.*", "tariff.*", "service.*"], *_SETTLERS)
classify(["receipt.*", "payment.*"], *_SETTLERS, Role.ISO_CREDIT)
classify(["bank_details.*"], *_SETTLERS)
classify(["receipt.reversal_reason"], *_SETTLERS, Role.ISO_CREDIT, is_internal=True)
classify(["bank.*", "books.*", "payment_run.*"], *_SETTLERS, is_internal=True)
classify(["rating.*", "guarantor.*"], Role.ISO_CREDIT)
classify(["credit_file.*"], Role.ISO_CREDIT, is_internal=True)  # it holds more than the Credit page shows

classify(["offer.*", "dispatch.*", "directive.*", "notice.*", "reserve.*", "wind.*"], *_OPERATORS)
classify(["interchange.*", "tag.*", "limit.set", "outage_plans.*"], *_OPERATORS)
classify(["facility.*"], *_OPERATORS, Role.ISO_REGISTRATION)
classify(["finding.*"], Role.ISO_COMPLIANCE, is_internal=True)

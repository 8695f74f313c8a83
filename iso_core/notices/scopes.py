"""Which of its principal's notices and deadlines an agent may read (201.2).

It goes by what every row has always held, so it applies to those already stored. A row that is for everybody in the
organisation, and of which nothing is declared here, reaches only an agent whose appointment opens all reading.
"""

from collections.abc import Iterable

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, Role

# The scopes that need a notice which goes to every role, by its event.
EVENT_SCOPES: dict[str, tuple[Role, ...]] = {
    "statement.issued": (Role.SETTLEMENT,),
    "invoice.issued": (Role.SETTLEMENT,),
    "registration.renewed": (Role.SETTLEMENT,),
    "trading_charge.set": (Role.SETTLEMENT, Role.TRADING),
}
# The scopes that need a deadline which the ISO owes, and which is not a case's, by its key.
DEADLINE_SCOPES: dict[str, tuple[Role, ...]] = {"pay": (Role.SETTLEMENT,)}
# The scopes that read about a case, if any do, by the prefix of its number. Each workflow enters its own.
CASE_SCOPES: dict[str, tuple[Role, ...]] = {}


def notices_in_scope(actor: Actor) -> Q:
    """Return the filter that keeps an agent to the notices of its scope. For anybody else, it keeps every row."""
    return _in_scope(actor, "reference", Q(event__in=_readable(actor, EVENT_SCOPES)))


def deadlines_in_scope(actor: Actor) -> Q:
    """Return the filter that keeps an agent to the deadlines of its scope. For anybody else, it keeps every row."""
    return _in_scope(actor, "subject", Q(key__in=_readable(actor, DEADLINE_SCOPES)))


def _in_scope(actor: Actor, number_field: str, is_declared: Q) -> Q:
    if not actor.is_agent:
        return Q()
    open_to_it = _readable(actor, CASE_SCOPES)
    is_not_closed = ~_numbered(number_field, CASE_SCOPES.keys() - open_to_it)
    if all(actor.may_read(role) for role in MEMBERS):
        return is_not_closed
    scopes = [role for role in MEMBERS if actor.may_read(role)]
    is_for_its_role = Q(roles__overlap=scopes) & ~Q(roles__contains=[Role.READ_ONLY])
    return is_not_closed & (_numbered(number_field, open_to_it) | is_for_its_role | is_declared)


def _readable(actor: Actor, declared: dict[str, tuple[Role, ...]]) -> list[str]:
    return [name for name, scopes in declared.items() if actor.may_read(*scopes)]


def _numbered(field: str, prefixes: Iterable[str]) -> Q:
    return Q(Q(pk__in=[]), *((f"{field}__startswith", f"{prefix}-") for prefix in sorted(prefixes)), _connector=Q.OR)

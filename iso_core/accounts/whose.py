"""Whose rows a list holds (103.1). Every table and API route declares one of these, and the frame applies it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeVar, cast

from django.db.models import Model, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import MEMBERS, STAFF, Role

Rows = TypeVar("Rows", bound=Iterable[Any])


@dataclass(frozen=True)
class Whose:
    """Who reads a list's rows. Make one with the functions and constants below.

    `staff` read every row. An organisation's users read the rows from which one of the `owners` paths leads to it,
    and its agents do so only if their appointment has one of the `scopes`.
    """

    staff: tuple[Role, ...] = ()
    owners: tuple[str, ...] = ()
    scopes: tuple[Role, ...] = ()
    people: tuple[str, ...] = ()  # paths to a user, who reads the row whatever organisation they act for
    is_public: bool = False
    is_for_members: bool = False  # every organisation's users read every row
    is_of_one_owner: bool = False  # the page names the organisation that all of the rows belong to
    through: str = ""  # a first step of the one owner's path, of which an organisation has only a few rows

    def visible(self, actor: Actor, rows: Rows, owner: Any = None) -> Rows:
        """Return the rows that the actor may read: a queryset from a queryset, and a list from anything else."""
        if self._reads_all(actor, owner):
            return rows
        wanted: dict[str, Any] = dict.fromkeys(self.people, actor.user) if actor.user else {}
        if self._reads_own(actor):
            wanted |= dict.fromkeys(self.owners, actor.organisation)
        if isinstance(rows, QuerySet) and not rows.query.is_sliced:
            if self.through and wanted:
                return cast(Rows, self._by_first_step(rows, actor))
            is_theirs = Q(*((path, to.pk) for path, to in wanted.items()), _connector=Q.OR)
            return cast(Rows, rows.filter(is_theirs) if wanted else rows.none())
        return cast(Rows, [row for row in rows if any(_leads_to(row, path, to) for path, to in wanted.items())])

    def _by_first_step(self, rows: QuerySet[Any], actor: Actor) -> QuerySet[Any]:
        """Filter by IDs, from which PostgreSQL can tell an owner with years of rows from one with a few."""
        (path,) = self.owners
        model = rows.model._meta.get_field(self.through).related_model
        own = model._default_manager.filter(**{path.removeprefix(f"{self.through}__"): actor.organisation})
        return rows.filter(**{f"{self.through}__in": list(own.values_list("pk", flat=True))})

    def _reads_all(self, actor: Actor, owner: Any) -> bool:
        if self.is_public or actor.has(*self.staff):
            return True
        if self.is_of_one_owner:
            return self._reads_own(actor) and owner == actor.organisation
        return self.is_for_members and actor.has(*MEMBERS)

    def _reads_own(self, actor: Actor) -> bool:
        return actor.organisation is not None and bool(actor.roles) and actor.may_read(*self.scopes)


def follow(row: Any, path: str) -> Any:
    """Return what a path such as "holding__participant" leads to from a row. The path "pk" leads to the row itself."""

    def step(found: Any, name: str) -> Any:
        return None if found is None else found[name] if isinstance(found, dict) else getattr(found, name)

    return row if path == "pk" else reduce(step, path.split("__"), row)


def _leads_to(row: Any, path: str, wanted: Model) -> bool:
    """Return whether a path leads to a stored row, without fetching that row if its key is at hand."""
    before, _, last = path.rpartition("__")
    holder = follow(row, before) if before else row
    if isinstance(holder, Model) and hasattr(holder, f"{last}_id"):
        return bool(getattr(holder, f"{last}_id") == wanted.pk)
    return bool(follow(row, path) == wanted)


def owned_by(*owners: str, staff: Iterable[Role] = STAFF, scopes: Iterable[Role] = MEMBERS, through: str = "") -> Whose:
    """Declare rows that each belong to an organisation, which one of the `owners` paths leads to."""
    return Whose(staff=tuple(staff), owners=owners, scopes=tuple(scopes), through=through)


def of_one_owner(*, staff: Iterable[Role] = STAFF, scopes: Iterable[Role] = MEMBERS) -> Whose:
    """Declare rows that are all worked out for one organisation, which the page gives to `listing` as `owner`."""
    return Whose(staff=tuple(staff), scopes=tuple(scopes), is_of_one_owner=True)


def for_staff(*roles: Role) -> Whose:
    """Declare rows that only staff read: those with one of `roles`, or all staff if none is given."""
    return Whose(staff=roles or STAFF)


PUBLIC = Whose(is_public=True)
MARKET = Whose(staff=STAFF, is_for_members=True)  # for staff and every organisation, but not for visitors

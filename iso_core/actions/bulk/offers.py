"""What can be done in bulk, and to which kinds of row. An app's `wiring` enters its kinds in `KINDS`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Count, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action
from iso_core.actions.subjects import Row
from iso_core.registry import Registry


@dataclass(frozen=True)
class Offer:
    """An action that can be done in bulk. `applies` only narrows a list down: the action's own checks decide."""

    action: Action
    label: str
    applies: Q
    effect: str = ""  # a sentence that says what becomes of each row
    title_of: Callable[[Any], str] = lambda row: row.title
    terms_of: Callable[[Any], Sequence[tuple[str, str]]] = lambda row: ()  # what a person has to read before acting
    assignees: tuple[Role, ...] = ()  # the roles among which the form's `assignee` is chosen, if it has one


@dataclass(frozen=True)
class Kind:
    """A kind of row that a list lets people select, and the offers on such rows."""

    on: Row
    offers: Callable[[Actor], Iterable[Offer]]

    def named(self, actor: Actor, keys: Any) -> QuerySet[Any]:
        """Return the actor's rows that have one of `keys`, which may be a subquery."""
        return self.on.rows(actor).filter(**{f"{self.on.field}__in": keys})

    def keys_of(self, rows: QuerySet[Any], offers: Iterable[Offer]) -> QuerySet[Any, Any]:
        """Return the keys of the rows to which any of some offers applies."""
        return rows.filter(_any_applies(offers)).values_list(self.on.field, flat=True)

    def counted(self, actor: Actor, rows: QuerySet[Any]) -> list[tuple[Offer, int]]:
        """Return each offer that the actor has a role for and that applies to some of the rows, with how many."""
        offers = [each for each in self.offers(actor) if each.action.access.admits(actor)]
        if not offers:
            return []
        counts = {f"offer_{index}": Count("pk", filter=each.applies) for index, each in enumerate(offers)}
        found = rows.filter(_any_applies(offers)).aggregate(**counts)
        return [(offer, found[name]) for offer, name in zip(offers, counts, strict=True) if found[name]]


KINDS: Registry[Kind] = Registry("kind of row that is acted on in bulk")


def find_offer(actor: Actor, key: str) -> Offer | None:
    """Return the offer of the action with that key, if that can be done in bulk."""
    return next((each for kind in KINDS.values() for each in kind.offers(actor) if each.action.key == key), None)


def asks_only_for_a_note(action: Action) -> bool:
    """Return whether one note can fill in an action's form for many rows, because it asks nothing about each."""
    fields = action.form.base_fields
    unneeded = {"documents"} if "documents" in fields and not fields["documents"].required else set()
    return fields.keys() <= {"note", *unneeded, *action.kept_in_bulk}


def _any_applies(offers: Iterable[Offer]) -> Q:
    return reduce(or_, (each.applies for each in offers), Q(pk__in=[]))

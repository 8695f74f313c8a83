"""How a workflow reaches people and programs. An app's `doors` module declares these; pages and API routes follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any

from django.urls import reverse
from django.utils.module_loading import autodiscover_modules

from iso_core.accounts.actors import Actor
from iso_core.cases.forms import CaseForm, NoteForm
from iso_core.cases.models import Case
from iso_core.cases.operations import make_move
from iso_core.cases.workflows import Workflow
from iso_core.web.access import Access


@dataclass(frozen=True)
class Opening:
    """A way to start a case. `operation` takes `actor`, `now` and the form's fields, and returns the case."""

    name: str
    title: str
    intro: str
    access: Access
    form: type[CaseForm]
    operation: Callable[..., Case]
    submit: str = "Submit"
    # The page of openings lists it if the first holds and the second does not.
    is_offered: Callable[[Actor], bool] = lambda actor: True
    is_hidden: Callable[[Actor], bool] = lambda actor: False

    def get_absolute_url(self) -> str:
        return reverse(f"cases:new-{self.name}")


@dataclass(frozen=True)
class Step:
    """The form for a move. `operation` also takes `case`; with none, the fields are set on the case."""

    form: type[CaseForm] = NoteForm
    operation: Callable[..., object] | None = None
    intro: str = ""

    def take(self, actor: Actor, now: datetime, case: Case, move: str, given: dict[str, Any]) -> None:
        if self.operation:
            self.operation(actor=actor, now=now, case=case, **given)
        else:
            make_move(actor, now, case, move, **given)


@dataclass(frozen=True)
class Doors:
    """`route` is its name in the API. A move that `steps` leaves out asks only for a note."""

    workflow: Workflow
    route: str
    openings: tuple[Opening, ...]
    steps: Mapping[str, Step] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if unknown := self.steps.keys() - self.workflow.moves.keys():
            raise ValueError(f"The {self.workflow.kind} workflow has no move {unknown}.")
        _DOORS[self.workflow.kind] = self

    @property
    def all_steps(self) -> dict[str, Step]:
        return {name: self.steps.get(name, Step()) for name, move in self.workflow.moves.items() if not move.automatic}


_DOORS: dict[str, Doors] = {}


def all_doors() -> list[Doors]:
    autodiscover_modules("doors")
    return list(_DOORS.values())


def offered_openings(actor: Actor) -> list[tuple[Workflow, Opening]]:
    """The ways in which the actor can start a case. A condition that several of them share is checked once."""
    holds = cache(lambda condition: condition(actor))
    return [
        (doors.workflow, each)
        for doors in all_doors()
        for each in doors.openings
        if each.access.admits(actor) and holds(each.is_offered) and not holds(each.is_hidden)
    ]

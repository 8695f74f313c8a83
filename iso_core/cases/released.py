"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.actions.declaring import Action, Attempt, Page
from iso_core.actions.views import page, serve
from iso_core.cases.actions import ASSIGN, WRITE
from iso_core.cases.declaring import CaseActions, all_case_actions, offered_starts
from iso_core.cases.forms import CaseForm, NoteForm
from iso_core.cases.models import Case
from iso_core.cases.operations import make_move
from iso_core.cases.workflows import Workflow
from iso_core.web.access import Access, Request


@dataclass(frozen=True)
class Opening:
    name: str
    title: str
    intro: str
    access: Access
    form: type[CaseForm]
    operation: Callable[..., Case]
    submit: str = "Submit"
    is_offered: Callable[[Actor], bool] = lambda actor: True
    is_hidden: Callable[[Actor], bool] = lambda actor: False

    def get_absolute_url(self) -> str:
        return reverse(f"cases:new-{self.name}")


@dataclass(frozen=True)
class Step:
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
    workflow: Workflow
    route: str
    openings: tuple[Opening, ...]
    steps: Mapping[str, Step] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for opening in self.openings:
            self._declared.start(_action_of(opening))
        for name, step in self.steps.items():
            self._declared.move(name, step.form, step.operation, step.intro)

    @cached_property
    def _declared(self) -> CaseActions:
        return CaseActions(self.workflow, self.route)

    @property
    def all_steps(self) -> dict[str, Step]:
        return {name: self.steps.get(name, Step()) for name in self._declared.moves}


def _action_of(opening: Opening) -> Action:
    def is_listed(attempt: Attempt) -> bool:
        return attempt.ask(opening.is_offered) and not attempt.ask(opening.is_hidden)

    terms = (opening.name, opening.title, opening.access, opening.operation, opening.form, opening.intro)
    return Action(*terms, page=Page(submit=opening.submit, is_listed=is_listed))


def _opening_of(action: Any) -> Opening:
    def is_offered(actor: Actor) -> bool:
        attempt = Attempt(actor, timezone.now())
        return bool(action.page.is_listed(attempt) and action.is_offered(attempt))

    terms = (action.name, action.title, action.intro, action.access, action.form, action.operation)
    return Opening(*terms, action.page.submit, is_offered)


def _doors_of(declared: Any) -> Doors:
    doors = object.__new__(Doors)  # these actions are declared already, so it must not declare them again
    vars(doors).update(
        workflow=declared.workflow,
        route=declared.route,
        openings=tuple(map(_opening_of, declared.starts)),
        steps={name: Step(move.form, move.operation, move.intro) for name, move in declared.moves.items()},
        _declared=declared,
    )
    return doors


def all_doors() -> list[Doors]:
    return [_doors_of(declared) for declared in all_case_actions()]


def offered_openings(actor: Actor) -> list[tuple[Workflow, Opening]]:
    return [(workflow, _opening_of(action)) for workflow, action, _ in offered_starts(actor, timezone.now())]


def endpoint_for(doors: Doors) -> Any:
    from iso_core.cases.api import case_endpoint  # that module imports this one, to offer this name

    endpoint = case_endpoint(doors._declared)
    endpoint.doors = doors
    return endpoint


def opening_view(opening: Opening) -> Callable[..., HttpResponse]:
    declared = (start for each in all_case_actions() for start in each.starts if start.name == opening.name)
    return page(next(declared, None) or _action_of(opening))


def step_view(doors: Doors, name: str) -> Callable[..., HttpResponse]:
    return page(doors._declared.moves[name])


@WRITE.access
def message(request: Request, number: str) -> HttpResponse:
    return serve(WRITE, request, number)


@ASSIGN.access
def assign(request: Request, number: str) -> HttpResponse:
    return serve(ASSIGN, request, number)

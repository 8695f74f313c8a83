"""A workflow's actions: the ways to start a case, and one for each move. An app's `actions` module declares them."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.module_loading import autodiscover_modules

from iso_core.accounts.actors import Actor
from iso_core.actions.declaring import ACTIONS, Action, Attempt, Page, declare, its_result, its_row
from iso_core.actions.subjects import Row
from iso_core.cases import queries
from iso_core.cases.facts import facts
from iso_core.cases.forms import CaseForm, NoteForm
from iso_core.cases.models import Case
from iso_core.cases.operations import check_move, make_move
from iso_core.cases.workflows import Side, Workflow
from iso_core.registry import Registry
from iso_core.web.access import allow

STEP_PAGE = "cases/step.html"


class CaseActions:
    """The actions of one workflow, whose name in the API is `route`. Until `move` says more, a move asks for a note."""

    def __init__(self, workflow: Workflow, route: str) -> None:
        self.workflow, self.route = workflow, route
        self.starts: list[Action] = []
        self.moves = {
            name: declare(workflow.kind, self._action_for(name, NoteForm, None, ""))
            for name, move in workflow.moves.items()
            if not move.automatic
        }
        self._plain = set(self.moves)
        _DECLARED[workflow.kind] = self

    def start(self, action: Action) -> Action:
        """Declare a way to start a case. The action's operation returns the case."""
        submit = action.page.submit or "Submit"
        look = replace(action.page, submit=submit, back="cases:list", then=its_result)
        self.starts.append(declare("start", replace(action, done="Opened {result}.", page=look)))
        return self.starts[-1]

    def move(
        self,
        name: str,
        form: type[CaseForm] = NoteForm,
        operation: Callable[..., object] | None = None,
        intro: str = "",
        **more: Any,
    ) -> Action:
        """Declare a move's form, and an operation that also takes `case`. With none, the fields are set on the case.

        Its title, roles, owner and states come from the workflow. Other keywords are those of `Action`.
        """
        if name not in self.moves:
            raise ValueError(f"The {self.workflow.kind} workflow has no move “{name}” that a person makes.")
        if name in self._plain:
            self._plain.remove(name)
            del ACTIONS[self.moves[name].key]
        self.moves[name] = declare(self.workflow.kind, replace(self._action_for(name, form, operation, intro), **more))
        return self.moves[name]

    def _action_for(
        self, name: str, form: type[CaseForm], operation: Callable[..., object] | None, intro: str
    ) -> Action:
        move, model = self.workflow.moves[name], self.workflow.model
        return Action(
            name,
            move.label,
            allow(*move.roles),
            operation or partial(_set_fields, move=name),
            form,
            intro,
            on=Row(lambda actor: queries.cases(actor, model), queries.CASES, "case", "number"),
            owners=("counterparty" if move.side == Side.COUNTERPARTY else "organisation",),
            when=lambda attempt: check_move(attempt.actor, attempt.row, name, attempt.now),
            # A move that leaves its state cannot be made twice by mistake.
            is_repeatable=bool(move.targets) and set(move.targets).isdisjoint(move.sources),
            done=f"{move.done}.",
            page=Page(
                back=its_row,
                then=_case_if_still_visible,
                is_dangerous=move.abandons,
                template=STEP_PAGE,
                context=_beside_the_form,
            ),
        )


def _set_fields(*, actor: Actor, now: datetime, case: Case, move: str, **values: Any) -> Case:
    return make_move(actor, now, case, move, **values)


def _case_if_still_visible(attempt: Attempt) -> Case | str:
    return attempt.row if queries.cases(attempt.actor).filter(pk=attempt.row.pk).exists() else "cases:list"


def _beside_the_form(attempt: Attempt) -> dict[str, object]:
    case = attempt.row
    return {"case": case, "facts": facts(case), "crumbs": [(f"{case} {case.title}", case)]}


_DECLARED: Registry[CaseActions] = Registry("workflow's set of actions")


def all_case_actions() -> list[CaseActions]:
    """Return the actions of every workflow that the installed apps declare."""
    autodiscover_modules("actions", "doors")  # an app written against the first release has the latter
    return list(_DECLARED.values())


def offered_starts(actor: Actor, now: datetime) -> list[tuple[Workflow, Action, str]]:
    """Return the ways in which the actor can start a case, each with its workflow and the address of its page."""
    attempt = Attempt(actor, now)
    return [
        (declared.workflow, start, reverse(f"cases:new-{start.name}"))
        for declared in all_case_actions()
        for start in declared.starts
        if start.page.is_listed(attempt) and start.is_offered(attempt)
    ]

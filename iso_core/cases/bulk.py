"""What can be done to many cases at once."""

from collections.abc import Iterator

from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.actions.bulk.offers import Kind, Offer, asks_only_for_a_note
from iso_core.actions.declaring import Action
from iso_core.actions.subjects import Row
from iso_core.cases import actions, queries
from iso_core.cases.declaring import STEP_PAGE, all_case_actions
from iso_core.cases.facts import facts
from iso_core.cases.models import Case
from iso_core.cases.workflows import WORKFLOWS, Move, Side, Workflow


def _offers(actor: Actor) -> Iterator[Offer]:
    worked = [each for each in WORKFLOWS.values() if actor.has(*each.staff_workers)]
    yield Offer(
        actions.ASSIGN,
        "Assign",
        Q(closed_at=None, kind__in=[each.kind for each in worked]),
        "Each case goes to the person whom you choose, with what the ISO owes on it.",
        terms_of=lambda case: [("Assigned until now to", str(case.assignee or "Nobody"))],
        assignees=tuple({role for each in worked for role in each.staff_workers}),
    )
    for declared in all_case_actions():
        for name, action in declared.moves.items():
            if _can_be_shared(action):
                yield _offer_of_move(actor, declared.workflow, declared.workflow.moves[name], action)


def _can_be_shared(action: Action) -> bool:
    """Return whether a move asks only for a note, cannot be made twice, and has no page of its own to read first."""
    return asks_only_for_a_note(action) and action.is_repeatable and action.page.template == STEP_PAGE


def _offer_of_move(actor: Actor, workflow: Workflow, move: Move, action: Action) -> Offer:
    applies = Q(kind=workflow.kind, state__in=move.sources)
    if not actor.is_staff:
        applies &= Q(**{"counterparty" if move.side == Side.COUNTERPARTY else "organisation": actor.organisation})
    becomes = " or ".join(f"“{workflow.states[name].label}”" for name in move.targets)
    return Offer(action, f"{workflow.title}: {move.label}", applies, f"Each case becomes {becomes}.", terms_of=_terms)


def _terms(case: Case) -> list[tuple[str, str]]:
    return [("Organisation", case.organisation.with_id), *facts(case)]


CASES = Kind(Row(queries.cases, queries.CASES, "case", "number"), _offers)

"""Making a case's moves as its page would: through the declared action, its form, and an approver if it needs one."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

from django import forms

from iso_core.actions.declaring import ACTIONS
from iso_core.cases.models import Case
from iso_core.cases.workflows import Side
from iso_core.errors import Refusal
from iso_core.proposals import operations as proposals
from tests.simulation.acts import effects
from tests.simulation.world import REFUSED


def actor_for(world, case, move):
    """Return somebody whose move it is."""
    for role in move.roles:
        if role.startswith("iso_"):
            return world.staff[role.removeprefix("iso_")]
    return world.member(world.codes[case.counterparty_id if move.side == Side.COUNTERPARTY else case.organisation_id])


def moves_from(world, case):
    """Return the names of the moves that a case's page offers to anybody."""
    return [
        name
        for name, move in case.workflow.moves.items()
        if case.state in move.sources and not move.automatic and move.is_offered(case)
        if not (move.untimely and move.untimely(case, world.now))
    ]


def make(world, number, name, pick=0, **entries):
    """Make a move on a case, filling in whatever `entries` leaves out. Return whether it was made."""
    case = Case.objects.get(number=number).specific
    if name not in moves_from(world, case):
        return False
    action, actor = ACTIONS[f"{case.kind}.{name}"], actor_for(world, case, case.workflow.moves[name])
    try:
        attempt = action.begin(actor, world.now, number)
        action.check(attempt)
        options = action.options_for(attempt)
        form = action.form(_filled_in(world, action.form(**options), Random(pick)) | entries, {}, **options)
        if not form.is_valid():
            world.log.append(f"    the form of {action.key} is not valid: {form.errors.as_text()}")
            return False
        action.perform(attempt, form)
    except Refusal as refusal:
        world.note_refusal(action.key, refusal)
        return False
    if attempt.proposal and not _seconded(world, attempt.proposal):
        return False
    world.log.append(f"    {action.key} on {case} of {world.codes.get(case.organisation_id)}: {form.cleaned_data}")
    world.tally[action.key] += 1
    effects.follow(world, name, case, Case.objects.get(number=number).specific, form.cleaned_data)
    return True


def _seconded(world, proposal):
    approver = world.staff[proposal.approver_roles[0].removeprefix("iso_")]
    return world.attempt(proposals.approve, approver, proposal=proposal) is not REFUSED


def _filled_in(world, form, dice):
    entries = {}
    for name, field in form.fields.items():
        initial = form.get_initial_for_field(field, name)
        if isinstance(field, forms.BooleanField):
            entries[name] = field.required or name == "is_other_money" or dice.random() < 0.5
        elif isinstance(field, forms.MultipleChoiceField):
            entries[name] = [key for key, _ in field.choices]
        elif initial not in (None, ""):
            entries[name] = str(initial) if isinstance(initial, Decimal | date) else initial
        elif not field.required:
            continue
        elif isinstance(field, forms.ChoiceField):
            entries[name] = dice.choice([key for key, _ in field.choices if key] or [""])
        elif isinstance(field, forms.DateField):
            entries[name] = str(world.day(dice.randrange(1, 15)))
        else:
            entries[name] = "1200" if isinstance(field, forms.DecimalField) else "As agreed."
    return entries


def carry_on(world, case, wait, *names, **entries):
    """Have some moves made in turn on a case, after some days. Anything can happen to it meanwhile."""
    if case is not REFUSED:
        for name in names:
            world.later(wait, make, case.number, name, **entries)


def work_a_case(world, kind, pick):
    """Make any move at all on a case that is open, or was lately closed and can still be undone."""
    cases = Case.objects.exclude(closed_at__lt=world.now - timedelta(days=60)).order_by("id")
    cases = cases if kind == "any" else cases.filter(kind=kind)
    if cases := [each for each in cases if any(each.state in move.sources for move in each.workflow.moves.values())]:
        case = cases[pick % len(cases)].specific
        if names := moves_from(world, case):
            make(world, case.number, Random(pick).choice(names), pick)

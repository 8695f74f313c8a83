"""Calling the controllers to a checklist. A round does so itself as it begins a shortfall or a surplus."""

from collections.abc import Iterator
from datetime import datetime

from django.db import transaction
from django.urls import reverse

from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from markets.directives.operations import CONTROLLERS
from markets.sequences.checklists import Checklist
from markets.sequences.rules import State
from markets.sequences.shortfall import shortfall_checklist
from markets.sequences.situation import Situation
from markets.sequences.surplus import surplus_checklist


def prompt_controllers(*, now: datetime) -> None:
    """Tell the controllers of a state that is forecast, of one that no round has met, and of a step to undo."""
    situation = Situation(now)
    has_offers = situation.proposal and any(unit.blocks for unit in situation.market.stack.units)
    if not (has_offers or situation.ahead):
        return
    for checklist in (shortfall_checklist(situation), surplus_checklist(situation)):
        url, body = reverse(f"dispatch:{checklist.name}"), " ".join(checklist.advice)
        for ending, subject, reference in _prompts(checklist):
            event = f"supply.{checklist.name}{ending}"
            if not Notice.objects.filter(organisation=None, event=event, reference=reference).exists():
                with transaction.atomic():
                    notify(now, Message(event, subject, None, CONTROLLERS, body, url, reference))


def _prompts(checklist: Checklist) -> Iterator[tuple[str, str, str]]:
    """Yield the end of an event's name, a subject, and a reference under which it is sent only once."""
    situation, name = checklist.situation, checklist.name
    if checklist.gap and not (situation.standing and situation.standing.state == name):
        yield "", f"{checklist.headline}, and has not been dispatched", str(situation.hour)
    affected = {*checklist.forecast, *([situation.hour] if checklist.gap else [])}
    if first := min((hour for hour in checklist.forecast if hour - 1 not in affected), default=None):
        yield "_forecast", f"A supply {name} is forecast", str(first)
    if line := checklist.line_in(State.UNDO):
        yield "_passing", f"The supply {name} is passing: undo “{line.title}”", f"{situation.hour} {line.name}"

"""Opening and closing the steps of a supply surplus in which participants may act within two hours (202.5)."""

from datetime import datetime, timedelta

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.web.formats import moment
from markets.directives.operations import announce
from markets.offers.models import SurplusOpening
from markets.offers.queries import surplus_openings_at

Step = SurplusOpening.Step
LONGEST = timedelta(hours=24)  # so that a step that is forgotten does not hold the gate open for good
_ALLOWS = {
    Step.MORE_EXPORTS.value: "Export transactions can be added or raised",
    Step.FEWER_IMPORTS.value: "Import transactions can be lowered",
    Step.LESS_GENERATION.value: "Source assets can reduce their $0 block",
}


@transaction.atomic
def open_surplus_step(
    *, actor: Actor, now: datetime, step: str, reason: str, is_out_of_sequence: bool = False
) -> SurplusOpening:
    """Open one of the steps (b), (c) and (d) of 202.5(2)(2), and tell every participant.

    The steps before it must be open, unless the controller alters the sequence under 202.5(2)(4).
    All of them lapse together, a day after the first was opened.
    """
    actor.require(Role.ISO_CONTROLLER)
    if step not in Step.values:
        raise Refusal(f"The step is one of {', '.join(Step.values)}.", code="bad_step")
    lock("surplus")
    opened = surplus_openings_at(now)
    if step in opened:
        raise Conflict(f"“{opened[step]}” is already open.")
    skipped = [each for each in Step.values[: Step.values.index(step)] if each not in opened]
    if skipped and not is_out_of_sequence:
        message = f"Open “{Step(skipped[0]).label}” first, or say that reliability needs another sequence."
        raise Refusal(message, code="out_of_sequence", rule="202.5(2)(2)")
    return _open(actor, now, step, min((each.end_at for each in opened.values()), default=now + LONGEST), reason)


def open_remaining_steps(actor: Actor, now: datetime, until: datetime, reason: str) -> None:
    """Open every step until an instant, or keep it open that long. The caller has authorised it."""
    lock("surplus")
    opened = surplus_openings_at(now)
    for step in Step.values:
        if step not in opened:
            _open(actor, now, step, until, reason)
        elif opened[step].end_at < until:
            change(opened[step], end_at=until)
            announce(actor, now, f"Supply surplus: “{opened[step]}” stays open until {moment(until)}", reason)


def _open(actor: Actor, now: datetime, step: str, end_at: datetime, reason: str) -> SurplusOpening:
    row = SurplusOpening.objects.create(step=step, start_at=now, end_at=end_at, reason=reason)
    text = f"{_ALLOWS[step]} for this hour and the next two, until the ISO closes this step or {moment(end_at)}."
    announce(actor, now, f"Supply surplus: opened “{row}”", f"{text} {reason}")
    return row


def check_closable(now: datetime, row: SurplusOpening) -> None:
    """Refuse unless a step is the last that was opened of those that are open (202.5(3))."""
    opened = list(surplus_openings_at(now).values())
    if row not in opened:
        raise Conflict(f"“{row}” is no longer open.")
    if row != opened[-1]:
        raise Conflict(f"Close “{opened[-1]}” first. Steps are closed in reverse order.", rule="202.5(3)")


@transaction.atomic
def close_surplus_step(*, actor: Actor, now: datetime, row: SurplusOpening) -> SurplusOpening:
    """Close the step that was opened last, and tell every participant. What was submitted under it stands."""
    actor.require(Role.ISO_CONTROLLER)
    lock("surplus")
    check_closable(now, row)
    change(row, end_at=now)
    text = f"The two-hour gate applies again from {moment(now)}."
    text += " An offer or bid that was changed under this step can be put back as it was."
    announce(actor, now, f"Supply surplus: closed “{row}”", text)
    return row

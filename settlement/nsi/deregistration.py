"""Ending an instruction early (103.5(4) to (6)). An hour that has begun is never changed."""

from copy import copy
from dataclasses import dataclass
from datetime import date, datetime

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, date_and_he, describe_hour, first_hour, hour_of, local_date
from iso_core.money import format_money
from registration.participants.models import Holding, Participant
from settlement.nsi.hooks import Effect, effects_of
from settlement.nsi.models import Instruction
from settlement.nsi.records import announce, close_proposal, lock_instruction, require_party
from settlement.nsi.rules import notice_days

ISO_DEREGISTRARS = (Role.ISO_CREDIT, Role.ISO_REGISTRATION)


@dataclass(frozen=True)
class Notice:
    business_days: int
    earliest_date: date
    reason: str
    is_adequate: bool


def ended_at(instruction: Instruction, hour: int) -> Instruction:
    """Return an unsaved copy of an instruction, de-registered from `hour`."""
    ended = copy(instruction)
    ended.deregistered_hour = min(hour, instruction.hours.stop)
    return ended


def notice_needed(actor: Actor, now: datetime, changed: list[Instruction]) -> Notice:
    """Return the notice for leaving instructions as `changed`. Its reason gives no figure that the actor may not read.

    The answer depends on both parties' cover. So `changed` must never be of one party's choosing, or it could measure
    the other's cover by trying different terms.
    """
    try:
        short = {party: effect for party, effect in effects_of(now, changed).items() if effect.shortfall}
    except Refusal:
        return _notice(now, False, "The ISO has no estimated pool price, so it cannot confirm that security is enough.")
    if not short:
        return _notice(now, True, "Both parties have enough security for their obligations afterwards.")
    if actor.organisation and actor.organisation.pk in short and actor.may_read(Role.SETTLEMENT):
        return notice_when_short(now, short[actor.organisation.pk])
    reason = "The ISO cannot confirm that both parties have enough security for their obligations afterwards."
    return _notice(now, False, reason)


def notice_when_short(now: datetime, own: Effect) -> Notice:
    """Return the longer notice, as it is put to a party whose own security would fall short."""
    return _notice(now, False, f"Your security would be {format_money(own.shortfall)} short afterwards.")


def _notice(now: datetime, is_adequate: bool, reason: str) -> Notice:
    days = notice_days(is_adequate)
    return Notice(days, business_calendar().after(local_date(now), days), reason, is_adequate)


def soonest(actor: Actor, now: datetime, instruction: Instruction) -> Notice:
    """Return the notice that de-registering needs today, whichever hour is asked for (103.5(4)(1)(a)).

    Security is tested once, as if the instruction ended after the shorter notice. A mere proposal is refused, because
    the answer could reveal the seller's output.
    """
    if instruction.status != Instruction.Status.REGISTERED:
        raise Conflict(f"{instruction.number} is {instruction.status}, so there is nothing to de-register.")
    day = business_calendar().after(local_date(now), notice_days(security_is_adequate=True))
    return notice_needed(actor, now, [ended_at(instruction, first_hour(day))])


def require_notice(notice: Notice, hour: int) -> None:
    """Refuse an hour that comes before the notice has run."""
    if date_and_he(hour)[0] < notice.earliest_date:
        message = (
            f"This needs {notice.business_days} business days' notice, so the earliest date is {notice.earliest_date}."
        )
        raise Refusal(f"{message} {notice.reason}", code="short_notice", rule="103.5(4)")


def check_deregistration(now: datetime, instruction: Instruction) -> None:
    """Refuse unless the instruction is registered, and covers an hour that has not begun."""
    if instruction.status != Instruction.Status.REGISTERED:
        raise Conflict(f"{instruction.number} is {instruction.status}, so there is nothing to de-register.")
    if not instruction.hours or instruction.hours.stop <= hour_of(now) + 1:
        raise Conflict(f"{instruction.number} covers no hour that is still to come, so there is nothing to end.")


@transaction.atomic
def deregister(*, actor: Actor, now: datetime, instruction: Instruction, from_hour: int, reason: str = "") -> None:
    """End an instruction at a party's request, with notice, or for the ISO from any later hour (103.5(6))."""
    lock_instruction(instruction)
    if actor.is_staff:
        actor.require(*ISO_DEREGISTRARS)
    else:
        require_party(actor, instruction.seller, instruction.buyer)
    if (
        instruction.status != Instruction.Status.REGISTERED
        or not instruction.hours
        or from_hour >= instruction.hours.stop
    ):
        raise Conflict(
            f"{instruction.number} is not in force from {describe_hour(from_hour)}, so there is nothing to end."
        )
    if from_hour <= hour_of(now):
        raise Refusal(
            "An hour that has begun cannot be changed. Choose a later one.", code="too_early", rule="103.5(4)"
        )
    if actor.is_staff:
        _require_grounds(instruction, reason)
    else:
        require_notice(soonest(actor, now, instruction), from_hour)
    end(actor, now, instruction, from_hour, reason)


def _require_grounds(instruction: Instruction, reason: str) -> None:
    last_day = date_and_he(instruction.hours[-1])[0]
    if not reason or all(
        side.participant.status == Participant.Status.ACTIVE and any(span.includes(last_day) for span in side.spans)
        for side in (instruction.source, instruction.sink)
    ):
        message = (
            "The ISO de-registers, giving its reason, only if a party is suspended or leaving, or gives up its asset."
        )
        raise Refusal(message, code="no_grounds", rule="103.5(6)")


def end(actor: Actor, now: datetime, instruction: Instruction, hour: int, reason: str) -> None:
    """De-register an instruction from `hour`, unless it has ended by then, and tell both parties."""
    if hour < instruction.hours.stop:
        change(instruction, deregistered_hour=hour)
        announce(actor, now, instruction, "deregistered", f"de-registered from {describe_hour(hour)}", reason)


def end_with_holding(actor: Actor, now: datetime, holding: Holding, last_day: date) -> None:
    """End an asset's instructions when it is transferred or retired, or its holder leaves the pool (103.5(5))."""
    hour = max(first_hour(last_day + ONE_DAY), hour_of(now) + 1)
    for instruction in Instruction.objects.filter(Q(source=holding) | Q(sink=holding), stop_hour__gt=hour).order_by(
        "id"
    ):
        lock_instruction(instruction)
        if instruction.status == Instruction.Status.REGISTERED:
            end(actor, now, instruction, hour, f"{holding} is not held after {last_day} (103.5(5)).")
        elif instruction.status == Instruction.Status.PROPOSED:
            close_proposal(actor, now, instruction, Instruction.Status.LAPSED)

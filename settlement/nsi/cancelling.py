"""Cancelling an instruction that was loaded in error. Unlike de-registration, it reaches hours that are past."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import describe_hours, hour_of
from settlement.nsi.chains import between_parties_of, doubled_with, lock_chains, lock_rows, registered_in_chains
from settlement.nsi.models import Instruction
from settlement.nsi.records import announce, give_numbers, held_until, lock_instruction, part_of
from settlement.nsi.rules import without

Status = Instruction.Status


def check_cancellation(instruction: Instruction) -> None:
    """Refuse unless the instruction is registered, and was either loaded or nets on top of another of its chain."""
    if instruction.status != Status.REGISTERED:
        raise Conflict(f"{instruction.number} is {instruction.status}, so there is nothing to cancel.")
    if instruction.load_id is None and not doubled_with(instruction):
        message = f"The parties registered {instruction.number} themselves, so it can only be de-registered."
        raise Refusal(message, code="not_loaded", rule="103.5(4)")


@transaction.atomic
def cancel(*, actor: Actor, now: datetime, instruction: Instruction, reason: str) -> None:
    """Cancel a loaded instruction in all of its hours, bring back what it superseded, and tell both parties."""
    actor.require(Role.ISO_SETTLEMENT)
    if not reason.strip():
        raise Refusal("Give the reason for cancelling it. Both parties see it.", code="no_reason")
    lock_chains()
    lock_rows(between_parties_of(instruction).filter(status=Status.REGISTERED))
    lock_instruction(instruction)
    check_cancellation(instruction)
    change(instruction, status=Status.CANCELLED)
    announce(actor, now, instruction, "cancelled", "cancelled by the ISO", reason)
    returning = [(old, _returning(now, old, instruction)) for old in instruction.supersedes.order_by("id")]
    for old, parts in returning:
        for part in parts:
            if Instruction.objects.filter(number=old.number, status=Status.REGISTERED).exists():
                part.replaces = old
                give_numbers([part])
            else:
                part.number = old.number
            part.save()
            part.supersedes.set(old.supersedes.all())
            note = f"It covers {describe_hours(part.hours)}, because the load that superseded it was in error."
            announce(actor, now, part, "restored", "in force again", note)


def _returning(now: datetime, old: Instruction, cancelled: Instruction) -> list[Instruction]:
    """Return, unsaved, the parts of a superseded instruction that nothing else covers, or has ended since."""
    in_chain = Q(pk__in=registered_in_chains([old]))
    others = between_parties_of(old).filter(in_chain | Q(name=old.name, status=Status.REGISTERED))
    kept = Instruction.objects.filter(replaces=old, load=cancelled.load_id)
    taken = [each.hours for each in others]
    # A later instruction that took over some of the hours keeps them, even if it has been de-registered since.
    taken += [each.agreed for each in (*others, *kept) if each.pk > old.pk and each.start_hour in old.hours]
    end = min(
        cancelled.deregistered_hour or old.stop_hour, held_until(old, hour_of(cancelled.created_at)), old.hours.stop
    )
    parts = [part_of(old, hours, now) for hours in without(old.agreed, taken) if hours.start < end]
    for part in parts:
        part.deregistered_hour = end if end < part.stop_hour else None
    return parts

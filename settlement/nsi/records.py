"""What every change to an instruction shares: its lock, its parties, and telling them."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, next_numbers, record
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Forbidden
from iso_core.notices.operations import Message, notify
from registration.participants.rules import held_hours
from settlement.nsi.models import Instruction
from settlement.nsi.rules import hours_in_effect


def lock_instruction(instruction: Instruction) -> None:
    instruction.refresh_from_db(from_queryset=Instruction.objects.select_for_update(no_key=True))


def give_numbers(instructions: list[Instruction]) -> None:
    """Give the next registration numbers to those of some unsaved instructions that have none."""
    if unnumbered := [each for each in instructions if not each.number]:
        for each, number in zip(unnumbered, next_numbers("instruction", len(unnumbered)), strict=True):
            each.number = f"NSI-{number:06}"


def part_of(instruction: Instruction, hours: range, now: datetime) -> Instruction:
    """Return an unsaved, registered instruction with another's terms for some of its hours, and no number yet."""
    same = ("name", "source_id", "sink_id", "mwh", "percent", "load_id", "proposer_id", "replaces_id")
    return Instruction(
        **{name: getattr(instruction, name) for name in same},
        start_hour=hours.start,
        stop_hour=hours.stop,
        status=Instruction.Status.REGISTERED,
        created_at=now,
    )


def held_until(instruction: Instruction, hour: int) -> int:
    """Return the hour at which a party gives up its asset, looking from `hour`, or else at which the instruction ends.

    An instruction that is de-registered there does not come back if the asset does (103.5(5)).
    """
    source, sink = (held_hours(side.spans, instruction.hours) for side in (instruction.source, instruction.sink))
    held = hours_in_effect(source, sink)
    begun = [each for each in held if each.start < hour] or held[:1]
    return begun[-1].stop if begun else instruction.start_hour


def require_party(actor: Actor, *parties: Organisation | None) -> None:
    actor.require(Role.TRADING)
    if actor.organisation not in parties:
        raise Forbidden("That is for another party to the instruction to do.")


def announce(actor: Actor, now: datetime, instruction: Instruction, event: str, what: str, note: str = "") -> None:
    subject = f"{instruction} is {what}"
    terms = f"{instruction.source} to {instruction.sink}: {instruction.quantity}, {instruction.span}."
    for party in {instruction.seller, instruction.buyer}:
        record(actor, now, f"instruction.{event}", f"{subject}: {note}" if note else subject, instruction, party)
        url, body = instruction.get_absolute_url(), f"{terms}\n\n{note}".strip()
        notify(now, Message(f"instruction.{event}", subject, party, [Role.TRADING], body, url, instruction.number))


def close_proposal(actor: Actor, now: datetime, instruction: Instruction, status: Instruction.Status) -> None:
    change(instruction, status=status)
    close_deadlines(now, open_deadlines(instruction.number), cancel=status == Instruction.Status.WITHDRAWN)
    announce(actor, now, instruction, status, status)

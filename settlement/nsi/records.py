"""What every change to an instruction shares: its lock, its parties, and telling them."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.deadlines.operations import close_deadlines, open_deadlines
from iso_core.errors import Forbidden
from iso_core.notices.operations import Message, notify
from settlement.nsi.models import Instruction


def lock_instruction(instruction: Instruction) -> None:
    instruction.refresh_from_db(from_queryset=Instruction.objects.select_for_update(no_key=True))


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

"""Suspending and terminating for a default event (103.7(7)), and the remedies for a missed demand (103.3(11))."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.cases.operations import Documents, begin_move, make_move
from iso_core.db import lock
from iso_core.errors import Refusal, require_reason
from iso_core.intervals import hour_of
from registration.participants.changes import lift_suspension, set_standing
from registration.participants.models import Participant
from settlement.credit.hooks import final_statement
from settlement.credit.models import SecurityDemand
from settlement.credit.operations.limits import end_limits
from settlement.nsi.deregistration import end
from settlement.nsi.models import Instruction
from settlement.nsi.records import lock_instruction
from settlement.tariff.models import Service
from settlement.tariff.operations.suspensions import suspend_service


def participant_of(case: Case) -> Participant:
    """Return the pool participant that a case concerns, or refuse if its organisation is not one."""
    if found := Participant.objects.filter(organisation=case.organisation).first():
        return found
    raise Refusal(f"{case.organisation} is not a pool participant.", code="not_a_participant")


def end_with_suspension(actor: Actor, now: datetime, case: Case, *, instructions: bool, credit: bool) -> None:
    """End a suspended participant's instructions from the next hour, and its unsecured credit, as staff chose."""
    participant = participant_of(case)
    if credit:
        end_limits(actor, now, case.organisation, f"Suspended under {case} (103.7(7)).")
    if instructions:
        own = Q(source__participant=participant) | Q(sink__participant=participant)
        for instruction in Instruction.objects.filter(own, status=Instruction.Status.REGISTERED):
            lock_instruction(instruction)
            end(actor, now, instruction, hour_of(now) + 1, f"{participant} is suspended (103.5(6)).")


@transaction.atomic
def suspend(
    *,
    actor: Actor,
    now: datetime,
    case: SecurityDemand,
    end_instructions: bool = False,
    end_credit: bool = False,
    note: str,
    documents: Documents = (),
) -> None:
    """Suspend a participant that has missed a demand, until that demand closes or staff lift the suspension."""
    lock("loads")  # a suspension can undo a transfer
    lock("credit")
    make_move(actor, now, case, "suspend", note=note, documents=documents)
    set_standing(actor, now, participant_of(case), Participant.Status.SUSPENDED, case.number)
    end_with_suspension(actor, now, case, instructions=end_instructions, credit=end_credit)


@transaction.atomic
def reinstate(*, actor: Actor, now: datetime, case: SecurityDemand, note: str, documents: Documents = ()) -> None:
    """Lift the suspension that a missed demand imposed."""
    lock("credit")
    make_move(actor, now, case, "reinstate", note=note, documents=documents)
    lift_suspension(actor, now, case)


@transaction.atomic
def terminate(*, actor: Actor, now: datetime, case: Case, note: str, documents: Documents = ()) -> None:
    """Terminate a participant for a missed demand or an adverse change, with a statement of all that it owes."""
    for name in ("loads", "credit", "statements", "ledger"):
        lock(name)
    begin_move(actor, case, "terminate")
    participant = participant_of(case)
    make_move(actor, now, case, "terminate", note=note, documents=documents)
    set_standing(actor, now, participant, Participant.Status.TERMINATED, case.number)
    lines = [line for answer in final_statement(actor, now, participant) for line in answer]
    make_move(actor, now, case, "state", note="\n".join(lines))


@transaction.atomic
def suspend_access(
    *, actor: Actor, now: datetime, case: Case, service: Service, note: str, documents: Documents = ()
) -> None:
    """Suspend one of a defaulter's system access services (103.7(7)(d)), under any case that has that move."""
    lock("credit")
    make_move(actor, now, case, "suspend_access", note=f"{service}: {note}", documents=documents)
    require_reason(note)
    suspend_service(actor, now, service, case, note)

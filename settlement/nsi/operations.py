"""Registering an instruction: one party submits it, and the other accepts (103.5(3))."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import next_numbers
from iso_core.business_days.queries import business_calendar
from iso_core.deadlines.operations import set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import ALBERTA, describe_hour, hour_of, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.participants.models import Holding, Participant
from registration.participants.rules import held_hours
from settlement.nsi.deregistration import end, ended_at, notice_needed, require_notice
from settlement.nsi.hooks import Effect, effects_of
from settlement.nsi.models import Instruction
from settlement.nsi.records import announce, close_proposal, lock_instruction, require_party

if TYPE_CHECKING:
    from iso_core.files import ReadOptions, Source

Status = Instruction.Status
MOST_IN_A_FILE = 500


def draft(
    *,
    actor: Actor,
    now: datetime,
    name: str,
    seller_code: str,
    source_code: str,
    buyer_code: str,
    sink_code: str,
    hours: range,
    mwh: Decimal | None = None,
    percent: Decimal | None = None,
    replaces: Instruction | None = None,
) -> Instruction:
    """An unsaved instruction that the actor could submit now. Refuses one that they could not."""
    if (mwh is None) == (percent is None) or not hours:
        raise Refusal("Give either MWh or a percentage, for at least one hour.", code="bad_terms", rule="103.5(3)")
    instruction = Instruction(
        name=name,
        source=_holding(seller_code, source_code, "source"),
        sink=_holding(buyer_code, sink_code, "sink"),
        mwh=mwh,
        percent=percent,
        start_hour=hours.start,
        stop_hour=hours.stop,
        status=Status.PROPOSED,
        created_at=now,
        proposer=actor.organisation,
        replaces=replaces,
    )
    require_party(actor, instruction.seller, instruction.buyer)
    _check(actor, now, instruction)
    return instruction


@transaction.atomic
def submit(*, actor: Actor, now: datetime, instruction: Instruction) -> Instruction:
    """Store a `draft`. Between two of one participant's own assets, it is registered at once."""
    require_party(actor, instruction.proposer)
    instruction.number = f"NSI-{next_numbers('instruction')[0]:06}"  # whose lock also makes the next check safe
    parties = {"source__participant": instruction.source.participant, "sink__participant": instruction.sink.participant}
    live = Instruction.objects.filter(**parties, name=instruction.name, status__in=[Status.PROPOSED, Status.REGISTERED])
    if (
        twin := live.filter(start_hour=instruction.start_hour, deregistered_hour=None)
        .exclude(pk=instruction.replaces_id or 0)
        .first()
    ):
        raise Conflict(
            f"{twin} has the same name, parties and first hour. If this is another deal, give it another name."
        )
    instruction.save()
    if instruction.seller == instruction.buyer:
        accept(actor=actor, now=now, instruction=instruction)
        return instruction
    announce(actor, now, instruction, "proposed", f"proposed by {instruction.proposer}")
    set_deadline(
        now,
        instruction.number,
        "accept",
        title=f"Accept or decline {instruction.name}",
        rule="103.5(3)",
        due_at=instruction.gate_at,
        roles=[Role.TRADING],
        url=instruction.get_absolute_url(),
        organisation=instruction.respondent,
    )
    return instruction


@transaction.atomic
def submit_file(*, actor: Actor, now: datetime, source: "Source", options: "ReadOptions") -> list[Instruction]:
    """Submit every row of a file in the `nsis` layout, or none."""
    from iso_core.files import Problems  # slow to import, and every command loads this module
    from settlement.nsi.layouts import read_instructions

    actor.require(Role.TRADING)
    rows, problems, submitted = read_instructions(source, options), Problems(source.name), []
    if len(rows) > MOST_IN_A_FILE:
        raise Refusal(f"A file holds at most {MOST_IN_A_FILE} instructions. Split it.", code="too_large")
    for row in rows:
        terms = {name: value for name, value in vars(row).items() if name != "row"}
        try:
            submitted.append(submit(actor=actor, now=now, instruction=draft(actor=actor, now=now, **terms)))
        except Refusal as refusal:
            cause = "you are neither its seller nor its buyer" if isinstance(refusal, Forbidden) else refusal.headline
            problems.add(row.row, "name", row.name, cause.rstrip("."))
    problems.refuse_if_any()
    return submitted


@transaction.atomic
def accept(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    _lock_proposal(actor, instruction, by_proposer=False)
    if instruction.replaces:
        lock_instruction(instruction.replaces)
    _check(actor, now, instruction)
    close_proposal(actor, now, instruction, Status.REGISTERED)
    if instruction.replaces:
        end(actor, now, instruction.replaces, instruction.start_hour, f"{instruction.number} replaces it.")


@transaction.atomic
def decline(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    _lock_proposal(actor, instruction, by_proposer=False)
    close_proposal(actor, now, instruction, Status.DECLINED)


@transaction.atomic
def withdraw(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    _lock_proposal(actor, instruction, by_proposer=True)
    close_proposal(actor, now, instruction, Status.WITHDRAWN)


def lapse_proposals(*, now: datetime) -> None:
    """Acceptance checks the gate for itself, so this only puts on record what has already happened."""
    for instruction in Instruction.objects.filter(
        status=Status.PROPOSED, start_hour__lte=hour_of(now + timedelta(hours=1))
    ):
        with transaction.atomic():
            lock_instruction(instruction)
            if instruction.status == Status.PROPOSED and now > instruction.gate_at:
                close_proposal(SCHEDULER, now, instruction, Status.LAPSED)


def effect_on(actor: Actor, now: datetime, instruction: Instruction) -> Effect:
    """What a draft or proposal would do to the security required of the actor's own organisation."""
    if instruction.percent and instruction.seller not in (actor.organisation, instruction.proposer):
        message = "A percentage depends on the seller's output, which is confidential until the seller agrees."
        raise Refusal(message, code="confidential", rule="103.1")
    if actor.organisation not in (instruction.seller, instruction.buyer) or actor.organisation is None:
        raise Forbidden("Only a party to the instruction has a requirement that it changes.")
    return effects_of(now, _with_replaced(instruction))[actor.organisation.pk]


def _with_replaced(instruction: Instruction) -> list[Instruction]:
    return [instruction, *([ended_at(instruction.replaces, instruction.start_hour)] if instruction.replaces else [])]


def _holding(participant: str, asset: str, direction: str) -> Holding:
    rows = Holding.objects.select_related("participant__organisation", "asset").filter(asset__direction=direction)
    if found := rows.filter(participant__code=participant.upper(), asset__code=asset.upper()).first():
        return found
    raise Refusal(f"{participant} holds no {direction} asset {asset}.", code="not_held", rule="103.5(3)")


def _lock_proposal(actor: Actor, instruction: Instruction, by_proposer: bool) -> None:
    lock_instruction(instruction)
    require_party(actor, instruction.proposer if by_proposer else instruction.respondent)
    if instruction.status != Status.PROPOSED:
        raise Conflict(f"{instruction.number} is already {instruction.status}. Nothing was changed.")


def _check(actor: Actor, now: datetime, instruction: Instruction) -> None:
    if now > instruction.gate_at:
        closed = f"{instruction.gate_at.astimezone(ALBERTA):%H:%M %Z}"
        message = f"The gate for {describe_hour(instruction.start_hour)} closed at {closed}. Start in a later hour."
        raise Refusal(message, code="gate_closed", rule="103.5(3)")
    sides, faults = (instruction.source, instruction.sink), []
    for side in sides:
        if side.participant.status != Participant.Status.ACTIVE:
            faults.append(f"{side.participant} is {side.participant.status}.")
        if side.status != Holding.Status.ACTIVE or sum(map(len, held_hours(side.spans, instruction.hours))) < len(
            instruction.hours
        ):
            faults.append(f"{side} is not active and held for all of the hours.")
    if not any(side.asset.is_metered for side in sides):
        faults.append("At least one of the two assets must be metered.")
    if faults:
        raise Refusal(" ".join(faults), code="not_eligible", rule="103.5(3)")
    if old := instruction.replaces:
        same_parties = (old.seller, old.buyer) == (instruction.seller, instruction.buyer)
        if not same_parties or old.status != Status.REGISTERED:
            raise Refusal(
                "It can replace only a registered instruction between the same seller and buyer.",
                code="bad_terms",
                rule="103.5(4)(3)",
            )
        if instruction.percent and instruction.seller not in (actor.organisation, instruction.proposer):
            return  # the notice would reveal the seller's output, so it is checked when the seller accepts
        # Agreeing to a smaller instruction must not be a way round the notice that protects the pool.
        notice = notice_needed(actor, now, _with_replaced(instruction))
        if instruction.start_hour < old.hours.stop and not notice.is_adequate:
            earliest = business_calendar().after(local_date(instruction.created_at), notice.business_days)
            require_notice(replace(notice, earliest_date=earliest), instruction.start_hour)

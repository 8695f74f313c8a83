"""Registering an instruction: one party submits it, and the other accepts (103.5(3))."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, NotRequired, TypedDict, Unpack

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar
from iso_core.deadlines.operations import set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import ALBERTA, describe_hour, hour_of, local_date
from iso_core.jobs.operations import SCHEDULER
from registration.participants.models import Holding, Participant
from registration.participants.rules import held_hours
from settlement.nsi.chains import between_parties_of, ended_by, lock_chains, lock_rows
from settlement.nsi.deregistration import Notice, end, ended_at, notice_needed, notice_when_short, require_notice
from settlement.nsi.hooks import Effect, effect_for
from settlement.nsi.models import Instruction
from settlement.nsi.queries import is_proposed_by
from settlement.nsi.records import announce, close_proposal, give_numbers, lock_instruction, require_party

if TYPE_CHECKING:
    from iso_core.files import ReadOptions, Source

Status = Instruction.Status
MOST_IN_A_FILE = 500


class Terms(TypedDict):
    """What a party says of an instruction (103.5(3)(1)(d)), as `draft` takes it."""

    name: str
    seller_code: str
    source_code: str
    buyer_code: str
    sink_code: str
    hours: range
    mwh: NotRequired[Decimal | None]
    percent: NotRequired[Decimal | None]
    replaces: NotRequired[Instruction | None]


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
    """Return an unsaved instruction that the actor could submit now, or refuse one that they could not."""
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
    _check(now, instruction)
    _check_own_cover(actor, now, instruction)
    return instruction


def propose(*, actor: Actor, now: datetime, **terms: Unpack[Terms]) -> Instruction:
    """Draft an instruction and submit it."""
    return submit(actor=actor, now=now, instruction=draft(actor=actor, now=now, **terms))


def preview(*, actor: Actor, now: datetime, **terms: Unpack[Terms]) -> Effect:
    """Return what an instruction would do to the security required of the actor's organisation. Nothing is stored."""
    return effect_on(actor, now, draft(actor=actor, now=now, **terms))


@transaction.atomic
def submit(*, actor: Actor, now: datetime, instruction: Instruction) -> Instruction:
    """Store a `draft`. Between two of one participant's own assets, it is registered at once."""
    require_party(actor, instruction.proposer)
    lock_chains()
    _refuse_repeat(instruction, [Status.PROPOSED, Status.REGISTERED], but=[instruction.replaces])
    instruction.number = ""
    give_numbers([instruction])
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
            submitted.append(propose(actor=actor, now=now, **terms))
        except Refusal as refusal:
            cause = "you are neither its seller nor its buyer" if isinstance(refusal, Forbidden) else refusal.headline
            problems.add(row.row, "name", row.name, cause.rstrip("."))
    problems.refuse_if_any()
    return submitted


def submit_upload(
    *, actor: Actor, now: datetime, file: UploadedFile, date_order: str = "", decimal: str = "", encoding: str = ""
) -> list[Instruction]:
    """Submit every row of an uploaded file, or none."""
    from iso_core.loads.forms import readable  # slow to import, as above

    with readable({"file": file, "date_order": date_order, "decimal": decimal, "encoding": encoding}) as read:
        return submit_file(actor=actor, now=now, source=read[0], options=read[1])


@transaction.atomic
def accept(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    """Register a proposed instruction for its counterparty. A replacement ends whatever of its chain it takes over."""
    lock_chains()
    live = between_parties_of(instruction).filter(status__in=[Status.PROPOSED, Status.REGISTERED])
    lock_rows(live if instruction.replaces_id else live.filter(pk=instruction.pk))
    lock_instruction(instruction)
    check_answer(actor, instruction)
    if instruction.replaces:
        lock_instruction(instruction.replaces)
    _check(now, instruction)
    ending = ended_by(instruction)
    _refuse_repeat(instruction, [Status.REGISTERED], but=[instruction.replaces, *ending])
    if ending:
        _require_notice_of(instruction, notice_needed(actor, now, _with_replaced(instruction)))
    close_proposal(actor, now, instruction, Status.REGISTERED)
    for old in ending:
        end(actor, now, old, instruction.start_hour, f"{instruction.number} replaces it.")
    if instruction.replaces:
        instruction.replaces.refresh_from_db(fields=["deregistered_hour"])


@transaction.atomic
def decline(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    """Turn a proposed instruction down, for its counterparty."""
    lock_instruction(instruction)
    check_answer(actor, instruction)
    close_proposal(actor, now, instruction, Status.DECLINED)


@transaction.atomic
def withdraw(*, actor: Actor, now: datetime, instruction: Instruction) -> None:
    """Take back a proposed instruction, for its proposer."""
    lock_instruction(instruction)
    check_withdrawal(actor, instruction)
    close_proposal(actor, now, instruction, Status.WITHDRAWN)


def check_answer(actor: Actor, instruction: Instruction) -> None:
    """Refuse unless the instruction awaits the actor's organisation, and somebody else submitted it (103.5(3))."""
    require_party(actor, instruction.respondent)
    _require_proposed(instruction)
    if instruction.seller != instruction.buyer and is_proposed_by(actor, instruction):
        message = f"You submitted {instruction.number}, so somebody else must answer for {instruction.respondent}."
        raise Forbidden(message, code="both_sides", rule="103.5(3)")


def check_withdrawal(actor: Actor, instruction: Instruction) -> None:
    """Refuse unless the actor's organisation proposed the instruction, and it is still unanswered."""
    require_party(actor, instruction.proposer)
    _require_proposed(instruction)


def lapse_proposals(*, now: datetime) -> None:
    """Record as lapsed the proposals whose gate has closed. Acceptance checks the gate for itself."""
    for instruction in Instruction.objects.filter(
        status=Status.PROPOSED, start_hour__lte=hour_of(now + timedelta(hours=1))
    ):
        with transaction.atomic():
            lock_instruction(instruction)
            if instruction.status == Status.PROPOSED and now > instruction.gate_at:
                close_proposal(SCHEDULER, now, instruction, Status.LAPSED)


def effect_on(actor: Actor, now: datetime, instruction: Instruction) -> Effect:
    """Return what a draft or proposal would do to the security required of the actor's own organisation."""
    changed = _with_replaced(instruction)
    is_a_share = any(each.percent for each in changed) or (instruction.replaces and instruction.replaces.percent)
    if is_a_share and instruction.seller not in (actor.organisation, instruction.proposer):
        message = "A percentage depends on the seller's output, which is confidential until the seller agrees."
        raise Refusal(message, code="confidential", rule="103.1")
    if actor.organisation not in (instruction.seller, instruction.buyer) or actor.organisation is None:
        raise Forbidden("Only a party to the instruction has a requirement that it changes.")
    if not actor.may_read(Role.SETTLEMENT):
        raise Forbidden("An agent needs the Settlement scope to see its principal's security.", rule="103.1")
    return effect_for(now, changed, actor.organisation)


def _with_replaced(instruction: Instruction) -> list[Instruction]:
    return [instruction, *(ended_at(old, instruction.start_hour) for old in ended_by(instruction))]


def _refuse_repeat(instruction: Instruction, statuses: list[Status], but: list[Instruction | None]) -> None:
    """Refuse an instruction that has the name, parties and first hour of a live one, other than those in `but`."""
    same = between_parties_of(instruction).filter(name=instruction.name, start_hour=instruction.start_hour)
    live = same.filter(status__in=statuses, deregistered_hour=None)
    if twin := live.exclude(pk__in=[each.pk for each in but if each]).first():
        raise Conflict(
            f"{twin} has the same name, parties and first hour. If this is another deal, give it another name."
        )


def _holding(participant: str, asset: str, direction: str) -> Holding:
    rows = Holding.objects.select_related("participant__organisation", "asset").filter(asset__direction=direction)
    if found := rows.filter(participant__code=participant.upper(), asset__code=asset.upper()).first():
        return found
    raise Refusal(f"{participant} holds no {direction} asset {asset}.", code="not_held", rule="103.5(3)")


def _require_proposed(instruction: Instruction) -> None:
    if instruction.status != Status.PROPOSED:
        raise Conflict(f"{instruction.number} is already {instruction.status}. Nothing was changed.")


def _check(now: datetime, instruction: Instruction) -> None:
    """Refuse an instruction that does not meet 103.5(3). None of this depends on anybody's cover."""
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
        if old.status in (Status.SUPERSEDED, Status.CANCELLED):
            message = f"{old} has been {old.status} by the ISO. Submit a new instruction against what is now in force."
            raise Refusal(message, code="bad_terms", rule="103.5(4)(3)")
        same_parties = (old.seller, old.buyer) == (instruction.seller, instruction.buyer)
        if not same_parties or old.status != Status.REGISTERED:
            raise Refusal(
                "It can replace only a registered instruction between the same seller and buyer.",
                code="bad_terms",
                rule="103.5(4)(3)",
            )


def _check_own_cover(actor: Actor, now: datetime, instruction: Instruction) -> None:
    """Refuse a replacement that the proposer's own figures show to be too soon. Acceptance tests both parties'."""
    if not ended_by(instruction):
        return
    try:
        own = effect_on(actor, now, instruction)
    except Refusal:
        return  # the figures are not this person's to see, or there is no price for them yet
    if own.shortfall:
        _require_notice_of(instruction, notice_when_short(now, own))


def _require_notice_of(replacement: Instruction, notice: Notice) -> None:
    """Refuse a replacement that would be a way round the longer notice, counted from the day it was submitted."""
    if not notice.is_adequate:
        earliest = business_calendar().after(local_date(replacement.created_at), notice.business_days)
        require_notice(replace(notice, earliest_date=earliest), replacement.start_hour)

"""Limits, interchange offers and e-tags."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import date_and_he, describe_hour, describe_hours, hour_of, start_of
from iso_core.money import ZERO, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.queries import facility_of, standing_faults
from markets.interties.models import Tag, Transaction, TransferLimit, minute_in
from markets.interties.room import room_for
from markets.interties.rules import EMERGENCY, ENERGY, IMPORT, MOST_PAYBACK_MW, OFFER_GATE, PAYBACK, TAG_GATE
from markets.interties.scheduling import redetermine
from markets.offers.models import SurplusOpening
from markets.offers.operations import Entry, submit_entries
from markets.offers.queries import extended_days, surplus_openings_at
from markets.offers.rules import PRICE_CAP, OfferedBlock
from registration.participants.models import Holding

WECC_PATHS = ("BC", "MT")
_SURPLUS_STEPS = {"import": SurplusOpening.Step.FEWER_IMPORTS, "export": SurplusOpening.Step.MORE_EXPORTS}


@transaction.atomic
def set_limit(
    *, actor: Actor, now: datetime, hours: range, direction: str, path: str, mw: Decimal
) -> list[TransferLimit]:
    """Post a limit for some hours. In the running hour it counts from this minute."""
    actor.require(*CONTROLLERS)
    if start_of(hours.start + 1) <= now:
        raise Refusal("The limit of an hour that is over can be corrected only by a file.", code="too_late")
    lock("interties")
    made = TransferLimit.objects.bulk_create(
        TransferLimit(hour=hour, from_minute=minute_in(hour, now), direction=direction, path=path, mw=mw)
        for hour in hours
    )
    record(actor, now, "limit.set", f"Set the {made[0]} to {power(mw)} MW for {describe_hours(hours)}", made[0])
    redetermine(now, hours)
    return made


def payback_fault(path: str, total_mw: Decimal) -> str:
    is_allowed = path == "SK" and total_mw <= MOST_PAYBACK_MW
    return (
        "" if is_allowed else f"payback is on the SK path only, and at most {MOST_PAYBACK_MW} MW in an hour (203.6(9))"
    )


@transaction.atomic
def offer_interchange(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    hours: range,
    path: str,
    mw: Decimal,
    service: str = "",
    wheel: str = "",
    reason: str = "",
) -> list[Transaction]:
    """Offer an import or bid an export, or change one. For energy, this also stores the asset's offer or bid.

    Payback is the controller's to enter. In the running hour a change counts from this minute.
    """
    service, direction = service or ENERGY, asset.asset.kind
    actor.require(
        *(CONTROLLERS if service == PAYBACK else (Role.TRADING,)), organisation=asset.participant.organisation
    )
    if direction not in ("import", "export"):
        raise Refusal(f"{asset.asset} is not an import or export asset.", code="wrong_asset")
    if service == EMERGENCY:
        raise Refusal("An emergency import has no offer. Enter its e-tag.", code="invalid_offer", rule="202.2(4)(3)")
    lock("interties")
    is_open = service == ENERGY and _SURPLUS_STEPS[direction] in surplus_openings_at(now)
    day, rows = date_and_he(hours.start)[0], []
    faults, is_extended = standing_faults(asset, day), day in extended_days(now)
    alike = Transaction.objects.filter(hour__in=hours, service=service, direction=direction)
    others = list(alike.select_related("holding__participant", "holding__asset"))
    for hour in hours:
        row = next((each for each in others if (each.holding_id, each.hour, each.path) == (asset.pk, hour, path)), None)
        before, is_late = row.offered_mw if row else ZERO, now >= start_of(hour) - OFFER_GATE and not is_extended
        beside = [each for each in others if each.hour == hour and each is not row]
        is_invited = is_open and (mw < before if direction == IMPORT else mw > before)  # 202.5(2)(2)(b) and (c)
        is_put_back = not is_open and row is not None and row.puts_back(mw)  # 202.5(3)
        is_excused = is_invited or is_put_back
        is_new_wheel = wheel not in ("", row.wheel if row else "")
        if now >= start_of(hour + 1):
            faults.append(f"{describe_hour(hour)} is over.")
        elif service == PAYBACK:
            faults += filter(None, [payback_fault(path, mw + sum(each.offered_mw for each in beside))])
        elif now >= start_of(hour) and (is_new_wheel or not is_excused):
            faults.append(f"{describe_hour(hour)} has begun, so only the controller can change it (203.6(8)(5)).")
        elif is_late and is_new_wheel:
            faults.append(f"{describe_hour(hour)}: within two hours, it cannot become a wheel-through (203.6(5)).")
        elif is_late and not is_excused and (mw > before or (mw < before and not reason)):
            faults.append(f"{describe_hour(hour)}: within two hours, MW can only be lowered, with a reason (203.6(5)).")
        if row is None:
            row = Transaction(
                holding=asset, hour=hour, direction=direction, path=path, service=service, offered_mw=ZERO
            )
            row.allocated_mw = ZERO if now >= start_of(hour) else None  # it had nothing an hour ahead
        if mw != before and not is_excused:
            row.before_surplus_mw = None
        elif is_invited and row.before_surplus_mw is None and now >= start_of(hour) - OFFER_GATE:
            row.before_surplus_mw = before
        row.keep_minutes(minute_in(hour, now))
        row.offered_mw, row.wheel, row.tagged_mw = mw, wheel or row.wheel, mw if service == PAYBACK else row.tagged_mw
        rows.append((row, mw + sum(each.offered_mw for each in beside if each.holding_id == asset.pk)))
    if faults:
        raise Refusal("The transaction is not valid.", code="invalid_offer", details=dict.fromkeys(faults))
    if service == ENERGY:
        maximum = facility_of(asset).maximum_mw
        block = OfferedBlock(ZERO if direction == IMPORT else PRICE_CAP, maximum)
        entries = [
            Entry(row.hour, [block], total, ramp_rate=maximum, start_up_hours=ZERO, reason=reason or "intertie")
            for row, total in rows
        ]
        submit_entries(actor=actor, now=now, asset=asset, entries=entries, is_interchange=True)
    for row, _ in rows:
        row.save()
    summary = f"{power(mw)} MW of {service} for {asset} on {path}, {describe_hours(hours)}"
    record(actor, now, "interchange.offered", summary, rows[0][0], asset.participant.organisation)
    redetermine(now, hours)
    return [row for row, _ in rows]


def valid_tags(row: Transaction) -> dict[str, Decimal]:
    """Return the MW of the newest valid e-tag with each ID."""
    return dict(row.tags.filter(status=Tag.Status.VALID).order_by("id").values_list("tag", "mw"))


def count_tags(now: datetime, row: Transaction, minute: int) -> None:
    """Schedule a transaction on its valid e-tags from a minute of its hour. The caller holds the lock on interties."""
    set_tagged(now, row, minute, sum(valid_tags(row).values(), ZERO))


def set_tagged(now: datetime, row: Transaction, minute: int, total: Decimal) -> None:
    """Schedule a transaction on some tagged MW from a minute of its hour. The caller holds the lock on interties."""
    # An emergency import is whatever the controller last approved, so that replaces any curtailment.
    approved = {"offered_mw": total, "capped_mw": None, "surplus_cap_mw": None} if row.service == EMERGENCY else {}
    row.change_from(minute, tagged_mw=total, **approved)
    redetermine(now, [row.hour])


def _total_with(tag: Tag) -> Decimal:
    return sum((valid_tags(tag.transaction) | {tag.tag: tag.mw}).values(), ZERO)


def _tag_faults(tag: Tag) -> list[str]:
    """Return why an e-tag cannot count, given its holder's standing and what is offered."""
    row, total = tag.transaction, _total_with(tag)
    faults = standing_faults(row.holding, date_and_he(row.hour)[0])
    if row.service != EMERGENCY and total > row.offered_mw:
        offered = power(row.offered_mw)
        faults.append(f"The e-tags would add up to {power(total)} MW, and {offered} are offered (203.6(6)(3)).")
    return faults


@transaction.atomic
def submit_tag(
    *,
    actor: Actor,
    now: datetime,
    row: Transaction,
    tag: str,
    mw: Decimal,
    source_authority: str,
    sink_authority: str,
    carries_reserves: bool = False,
) -> Tag:
    """Validate an e-tag (203.6(7)). A rejected one is kept with its reasons; a late one waits for the controller."""
    actor.require(Role.TRADING, *CONTROLLERS, organisation=row.holding.participant.organisation)
    lock("interties")
    row.refresh_from_db()
    made = Tag(transaction=row, tag=tag, mw=mw, source_authority=source_authority, sink_authority=sink_authority)
    receive_tag(actor, now, made, carries_reserves=carries_reserves)
    return made


def receive_tag(actor: Actor, now: datetime, tag: Tag, *, carries_reserves: bool, is_announced: bool = True) -> None:
    """Validate and store a new e-tag. The caller has authorised it, and holds the lock on interties."""
    row, reasons = tag.transaction, _tag_faults(tag)
    if not all(each.strip() for each in (tag.tag, tag.source_authority, tag.sink_authority)):
        reasons.append("It is not complete: it needs an ID and both balancing authorities (203.6(7)(4)).")
    if row.direction == IMPORT and row.path in WECC_PATHS and not carries_reserves:
        reasons.append("The source balancing authority must carry reserves for an import from the WECC (203.6(7)(4)).")
    if now >= start_of(row.hour + 1):
        reasons.append("The hour is over.")
    must_wait = row.service == EMERGENCY or now > start_of(row.hour) - TAG_GATE
    tag.status = Tag.Status.REJECTED if reasons else Tag.Status.LATE if must_wait else Tag.Status.VALID
    tag.reasons, tag.received_at = " ".join(reasons), now
    tag.save()
    summary = f"E-tag {tag} for {row} is {tag.status}"
    record(actor, now, "tag.received", summary, tag, row.holding.participant.organisation)
    if tag.status == Tag.Status.VALID:
        count_tags(now, row, 0)
    elif is_announced:
        _tell_of(now, tag)


def _tell_of(now: datetime, tag: Tag) -> None:
    """Tell the controllers of an e-tag that waits for them, or its trader of one that is rejected."""
    row, is_waiting = tag.transaction, tag.status == Tag.Status.LATE
    whose, roles = (None, CONTROLLERS) if is_waiting else (row.holding.participant.organisation, (Role.TRADING,))
    state = "an emergency import, and needs approval" if is_waiting and row.service == EMERGENCY else tag.status
    subject = f"E-tag {tag} for {row} is {state}"
    notify(now, Message(f"tag.{tag.status}", subject, whose, roles, tag.reasons, reverse("interties:e-tags")))


def check_this_or_next(now: datetime, hour: int, rule: str) -> None:
    """Refuse unless an hour is the running one or the next."""
    if hour - hour_of(now) not in (0, 1):
        raise Refusal(f"{describe_hour(hour)} is neither this hour nor the next.", code="wrong_hour", rule=rule)


def check_room(now: datetime, row: Transaction, mw: Decimal, minute: int) -> None:
    """Refuse unless the posted limits have room for an emergency import of some MW in a minute of its hour."""
    if (room := room_for(now, row, minute)) is not None and mw > room:
        message = f"The posted limits leave room for {power(room)} MW on {row.path}, not {power(mw)}."
        raise Refusal(f"{message} Raise a limit, or import less.", code="too_much", rule="202.2(4)(3)")


def check_waiting(now: datetime, row: Tag) -> None:
    """Refuse unless an e-tag is late, and so waits for the controller, and its hour is not over."""
    if row.status != Tag.Status.LATE or now >= start_of(row.transaction.hour + 1):
        raise Conflict(f"E-tag {row} is not waiting, or its hour is over.")


def check_not_over(now: datetime, row: Transaction) -> None:
    """Refuse if a transaction's hour is over. Only staff's load of a file corrects its schedule then."""
    if now >= start_of(row.hour + 1):
        raise Conflict(f"The hour of {row} is over, so its schedule stands.")


@transaction.atomic
def accept_late_tag(*, actor: Actor, now: datetime, row: Tag) -> Tag:
    """Let a late e-tag count from this minute (203.6(7)(5)), or approve that of an emergency import (202.2(4)(3))."""
    row = _waiting(actor, now, row)
    validate_late_tag(actor, now, row)
    return row


def validate_late_tag(actor: Actor, now: datetime, tag: Tag) -> None:
    """Count an e-tag that is waiting. The caller has authorised it, and holds the lock on interties."""
    row, minute = tag.transaction, minute_in(tag.transaction.hour, now)
    if faults := _tag_faults(tag):
        raise Refusal(" ".join(faults), code="too_much")
    if row.tags.filter(tag=tag.tag, status=Tag.Status.VALID, pk__gt=tag.pk).exists():
        raise Conflict(f"A newer version of e-tag {tag} has replaced this one.")
    if row.service == EMERGENCY and units_of(total := _total_with(tag)) > row.flow_at(minute):
        check_room(now, row, total, minute)
    change(tag, status=Tag.Status.VALID)
    kind = "emergency" if row.service == EMERGENCY else "late"
    record(actor, now, "tag.accepted", f"Accepted the {kind} e-tag {tag}", tag, row.holding.participant.organisation)
    count_tags(now, row, minute)


@transaction.atomic
def refuse_late_tag(*, actor: Actor, now: datetime, row: Tag, reason: str) -> Tag:
    """Reject an e-tag that is waiting, and tell its trader why."""
    row = _waiting(actor, now, row)
    change(row, status=Tag.Status.REJECTED, reasons=reason)
    organisation = row.transaction.holding.participant.organisation
    record(actor, now, "tag.refused", f"Refused the e-tag {row}: {reason}", row, organisation)
    _tell_of(now, row)
    return row


def _waiting(actor: Actor, now: datetime, row: Tag) -> Tag:
    """Take the lock for a controller, and return an e-tag as it then stands if it is still waiting."""
    actor.require(*CONTROLLERS)
    lock("interties")
    row = Tag.objects.get(pk=row.pk)
    check_waiting(now, row)
    return row


@transaction.atomic
def cap_transaction(*, actor: Actor, now: datetime, row: Transaction, mw: Decimal, reason: str) -> Transaction:
    """Curtail a transaction from this minute to the end of its hour (203.6(8)(5)), in place of any earlier cut."""
    actor.require(*CONTROLLERS)
    check_not_over(now, row)
    lock("interties")
    row.refresh_from_db()
    changes = row.change_from(minute_in(row.hour, now), capped_mw=mw, surplus_cap_mw=None)
    record(
        actor,
        now,
        "interchange.curtailed",
        f"Curtailed {row}: {reason}",
        row,
        row.holding.participant.organisation,
        changes,
    )
    redetermine(now, [row.hour])
    row.refresh_from_db()
    return row

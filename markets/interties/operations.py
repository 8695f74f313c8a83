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
from iso_core.intervals import date_and_he, describe_hour, describe_hours, start_of
from iso_core.money import ZERO
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.queries import facility_of, standing_faults
from markets.interties.models import Tag, Transaction, TransferLimit
from markets.interties.rules import ENERGY, IMPORT, MOST_PAYBACK_MW, OFFER_GATE, PAYBACK, TAG_GATE
from markets.interties.scheduling import redetermine
from markets.offers.models import Extension
from markets.offers.operations import Entry, submit_entries
from markets.offers.rules import PRICE_CAP, OfferedBlock
from registration.participants.models import Holding

WECC_PATHS = ("BC", "MT")


@transaction.atomic
def set_limit(
    *, actor: Actor, now: datetime, hours: range, direction: str, path: str, mw: Decimal
) -> list[TransferLimit]:
    actor.require(*CONTROLLERS)
    if start_of(hours.start + 1) <= now:
        raise Refusal("The limit of an hour that is over can be corrected only by a file.", code="too_late")
    lock("interties")
    made = TransferLimit.objects.bulk_create(
        TransferLimit(hour=hour, direction=direction, path=path, mw=mw) for hour in hours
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
    """For energy, this also makes the asset's offer or bid in the merit order. Payback is the controller's to enter."""
    service, direction = service or ENERGY, asset.asset.kind
    actor.require(
        *(CONTROLLERS if service == PAYBACK else (Role.TRADING,)), organisation=asset.participant.organisation
    )
    if direction not in ("import", "export"):
        raise Refusal(f"{asset.asset} is not an import or export asset.", code="wrong_asset")
    lock("interties")
    day, rows = date_and_he(hours.start)[0], []
    faults, is_extended = standing_faults(asset, day), Extension.objects.filter(date=day, until__gt=now).exists()
    alike = Transaction.objects.filter(hour__in=hours, service=service, direction=direction)
    others = list(alike.select_related("holding__participant", "holding__asset"))
    for hour in hours:
        row = next((each for each in others if (each.holding_id, each.hour, each.path) == (asset.pk, hour, path)), None)
        before, is_late = row.offered_mw if row else ZERO, now >= start_of(hour) - OFFER_GATE and not is_extended
        beside = [each for each in others if each.hour == hour and each is not row]
        if now >= start_of(hour + 1):
            faults.append(f"{describe_hour(hour)} is over.")
        elif service == PAYBACK:
            faults += filter(None, [payback_fault(path, mw + sum(each.offered_mw for each in beside))])
        elif now >= start_of(hour):
            faults.append(f"{describe_hour(hour)} has begun, so only the controller can change it (203.6(8)(5)).")
        elif is_late and row and wheel not in ("", row.wheel):
            faults.append(f"{describe_hour(hour)}: within two hours, it cannot become a wheel-through (203.6(5)).")
        elif is_late and (mw > before or (mw < before and not reason)):
            faults.append(f"{describe_hour(hour)}: within two hours, MW can only be lowered, with a reason (203.6(5)).")
        row = row or Transaction(holding=asset, hour=hour, direction=direction, path=path, service=service)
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
        submit_entries(actor=actor, now=now, asset=asset, entries=entries)
    for row, _ in rows:
        row.save()
    summary = f"{power(mw)} MW of {service} for {asset} on {path}, {describe_hours(hours)}"
    record(actor, now, "interchange.offered", summary, rows[0][0], asset.participant.organisation)
    redetermine(now, hours)
    return [row for row, _ in rows]


def _valid_tags(row: Transaction) -> dict[str, Decimal]:
    return dict(row.tags.filter(status=Tag.Status.VALID).order_by("id").values_list("tag", "mw"))


def _count(now: datetime, tag: Tag) -> None:
    change(tag.transaction, tagged_mw=sum(_valid_tags(tag.transaction).values()))
    redetermine(now, [tag.transaction.hour])


def _excess(row: Transaction, tag: str, mw: Decimal) -> str:
    total = sum((_valid_tags(row) | {tag: mw}).values(), ZERO)
    return (
        f"The e-tags would add up to {power(total)} MW, and {power(row.offered_mw)} are offered (203.6(6)(3))."
        if total > row.offered_mw
        else ""
    )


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
    """203.6(7). A rejected e-tag is kept with its reasons, and a late one waits for the controller."""
    organisation = row.holding.participant.organisation
    actor.require(Role.TRADING, *CONTROLLERS, organisation=organisation)
    lock("interties")
    row.refresh_from_db()
    reasons = [*standing_faults(row.holding, date_and_he(row.hour)[0]), *filter(None, [_excess(row, tag, mw)])]
    if row.direction == IMPORT and row.path in WECC_PATHS and not carries_reserves:
        reasons.append("The source balancing authority must carry reserves for an import from the WECC (203.6(7)(4)).")
    if now >= start_of(row.hour + 1):
        reasons.append("The hour is over.")
    status = (
        Tag.Status.REJECTED if reasons else Tag.Status.LATE if now > start_of(row.hour) - TAG_GATE else Tag.Status.VALID
    )
    made = row.tags.create(
        tag=tag,
        mw=mw,
        source_authority=source_authority,
        sink_authority=sink_authority,
        status=status,
        reasons=" ".join(reasons),
        received_at=now,
    )
    record(actor, now, "tag.received", f"E-tag {tag} for {row} is {status}", made, organisation)
    if status == Tag.Status.VALID:
        _count(now, made)
    else:
        whose, roles = (None, CONTROLLERS) if status == Tag.Status.LATE else (organisation, (Role.TRADING,))
        notify(
            now,
            Message(
                f"tag.{status}",
                f"E-tag {tag} for {row} is {status}",
                whose,
                roles,
                made.reasons,
                reverse("interties:e-tags"),
            ),
        )
    return made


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
    """Let a late e-tag count toward its transaction's schedule (203.6(7)(5))."""
    actor.require(*CONTROLLERS)
    lock("interties")
    row = Tag.objects.get(pk=row.pk)
    check_waiting(now, row)
    if fault := _excess(row.transaction, row.tag, row.mw):
        raise Refusal(fault, code="too_much")
    change(row, status=Tag.Status.VALID)
    record(
        actor,
        now,
        "tag.accepted",
        f"Accepted the late e-tag {row}",
        row,
        row.transaction.holding.participant.organisation,
    )
    _count(now, row)
    return row


@transaction.atomic
def cap_transaction(*, actor: Actor, now: datetime, row: Transaction, mw: Decimal, reason: str) -> Transaction:
    """Curtail a transaction until its hour is over, for reliability, an emergency or a supply surplus (203.6(8)(5))."""
    actor.require(*CONTROLLERS)
    check_not_over(now, row)
    lock("interties")
    row.refresh_from_db()
    changes = change(row, capped_mw=mw)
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

"""Looking over a day's dispatches, limits and offers (103.12(3)). Running it again adds only what is new."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.db.models import prefetch_related_objects
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.db import covering, lock
from iso_core.errors import Refusal
from iso_core.intervals import (
    ONE_DAY,
    date_and_he,
    hour_of,
    hours_between,
    local_date,
    minute_of,
    start_of,
    start_of_minute,
)
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import clock, power
from iso_core.words import count_of, some_of
from markets.compliance import rules
from markets.compliance.models import Finding
from markets.compliance.workflows import ANALYSTS
from markets.directives.models import STARTING, Directive
from markets.directives.queries import in_force
from markets.dispatch.models import Dispatch
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules import records
from markets.facilities.models import Facility, Telemetry
from markets.interties.queries import under_tagged
from markets.offers.models import Offer, OfferControl
from markets.offers.queries import missing_offers, offers_in
from markets.offers.rules import CONTROL_DAYS, DDS, ENERGY
from markets.reserves.queries import dispatched_reserve
from markets.wind.breaches import breaches
from registration.participants.models import Holding

Readings = dict[int, dict[int, rules.Reading]]
# The directives whose MW are in no dispatch.
_BESIDE_DISPATCH = (Directive.Kind.RESERVE, Directive.Kind.ABOVE_MAXIMUM, Directive.Kind.OTHER)


@transaction.atomic
def monitor(*, actor: Actor, now: datetime, date: date) -> list[Finding]:
    """Offer control information is checked for the day whose 30 days ended with this one."""
    actor.require(*ANALYSTS)
    if date > local_date(now):
        raise Refusal("That day has not begun.", code="too_early")
    lock("monitoring")
    hours = hours_between(date, date)
    readings: Readings = defaultdict(dict)
    measured = Telemetry.objects.filter(minute__gte=hours.start * 60, minute__lt=hours.stop * 60)
    for holding, minute, mw, potential in measured.values_list("holding", "minute", "mw", "potential_mw"):
        readings[holding][minute] = rules.Reading(mw, potential)
    found = [*_delivery(date, readings), *_wind(hours, readings), *_offers(date)]
    found += _tags(range(hours.start, min(hours.stop, hour_of(now))))
    found += _control(date - timedelta(days=CONTROL_DAYS + (date == local_date(now))))
    known = set(
        Finding.objects.filter(minute__in={each.minute for each in found}).values_list("holding", "kind", "minute")
    )
    new = {key: each for each in found if (key := (each.holding_id, each.kind, each.minute)) not in known}
    made = Finding.objects.bulk_create(new.values())
    prefetch_related_objects(made, "holding__participant", "holding__asset")
    if unexplained := sum(each.is_open for each in made):
        subject = f"Monitoring of {date} has {count_of(unexplained, 'new finding')}"
        notify(now, Message("compliance.found", subject, None, ANALYSTS, url=reverse("compliance:findings")))
    return made


def monitor_recent_days(*, now: datetime) -> None:
    """A week, so that late readings and downtime are caught up."""
    if Offer.objects.exists():
        first = local_date(Offer.objects.earliest("id").submitted_at) + 2 * ONE_DAY
        for day in (local_date(now) - ONE_DAY * back for back in range(7, 0, -1)):
            if day >= first:
                monitor(actor=SCHEDULER, now=now, date=day)


def _delivery(day: date, readings: Readings) -> Iterator[Finding]:
    hours = hours_between(day, day)
    around = range(hours.start - 24, hours.stop + 1)
    offers, regulating, reserve = (
        offers_in(around, holding_ids=list(readings)),
        dispatched_reserve(around, "regulating"),
        dispatched_reserve(around),
    )
    directives = list(
        in_force(Directive, start_of(hours.start), start_of(hours.stop)).exclude(kind=Directive.Kind.CANCEL_OUTAGE)
    )
    recorded = _minutes_on_record(hours, list(readings))
    # An asset that is suspended or retired is watched too, as it must not run.
    measured = Facility.objects.filter(holding__in=list(readings)).select_related("holding__asset")
    for facility in measured.exclude(holding__asset__kind__in=["import", "export"]).order_by("holding__asset__code"):
        pk, is_bid = facility.holding_id, facility.holding.asset.direction == "sink"
        issued = Dispatch.objects.filter(holding=pk, service=ENERGY, issued_at__lt=start_of(hours.stop))
        issued = issued.order_by("issued_at", "id")
        earlier = issued.filter(issued_at__lt=start_of(hours.start)).last()
        orders = []
        for each in [*filter(None, [earlier]), *issued.filter(issued_at__gte=start_of(hours.start))]:
            offer = offers.get((pk, minute_of(each.issued_at) // 60))
            ramp_rate = (offer.ramp_rate if offer else None) or facility.maximum_mw or Decimal(1)
            orders.append(rules.Order(minute_of(each.issued_at), each.previous_mw, each.mw, ramp_rate))
        found = rules.breaches(
            orders,
            readings[pk],
            rules.allowable_variance(facility.maximum_mw),
            is_bid=is_bid,
            regulating=lambda minute, pk=pk: regulating.get((pk, minute // 60), ZERO),  # type: ignore[misc]
        )
        unrecorded = {at: reading for at, reading in readings[pk].items() if at not in recorded[pk]}
        allowed = partial(_allowed_without_dispatch, facility, offers, regulating)
        for breach in (*found, *rules.without_dispatch(orders, unrecorded, allowed, is_bid=is_bid)):
            exception = _exception(facility, breach, offers.get((pk, breach.minute // 60)), reserve, directives)
            yield Finding(
                holding=facility.holding,
                kind=breach.kind,
                minute=breach.minute,
                working=_working(breach, is_bid),
                exception=exception,
            )


def _minutes_on_record(hours: range, holding_ids: list[int]) -> defaultdict[int, set[int]]:
    """Return the minutes for which each holding has a dispatch record, which may have been issued elsewhere."""
    found: defaultdict[int, set[int]] = defaultdict(set)
    for row in dispatch_records(hours, holding_ids=holding_ids).tolist():
        first = row[records.HOUR] * 60 + row[records.START]
        found[row[records.HOLDING]].update(range(first, first + row[records.MINUTES]))
    return found


def _allowed_without_dispatch(
    facility: Facility, offers: dict[tuple[int, int], Offer], regulating: dict[tuple[int, int], Decimal], minute: int
) -> Decimal:
    """Return the variance, with a source's regulating reserve, or with the part of a load that it has not bid."""
    key, variance = (facility.holding_id, minute // 60), rules.allowable_variance(facility.maximum_mw)
    if facility.holding.asset.direction == "source":
        return variance + regulating.get(key, ZERO)
    bid = min(offers[key].terms.total_mw, offers[key].available_mw) if key in offers else ZERO
    return variance + facility.maximum_mw - bid if bid else Decimal("Infinity")


def _working(breach: rules.Breach, is_bid: bool) -> str:
    if breach.kind in (rules.NO_DISPATCH, rules.BID_ENERGY):
        return f"It averaged {breach.measured_mw:.1f} MW with no dispatch, and {power(breach.allowed_mw)} are allowed."
    order, issued = breach.order, clock(start_of_minute(breach.order.minute))
    soonest, latest = order.ramp_minutes(is_bid)
    return (
        f"Dispatched from {power(order.previous_mw)} to {power(order.mw)} MW at {issued}. "
        f"At {power(order.ramp_rate)} MW a minute, it had from {max(soonest, ZERO):.0f} to {latest:.0f} minutes. "
        f"It {'averaged' if breach.kind == rules.STEADY else 'was at'} {breach.measured_mw:.1f} MW after "
        f"{breach.minute - order.minute} minutes, and the allowable variance is {power(breach.allowed_mw)} MW."
    )


def _exception(
    facility: Facility,
    breach: rules.Breach,
    offer: Offer | None,
    reserve: dict[tuple[int, int], Decimal],
    directives: list[Directive],
) -> str:
    """Those of 203.4(6), 203.5(4) and 103.12(13) that the portal's own records show."""
    pk, minute, at = facility.holding_id, breach.minute, start_of_minute(breach.minute)
    end = at + timedelta(minutes=rules.PERIOD)
    restated = Offer.objects.filter(
        holding=pk,
        service=ENERGY,
        hour=minute // 60,
        restates__contains="available capability",
        reason="deviation",
        submitted_at__range=(at - timedelta(minutes=20), at + timedelta(minutes=20)),
    )
    is_below_stable = offer and breach.measured_mw < offer.minimum_stable_mw and breach.order.mw == offer.available_mw
    # The hour's last 15 minutes, which for a ten-minute mean begin within the period from minute 40.
    is_near_hour_end = minute % 60 >= (40 if breach.kind in (rules.STEADY, rules.NO_DISPATCH) else 45)
    is_reserve_rising = reserve.get((pk, minute // 60 + 1), ZERO) > reserve.get((pk, minute // 60), ZERO)
    exceptions = {
        "Commissioning or testing, 203.4(6)(1)(e)": facility.is_commissioning,
        "Responding to a directive, 103.12(13)(e)": any(
            each.holding_id == pk and each.start_at < end and not (each.is_over(at) or each.is_refused(at))
            for each in directives
            if each.kind in _BESIDE_DISPATCH or (each.kind in STARTING and breach.kind == rules.NO_DISPATCH)
        ),
        "Ramping into position for reserve, 203.4(6)(1)(a)": is_near_hour_end and is_reserve_rising,
        "Synchronizing or going off line, 203.4(6)(1)(b)": (
            offer and is_below_stable and offer.available_mw in (0, offer.minimum_stable_mw)
        ),
        "An operational deviation, restated within 20 minutes, 203.4(6)(1)(d)": restated.exists(),
    }
    return next((text for text, applies in exceptions.items() if applies), "")


def _wind(hours: range, readings: Readings) -> Iterator[Finding]:
    output = {pk: {minute: each.mw for minute, each in own.items()} for pk, own in readings.items()}
    for limit, minute, working in breaches(hours, output):
        yield Finding(holding=limit.holding, kind=Finding.Kind.WIND_LIMIT, minute=minute, working=working)


def _offers(day: date) -> Iterator[Finding]:
    for facility, hours in missing_offers(day):
        working = f"No offer on {day} for HE {some_of([date_and_he(hour)[1] for hour in hours], 6)}."
        yield Finding(
            holding=facility.holding,
            kind=Finding.Kind.NO_OFFER,
            minute=hours_between(day, day).start * 60,
            working=working,
        )


def _tags(hours: range) -> Iterator[Finding]:
    """Yield the transactions of hours that are over whose e-tags came to less than was offered."""
    for each in under_tagged(hours):
        was_whole = each.terms_at(0)[0] >= units_of(each.offered_mw)
        yield Finding(
            holding_id=each.holding_id,
            kind=Finding.Kind.UNDER_TAGGED,
            minute=each.hour * 60,
            working=f"On {each.path}, {each.shortfall_of_tags}.",
            exception="It was tagged in full as the hour began, and could not be restated later." if was_whole else "",
        )


def _control(day: date) -> Iterator[Finding]:
    hours = hours_between(day, day)
    blocks: defaultdict[int, set[int]] = defaultdict(set)
    for offer in {*offers_in(hours).values(), *offers_in(hours, DDS).values()}:
        blocks[offer.holding_id] |= {
            number for number, block in enumerate(offer.blocks, 1) if block.mw and offer.available_mw
        }
    loads = Holding.objects.filter(pk__in=list(blocks), asset__direction="sink").exclude(asset__kind="export")
    exempt = set(loads.values_list("pk", flat=True))
    for pk, _ in dispatched_reserve(hours):
        blocks[pk].add(1)
    in_time = OfferControl.objects.filter(
        covering(day, day), submitted_at__lte=start_of(hours.stop) + timedelta(days=CONTROL_DAYS)
    )
    for pk, block in in_time.values_list("holding", "block"):
        blocks[pk] -= {block} if block else set(blocks[pk])
    for pk, missing in blocks.items():
        if missing and pk not in exempt:
            working = f"Nothing came within 30 days of {day} for block {some_of(sorted(map(str, missing)), 7)}."
            yield Finding(holding_id=pk, kind=Finding.Kind.NO_CONTROL, minute=hours.start * 60, working=working)

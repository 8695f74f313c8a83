"""Requirements, offers and clearing (205.1)."""

from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import ONE_DAY, at_local, date_and_he, minute_of, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import MONEY_PLACES, ZERO, dollars, format_money, mwh, scaled, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.facilities.queries import facility_of, operating_on, standing_faults
from markets.reserves import rules
from markets.reserves.models import Commitment, Requirement, ReserveOffer, ReserveQualification
from markets.reserves.queries import qualification, requirements
from markets.reserves.reviewing import provider_message
from markets.reserves.rules import ACTIVE, Bid, Stretch
from registration.participants.models import Holding

USUAL_CLOSE = time(11, 30)


def check_close(now: datetime, closes_at: datetime, hours: list[int]) -> None:
    """Refuse unless a session for those hours can close then."""
    if not now < closes_at <= start_of(hours[0]):
        raise Refusal("The session must close in the future, and before the period begins.", code="bad_range")


@transaction.atomic
def post_requirement(
    *,
    actor: Actor,
    now: datetime,
    hours: range,
    period: str,
    product: str,
    market: str,
    mw: Decimal,
    bid_price: Decimal | None = None,
    activation_percent: Decimal | None = None,
    closes_at: datetime | None = None,
) -> Requirement:
    """`hours` give the day and, for a super peak, its hours."""
    actor.require(*CONTROLLERS)
    day: date = date_and_he(hours.start)[0]
    its_hours = list(hours) if period == "super_peak" else rules.period_hours(day, period)
    closes_at = closes_at or at_local(day - ONE_DAY, USUAL_CLOSE)
    check_close(now, closes_at, its_hours)
    if (bid_price if market == ACTIVE else activation_percent) is None:
        raise Refusal("Active reserve needs the ISO's bid, and standby its activation rate.", code="incomplete")
    made = Requirement.objects.create(
        date=day,
        period=period,
        hours=its_hours,
        product=product,
        market=market,
        mw=mw,
        bid_price=bid_price if market == ACTIVE else None,
        activation_percent=(activation_percent or ZERO) if market != ACTIVE else ZERO,
        closes_at=closes_at,
    )
    record(actor, now, "reserve.required", f"Asked for {power(mw)} MW: {made}", made)
    return made


def capacity_faults(asset: Holding, product: str, hours: list[int], more: Decimal) -> list[str]:
    """205.1(3)(2) and (3): with what it has offered or been awarded, within its qualification and its capability."""
    if (qualified := qualification(asset, product)) is None:
        return [f"{asset.asset} is not qualified for {product} reserve (205.1(2)(1))."]
    taken: defaultdict[tuple[int, str], Decimal] = defaultdict(Decimal)
    waiting = ReserveOffer.objects.filter(
        holding=asset, is_withdrawn=False, awarded_mw=None, requirement__hours__overlap=hours
    )
    for offer in waiting.select_related("requirement"):
        for hour in offer.requirement.hours:
            taken[hour, offer.requirement.product] += offer.mw
    for each in Commitment.objects.filter(holding=asset, hour__in=hours).select_related("offer__requirement"):
        taken[each.hour, each.offer.requirement.product] += each.mw
    own = more + max(taken[hour, product] for hour in hours)
    whole = more + max(sum(taken[hour, name] for name in rules.PRODUCTS) for hour in hours)
    faults = {
        f"That makes {power(own)} MW, and {asset.asset} is qualified for {power(qualified.mw)}.": own > qualified.mw,
        f"That makes {power(whole)} MW of all reserve, past the maximum capability.": (
            whole > facility_of(asset).maximum_mw
        ),
    }
    return [fault for fault, applies in faults.items() if applies]


@transaction.atomic
def submit_reserve_offer(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    requirement: Requirement,
    mw: Decimal,
    price: Decimal,
    activation_price: Decimal | None = None,
) -> ReserveOffer:
    actor.require(Role.TRADING, organisation=asset.participant.organisation)
    lock("reserves")
    requirement.refresh_from_db()
    is_active = requirement.market == ACTIVE
    may_know_bid = requirements(actor).filter(pk=requirement.pk).exists()  # anyone else is refused for its standing
    is_first = not requirement.offers.filter(holding=asset, is_withdrawn=False).exists()
    faults = {
        "The requirement is cancelled.": requirement.cancelled_at is not None,
        "The session has closed.": now >= requirement.closes_at or requirement.procured_mw is not None,
        f"A first offer is for at least {rules.LEAST_MW} MW (205.1(3)(2)).": (
            mw < rules.LEAST_MW if is_first else not mw
        ),
        f"The price cannot pass the ISO's bid of {format_money(requirement.bid_price or ZERO)} (205.1(3)(2)).": (
            is_active and may_know_bid and price > (requirement.bid_price or ZERO)
        ),
        "Standby has a premium from $0 to $99, and an activation price (205.1(3)(2)).": (
            not is_active and (activation_price is None or not 0 <= price <= rules.HIGHEST_PREMIUM)
        ),
    }
    details = standing_faults(asset, requirement.date) + capacity_faults(
        asset, requirement.product, requirement.hours, mw
    )
    if details := details + [fault for fault, applies in faults.items() if applies]:
        raise Refusal("The offer is not valid.", code="invalid_offer", rule="205.1", details=details)
    offer = requirement.offers.create(
        holding=asset, mw=mw, price=price, activation_price=None if is_active else activation_price, submitted_at=now
    )
    record(
        actor,
        now,
        "reserve.offered",
        f"{asset} offered {power(mw)} MW: {requirement}",
        offer,
        asset.participant.organisation,
    )
    return offer


def check_session_open(now: datetime, row: ReserveOffer) -> None:
    """Refuse if the session of an offer has closed, whether or not it has been cleared yet."""
    if now >= row.requirement.closes_at or row.requirement.procured_mw is not None:
        raise Conflict("The session has closed. Restate the hours that you were awarded.")


@transaction.atomic
def withdraw_reserve_offer(*, actor: Actor, now: datetime, row: ReserveOffer) -> ReserveOffer:
    """Take an offer out of a session that is still open. Doing so again changes nothing."""
    actor.require(Role.TRADING, organisation=row.holding.participant.organisation)
    lock("reserves")
    row.refresh_from_db()
    row.requirement.refresh_from_db()
    check_session_open(now, row)
    if row.is_withdrawn:
        return row
    record(
        actor,
        now,
        "reserve.withdrawn",
        f"Withdrew {row}",
        row,
        row.holding.participant.organisation,
        change(row, is_withdrawn=True),
    )
    return row


def _qualified_mw(requirement: Requirement) -> dict[int, Decimal]:
    """By holding, as qualifications stand now, for those that can take part on the day."""
    operating = operating_on(requirement.date).values("holding")
    rows = ReserveQualification.objects.filter(holding__in=operating, product=requirement.product, state="qualified")
    return dict(rows.order_by("id").values_list("holding", "mw"))


def ranked_offers(requirement: Requirement) -> list[tuple[ReserveOffer, Decimal, Decimal]]:
    """Cheapest first, each with the price that ranks it and the MW that it is, or would be, awarded."""
    rows = requirement.offers.filter(is_withdrawn=False).select_related(
        "holding__participant__organisation", "holding__asset"
    )
    offers, bids = list(rows.order_by("id")), []
    room = _qualified_mw(requirement) if requirement.procured_mw is None else {}
    for each in offers:
        mw = each.awarded_mw
        if mw is None:
            mw = min(each.mw, room.setdefault(each.holding_id, ZERO))
            room[each.holding_id] -= mw
        bids.append(
            Bid(units_of(mw), scaled(each.price, MONEY_PLACES), scaled(each.activation_price or ZERO, MONEY_PLACES))
        )
    wanted = requirement.mw if requirement.procured_mw is None else requirement.procured_mw
    given = rules.awards(bids, units_of(wanted), Fraction(requirement.activation_percent))
    ranks = [each.price + (each.activation_price or ZERO) * requirement.activation_percent / 100 for each in offers]
    return sorted(zip(offers, ranks, map(mwh, given), strict=True), key=lambda each: each[1])


def clearing_price(requirement: Requirement, ranked: list[tuple[ReserveOffer, Decimal, Decimal]]) -> Decimal | None:
    marginal = max((offer.price for offer, _, mw in ranked if mw), default=None)
    if marginal is None or requirement.bid_price is None:
        return None
    return dollars(rules.active_price(scaled(requirement.bid_price, MONEY_PLACES), scaled(marginal, MONEY_PLACES)))


@transaction.atomic
def clear_sessions(*, now: datetime) -> None:
    """Clear each requirement whose session has closed, and tell those who offered."""
    lock("reserves")
    closed = Requirement.objects.filter(procured_mw=None, cancelled_at=None, closes_at__lte=now)
    for requirement in closed.order_by("closes_at", "id"):
        _clear(now, requirement)


def _clear(now: datetime, requirement: Requirement) -> None:
    """Award a requirement. If that is late, nobody was dispatched for the minutes that are over, so none is awarded."""
    this_hour, minute = divmod(minute_of(now), 60)
    hours = [hour for hour in requirement.hours if hour >= this_hour]
    ranked = [(offer, rank, mw if hours else ZERO) for offer, rank, mw in ranked_offers(requirement)]
    missed = {this_hour: [list(Stretch(0, minute, 0, 0))]} if minute else {}
    for offer, _, mw in ranked:
        change(offer, awarded_mw=mw)
    Commitment.objects.bulk_create(
        Commitment(offer=offer, holding=offer.holding, hour=hour, awarded_mw=mw, mw=mw, earlier=missed.get(hour, []))
        for offer, _, mw in ranked
        for hour in (hours if mw else ())
    )
    change(requirement, procured_mw=sum((mw for _, _, mw in ranked), ZERO), price=clearing_price(requirement, ranked))
    is_late = minute_of(now) > requirement.hours[0] * 60
    note = "It cleared late, so the minutes that were over are not awarded." if is_late else ""
    summary = f"{requirement}: {power(requirement.procured_mw)} of {power(requirement.mw)} MW procured"
    record(SCHEDULER, now, "reserve.cleared", summary, requirement)
    messages = [
        provider_message(
            "reserve.cleared", f"{offer.holding.asset} is awarded {power(mw)} MW: {requirement}", offer.holding, note
        )
        for offer, _, mw in ranked
    ]
    if is_late or requirement.procured_mw != requirement.mw:
        messages.append(Message("reserve.short", summary, None, CONTROLLERS, note, requirement.get_absolute_url()))
    notify(now, *messages)

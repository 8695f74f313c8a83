from collections import defaultdict
from decimal import Decimal

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import MARKET
from iso_core.intervals import date_and_he
from iso_core.money import MONEY_PLACES, scaled, units_of
from markets.facilities.queries import TRADED, held_rows
from markets.prices.queries import pool_prices
from markets.reserves.models import Commitment, Requirement, ReserveOffer, ReserveQualification
from markets.reserves.rules import ACTIVE, Provided
from registration.participants.models import Holding, Participant
from registration.participants.queries import registered_participants

REQUIREMENTS = MARKET  # and `requirements` narrows that to pool participants


def requirements(actor: Actor) -> QuerySet[Requirement]:
    """Return the requirements that the actor may read, latest day first.

    Each holds the ISO's bid, which is not public (103.1(2)(4)), but which an offer must not pass (205.1(3)(2)). So
    an open one is for participants that can offer, and a cleared one for suspended participants as well.
    """
    rows = REQUIREMENTS.visible(actor, Requirement.objects.order_by("-date", "id"))
    if actor.organisation is None:  # staff have every row, and anyone else none, with nothing to look up
        return rows
    participant = registered_participants().filter(organisation=actor.organisation).first()
    if participant is None or not actor.may_read(Role.TRADING):
        return rows.none()
    return rows if participant.status == Participant.Status.ACTIVE else rows.exclude(procured_mw=None)


def reserve_offers(actor: Actor) -> QuerySet[ReserveOffer]:
    return held_rows(actor, ReserveOffer.objects.select_related("requirement"), TRADED)


def commitments(actor: Actor) -> QuerySet[Commitment]:
    return held_rows(actor, Commitment.objects.select_related("offer__requirement"), TRADED).order_by("-hour")


def qualification(holding: Holding, product: str) -> ReserveQualification | None:
    return (
        ReserveQualification.objects.filter(holding=holding, product=product, state="qualified").order_by("id").last()
    )


def dispatched_reserve(hours: range, *products: str) -> dict[tuple[int, int], Decimal]:
    """MW by holding and hour, which come off the energy offer (2007 text, 3.5.3.5)."""
    found: defaultdict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for each in Commitment.objects.filter(hour__gte=hours.start, hour__lt=hours.stop).select_related(
        "offer__requirement"
    ):
        if not products or each.offer.requirement.product in products:
            found[each.holding_id, each.hour] += each.dispatched_mw
    return dict(found)


def _on_days(hours: range) -> Q:
    return Q(date__range=(date_and_he(hours.start)[0], date_and_he(hours.stop - 1)[0]))


def required_mw(hours: range, product: str) -> dict[int, Decimal]:
    found: defaultdict[int, Decimal] = defaultdict(Decimal)
    for each in Requirement.objects.filter(_on_days(hours), product=product, market=ACTIVE):
        for hour in each.hours:
            found[hour] += each.mw
    return dict(found)


def provided_in(hours: range) -> list[Provided]:
    rows = Commitment.objects.filter(hour__gte=hours.start, hour__lt=hours.stop, mw__gt=0, awarded_mw__gt=0).order_by(
        "hour", "id"
    )
    names = ("holding", "hour", "mw", "awarded_mw", "activated_mw", "activated_mw_minutes")
    prices = ("offer__requirement__price", "offer__price", "offer__activation_price")
    return [
        Provided(
            holding,
            hour,
            cleared is not None,
            units_of(min(mw, awarded)),
            scaled(premium if cleared is None else cleared, MONEY_PLACES),
            units_of(minutes) * units_of(min(mw, awarded, activated)) // (units_of(activated) or 1),
            scaled(activation or Decimal(0), MONEY_PLACES),
        )
        for holding, hour, mw, awarded, activated, minutes, cleared, premium, activation in rows.values_list(
            *names, *prices
        )
    ]


def hourly_costs(hours: range) -> dict[int, int]:
    """In cents, for each hour that has a pool price and a requirement that was cleared here."""
    cleared = Requirement.objects.filter(_on_days(hours), procured_mw__isnull=False).values_list("hours", flat=True)
    prices = pool_prices(hours)
    costs = {hour: 0 for its in cleared for hour in its if hour in prices}
    for each in provided_in(hours):
        if each.hour in costs:
            costs[each.hour] += each.cents(prices[each.hour])
    return costs

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import MARKET
from iso_core.intervals import date_and_he
from iso_core.money import MONEY_PLACES, ZERO, mwh, scaled
from markets.facilities.queries import TRADED, held_rows
from markets.prices.queries import pool_prices
from markets.reserves.availability import holds_at, minutes_in
from markets.reserves.models import Commitment, Requirement, ReserveOffer, ReserveQualification
from markets.reserves.rules import ACTIVE, Provided, Stretch, is_plain, mw_minutes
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


def reserve_held_at(instant: datetime) -> dict[int, Decimal]:
    """Return the MW that each holding keeps back as dispatched reserve at an instant, which may be past.

    They come off its energy offer (2007 text, 3.5.3.5), and include any that it is directed to deliver. An
    outage that was reported later does not count, because dispatch could not have known of it.
    """
    found: defaultdict[int, Decimal] = defaultdict(Decimal)
    for each in holds_at(instant):
        found[each.commitment.holding_id] += each.dispatched_mw
    return dict(found)


def dispatched_reserve(hours: range, *products: str) -> dict[tuple[int, int], Decimal]:
    """Return the most MW that were dispatched at once, by holding and hour."""
    found: defaultdict[tuple[int, int], list[Stretch]] = defaultdict(list)
    for each, stretches in minutes_in(hours).items():
        if not products or each.product in products:
            found[each.holding_id, each.hour] += stretches
    return {
        key: mwh(max(sum(each.dispatched for each in its if each.start <= at.start < each.stop) for at in its))
        for key, its in found.items()
    }


def _on_days(hours: range) -> Q:
    return Q(date__range=(date_and_he(hours.start)[0], date_and_he(hours.stop - 1)[0]))


def required_mw(hours: range, product: str) -> dict[int, Decimal]:
    found: defaultdict[int, Decimal] = defaultdict(Decimal)
    for each in Requirement.objects.filter(_on_days(hours), product=product, market=ACTIVE):
        for hour in each.standing_hours:
            found[hour] += each.mw
    return dict(found)


def provided_in(hours: range, holding_ids: Collection[int] | None = None) -> list[Provided]:
    """Return what is paid for in some hours: each commitment that held something for at least a minute."""
    return [
        Provided(
            each.holding_id,
            each.hour,
            each.is_active,
            units,
            scaled((each.offer.requirement.price if each.is_active else each.offer.price) or ZERO, MONEY_PLACES),
            0 if each.is_active else mw_minutes(stretches, "dispatched"),
            scaled(each.offer.activation_price or ZERO, MONEY_PLACES),
            () if is_plain(stretches) else tuple(stretches),
        )
        for each, stretches in minutes_in(hours, holding_ids).items()
        if (units := max(one.units for one in stretches))
    ]


def hourly_costs(hours: range) -> dict[int, int]:
    """In cents, for each hour that has a pool price and a requirement that was cleared here."""
    cleared = Requirement.objects.filter(_on_days(hours), procured_mw__isnull=False)
    prices = pool_prices(hours)
    costs = {hour: 0 for each in cleared for hour in each.standing_hours if hour in prices}
    for each in provided_in(hours):
        if each.hour in costs:
            costs[each.hour] += each.cents(prices[each.hour])
    return costs

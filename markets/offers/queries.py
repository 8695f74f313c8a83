from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.intervals import date_and_he, hours_between
from markets.facilities.models import Facility
from markets.facilities.queries import SMALLEST_MW, TRADED, held_rows, operating_on
from markets.offers.models import Extension, Offer, OfferControl, SurplusOpening
from markets.offers.rules import ENERGY, SURPLUS
from registration.participants.queries import spans_of
from registration.participants.rules import span_on


def offers(actor: Actor) -> QuerySet[Offer]:
    """Every version."""
    return held_rows(actor, Offer.objects.all(), TRADED)


def controls(actor: Actor) -> QuerySet[OfferControl]:
    return held_rows(actor, OfferControl.objects.all(), TRADED)


def offers_in(
    hours: range, service: str = ENERGY, holding_ids: Collection[int] | None = None, as_of: datetime | None = None
) -> dict[tuple[int, int], Offer]:
    """Return the offer or bid that counts for each holding and hour: its own newest version, or else the standing one.

    A standing one ends with the tenure in which it starts.
    """
    rows = Offer.objects.filter(service=service)
    rows = rows if holding_ids is None else rows.filter(holding__in=holding_ids)
    rows = rows.filter(submitted_at__lte=as_of) if as_of else rows
    own = rows.filter(is_standing=False, hour__gte=hours.start, hour__lt=hours.stop).order_by("id")
    return _standing_in(hours, rows) | {(each.holding_id, each.hour): each for each in own}


def _standing_in(hours: range, rows: QuerySet[Offer]) -> dict[tuple[int, int], Offer]:
    standing = rows.filter(is_standing=True, hour__lt=hours.stop)
    before = standing.filter(hour__lte=hours.start).order_by("holding", "-id").distinct("holding")
    found: dict[tuple[int, int], Offer] = {}
    versions = sorted([*before, *standing.filter(hour__gt=hours.start)], key=lambda each: each.pk)
    spans = spans_of(each.holding_id for each in versions)
    for offer in versions:
        if tenure := span_on(spans[offer.holding_id], date_and_he(offer.hour)[0]):
            its_hours = tenure.hours_in(range(max(offer.hour, hours.start), hours.stop))
            found |= {(offer.holding_id, hour): offer for hour in its_hours}
    return found


def extended_days(now: datetime) -> set[date]:
    """Return the days whose gates are held open (201.4(4))."""
    return set(Extension.objects.filter(until__gt=now, is_for_surplus=False).values_list("date", flat=True))


def surplus_openings_at(instant: datetime) -> dict[str, SurplusOpening]:
    """Return the steps of a supply surplus that are open at an instant, by step, in the order of their opening."""
    rows = SurplusOpening.objects.filter(start_at__lte=instant, end_at__gt=instant)
    return {each.step: each for each in rows.order_by("id")}


def offer_before_surplus(holding_id: int, hour: int) -> Offer | None:
    """Return the energy offer that counted for an hour before it was reduced for a supply surplus."""
    own = Offer.objects.filter(holding=holding_id, hour=hour, service=ENERGY, is_standing=False)
    return own.exclude(reason=SURPLUS).order_by("id").last() or _standing_in(
        range(hour, hour + 1), Offer.objects.filter(holding=holding_id, service=ENERGY)
    ).get((holding_id, hour))


class Missing(NamedTuple):
    facility: Facility
    hours: list[int]


def missing_offers(day: date) -> list[Missing]:
    """203.1(3)(1): the source assets in Alberta of 5 MW or more that lack an offer for some hour of a day."""
    hours = hours_between(day, day)
    offered = offers_in(hours)
    obliged = operating_on(day).filter(maximum_mw__gte=SMALLEST_MW, holding__asset__direction="source")
    gaps = defaultdict(list)
    for facility in obliged.exclude(holding__asset__kind__in=["import", "forward"]):
        for hour in hours:
            if (facility.holding_id, hour) not in offered:
                gaps[facility].append(hour)
    return [Missing(*each) for each in gaps.items()]

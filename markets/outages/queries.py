from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet

from iso_core.intervals import days_between, hours_between, overlap
from iso_core.money import ZERO, round_to
from markets.outages.models import Outage
from markets.outages.rules import LOAD
from markets.outages.workflows import LIVE


def outages_in(hours: range) -> QuerySet[Outage]:
    """Those that take capability away. One that was cancelled after it began has had its end brought forward."""
    return Outage.objects.filter(
        state__in=(*LIVE, "ended", "directed", "cancelled"), first_hour__lt=hours.stop, stop_hour__gt=hours.start
    ).exclude(is_void=True)


def lost_mw(hours: range) -> dict[tuple[int, int], Decimal]:
    """By holding and hour."""
    lost: dict[tuple[int, int], Decimal] = {}
    for each in outages_in(hours):
        for hour in overlap(each.hours, hours):
            lost[each.holding_id, hour] = lost.get((each.holding_id, hour), ZERO) + each.mw
    return lost


@dataclass(frozen=True)
class DailyOutages:
    date: date
    supply_mw: int
    load_mw: int


def daily_outages(first_day: date, last_day: date) -> list[DailyOutages]:
    """306.3(2)(5): each day's MWh over its hours, to the nearest MW, with nothing to say whose they are."""
    outages = list(outages_in(hours_between(first_day, last_day)))
    supply = [each for each in outages if each.outage_type != LOAD]
    load = [each for each in outages if each.outage_type == LOAD]
    return [DailyOutages(day, _mean_mw(supply, day), _mean_mw(load, day)) for day in days_between(first_day, last_day)]


def _mean_mw(outages: list[Outage], day: date) -> int:
    hours = hours_between(day, day)
    energy = sum((each.mw * len(overlap(each.hours, hours)) for each in outages), ZERO)
    return int(round_to(Fraction(energy) / len(hours), 0))

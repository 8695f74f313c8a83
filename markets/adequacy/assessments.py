"""The supply cushion, by the hour for a week (202.6(3)) and by the day for two years (202.6(2))."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product

from django.db import transaction

from iso_core.intervals import (
    date_and_he,
    days_between,
    describe_hour,
    first_hour,
    hour_of,
    hours_between,
    local_date,
    minute_of,
    start_of,
)
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, mwh
from iso_core.rates.catalogue import RateDefinition, define_rate
from iso_core.rates.queries import RateHistory, rate_histories
from markets.directives.models import Directive, MarketNotice
from markets.directives.operations import announce
from markets.directives.queries import in_force
from markets.dispatch.models import Demand
from markets.facilities.models import Facility
from markets.facilities.queries import SMALLEST_MW, operating_on
from markets.interties.queries import limits_in
from markets.interties.rules import IMPORT, capability
from markets.offers.queries import offers_in
from markets.outages.queries import lost_mw, spells_in
from markets.outages.rules import Spell, minutes_of, most_out
from markets.reserves.queries import required_mw
from markets.wind.potential import OUTPUT_ESTIMATES, Potentials
from registration.participants.queries import spans_of
from registration.participants.rules import span_on

WEEK_DAYS, TWO_YEARS_DAYS = 7, 730
_USUAL_PEAK = 17  # hours into a day that has no forecast
# The ISO's own estimates, kept as dated data.
ESTIMATES = {
    name: define_rate(RateDefinition(f"adequacy_{name}", f"Adequacy: {title}", unit, "202.6", Decimal(default)))
    for name, title, unit, default in (
        ("derate_percent", "anticipated derates", "% of capability", 5),
        ("constrained_mw", "capacity behind constraints", "MW", 0),
        ("import_mw", "import capability where none is posted", "MW", 0),
        ("reserve_mw", "operating reserve", "MW", 0),
        ("responsive_mw", "price responsive load within the forecast", "MW", 0),
        ("on_site_mw", "on-site generation behind the fence", "MW", 0),
    )
} | {f"{name}_percent": rate for name, rate in OUTPUT_ESTIMATES.items()}


@dataclass(frozen=True)
class Assessment:
    """Of an hour; for a day, of its peak hour. Without a forecast of load there is no cushion."""

    hour: int
    firm_supply_mw: Decimal
    wind_and_solar_mw: Decimal
    import_mw: Decimal
    flexible_load_mw: Decimal
    reserve_mw: Decimal
    constrained_mw: Decimal
    load_mw: Decimal | None

    @property
    def cushion_mw(self) -> Decimal | None:
        supply = self.firm_supply_mw + self.wind_and_solar_mw + self.import_mw + self.flexible_load_mw
        return None if self.load_mw is None else supply - self.reserve_mw - self.constrained_mw - self.load_mw


def _histories() -> dict[str, RateHistory]:
    found = {each.definition.name: each for each in rate_histories()}
    return {name: found[rate.name] for name, rate in ESTIMATES.items()}


def _sources(first_day: date, last_day: date) -> dict[date, dict[int, Facility]]:
    """Return the facilities that count as supply on each of some days, by the holding that has the asset then."""
    rows = operating_on(first_day, last_day).filter(holding__asset__direction="source", maximum_mw__gte=SMALLEST_MW)
    found = {each.holding_id: each for each in rows.exclude(holding__asset__kind="import")}
    spans = spans_of(found)
    dated = [pk for pk in found if not any(span.includes(first_day) and span.includes(last_day) for span in spans[pk])]
    by_day = {day: found.copy() for day in days_between(first_day, last_day)}
    for day, pk in product(by_day, dated):
        if not span_on(spans[pk], day):
            del by_day[day][pk]
    return by_day


def _forecasts(hours: range) -> dict[int, Demand]:
    """Each hour's highest."""
    rows = Demand.objects.filter(is_forecast=True, minute__gte=hours.start * 60, minute__lt=hours.stop * 60)
    newest = {each.minute: each for each in rows.order_by("id")}
    return {each.minute // 60: each for each in sorted(newest.values(), key=lambda each: each.mw)}


def week_ahead(now: datetime) -> list[Assessment]:
    """An hour with no offer yet counts a unit at its maximum capability. Wind and solar count at their potential."""
    today = local_date(now)
    hours = range(hour_of(now), first_hour(today + timedelta(days=WEEK_DAYS)))
    by_day = _sources(today, today + timedelta(days=WEEK_DAYS - 1))
    offers, lost, forecasts = offers_in(hours), lost_mw(hours), _forecasts(hours)
    limits, spinning = limits_in(hours), required_mw(hours, "spinning")
    held_down = list(
        in_force(Directive, now, start_of(hours.stop)).filter(kind=Directive.Kind.CONSTRAINED_DOWN, inability="")
    )
    estimates = {name: history.required_on(today) for name, history in _histories().items()}
    potentials = Potentials(now, hours, by_day[today])
    found = []
    for hour in hours:
        firm, variable, constrained, at = estimates["on_site_mw"], ZERO, ZERO, max(start_of(hour), now)
        caps = {
            each.holding_id: each.mw or ZERO
            for each in held_down
            if each.start_at <= at < (each.end_at or start_of(hours.stop))
        }
        for pk, facility in by_day[date_and_he(hour)[0]].items():
            offer = offers.get((pk, hour))
            most = facility.left_after(lost[pk, hour]) if (pk, hour) in lost else facility.maximum_mw
            available = min(offer.available_mw, most) if offer else most
            if facility.is_variable:
                variable += min(available, potentials.of(facility, minute_of(at), most).mw)
            elif not (offer and offer.is_cold):
                firm += available
                constrained += max(available - caps[pk], ZERO) if pk in caps else ZERO
        forecast, posted = forecasts.get(hour), capability(limits[hour, IMPORT])
        found.append(
            Assessment(
                hour,
                firm,
                variable,
                estimates["import_mw"] if posted is None else mwh(posted),
                estimates["responsive_mw"] + (forecast.opportunity_mw if forecast else ZERO),
                spinning.get(hour, ZERO),
                constrained,
                forecast.mw if forecast else None,
            )
        )
    return found


def _group(facility: Facility) -> str:
    return facility.technology if facility.is_variable else "firm"


def two_years_ahead(today: date) -> list[Assessment]:
    last = today + timedelta(days=TWO_YEARS_DAYS)
    hours = hours_between(today, last)
    forecasts, outages = _forecasts(hours), spells_in(hours)
    histories, found = _histories(), []
    loads = spans_of(each.holding_id for each in outages if each.is_load)
    capacity: defaultdict[str, Decimal] = defaultdict(Decimal)
    counted: dict[int, Facility] = {}
    for day, sources in _sources(today, last).items():
        if sources != counted:
            counted, capacity = sources, defaultdict(Decimal)
            for facility in sources.values():
                capacity[_group(facility)] += facility.maximum_mw
        estimates = {name: history.required_on(day) for name, history in histories.items()}
        peak = max(
            (forecasts[hour] for hour in hours_between(day, day) if hour in forecasts),
            key=lambda each: each.mw,
            default=None,
        )
        hour = peak.minute // 60 if peak else first_hour(day) + _USUAL_PEAK
        minutes, spells = minutes_of(range(hour, hour + 1)), defaultdict[int, list[Spell]](list)
        for pk, spell, _ in outages:
            if spell.minutes.start < minutes.stop and minutes.start < spell.minutes.stop:
                spells[pk].append(spell)
        left, load_out = capacity.copy(), ZERO
        for pk, its in spells.items():
            if pk in sources:
                left[_group(sources[pk])] -= min(most_out(minutes, its), sources[pk].maximum_mw)
            elif pk in loads and span_on(loads[pk], day):
                load_out += most_out(minutes, its)
        found.append(
            Assessment(
                hour,
                left["firm"] - capacity["firm"] * estimates["derate_percent"] / 100,
                sum((left[name] * estimates[f"{name}_percent"] / 100 for name in ("wind", "solar")), ZERO),
                estimates["import_mw"],
                estimates["responsive_mw"] + load_out + (peak.opportunity_mw if peak else ZERO),
                estimates["reserve_mw"],
                estimates["constrained_mw"],
                peak.mw if peak else None,
            )
        )
    return found


def warning_title(day: date) -> str:
    """Return the title of the notice that warns of a day that is forecast to be short."""
    return f"A supply shortfall is forecast for {day}"


@transaction.atomic
def warn_of_shortfall(*, now: datetime) -> None:
    """202.2(3)(1): once for each day that is forecast to be short."""
    short = {date_and_he(each.hour)[0]: each for each in reversed(week_ahead(now)) if (each.cushion_mw or 0) < 0}
    for day, first in sorted(short.items()):
        title = warning_title(day)
        if not MarketNotice.objects.filter(title=title).exists():
            announce(SCHEDULER, now, title, f"Supply is first forecast to be short in {describe_hour(first.hour)}.")

"""What wind and solar facilities could make, which is the most that they count for anywhere."""

from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import OuterRef, Subquery
from django.db.models.functions import Greatest

from iso_core.intervals import date_and_he, local_date, minute_of, start_of_minute
from iso_core.money import ENERGY_PLACES, round_to
from iso_core.rates.catalogue import RateDefinition, define_rate
from iso_core.rates.queries import rate_histories
from iso_core.web.formats import clock, power
from markets.facilities.heirs import inherited
from markets.facilities.models import Facility, Telemetry
from markets.wind.models import PotentialForecast
from markets.wind.rules import LEAST_LEEWAY_MW, LEEWAY

VARIABLE = (Facility.Technology.WIND, Facility.Technology.SOLAR)
READING_LASTS = 120  # minutes
READING, FORECAST, ESTIMATE = "reading", "forecast", "estimate"
# The ISO's own estimates by technology, kept as dated data.
OUTPUT_ESTIMATES = {
    name: define_rate(
        RateDefinition(
            f"adequacy_{name}_percent",
            f"Adequacy and dispatch: {name} output with no reading or forecast",
            "% of capability",
            "202.6",
            Decimal(default),
        )
    )
    for name, default in (("wind", 20), ("solar", 0))
}


class Potential(NamedTuple):
    """`source` is READING, FORECAST or ESTIMATE, and `note` says the same in words."""

    mw: Decimal
    source: str
    note: str


def latest_readings(
    instant: datetime, present: Collection[int], minutes: int, **filters: object
) -> dict[int, Telemetry]:
    """Return each wind and solar holding's latest reading, of those up to some minutes old. It follows the asset."""
    minute = minute_of(instant)
    own = Telemetry.objects.filter(holding=OuterRef("holding"), minute__range=(minute - minutes, minute), **filters)
    farms = Facility.objects.filter(technology__in=VARIABLE)
    latest = farms.annotate(reading=Subquery(own.order_by("-minute").values("pk")[:1])).values("reading")
    found = {each.holding_id: each for each in Telemetry.objects.filter(pk__in=latest)}
    return inherited(found, present, local_date(instant))


class Potentials:
    """The readings and forecasts that were known in the minute of an instant, for some hours from its own on."""

    def __init__(self, known_at: datetime, hours: range, present: Collection[int]) -> None:
        # A potential that cannot be right is passed over. Capped, it would count the facility at its nameplate.
        credible = OuterRef("maximum_mw") + Greatest(OuterRef("maximum_mw") * LEEWAY, LEAST_LEEWAY_MW)
        self._readings = latest_readings(known_at, present, READING_LASTS, potential_mw__lte=credible)
        versions = PotentialForecast.objects.filter(
            hour__gte=hours.start, hour__lt=hours.stop, submitted_at__lt=start_of_minute(minute_of(known_at) + 1)
        )
        newest = versions.order_by("holding", "hour", "-id").distinct("holding", "hour")
        self._forecasts = {(pk, hour): mw for pk, hour, mw in newest.values_list("holding", "hour", "mw")}
        histories = {each.definition.name: each for each in rate_histories()}
        self._percents = {name: histories[rate.name] for name, rate in OUTPUT_ESTIMATES.items()}

    def of(self, facility: Facility, minute: int, capability: Decimal) -> Potential:
        """Return a facility's potential in a minute: its latest reading, else its forecast, else the estimate.

        `capability` is what outages leave of its maximum. The estimate is a share of that, and nothing passes it.
        """
        reading = self._readings.get(facility.holding_id)
        if reading and reading.potential_mw is not None and minute - reading.minute <= READING_LASTS:
            note = f"the reading at {clock(start_of_minute(reading.minute))}"
            return Potential(min(reading.potential_mw, capability), READING, note)
        if (forecast := self._forecasts.get((facility.holding_id, minute // 60))) is not None:
            return Potential(min(forecast, capability), FORECAST, "the forecast for the hour")
        percent = min(self._percents[facility.technology].required_on(date_and_he(minute // 60)[0]), Decimal(100))
        note = f"the estimate of {power(percent)}% of capability"
        return Potential(round_to(capability * percent / 100, ENERGY_PLACES), ESTIMATE, note)

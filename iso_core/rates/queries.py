"""Rates are public, so these reads take no actor."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.errors import Refusal
from iso_core.rates.catalogue import RATES, RateDefinition
from iso_core.rates.models import Rate


def current_versions() -> QuerySet[Rate]:
    """Return the newest row for each name and date, in that order."""
    return Rate.objects.order_by("name", "effective_date", "-id").distinct("name", "effective_date")


@dataclass(frozen=True)
class RateHistory:
    definition: RateDefinition
    steps: list[tuple[date, Decimal]]

    def on(self, day: date) -> Decimal | None:
        index = bisect_right(self.steps, day, key=lambda step: step[0])
        first, last = self.definition.default_days
        if not index:
            return self.definition.default if first <= day <= last else None
        (since, value), months = self.steps[index - 1], self.definition.months
        has_lapsed = months and (since.year, (since.month - 1) // months) != (day.year, (day.month - 1) // months)
        return None if has_lapsed else value

    def required_on(self, day: date) -> Decimal:
        value = self.on(day)
        if value is None:
            rate = self.definition
            raise Refusal(
                f"No {rate.title} ({rate.name}) is in force on {day}. Enter it on the Rates page, or load it.",
                code="missing_rate",
                rule=rate.rule,
            )
        return value


def rate_history(definition: RateDefinition) -> RateHistory:
    steps = current_versions().filter(name=definition.name).values_list("effective_date", "value")
    return RateHistory(definition, list(steps))


def rate_histories() -> list[RateHistory]:
    histories = {name: RateHistory(definition, []) for name, definition in RATES.items()}
    for rate in current_versions().filter(name__in=RATES):
        histories[rate.name].steps.append((rate.effective_date, rate.value))
    return list(histories.values())


def rate_on(definition: RateDefinition, day: date) -> Decimal:
    """Return the value in force on a day, or refuse, naming the rate, if there is none."""
    return rate_history(definition).required_on(day)

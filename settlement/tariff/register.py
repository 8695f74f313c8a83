"""Each service's terms for a month, and the history of its demand."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from copy import copy
from datetime import date
from typing import Self

from iso_core.intervals import ONE_DAY, Period, first_hour, overlap, periods_of
from iso_core.money import units_of
from settlement.tariff.models import Arrangement, DemandWaiver, DosTransaction, Service
from settlement.tariff.queries import meters, meters_by_month, timelines
from settlement.tariff.rules.metering import Metered, measure, unwaived_peak
from settlement.tariff.rules.terms import (
    DEMAND_RATES,
    ServiceTerms,
    Totalizing,
    Transaction,
)


class Register:
    """Every service, with what changes how it is metered. It gives their terms for any month."""

    def __init__(self) -> None:
        self.timelines, self.arrangements = timelines(), list(Arrangement.objects.order_by("id"))
        self._peaks: dict[tuple[Period, int | None, str], list[tuple[str, tuple[int, int]]]] = {}
        self.waived, self.transactions = defaultdict(list), defaultdict(list)
        for point, first, stop in DemandWaiver.objects.filter(state="granted").values_list(
            "service__point", "first_hour", "stop_hour"
        ):
            self.waived[point].append((first, stop))
        for each in DosTransaction.objects.filter(state="approved").select_related("service", "under").order_by("id"):
            self.transactions[each.service.point].append(each)

    def only(self, points: Collection[str]) -> Self:
        """The same register, with no services but those at some points."""
        narrowed = copy(self)
        narrowed.timelines = {key: versions for key, versions in self.timelines.items() if key[0] in points}
        narrowed._peaks = {}
        return narrowed

    def arranged(self, period: Period) -> dict[str, Arrangement]:
        newest = {each.point: each for each in self.arrangements if each.first_period <= period}
        return {point: each for point, each in newest.items() if period <= (each.last_period or period)}

    def absorbed(self, period: Period) -> set[str]:
        arranged = self.arranged(period)
        return {meter for each in arranged.values() for meter in each.meters} - arranged.keys()

    def terms(self, period: Period, *, totalized: bool = True) -> list[ServiceTerms]:
        """A point that changes hands in the month has terms for each customer, over that customer's hours."""
        hours = period.hours
        arranged, absorbed = (self.arranged(period), self.absorbed(period)) if totalized else ({}, set())
        current = {
            key: found
            for key, versions in self.timelines.items()
            if key[0] not in absorbed
            and (found := [(each, part) for each, days in versions if (part := days.hours_in(hours))])
        }
        found_terms = []
        rider_a_rates: dict[str, str] = {}  # a point with several rates bears Rider A on the first
        by_customer = defaultdict(list)
        for (point, rate, _), versions in current.items():
            for each, part in versions:
                by_customer[point, rate, each.organisation_id].append((each, part))
        for (point, rate, _), versions in by_customer.items():
            if rate == "DOS":  # such a row only gives its point's loss factor
                continue
            last, arrangement = versions[-1][0], arranged.get(point)
            is_first = point not in rider_a_rates
            own_factor = current[point, "DOS", 0][-1][0] if rate == "DTS" and (point, "DOS", 0) in current else None
            found_terms.append(
                ServiceTerms(
                    last.organisation_id,
                    last.participant,
                    point,
                    rate,
                    [(part.start, part.stop, str((own_factor or each).loss_factor_percent)) for each, part in versions],
                    str(last.contract_mw),
                    str(last.substation_fraction),
                    last.psc,
                    last.is_wind,
                    str(last.regulated_mw if period.year <= (last.base_life_year or period.year) else 0),
                    last.ufls,
                    last.is_rider_f_exempt,
                    last.is_power_factor_waived,
                    asset=last.asset,
                    is_two_way=any((point, each, 0) in current for each in DEMAND_RATES),
                    totalizing=_totalizing(arrangement, period, is_first) if arrangement else None,
                    pays_rider_a=rider_a_rates.setdefault(point, rate) == rate,
                    transactions=self._transactions(point, versions) if rate == "DTS" else [],
                    waived=[span for span in self.waived.get(point, ()) if overlap(range(*span), hours)],
                )
            )
        return found_terms

    def _transactions(self, point: str, versions: list[tuple[Service, range]]) -> list[Transaction]:
        """9.6(3): none counts past the last day of its qualification."""
        found = []
        for each in self.transactions.get(point, ()):
            lapses = first_hour((each.under.last_date or date.min) + ONE_DAY)
            qualified = range(each.first_hour, min(each.stop_hour, lapses))
            found += [
                Transaction(
                    part.start, part.stop, each.under.dos_type, units_of(each.mw), units_of(service.contract_mw)
                )
                for service, hours in versions
                if (part := overlap(qualified, hours))
            ]
        return found

    def peaks(self, periods: list[Period], through: int | None = None, point: str = "") -> dict[str, tuple[int, int]]:
        """By point: the highest demand that was not waived, and its quarter-hour."""
        months = {
            period: [each for each in self.terms(period) if each.rate in DEMAND_RATES and point in ("", each.point)]
            for period in periods
            if (period, through, point) not in self._peaks
        }
        names = {meter for wanted in months.values() for each in wanted for meter in each.meters}
        readings = meters_by_month(list(months), names, through, reactive=False)
        for (period, wanted), read in zip(months.items(), readings, strict=True):
            self._peaks[period, through, point] = [
                (terms.point, unwaived_peak(terms, measure(terms, read, period.hours).demand, period.hours))
                for terms in wanted
                if any(meter in read for meter in terms.meters)
            ]
        found: dict[str, tuple[int, int]] = {}
        for name, peak in (each for period in sorted(periods) for each in self._peaks[period, through, point]):
            found[name] = max(found.get(name, peak), peak, key=lambda each: each[0])
        return found

    def own_metering(self, point: str, rate: str, hours: range) -> Iterator[tuple[Period, Metered]]:
        """A service that has been totalized into another point is measured at its own meter."""
        own = self.only([point])
        for period in periods_of(hours):
            for terms in own.terms(period, totalized=point not in self.absorbed(period)):
                if terms.rate == rate:
                    yield period, measure(terms, meters(period, terms.meters), period.hours)


def _totalizing(arrangement: Arrangement, period: Period, is_first: bool) -> Totalizing:
    """The monthly payment is due once, from the point's first customer in the month."""
    payment = arrangement.payments.get(str(period.year), "0") if is_first else "0"
    return Totalizing(
        arrangement.meters, arrangement.loss_table, arrangement.adjusts_meters, str(arrangement.least_loss_mw), payment
    )

"""What both checklists start from: the market now, and how it looks for the next hours."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from iso_core.intervals import date_and_he, hour_of, minute_of, start_of
from iso_core.money import ZERO, dollars, mwh, units_of
from markets.dispatch.models import Demand, Round
from markets.dispatch.operations import Proposal, propose
from markets.dispatch.queries import demand_at, round_at
from markets.dispatch.stack import Market, market_at
from markets.interties.models import Transaction
from markets.interties.rules import EMERGENCY
from markets.sequences.rules import headroom, long_lead_energy, oversupply, within_capability

HOURS_AHEAD = 6


class HourAhead(NamedTuple):
    """An hour as it is forecast, with what has been directed so far but with no load directed off.

    `oversupply` is at its lowest demand, in ten-thousandths of a MW, and the rest is at its highest.
    It `needs_help` if it would be short with no reserve, emergency import or long lead time energy.
    """

    hour: int
    demand_mw: Decimal
    spare_mw: Decimal
    short_mw: Decimal
    price: Decimal
    oversupply: int
    needs_help: bool

    @property
    def over_mw(self) -> Decimal:
        return mwh(max(self.oversupply, 0))


def naming(hour: int) -> dict[str, object]:
    """Return the fields by which a form names an hour."""
    day, he = date_and_he(hour)
    return {"date": day.isoformat(), "he": he}


@dataclass
class Situation:
    """The market at an instant. Each part is read when it is first asked for."""

    now: datetime

    @property
    def hour(self) -> int:
        return hour_of(self.now)

    @cached_property
    def proposal(self) -> Proposal | None:
        """What would be dispatched on the trusted reading of demand, if there is one."""
        return propose(self.now, trusted_only=True) if demand_at(self.now) else None

    @property
    def demand(self) -> int | None:
        return units_of(self.proposal.demand.mw) if self.proposal else None

    @cached_property
    def market(self) -> Market:
        return self.proposal.market if self.proposal else market_at(self.now)

    @cached_property
    def standing(self) -> Round | None:
        return round_at(minute_of(self.now))

    @cached_property
    def emergency_imports(self) -> dict[int, int]:
        """The ten-thousandths of a MW that are approved for this hour and the next, where there are any."""
        found: dict[int, int] = {}
        for each in self.emergency_transactions().filter(tagged_mw__gt=0):
            found[each.hour] = found.get(each.hour, 0) + units_of(each.scheduled_mw or ZERO)
        return found

    def emergency_transactions(self) -> QuerySet[Transaction]:
        return Transaction.objects.filter(service=EMERGENCY, hour__gte=self.hour)

    @cached_property
    def ahead(self) -> list[HourAhead]:
        """Those of the next hours that have both a forecast of demand and offers."""
        minutes = (self.hour + 1) * 60, (self.hour + 1 + HOURS_AHEAD) * 60 - 1
        rows = Demand.objects.filter(is_forecast=True, minute__range=minutes).order_by("minute", "id")
        forecasts: dict[int, list[Decimal]] = {}
        for minute, mw in dict(rows.values_list("minute", "mw")).items():
            forecasts.setdefault(minute // 60, []).append(mw)
        return [found for hour, mws in forecasts.items() if (found := self._weigh(hour, mws))]

    def _weigh(self, hour: int, forecasts: list[Decimal]) -> HourAhead | None:
        stack = within_capability(market_at(start_of(hour), is_forecast=True).stack)
        if not any(unit.blocks for unit in stack.units):
            return None
        peak = units_of(max(forecasts))
        helped = long_lead_energy(stack) + sum(unit.reserve for unit in stack.units)
        helped += self.emergency_imports.get(hour, 0)
        plan = stack.plan(peak)
        return HourAhead(
            hour,
            mwh(peak),
            ZERO if plan.shed else mwh(headroom(stack, peak)),
            mwh(plan.shed),
            dollars(plan.price),
            oversupply(stack, units_of(min(forecasts))),
            bool((stack.plan(peak + helped) if helped else plan).shed),
        )

    @property
    def next_hour(self) -> HourAhead | None:
        return next((each for each in self.ahead if each.hour == self.hour + 1), None)

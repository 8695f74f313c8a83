"""Working out how much of one holding's offer is available, and what took off the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.money import ZERO, units_of
from iso_core.web.formats import moment
from markets.directives.counting import Directed
from markets.directives.models import Directive
from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import Unit
from markets.facilities.models import Facility
from markets.offers.models import Offer
from markets.wind.potential import Potential

Kind = Directive.Kind


def ready_at(offer: Offer, called_at: datetime) -> datetime:
    """Return when an asset that is told to start at an instant can deliver. One that has since stopped starts again."""
    stopped_at = offer.restated_since(called_at, "start time") if offer.is_cold else None
    return (stopped_at or called_at) + timedelta(seconds=int((offer.start_up_hours or 0) * 3600))


def is_long_lead(offer: Offer) -> bool:
    """Say whether an asset takes over an hour to start, or to give more than it has made available (202.4)."""
    return (offer.start_up_hours or 0) > 1


@dataclass(frozen=True)
class Standing:
    """What bears on a holding at an instant. `offer` is its newest, and `capability` what outages leave it."""

    instant: datetime
    facility: Facility
    offer: Offer | None
    directed: Directed
    capability: Decimal
    reserved: Decimal
    potential: Potential | None
    wind_limit: Decimal | None
    schedule: Decimal | None

    def unit(self, blocks: Sequence[Block], minimum_stable: int, down: Block | None, held_down: Block | None) -> Unit:
        """Return the holding as dispatch takes it. No directive counts for more than the asset can do."""
        constrained, reserve = self.directed.mw(Kind.CONSTRAINED_DOWN), self._directed_reserve()
        offered = level = sum(block.units for block in blocks)
        cuts = []
        for cause, mw, note in self._ceilings(reserve):
            if (units := level - units_of(max(mw, ZERO))) > 0:
                cuts.append(Cut(cause, units, note))
                level -= units
        is_flat_out = level + units_of(reserve) >= offered > 0 and constrained is None
        return Unit(
            self.facility.holding_id,
            blocks,
            level,
            minimum_stable,
            self.facility.area,
            must_run=units_of(self._called(Kind.MUST_RUN)),
            long_lead=min(units_of(self._long_lead(reserve)), offered),
            rebalancing=units_of(self._called(Kind.REBALANCING)),
            constrained_to=None if constrained is None else units_of(constrained - reserve),
            dispatch_down=down,
            cuts=cuts,
            reserve=units_of(reserve),
            above_maximum=units_of(self.directed.mw(Kind.ABOVE_MAXIMUM) or 0) if is_flat_out else 0,
            held_down=held_down,
            refuses_surplus=self.directed.refuses_surplus,
        )

    def _ceilings(self, reserve: Decimal) -> list[tuple[Cause, Decimal, str]]:
        """Return each thing that caps its energy, in the order in which they come off the top of its offer."""
        if self.schedule is not None:
            return [(Cause.SCHEDULE, self.schedule, "")]
        offer, held = self.offer, max(self.reserved, reserve)
        if offer is None:
            return [(Cause.RESTATED, ZERO, "")]
        found = [(Cause.OUTAGE, self.capability, ""), (Cause.RESTATED, offer.available_mw, offer.get_reason_display())]
        if self.potential:
            found.append((Cause.POTENTIAL, self.potential.mw, self.potential.note))
        found.append((Cause.RESERVE, min(mw for _, mw, _ in found) - held, ""))
        if offer.is_cold:  # once directed, it gives what the directives call for, and is still out of the merit order
            must_run, rebalancing = self._called(Kind.MUST_RUN), self._called(Kind.REBALANCING)
            running = max(must_run, self._long_lead(reserve)) + rebalancing if must_run or rebalancing else ZERO
            called_at = self.directed.called_at
            note = f"directed, and can deliver from {moment(ready_at(offer, called_at))}" if called_at else ""
            found.append((Cause.COLD, running, note))
        if self.wind_limit is not None:
            found.append((Cause.WIND_LIMIT, self.wind_limit - reserve, ""))
        return found

    @property
    def _has_had_time(self) -> bool:
        called_at = self.directed.called_at
        return bool(self.offer and called_at and ready_at(self.offer, called_at) <= self.instant)

    def _called(self, kind: str) -> Decimal:
        """Return the MW of a directive to produce, which are none until a cold asset has had its start-up time."""
        is_waiting = self.offer and self.offer.is_cold and not self._has_had_time
        return ZERO if is_waiting else self.directed.mw(kind) or ZERO

    def _most(self) -> Decimal:
        """Return the most that it may produce, whatever it has offered."""
        potential = self.potential.mw if self.potential else None
        caps = self.capability, potential, self.wind_limit, self.directed.mw(Kind.CONSTRAINED_DOWN)
        return min(each for each in caps if each is not None)

    def _directed_reserve(self) -> Decimal:
        offer, mw = self.offer, self.directed.mw(Kind.RESERVE)
        if not mw or (offer and offer.is_cold):
            return ZERO
        is_source = self.facility.holding.asset.direction == "source" and self.schedule is None
        return min(mw, self._most(), offer.available_mw if offer and is_source else mw)

    def _long_lead(self, reserve: Decimal) -> Decimal:
        """202.4(6): a running asset can be directed past its available capability, unless it since restated that."""
        offer, called_at, mw = self.offer, self.directed.called_at, self._called(Kind.LONG_LEAD)
        if not (offer and called_at and mw):
            return ZERO
        is_ready = offer.is_started and is_long_lead(offer) and self._has_had_time
        can_pass = is_ready and not offer.restated_since(called_at, "available capability")
        able = self.capability if can_pass else min(self.capability, offer.available_mw)
        return max(min(mw, able - max(self.reserved, reserve), self._most() - reserve), ZERO)

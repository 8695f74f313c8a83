"""What changed between two runs. Runs of different months are set side by side from their first hours."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np

from iso_core.intervals import Period, date_and_he
from iso_core.money import (
    ENERGY_PLACES,
    ENERGY_SCALE,
    MONEY_PLACES,
    ZERO,
    Ints,
    divide,
    divide_array,
    dollars,
    scaled,
    unscaled,
)
from iso_core.series import columns
from markets.prices.models import PoolPrice
from settlement.metering.queries import reading_loads
from settlement.nsi.models import Instruction
from settlement.runs.detail import FORMULAS
from settlement.runs.inputs import pinned_volumes
from settlement.runs.models import Run, RunLine
from settlement.runs.queries import pinned_basis
from settlement.runs.rules.codes import ENERGY_SUPPLIED, TRADING_CHARGE, describe_code
from settlement.runs.rules.energy import settle_hours

_RATE_PLACES = 6


@dataclass(frozen=True)
class HourMovement:
    date: date
    he: str
    difference: Decimal
    volume_effect: Decimal
    instruction_effect: Decimal
    price_effect: Decimal
    cause: str


class _Side:
    """One run's figures for some holdings, on a grid of the hours of its month."""

    WIDTH = 31 * 24 + 1

    def __init__(self, run_id: int, holding_ids: set[int]) -> None:
        self.run, self.basis = Run.objects.get(pk=run_id), pinned_basis(run_id).around(holding_ids)
        self.hourly = settle_hours(self.basis, pinned_volumes(self.basis))
        self.rows = {pk: row for row, pk in enumerate(self.basis.holding_ids)}
        self.month = self.run.period.hours
        self.prices, self.rates = np.zeros((2, self.WIDTH), np.int64)
        self.prices[columns(self.basis.hours, self.month)] = self.basis.price_array()
        for rate in self.basis.trading_charges:
            self.rates[columns(rate.hours, self.month)] = scaled(rate.value, _RATE_PLACES)

    def series(self, name: str, holding_ids: Sequence[int]) -> Ints:
        """A row for each holding, which is of zeros if the run does not have it."""
        grid = np.zeros((len(holding_ids), self.WIDTH), np.int64)
        known = [at for at, pk in enumerate(holding_ids) if pk in self.rows]
        rows = [self.rows[holding_ids[at]] for at in known]
        grid[known, columns(self.basis.hours, self.month)] = getattr(self.hourly, name)[rows]
        return grid

    @cached_property
    def price_loads(self) -> dict[int, int | None]:
        """The load of the version of each hour's price that the run used."""
        used = dict(zip(self.basis.hours, self.basis.prices, strict=True))
        versions = PoolPrice.objects.filter(hour__in=used, load__loaded_at__lte=self.run.created_at).order_by("id")
        return {
            hour: load for hour, cents, load in versions.values_list("hour", "cents", "load") if cents == used[hour]
        }


@dataclass
class Movement:
    """A line's change. The three effects add up to it, on an energy line or a trading charge."""

    period: Period
    participant: str
    asset: str
    code: str
    before: Decimal
    after: Decimal
    volume_effect: Decimal = ZERO
    instruction_effect: Decimal = ZERO
    price_effect: Decimal = ZERO
    _source: tuple[_Side, _Side, int] | None = field(default=None, repr=False)
    billed_title: str = ""  # what a statement called the line, where statements are compared

    @property
    def difference(self) -> Decimal:
        return self.after - self.before

    @property
    def title(self) -> str:
        return self.billed_title or describe_code(self.code).title

    @property
    def key(self) -> str:
        return f"{self.period} {self.participant} {self.asset} {self.code}"

    @cached_property
    def hours(self) -> list[HourMovement]:
        if self._source is None:
            return []
        old, new, holding_id = self._source
        stages, places = _stages(old, new, holding_id, self.code)
        loads = reading_loads([holding_id], new.month, new.basis.readings_through)[0]
        found = []
        for at in np.flatnonzero(np.any([stages[0] != stage for stage in stages[1:]], axis=0)).tolist():
            hour = (new if at < len(new.month) else old).month.start + at
            volume, instructions, price = (unscaled(stages[n + 1][at] - stages[n][at], places) for n in range(3))
            causes = [f"reading from load {loads[at]}"] if volume and at < len(loads) and loads[at] else []
            causes += self._instructions if instructions else []
            if price:
                load = None if self.code == TRADING_CHARGE else new.price_loads.get(hour)
                causes.append(
                    f"price from load {load}" if load else "the rate" if self.code == TRADING_CHARGE else "the price"
                )
            found.append(
                HourMovement(
                    *date_and_he(hour), volume + instructions + price, volume, instructions, price, "; ".join(causes)
                )
            )
        return found

    @cached_property
    def _instructions(self) -> list[str]:
        """Those whose terms differ; failing that, percentages, which follow the seller's reading."""
        assert self._source is not None
        old, new, holding_id = self._source
        was, now = ({each.id: each for each in side.basis.around({holding_id}).instructions} for side in (old, new))
        ids = [pk for pk in was.keys() | now.keys() if was.get(pk) != now.get(pk)] or [
            pk for pk in now if now[pk].percent
        ]
        newest = dict(Instruction.objects.filter(pk__in=ids).order_by("id").values_list("number", "load"))
        return [f"{number} from load {load}" if load else number for number, load in sorted(newest.items())]


def _amounts(code: str, metered: Ints, instructed: Ints, priced: _Side) -> Ints:
    """Each hour's cents; or for the trading charge, the energy that it is charged on."""
    if code == TRADING_CHARGE:
        return np.maximum(np.abs(metered), instructed)
    return divide_array((metered - instructed) * priced.prices, ENERGY_SCALE) * (-1 if code == ENERGY_SUPPLIED else 1)


def _stages(old: _Side, new: _Side, holding_id: int, code: str) -> tuple[list[Ints], int]:
    """The hourly amounts as they were, then with new readings, new instructions and new prices; and their decimals."""
    stages = []
    for read, netted, priced in ((old, old, old), (new, old, old), (new, new, old), (new, new, new)):
        hourly = _amounts(code, read.series("metered", [holding_id]), netted.series("instructed", [holding_id]), priced)
        stages.append(hourly[0].astype(object) * priced.rates if code == TRADING_CHARGE else hourly[0])
    return stages, ENERGY_PLACES + _RATE_PLACES if code == TRADING_CHARGE else MONEY_PLACES


def _totals(old: _Side, code: str, metered: Ints, instructed: Ints) -> list[Decimal]:
    """Each row's line, at the old run's prices and rates."""
    hourly = _amounts(code, metered, instructed, old)
    if code != TRADING_CHARGE:
        return [dollars(cents) for cents in hourly.sum(axis=1).tolist()]
    exact = sum(hourly.sum(axis=1, where=old.rates == rate).astype(object) * rate for rate in set(old.rates.tolist()))
    return [dollars(divide(each, 10 ** (ENERGY_PLACES + _RATE_PLACES - MONEY_PLACES))) for each in exact]


def _explain(old: _Side, new: _Side, code: str, movements: dict[int, Movement]) -> None:
    """Split one code's movements, given by holding, into their three effects."""
    ids = list(movements)
    metered = new.series("metered", ids)
    stages = (_totals(old, code, metered, side.series("instructed", ids)) for side in (old, new))
    for (holding_id, movement), with_readings, with_instructions in zip(movements.items(), *stages, strict=True):
        movement.volume_effect = with_readings - movement.before
        movement.instruction_effect = with_instructions - with_readings
        movement.price_effect = movement.after - with_instructions
        movement._source = (old, new, holding_id)


def compare_runs(old_id: int, new_id: int, participant_id: int | None = None) -> list[Movement]:
    """The lines that differ, largest first. The caller has checked that the actor may see them."""
    lines = RunLine.objects.filter(participant=participant_id) if participant_id else RunLine.objects.all()
    keys = ("holding", "participant__code", "holding__asset__code", "code")
    was, now = (
        {row[:4]: row[4] for row in lines.filter(run=run_id).values_list(*keys, "amount")}
        for run_id in (old_id, new_id)
    )
    changed = sorted((key for key in was.keys() | now.keys() if was.get(key, ZERO) != now.get(key, ZERO)), key=str)
    if not changed:
        return []
    old, new = (_Side(run_id, {key[0] for key in changed if key[0]}) for run_id in (old_id, new_id))
    found = {
        key: Movement(new.run.period, key[1], key[2] or "", key[3], was.get(key, ZERO), now.get(key, ZERO))
        for key in changed
    }
    for code in FORMULAS:
        _explain(old, new, code, {key[0]: each for key, each in found.items() if key[0] and each.code == code})
    return sorted(found.values(), key=lambda each: -abs(each.difference))

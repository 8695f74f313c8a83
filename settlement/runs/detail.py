"""A line's days and hours, recomputed from its run's pinned inputs by the functions that made the line."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from iso_core.intervals import date_and_he, start_of
from iso_core.money import MISSING, ZERO, dollars, format_money, format_number, format_rate, mwh
from settlement.metering.queries import reading_loads
from settlement.runs.inputs import pinned_volumes
from settlement.runs.queries import pinned_basis
from settlement.runs.rules import codes
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import instruction_volumes, settle_hours

FORMULAS = {
    codes.ENERGY_SUPPLIED: "−(metered − instructions) × pool price, rounded to the cent each hour",
    codes.ENERGY_PURCHASED: "(metered − instructions) × pool price, rounded to the cent each hour",
    codes.TRADING_CHARGE: "the greater of |metered| and instructions × rate, rounded once for the period",
}


@dataclass(frozen=True)
class InstructionVolume:
    number: str
    name: str
    mwh: Decimal


@dataclass(frozen=True)
class HourDetail:
    """One hour of a line. A trading charge's `amount` is unrounded, because only the line's total is rounded."""

    code: str
    hour: int
    date: date
    he: str
    metered_mwh: Decimal
    has_reading: bool
    load_id: int | None
    instructions: list[InstructionVolume]
    instructed_mwh: Decimal
    mwh: Decimal
    price: Decimal
    amount: Decimal
    schedule_minutes: tuple[str, ...] = ()

    @property
    def start_at(self) -> datetime:
        return start_of(self.hour)

    @property
    def note(self) -> str:
        notes = list(self.schedule_minutes) if self.has_reading else ["No reading: counted as zero"]
        if self.code != codes.TRADING_CHARGE and self.instructed_mwh and self.mwh < 0:
            supplied = self.code == codes.ENERGY_SUPPLIED
            notes.append("Deemed purchase, 103.4(3)(2)" if supplied else "Deemed sale, 103.4(11)(2)")
        return "; ".join(notes)

    @property
    def working(self) -> str:
        """The formula with this hour's numbers in it."""
        metered, instructed = format_number(self.metered_mwh, 4), format_number(self.instructed_mwh, 4)
        if self.code == codes.TRADING_CHARGE:
            return f"max(|{metered}|, {instructed}) MWh × ${format_rate(self.price)}/MWh = ${format_rate(self.amount)}"
        sign = "−" if self.code == codes.ENERGY_SUPPLIED else ""
        return f"{sign}({metered} − {instructed}) MWh × {format_money(self.price)}/MWh = {format_money(self.amount)}"


@dataclass(frozen=True)
class DayDetail:
    date: date
    hours: list[HourDetail]
    metered_mwh: Decimal
    instructed_mwh: Decimal
    mwh: Decimal
    amount: Decimal


def hourly_detail(run_id: int, holding_id: int, code: str) -> list[HourDetail]:
    """The hours in which the holding was held. The caller has checked that the actor may see the line."""
    return holding_hours(pinned_basis(run_id), holding_id, code)


def holding_hours(whole: Basis, holding_id: int, code: str) -> list[HourDetail]:
    """`hourly_detail`, for callers that want many lines of one run."""
    basis = whole.around({holding_id})
    rows = {each: row for row, each in enumerate(basis.holding_ids)}
    if holding_id not in rows or code not in FORMULAS:
        return []
    row = rows[holding_id]
    holding = basis.holdings[row]
    if code != codes.TRADING_CHARGE and (code == codes.ENERGY_SUPPLIED) != holding.is_source:
        return []  # the asset's direction was corrected, and this line only reverses what was billed
    read = pinned_volumes(basis)
    loads = reading_loads([holding_id], basis.hours, basis.readings_through)[0].tolist()
    hourly = settle_hours(basis, read)
    traded, prices = hourly.traded()[row], basis.price_array()
    volumes = [
        (each, instruction_volumes(each, hourly.metered[rows[each.source]], basis.hours)) for each in basis.instructions
    ]
    minutes = defaultdict(list)
    for pk, hour, words in basis.schedule_minutes:
        if pk == holding_id and not loads[hour - basis.hours.start]:
            minutes[hour].append(words)
    result = []
    for hour in (hour for part in holding.held for hour in part):
        at = hour - basis.hours.start
        metered, instructed = mwh(hourly.metered[row, at]), mwh(hourly.instructed[row, at])
        if code == codes.TRADING_CHARGE:
            quantity, price = mwh(traded[at]), next(rate.value for rate in basis.trading_charges if hour in rate.hours)
            amount = quantity * price
        else:
            quantity, price, amount = metered - instructed, dollars(prices[at]), dollars(hourly.amounts[row, at])
        day, he = date_and_he(hour)
        result.append(
            HourDetail(
                code=code,
                hour=hour,
                date=day,
                he=he,
                metered_mwh=metered,
                has_reading=bool(read[row, at] != MISSING) or holding.kind == "forward",
                load_id=loads[at] or None,
                instructions=[InstructionVolume(i.number, i.name, mwh(units[at])) for i, units in volumes if units[at]],
                instructed_mwh=instructed,
                mwh=quantity,
                price=price,
                amount=amount,
                schedule_minutes=tuple(minutes[hour]),
            )
        )
    return result


def by_day(hours: list[HourDetail]) -> list[DayDetail]:
    days = []
    for day, group in groupby(hours, key=lambda hour: hour.date):
        its_hours = list(group)
        totals = (
            sum((getattr(h, name) for h in its_hours), ZERO)
            for name in ("metered_mwh", "instructed_mwh", "mwh", "amount")
        )
        days.append(DayDetail(day, its_hours, *totals))
    return days

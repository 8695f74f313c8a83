"""The `nsis` file: net settlement instructions that are already in force."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from iso_core.files import Column, ReadOptions, Source, read_table
from iso_core.files.hourly import read_hours, time_column
from iso_core.files.time_columns import END, START, Label, hourly_layout
from iso_core.intervals import describe_hour, overlap
from iso_core.money import ENERGY_PLACES

_FIRST, _LAST = Label("start_date", "start_he", START), Label("end_date", "end_he", END)
INSTRUCTIONS = hourly_layout(
    "a file of net settlement instructions",
    [
        Column("name", "instruction", "instruction name"),
        Column("seller", "seller id"),
        Column("source_asset", "source", "source asset id"),
        Column("buyer", "buyer id"),
        Column("sink_asset", "sink", "sink asset id"),
        Column("mwh", "mwh per hour", optional=True, numeric=True),
        Column("percent", "percentage", "percent (%)", optional=True, numeric=True),
        Column("start_date"),
        Column("start_he", "start hour ending"),
        Column("end_date"),
        Column("end_he", "end hour ending"),
    ],
    void=["pending", "proposed", "declined", "lapsed", "deregistered", "de registered"],
    labels=(_FIRST, _LAST),
)


@dataclass(frozen=True)
class InstructionRow:
    """Exactly one of `mwh` (for each hour) and `percent` is given."""

    row: int
    name: str
    seller_code: str
    source_code: str
    buyer_code: str
    sink_code: str
    mwh: Decimal | None
    percent: Decimal | None
    hours: range


def read_instructions(source: Source, options: ReadOptions) -> list[InstructionRow]:
    table = read_table(source, options, INSTRUCTIONS)
    columns = (
        table.texts("name"),
        table.ids("seller"),
        table.ids("source_asset"),
        table.ids("buyer"),
        table.ids("sink_asset"),
        table.decimals("mwh", ENERGY_PLACES, least=0, most=Decimal("999999.9999")),
        table.decimals("percent", 4, least=Decimal("0.0001"), most=100, percent=True),
        read_hours(table, _FIRST),
        read_hours(table, _LAST),
    )
    instructions = table.records(_instruction, *columns)
    for index, instruction in instructions.items():
        if (instruction.mwh is None) == (instruction.percent is None):
            given = "neither" if instruction.mwh is None else "both"
            table.fault(index, "mwh", f"an instruction needs exactly one of mwh and percent, and this has {given}")
        if not instruction.hours:
            start, end = describe_hour(instruction.hours.start), describe_hour(instruction.hours.stop - 1)
            column = time_column(table, "end_date", label=_LAST)
            table.fault(index, column, f"the end, {end}, is before the start, {start}")
    for index, other in _overlapping(instructions).items():
        cause = f"row {other.row} already has an instruction of this name between this seller and buyer in these hours"
        table.fault(index, "name", cause)
    table.refuse_if_any()
    return list(instructions.values())


def _overlapping(rows: dict[int, InstructionRow]) -> dict[int, InstructionRow]:
    """Return, by index, each row that shares an hour with another of its name and parties, and that other row."""
    latest: dict[tuple[str, str, str], InstructionRow] = {}
    found = {}
    for index, row in sorted(rows.items(), key=lambda item: item[1].hours.start):
        key = (row.name, row.seller_code, row.buyer_code)
        if key in latest and overlap(latest[key].hours, row.hours):
            found[index] = latest[key]
        elif row.hours:
            latest[key] = row
    return dict(sorted(found.items()))


def _instruction(*values: Any) -> InstructionRow:
    *fields, first, last = values
    fields.append(range(first, last + 1))
    return InstructionRow(*fields)

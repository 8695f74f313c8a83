"""The `billed` file: all that an earlier system has billed for some months, before tax."""

from decimal import Decimal
from typing import NamedTuple

from iso_core.files import BadValue, Column, Layout, ReadOptions, Source, read_table
from iso_core.files.headers import heading_key
from iso_core.files.months import parse_month
from iso_core.intervals import Period
from settlement.runs.rules import codes

SHARE_CODES = (codes.DDS_CHARGE, codes.UPLIFT_CHARGE, codes.LOAD_MARGIN_CHARGE)
HOLDING_CODES = (
    codes.ENERGY_SUPPLIED,
    codes.ENERGY_PURCHASED,
    codes.TRADING_CHARGE,
    codes.UPLIFT_PAYMENT,
    codes.TCR_PAYMENT,
    codes.DDS_PAYMENT,
    codes.LOAD_MARGIN_CREDIT,
    codes.RESERVE_PAYMENT,
)
BILLED = Layout(
    "a file of what was billed",
    [
        Column("participant", "participant id", "pool participant id"),
        Column("period", "month", "settlement period"),
        Column("asset", "asset id", sparse=True),
        Column("code", "line code"),
        Column("amount", numeric=True),
        Column("mwh", optional=True, numeric=True),
    ],
)
_CODES = {heading_key(text): name for name in HOLDING_CODES + SHARE_CODES for text in (name, codes.CODES[name].title)}
_MOST = 10**12


class BilledRow(NamedTuple):
    row: int
    participant: str
    period: Period
    asset: str | None
    code: str
    amount: Decimal
    mwh: Decimal | None


def _parse_code(text: str) -> str:
    if (key := heading_key(text)) in _CODES:
        return _CODES[key]
    if key.startswith("gst"):
        raise BadValue("amounts are before tax, so leave GST out")
    names = ", ".join(HOLDING_CODES + SHARE_CODES)
    raise BadValue(f"a run calculates no such line. Leave out fees and interest; the codes are {names}")


def read_billed(source: Source, options: ReadOptions) -> list[BilledRow]:
    """Return a file's rows, or refuse it with all their faults."""
    table = read_table(source, options, BILLED)
    key = (
        table.ids("participant"),
        table.parsed("period", lambda text: parse_month(text, options.date_order)),
        table.ids("asset"),
        table.parsed("code", _parse_code),
    )
    amounts = table.decimals("amount", 2, least=-_MOST, most=_MOST)
    energy = table.decimals("mwh", 4, least=-_MOST, most=_MOST)
    table.unique("code", "this line for this month. Give one row with all that was billed, on every basis", *key)
    rows = table.records(BilledRow, *key, amounts, energy)
    for index, each in rows.items():
        if each.code in SHARE_CODES and each.asset:
            table.fault(index, "asset", f"{each.code} is the participant's share of an allocation, so leave it empty")
        elif each.code in HOLDING_CODES and not each.asset:
            table.fault(index, "asset", f"it is empty, and {each.code} is billed by asset")
    table.refuse_if_any()
    return list(rows.values())

"""The `transfer-limits`, `interchange` and `e-tags` files."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from iso_core.files import Column, ReadOptions, Source, read_table
from iso_core.files.hourly import read_hours
from iso_core.files.time_columns import hourly_layout
from markets.facilities.layouts import ASSET, DATE, HE, PARTICIPANT, power
from markets.interties.rules import EXPORT, IMPORT, LEVELS, PATHS, SERVICES

_MW = Column("mw", numeric=True)
_TRANSACTION = [PARTICIPANT, ASSET, DATE, HE, Column("path"), Column("service"), _MW]
_TAG = ("tag", "source_authority", "sink_authority")
LIMITS = hourly_layout(
    "a file of transfer limits", [DATE, HE, Column("direction"), Column("path"), _MW], foreign=("asset",)
)
INTERCHANGE = hourly_layout(
    "a file of interchange transactions", [*_TRANSACTION, Column("wheel", optional=True)], foreign=("tag",)
)
TAGS = hourly_layout("a file of e-tags", [*_TRANSACTION, *map(Column, _TAG), Column("carries_reserves", optional=True)])


class LimitRow(NamedTuple):
    row: int
    hour: int
    direction: str
    path: str
    mw: Decimal


def read_limits(source: Source, options: ReadOptions) -> list[LimitRow]:
    table = read_table(source, options, LIMITS)
    key = read_hours(table), table.choices("direction", (IMPORT, EXPORT)), table.choices("path", list(LEVELS))
    mw = power(table, "mw")
    table.unique("path", "this limit for this hour", *key)
    rows = table.records(LimitRow, *key, mw)
    table.refuse_if_any()
    return list(rows.values())


class TransactionRow(NamedTuple):
    """The last three are an e-tag's."""

    row: int
    participant: str | None
    asset: str
    hour: int
    path: str
    service: str
    mw: Decimal
    reference: str | None  # of a wheel-through, or of the e-tag
    source_authority: str = ""
    sink_authority: str = ""
    carries_reserves: bool | None = None


def read_transactions(source: Source, options: ReadOptions, *, are_tags: bool = False) -> list[TransactionRow]:
    table = read_table(source, options, TAGS if are_tags else INTERCHANGE)
    key = (
        table.ids("participant"),
        table.ids("asset"),
        read_hours(table),
        table.choices("path", PATHS),
        table.choices("service", SERVICES),
    )
    mw, texts = power(table, "mw"), {name: table.texts(name) for name in (_TAG if are_tags else ("wheel",))}
    for name, column in texts.items():
        table.fault(
            np.array([len(text or "") > 40 for text in column.values], bool)[column.codes], name, "it is too long"
        )
    table.unique("service", "this transaction", *key, *([texts["tag"]] if are_tags else []))
    rows = table.records(
        TransactionRow, *key, mw, *texts.values(), *([table.flags("carries_reserves")] if are_tags else [])
    )
    table.refuse_if_any()
    return list(rows.values())

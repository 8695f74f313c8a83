"""The table of pool prices."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table


@dataclass(frozen=True)
class PriceRow:
    date: date
    he: str
    price: Decimal


class PriceTable(Table):
    row_type = PriceRow
    whose = PUBLIC

    date = columns.DateColumn()
    he = columns.Column("HE")
    price = columns.MoneyColumn("Pool price ($/MWh)")

"""The tables of pool prices and their corrections."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.urls import reverse

from iso_core.accounts.whose import PUBLIC
from iso_core.intervals import date_and_he, hour_at
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.prices.models import PriceCorrection
from markets.prices.rules import Method

METHOD_TONES: dict[str, str] = {Method.DISPATCHED: "good", Method.WORKED_OUT: "warn", Method.ADMINISTERED: "info"}


def hour_url(hour: int, name: str = "public:minute-prices", **more: int) -> str:
    """Return the address of a page about an hour, by default that of its minutes."""
    day, he = date_and_he(hour)
    return reverse(name, query={"date": day, "he": he, **more})


@dataclass(frozen=True)
class PriceRow:
    date: date
    he: str
    price: Decimal
    method: str = ""


class PriceTable(Table):
    row_type = PriceRow
    whose = PUBLIC

    date = columns.DateColumn()
    he = columns.Column("HE")
    price = columns.MoneyColumn("Pool price ($/MWh)", linkify=lambda record: hour_url(hour_at(record.date, record.he)))
    method = columns.BadgeColumn("How it was made", tones=METHOD_TONES)


class CorrectionTable(Table):
    row_type = PriceCorrection
    whose = PUBLIC

    hour = columns.IntervalColumn("Hour", linkify=lambda record: hour_url(record.hour))
    previous_price = columns.MoneyColumn("Was ($/MWh)")
    price = columns.MoneyColumn("Became ($/MWh)")
    method = columns.BadgeColumn("How it was made", tones=METHOD_TONES)
    reason = columns.Column("Reason", css="prose")
    published_at = columns.MomentColumn("Published")

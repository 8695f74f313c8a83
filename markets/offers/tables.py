"""The tables of offers and bids."""

from dataclasses import dataclass
from decimal import Decimal

from iso_core.accounts.whose import MARKET, for_staff
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable
from markets.offers.models import Extension, Offer, OfferControl, SurplusOpening


class OfferTable(HeldTable):
    row_type = Offer
    whose = TRADED

    hour = columns.IntervalColumn("Hour")
    is_standing = columns.FlagColumn("Standing")
    service = columns.Column()
    written = columns.Column("Blocks (MW @ $/MWh)", orderable=False, css="phrase")
    available_mw = columns.PowerColumn("Available (MW)")
    reason = columns.Column(css="wide-only")
    restates = columns.Column(css="wide-only")
    acknowledgement = columns.Column(css="nowrap")


class ControlTable(HeldTable):
    row_type = OfferControl
    whose = TRADED

    start_date = columns.DateColumn("From")
    end_date = columns.DateColumn("To")
    block = columns.CountColumn()
    parties = columns.Column("Controlled by")
    submitted_at = columns.MomentColumn("Received")


class ExtensionTable(Table):
    row_type = Extension
    whose = MARKET

    date = columns.DateColumn("Day of the offers")
    until = columns.MomentColumn("Open until")
    reason = columns.Column()


class SurplusOpeningTable(Table):
    row_type = SurplusOpening
    whose = MARKET

    step = columns.Column()
    start_at = columns.MomentColumn("Opened")
    end_at = columns.MomentColumn("Open until")
    reason = columns.Column()


@dataclass(frozen=True)
class MissingRow:
    participant: str
    asset: str
    maximum_mw: Decimal
    count: int
    hours: str


class MissingTable(Table):
    row_type = MissingRow
    whose = for_staff()

    participant = columns.Column()
    asset = columns.Column(css="key")
    maximum_mw = columns.PowerColumn("Maximum capability (MW)")
    count = columns.CountColumn("Hours without an offer")
    hours = columns.Column("Hour endings")

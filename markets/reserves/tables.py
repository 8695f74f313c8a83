"""The tables of operating reserve."""

from dataclasses import dataclass
from decimal import Decimal

from iso_core.accounts.whose import for_staff
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable
from markets.reserves.models import Commitment, Requirement, ReserveOffer
from markets.reserves.queries import REQUIREMENTS


class RequirementTable(Table):
    row_type = Requirement
    whose = REQUIREMENTS

    date = columns.DateColumn(
        "Day", linkify=lambda record, table: table.request.actor.is_staff and record.get_absolute_url()
    )
    period = columns.Column(css="nowrap")
    product = columns.Column()
    market = columns.Column()
    mw = columns.PowerColumn("Required (MW)")
    bid_price = columns.MoneyColumn("ISO's bid")
    closes_at = columns.MomentColumn("Closes")
    procured_mw = columns.PowerColumn("Procured (MW)")
    price = columns.MoneyColumn("Cleared at")
    cancelled_at = columns.MomentColumn("Cancelled")


class ReserveOfferTable(HeldTable):
    row_type = ReserveOffer
    whose = TRADED

    requirement = columns.Column(order_by="requirement__date")
    mw = columns.PowerColumn("Offered (MW)")
    price = columns.MoneyColumn("Price or premium")
    activation_price = columns.MoneyColumn("Activation price")
    is_withdrawn = columns.FlagColumn("Withdrawn")
    awarded_mw = columns.PowerColumn("Awarded (MW)")


class CommitmentTable(HeldTable):
    row_type = Commitment
    whose = TRADED

    hour = columns.IntervalColumn("Hour")
    product = columns.Column("Product", accessor="offer__requirement__product")
    market = columns.Column("Market", accessor="offer__requirement__market")
    awarded_mw = columns.PowerColumn("Awarded (MW)")
    mw = columns.PowerColumn("As restated")
    dispatched_mw = columns.PowerColumn("Dispatched", orderable=False)
    unavailable_mw = columns.PowerColumn("Unavailable", orderable=False)
    minutes = columns.Column("By the minute", orderable=False)


@dataclass(frozen=True)
class RankedRow:
    offer: ReserveOffer
    rank: Decimal
    mw: Decimal


class RankedTable(Table):
    row_type = RankedRow
    whose = for_staff()

    holding = columns.Column("Asset", accessor="offer__holding", css="key")
    price = columns.MoneyColumn("Price or premium", accessor="offer__price")
    activation = columns.MoneyColumn("Activation price", accessor="offer__activation_price")
    rank = columns.RateColumn("Ranked at ($/MWh)")
    offered = columns.PowerColumn("Offered (MW)", accessor="offer__mw", total=True)
    mw = columns.PowerColumn("Accepted (MW)", total=True)

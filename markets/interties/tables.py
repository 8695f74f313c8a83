"""The tables of interchange transactions, e-tags and transfer limits."""

from dataclasses import dataclass
from decimal import Decimal

from rest_framework import serializers

from iso_core.accounts.whose import PUBLIC, for_staff
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable
from markets.interties.models import Posting, Tag, Transaction, TransferLimit
from markets.interties.queries import TAGS


class TransactionTable(HeldTable):
    row_type = Transaction
    whose = TRADED

    participant = columns.Column(accessor="holding__participant__code", verbose_name="Participant", css="widest-only")
    asset = columns.Column("Asset", accessor="holding__asset__code", css="key")
    hour = columns.IntervalColumn("Hour")
    direction = columns.Column()
    path = columns.Column()
    service = columns.Column()
    wheel = columns.Column(css="wide-only")
    offered_mw = columns.PowerColumn("Offered (MW)")
    allocated_mw = columns.PowerColumn("Allocated")
    tagged_mw = columns.PowerColumn("Tagged")
    scheduled_mw = columns.PowerColumn("Scheduled")
    volume_mwh = columns.PowerColumn("Volume (MWh)", orderable=False)
    by_minute = columns.Column("Within the hour", orderable=False)


class StretchSerializer(serializers.Serializer):
    """Some minutes of the hour in which the schedule does not change."""

    start_minute = serializers.IntegerField()
    minutes = serializers.IntegerField()
    mw = serializers.DecimalField(None, 4)


@dataclass(frozen=True)
class PathRow:
    direction: str
    path: str
    limit: Decimal | None
    offered: Decimal
    counterflow: Decimal
    allocated: Decimal
    unused: Decimal | None = None


class PathTable(Table):
    row_type = PathRow
    whose = for_staff()

    direction = columns.Column()
    path = columns.Column()
    offered = columns.PowerColumn("Offered (MW)")
    counterflow = columns.PowerColumn("Less counterflow")
    limit = columns.PowerColumn("Path limit")
    allocated = columns.PowerColumn("Allocated")
    unused = columns.PowerColumn("Room to import")


class TagTable(Table):
    row_type = Tag
    whose = TAGS

    tag = columns.Column("E-tag", css="key")
    participant = columns.Column(accessor="transaction__holding__participant__code", verbose_name="Participant")
    asset = columns.Column("Asset", accessor="transaction__holding__asset__code")
    hour = columns.IntervalColumn("Hour", accessor="transaction__hour")
    path = columns.Column(accessor="transaction__path")
    service = columns.Column(accessor="transaction__service", verbose_name="Service")
    mw = columns.PowerColumn("MW")
    status = columns.BadgeColumn(tones={"valid": "good", "late": "warn"})
    reasons = columns.Column()


class TransferLimitTable(Table):
    row_type = TransferLimit
    whose = PUBLIC

    hour = columns.IntervalColumn("Hour")
    direction = columns.Column()
    path = columns.Column()
    mw = columns.PowerColumn("Limit (MW)")
    from_minute = columns.CountColumn("From minute")


class PostingTable(Table):
    row_type = Posting
    whose = PUBLIC

    hour = columns.IntervalColumn("Hour")
    direction = columns.Column()
    path = columns.Column()
    offered_mw = columns.PowerColumn("Offered (MW)")
    limit_mw = columns.PowerColumn("Limit")
    allocated_mw = columns.PowerColumn("Allocated")
    posted_at = columns.MomentColumn("Posted")

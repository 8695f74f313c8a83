"""The table of findings."""

from iso_core.web import columns
from markets.compliance.models import Finding
from markets.compliance.queries import FINDINGS
from markets.facilities.tables import HeldTable


class FindingTable(HeldTable):
    row_type = Finding
    whose = FINDINGS

    start_at = columns.MomentColumn("When", order_by="minute")
    kind = columns.Column("Finding", css="phrase")
    working = columns.Column(css="prose")
    exception = columns.Column()
    case = columns.Column(
        "Case",
        accessor="inquiry__number",
        css="nowrap",
        linkify=lambda record: record.inquiry and record.inquiry.get_absolute_url(),
    )

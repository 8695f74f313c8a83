"""The tables of outages."""

from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.tables import HeldTable
from markets.outages.models import MonthlySubmission, Outage
from markets.outages.queries import OUTAGES, SUBMISSIONS, DailyOutages


class OutageTable(HeldTable):
    row_type = Outage
    whose = OUTAGES

    number = columns.LinkColumn("Outage", css="nowrap")
    outage_type = columns.Column("Type")
    first_hour = columns.IntervalColumn("From")
    hours_concerned = columns.Column("Hours", order_by="first_hour", css="wide-only")
    mw = columns.PowerColumn("MW")
    status = columns.BadgeColumn(accessor="standing__label", order_by="state")


class SubmissionTable(Table):
    row_type = MonthlySubmission
    whose = SUBMISSIONS

    participant = columns.Column(accessor="organisation__name")
    due_date = columns.DateColumn("Due")
    submitted_at = columns.MomentColumn("Received")
    outages = columns.Column(orderable=False, css="prose")


class DailyOutageTable(Table):
    row_type = DailyOutages
    whose = PUBLIC

    date = columns.DateColumn("Day")
    supply_mw = columns.CountColumn("Supply on outage (MW)")
    load_mw = columns.CountColumn("Load on outage (MW)")

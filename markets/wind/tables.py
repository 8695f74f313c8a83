"""The tables of wind and solar limits."""

from iso_core.accounts.whose import PUBLIC
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.models import Facility
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable
from markets.wind.models import FacilityLimit, PotentialForecast, SystemLimit


class SystemLimitTable(Table):
    row_type = SystemLimit
    whose = PUBLIC

    start_at = columns.MomentColumn(
        "From",
        order_by="minute",
        linkify=lambda record, table: table.request.actor.is_staff and record.get_absolute_url(),
    )
    output_mw = columns.PowerColumn("Output (MW)")
    room_mw = columns.PowerColumn("Estimated room (MW)")
    mw = columns.PowerColumn("System limit (MW)")
    is_lifted = columns.FlagColumn("Lifted")


class FacilityLimitTable(HeldTable):
    row_type = FacilityLimit
    whose = TRADED

    start_at = columns.MomentColumn(
        "From",
        accessor="system__start_at",
        order_by="system__minute",
        linkify=lambda record, table: table.request.actor.is_staff and record.system.get_absolute_url(),
    )
    output_mw = columns.PowerColumn("Output (MW)")
    potential_mw = columns.PowerColumn("Potential")
    most_mw = columns.PowerColumn("Capability or curtailment")
    share_mw = columns.PowerColumn("Share", orderable=False)
    mw = columns.PowerColumn("Limit (MW)")
    ramp_mw = columns.PowerColumn("Fastest rise (MW a minute)", css="wide-only")
    is_kept = columns.FlagColumn("Kept, with no reading", css="wide-only")


class PotentialForecastTable(HeldTable):
    row_type = PotentialForecast
    whose = TRADED

    hour = columns.IntervalColumn("Hour")
    mw = columns.PowerColumn("Potential (MW)")
    submitted_at = columns.MomentColumn("Submitted")


class ExemptionTable(Table):
    row_type = Facility
    whose = PUBLIC

    asset = columns.Column("Asset", accessor="holding__asset__code", css="key")
    name = columns.Column("Name", accessor="holding__asset__name")
    technology = columns.Column()

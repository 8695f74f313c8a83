"""The tables of facilities and their output readings, and the base of the markets' other tables."""

from typing import TYPE_CHECKING

from iso_core.web import columns
from iso_core.web.tables import Table
from markets.facilities.models import Facility, Telemetry
from markets.facilities.queries import HELD
from markets.facilities.released import fetch_from


class HeldTable(Table):
    """The first columns of a table whose rows each have a `holding`."""

    participant = columns.Column(accessor="holding__participant__code", verbose_name="Participant")
    asset = columns.Column("Asset", accessor="holding__asset__code", css="key")


class FacilityTable(HeldTable):
    row_type = Facility
    whose = HELD

    maximum_mw = columns.PowerColumn("Maximum capability (MW)")
    technology = columns.Column()
    area = columns.Column()
    is_commissioning = columns.FlagColumn("Commissioning")
    is_limit_exempt = columns.FlagColumn("Exempt from wind and solar limits")


class TelemetryTable(HeldTable):
    row_type = Telemetry
    whose = HELD

    start_at = columns.MomentColumn("Minute", order_by="minute")
    mw = columns.PowerColumn("Output (MW)")
    potential_mw = columns.PowerColumn("Potential (MW)")


# Released names
if TYPE_CHECKING:
    from markets.facilities.desks import FACILITIES as FACILITIES
    from markets.facilities.desks import TELEMETRY as TELEMETRY
    from markets.facilities.forms import FacilityForm as FacilityForm
    from markets.facilities.forms import TelemetryForm as TelemetryForm
else:
    __getattr__ = fetch_from(
        __name__,
        {
            "markets.facilities.desks": ["FACILITIES", "TELEMETRY"],
            "markets.facilities.forms": ["FacilityForm", "TelemetryForm"],
        },
    )

"""The desks of facilities and their output readings, which the offers and wind sections show."""

from iso_core.actions.declaring import Action
from iso_core.desks.sections import Desk
from iso_core.web.access import allow
from markets.facilities.access import readers
from markets.facilities.filters import AssetFilter
from markets.facilities.forms import FacilityForm, TelemetryForm
from markets.facilities.models import Telemetry
from markets.facilities.operations import KEEPERS, SCADA, enter_telemetry, set_facility
from markets.facilities.queries import facilities, held_rows
from markets.facilities.tables import FacilityTable, TelemetryTable

FACILITIES = Desk(
    "facilities",
    "Facilities",
    "An asset can offer or bid once the ISO has its maximum capability.",
    readers,
    facilities,
    FacilityTable,
    [Action("new", "Set a capability", allow(*KEEPERS), set_facility, FacilityForm, is_repeatable=True)],
    AssetFilter,
)


TELEMETRY = Desk(
    "telemetry",
    "Output readings",
    "By the minute, for wind and solar limits and for compliance. Files of the kind “telemetry” add to these.",
    readers,
    lambda actor: held_rows(actor, Telemetry.objects.all()),
    TelemetryTable,
    [Action("new", "Enter a reading", allow(*SCADA), enter_telemetry, TelemetryForm, is_repeatable=True)],
    AssetFilter,
)

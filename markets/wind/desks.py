from iso_core.actions.declaring import Action
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import public
from markets.directives.desks import reports
from markets.facilities.access import controllers, trading_readers
from markets.facilities.desks import TELEMETRY
from markets.facilities.filters import AssetFilter
from markets.wind.forms import RoomForm
from markets.wind.models import SystemLimit
from markets.wind.operations import issue_limits
from markets.wind.queries import facility_limits
from markets.wind.tables import FacilityLimitTable, SystemLimitTable
from markets.wind.views import limit_detail

section = Section("wind")
section.add(
    "Facility limits",
    Desk(
        "wind-limits",
        "Wind and solar limits",
        "Each is a directive. Be within it, or within 2% of capability above it, in ten minutes. Rule 304.3.",
        trading_readers,
        facility_limits,
        FacilityLimitTable,
        [
            Action(
                "new",
                "Issue limits now",
                controllers,
                issue_limits,
                RoomForm,
                returns=SystemLimitTable,
                is_repeatable=True,
            )
        ],
        AssetFilter,
    ),
)
section.page("", "limit", "wind-limits/<int:pk>/", limit_detail)
section.add("Output readings", TELEMETRY)
reports.add(
    "Wind and solar",
    Desk(
        "public/wind-limits",
        "System wind and solar limit",
        "Output, plus the greater of the estimated room and 130 MW. The rise is shared by potential capability, and "
        "what a facility cannot use goes to the others. Rule 304.3(6).",
        public,
        lambda actor: SystemLimit.objects.order_by("-id"),
        SystemLimitTable,
    ),
)

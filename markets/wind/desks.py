from django.utils import timezone

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action, only_if
from iso_core.desks.sections import Desk, Section
from iso_core.intervals import local_date
from iso_core.web.access import allow, public
from iso_core.words import count_of
from markets.directives.desks import reports
from markets.facilities.access import controllers, trading_readers
from markets.facilities.desks import TELEMETRY
from markets.facilities.filters import AssetDayFilter, AssetFilter
from markets.facilities.queries import operating_on
from markets.wind.forecasting import submit_forecast
from markets.wind.forms import ForecastForm, LiftForm, RoomForm
from markets.wind.models import SystemLimit
from markets.wind.operations import issue_limits, lift_limits
from markets.wind.potential import VARIABLE
from markets.wind.queries import facility_limits, forecasts, limit_at
from markets.wind.tables import ExemptionTable, FacilityLimitTable, PotentialForecastTable, SystemLimitTable
from markets.wind.views import limit_detail

section = Section("wind")
section.add(
    "Facility limits",
    Desk(
        "wind-limits",
        "Wind and solar limits",
        "Each is a directive that stands until the next. Be within it, or within 2% of capability above it, in ten "
        "minutes. Rule 304.3.",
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
            ),
            Action(
                "lift",
                "Lift the limits",
                controllers,
                lift_limits,
                LiftForm,
                "Use this when readings have stopped. They are issued again in the next 20 minutes that have readings.",
                when=only_if(lambda attempt: limit_at(attempt.now), "No wind or solar limit stands."),
                returns=SystemLimitTable,
                done="Lifted.",
            ),
        ],
        AssetFilter,
    ),
)
section.page("", "limit", "wind-limits/<int:pk>/", limit_detail)
section.add(
    "Forecasts",
    Desk(
        "wind-forecasts",
        "Wind and solar forecasts",
        "A facility counts at its latest reading of potential for two hours, and otherwise at its newest forecast for "
        "the hour. With neither, it counts at the ISO's estimate.",
        trading_readers,
        forecasts,
        PotentialForecastTable,
        [
            Action(
                "new",
                "Enter a forecast",
                allow(Role.TRADING, Role.ISO_CONTROLLER),
                submit_forecast,
                ForecastForm,
                "It replaces any earlier forecast. Hours that are over are left as they were.",
                many=True,
                done=lambda attempt: f"Stored the forecast for {count_of(len(attempt.result), 'hour')}.",
                is_repeatable=True,
            )
        ],
        AssetDayFilter,
        file_kind="wind-forecasts",
        starts_now=True,
    ),
)
section.add("Output readings", TELEMETRY)
reports.add(
    "Wind and solar",
    Desk(
        "public/wind-limits",
        "System wind and solar limit",
        "Every 20 minutes, the limit is set at output plus the greater of 130 MW and the estimated room: what other "
        "assets can ramp down, and the change in load and interchange. The rise is shared by potential capability, "
        "and what a facility cannot use goes to the others. A limit stands until the next. Rule 304.3(6).",
        public,
        lambda actor: SystemLimit.objects.order_by("-id"),
        SystemLimitTable,
    ),
)
reports.add(
    "Exempt wind and solar",
    Desk(
        "public/wind-exemptions",
        "Facilities exempt from wind and solar limits",
        "Those under 5 MW are exempt without being listed. Rule 304.3(1)(2).",
        public,
        lambda actor: operating_on(local_date(timezone.now())).filter(technology__in=VARIABLE, is_limit_exempt=True),
        ExemptionTable,
    ),
)

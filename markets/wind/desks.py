from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from iso_core.actions.declaring import Action
from iso_core.cases.forms import CaseForm
from iso_core.desks.sections import Desk, Section
from iso_core.money import mwh
from iso_core.web import columns
from iso_core.web.access import Request, public
from iso_core.web.formats import moment
from iso_core.web.tables import Table, list_page
from markets.directives.desks import reports
from markets.facilities.forms import AssetFilter, HeldTable, PowerField, controllers, readers, staff
from markets.facilities.layouts import MOST_MW
from markets.facilities.queries import held_rows
from markets.facilities.tables import TELEMETRY
from markets.wind.models import FacilityLimit, SystemLimit
from markets.wind.operations import issue_limits
from markets.wind.rules import LEAST_ROOM


class RoomForm(CaseForm):
    room_mw = PowerField(
        "Room in the next 20 minutes",
        min_value=-MOST_MW,
        required=False,
        help_text="What other assets can ramp down, plus the change in load and interchange. It stands for an hour.",
    )


class SystemLimitTable(Table):
    start_at = columns.MomentColumn(
        "From",
        order_by="minute",
        linkify=lambda record, table: table.request.actor.is_staff and record.get_absolute_url(),
    )
    output_mw = columns.PowerColumn("Output (MW)")
    room_mw = columns.PowerColumn("Estimated room (MW)")
    mw = columns.PowerColumn("System limit (MW)")


class FacilityLimitTable(HeldTable):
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


@staff
def limit_detail(request: Request, pk: int) -> HttpResponse:
    limit = get_object_or_404(SystemLimit, pk=pk)
    return list_page(
        request,
        FacilityLimitTable,
        held_rows(request.actor, limit.shares.select_related("system")).order_by("id"),
        title=f"Wind and solar limit from {moment(limit.start_at)}",
        exclude=["start_at"],
        template="wind/limit.html",
        context={"limit": limit, "floor": mwh(LEAST_ROOM), "shared": limit.mw - limit.output_mw},
    )


section = Section("wind")
section.add(
    "Facility limits",
    Desk(
        "wind-limits",
        "Wind and solar limits",
        "Each is a directive. Be within it, or within 2% of capability above it, in ten minutes. Rule 304.3.",
        readers,
        lambda actor: held_rows(actor, FacilityLimit.objects.select_related("system")),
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

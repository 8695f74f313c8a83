"""The page that shows staff how a system limit was shared."""

from decimal import Decimal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from iso_core.money import mwh
from iso_core.web.access import Request
from iso_core.web.formats import moment
from iso_core.web.tables import list_page
from markets.facilities.access import staff
from markets.wind.models import SystemLimit
from markets.wind.queries import facility_limits
from markets.wind.rules import LEAST_ROOM
from markets.wind.tables import FacilityLimitTable


@staff
def limit_detail(request: Request, pk: int) -> HttpResponse:
    limit = get_object_or_404(SystemLimit, pk=pk)
    return list_page(
        request,
        FacilityLimitTable,
        facility_limits(request.actor).filter(system=limit).order_by("id"),
        title=f"Wind and solar limit from {moment(limit.start_at)}",
        exclude=["start_at"],
        template="wind/limit.html",
        context={
            "limit": limit,
            "floor": mwh(LEAST_ROOM),
            "shared": limit.mw - limit.output_mw,
            "room_parts": [(what, Decimal(mw)) for what, mw in limit.room_parts],
        },
    )

"""The list of outages, for those concerned."""

from django.http import HttpResponse

from iso_core.web.access import Request
from iso_core.web.tables import list_page
from markets.facilities.access import trading_readers
from markets.outages.queries import visible_outages
from markets.outages.tables import OutageTable


@trading_readers
def outages(request: Request) -> HttpResponse:
    return list_page(
        request,
        OutageTable,
        visible_outages(request.actor),
        title="Outages",
        intro="They lower available capability. Only totals are public. Rules 306.3, 306.5 and 306.7.",
        actions=[("Report an outage", "cases:new-outage")],
        search=["number", "holding__asset__code"],
        exclude=["first_hour", *([] if request.actor.is_staff else ["participant"])],
        empty="No outages",
    )

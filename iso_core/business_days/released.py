"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.business_days.actions import CHANGE_DAY
from iso_core.web.access import Request


@CHANGE_DAY.access
def change_day(request: Request) -> HttpResponse:
    return serve(CHANGE_DAY, request)

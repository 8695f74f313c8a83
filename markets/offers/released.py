"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from markets.offers.actions import GRID


@GRID.access
def grid(request: Request) -> HttpResponse:
    return serve(GRID, request)

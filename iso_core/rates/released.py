"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.rates.actions import SET_RATE
from iso_core.web.access import Request


@SET_RATE.access
def rate_form(request: Request) -> HttpResponse:
    return serve(SET_RATE, request)

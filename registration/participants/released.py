"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from registration.participants.actions import SET_BILLING_DETAILS


@SET_BILLING_DETAILS.access
def billing_form(request: Request, code: str) -> HttpResponse:
    return serve(SET_BILLING_DETAILS, request, code)

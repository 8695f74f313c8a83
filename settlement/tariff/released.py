"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.intervals import Period
from iso_core.web.access import Request
from settlement.tariff import actions


@actions.APPROVE_BILLING.access
def approve(request: Request, period: Period) -> HttpResponse:
    return serve(actions.APPROVE_BILLING, request, period)

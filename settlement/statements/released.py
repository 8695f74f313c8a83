"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.statements import actions


@actions.ISSUE.access
def issue_form(request: Request, run_id: int) -> HttpResponse:
    return serve(actions.ISSUE, request, run_id)


@actions.RECONCILE.access
def reconciliation(request: Request, number: str) -> HttpResponse:
    return serve(actions.RECONCILE, request, number)

"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.runs import actions


@actions.START.access
def new_run(request: Request) -> HttpResponse:
    return serve(actions.START, request)

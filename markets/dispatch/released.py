"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from markets.dispatch.actions import FOLLOW, ISSUE


@ISSUE.access
def issue(request: Request) -> HttpResponse:
    return serve(ISSUE, request)


@FOLLOW.access
def follow(request: Request) -> HttpResponse:
    return serve(FOLLOW, request)

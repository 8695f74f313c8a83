"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.notices.actions import READ_ALL
from iso_core.web.access import Request


@READ_ALL.access
def read_all(request: Request) -> HttpResponse:
    return serve(READ_ALL, request)

"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.loads.actions import CONFIRM, DISCARD, UPLOAD
from iso_core.web.access import Request


@UPLOAD.access
def new_upload(request: Request) -> HttpResponse:
    return serve(UPLOAD, request)


@CONFIRM.access
def confirm(request: Request, pk: int) -> HttpResponse:
    return serve(CONFIRM, request, pk)


@DISCARD.access
def discard(request: Request, pk: int) -> HttpResponse:
    return serve(DISCARD, request, pk)

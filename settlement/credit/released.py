"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.credit import actions


@actions.analysts
def rating_form(request: Request, reference: str) -> HttpResponse:
    return serve(actions.RECORD_RATING, request, reference)


@actions.analysts
def file_form(request: Request, reference: str) -> HttpResponse:
    return serve(actions.EDIT_FILE, request, reference)


@actions.analysts
def guarantor_form(request: Request) -> HttpResponse:
    return serve(actions.ADD_GUARANTOR, request)

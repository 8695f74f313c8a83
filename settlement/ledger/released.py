"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.ledger import actions


@actions.RECEIVE.access
def receipt_form(request: Request) -> HttpResponse:
    return serve(actions.RECEIVE, request)


@actions.MATCH.access
def match_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.MATCH, request, pk)


@actions.REVERSE.access
def reversal_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.REVERSE, request, pk)


@actions.WITHHOLD.access
def withholding_form(request: Request, pk: int) -> HttpResponse:
    return serve(actions.WITHHOLD, request, pk)


@actions.PAY.access
def pay(request: Request) -> HttpResponse:
    return serve(actions.PAY, request)

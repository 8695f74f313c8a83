"""Released names that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import serve
from iso_core.web.access import Request
from settlement.nsi import actions


@actions.traders
def new_instruction(request: Request) -> HttpResponse:
    return serve(actions.SUBMIT, request)


@actions.traders
def instruction_file(request: Request) -> HttpResponse:
    return serve(actions.SUBMIT_FILE, request)


@actions.traders
def answer(request: Request, number: str, act: str) -> HttpResponse:
    action = {"accept": actions.ACCEPT, "decline": actions.DECLINE, "withdraw": actions.WITHDRAW}[act]
    return serve(action, request, number)


@actions.DEREGISTER.access
def deregister(request: Request, number: str) -> HttpResponse:
    return serve(actions.DEREGISTER, request, number)

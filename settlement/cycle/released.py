"""Released views that the product no longer uses. Each is a thin stand-in for a declared action."""

from django.http import HttpResponse

from iso_core.actions.views import page, serve
from iso_core.intervals import Period
from iso_core.web.access import Request
from settlement.cycle import actions

trading_charge = page(actions.SET_TRADING_CHARGE)
load_settlement = page(actions.INVOICE_LOAD_SETTLEMENT)
metering_fault = page(actions.RECORD_METERING_FAULT)


@actions.PREPARE.access
def prepare(request: Request, period: Period) -> HttpResponse:
    return serve(actions.PREPARE, request, period)


@actions.APPROVE.access
def approve(request: Request, period: Period) -> HttpResponse:
    return serve(actions.APPROVE, request, period)

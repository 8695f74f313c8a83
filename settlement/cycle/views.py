from collections.abc import Callable
from functools import partial
from typing import Any

from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import STAFF
from iso_core.intervals import Period, local_date
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.forms import button_action, done, form_page
from iso_core.web.tables import Table, list_page
from settlement.cycle import forms, operations, queries, yearly
from settlement.cycle.models import Preparation
from settlement.statements.adjustments import find_metering_fault

preparers = allow(*operations.PREPARERS)


class MovementTable(Table):
    participant = columns.Column(css="key")
    total = columns.MoneyColumn("Net amount", total=True)
    since_preliminary = columns.MoneyColumn("Change from the preliminary", total=True)
    since_last_month = columns.MoneyColumn("Change from last month", total=True)


@allow(*STAFF)
def periods(request: Request) -> HttpResponse:
    return render(request, "cycle/periods.html", {"periods": queries.open_periods(local_date(request.now))})


@preparers
def prepare(request: Request, period: Period) -> HttpResponse:
    act = partial(operations.prepare_finals, actor=request.actor, now=request.now, period=period)
    return button_action(request, act, back="cycle:periods", message="Prepared. An approver has the next move.")


@allow(*STAFF)
def approval(request: Request, period: Period) -> HttpResponse:
    preparation = get_object_or_404(Preparation, period=period)
    page: dict[str, Any] = {"template": "cycle/approval.html", "context": {"preparation": preparation}}
    return list_page(
        request, MovementTable, queries.movements(preparation), title=f"Final statements for {period.name}", **page
    )


@allow(*operations.APPROVERS)
def approve(request: Request, period: Period) -> HttpResponse:
    seen = request.POST.get("digest", "").replace("\0", "")
    act = partial(operations.approve_finals, actor=request.actor, now=request.now, period=period, seen_digest=seen)
    return button_action(request, act, back="cycle:periods", message="Approved. They go out on business day 15.")


def _page(
    form: type[Form], operation: Callable[..., object], title: str, intro: str, then: str
) -> Callable[..., HttpResponse]:
    @preparers
    def view(request: Request) -> HttpResponse:
        def act(given: dict[str, Any]) -> HttpResponse:
            operation(actor=request.actor, now=request.now, **given)
            return done(request, then, "Done.")

        return form_page(request, form, act, title=title, intro=intro, cancel="cycle:periods")

    return view


trading_charge = _page(
    forms.TradingChargeForm,
    yearly.set_trading_charge,
    "Set the trading charge",
    "Every participant is told, at least 30 days ahead (103.6(5)).",
    "rates:list",
)
load_settlement = _page(
    forms.LoadSettlementForm,
    yearly.invoice_load_settlement,
    "Invoice load settlement costs",
    "Shared among the agents by load (103.6(8)).",
    "ledger:accounts",
)
metering_fault = _page(
    forms.MeteringFaultForm,
    find_metering_fault,
    "Record a metering fault",
    "That month's post-final adjustments then bear interest (103.4(17)).",
    "cycle:periods",
)

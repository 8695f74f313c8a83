from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import STAFF
from iso_core.actions.declaring import Attempt
from iso_core.intervals import Period, local_date
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.tables import Table, list_page
from settlement.cycle import actions, queries
from settlement.cycle.models import Preparation
from settlement.statements.queries import held_items


class MovementTable(Table):
    row_type = queries.DraftedTotal
    whose = queries.DRAFTED_TOTALS

    participant = columns.Column(css="key")
    total = columns.MoneyColumn("Net amount", total=True)
    since_preliminary = columns.MoneyColumn("Change from the preliminary", total=True)
    since_last_month = columns.MoneyColumn("Change from last month", total=True)


@allow(*STAFF)
def periods(request: Request) -> HttpResponse:
    shown = {"periods": queries.open_periods(local_date(request.now)), "held": held_items().count()}
    return render(request, "cycle/periods.html", shown)


@allow(*STAFF)
def approval(request: Request, period: Period) -> HttpResponse:
    preparation = get_object_or_404(Preparation, period=period)
    may_approve = actions.APPROVE.is_offered(Attempt(request.actor, request.now, period))
    shown = {
        "preparation": preparation,
        "may_approve": may_approve,
        "needs_another": actions.APPROVE.access.admits(request.actor) and not (may_approve or preparation.approved_at),
        "held": held_items().count(),
    }
    title, rows = f"Final statements for {period.name}", queries.movements(preparation)
    return list_page(request, MovementTable, rows, title=title, template="cycle/approval.html", context=shown)


# Released names
from settlement.cycle.actions import preparers as preparers
from settlement.cycle.released import approve as approve
from settlement.cycle.released import load_settlement as load_settlement
from settlement.cycle.released import metering_fault as metering_fault
from settlement.cycle.released import prepare as prepare
from settlement.cycle.released import trading_charge as trading_charge

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import STAFF
from iso_core.actions.declaring import Attempt
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO
from iso_core.web import columns
from iso_core.web.access import Request, allow
from iso_core.web.tables import Table, list_page, listing
from settlement.cycle import actions, queries
from settlement.cycle.models import Preparation
from settlement.cycle.review import review_of
from settlement.cycle.tables import AssetMovementTable, BalanceTable, OtherAmountTable
from settlement.statements.models import Kind
from settlement.statements.queries import held_items, pool_issues


class MovementTable(Table):
    row_type = queries.DraftedTotal
    whose = queries.DRAFTED_TOTALS

    participant = columns.Column(css="key")
    name = columns.Column()
    total = columns.MoneyColumn("Net amount", total=True)
    since_preliminary = columns.MoneyColumn("Change from the preliminary", total=True)
    other_since_preliminary = columns.MoneyColumn("Of which, other amounts", total=True)
    since_last_month = columns.MoneyColumn("Change from last month", total=True)


@allow(*STAFF)
def periods(request: Request) -> HttpResponse:
    periods = queries.open_periods(local_date(request.now))
    shown = {
        "periods": periods,
        "coming": min((each.dates.period for each in periods if Kind.FINAL not in each.issued), default=None),
        "held": held_items().count(),
        "corrections": queries.waiting_corrections(),
        "takeover_checks": queries.takeover_checks(),
        "acceptances": queries.accepted_imbalances().reverse(),
    }
    return render(request, "cycle/periods.html", shown)


@allow(*STAFF)
def approval(request: Request, period: Period) -> HttpResponse:
    preparation = get_object_or_404(Preparation, period=period)
    may_approve = actions.APPROVE.is_offered(Attempt(request.actor, request.now, period))
    review = review_of(preparation)
    carried = {month.run.period for month in review.months}
    has_preliminary = pool_issues(period).filter(kind=Kind.PRELIMINARY).exists()
    is_waiting = not (preparation.approved_at or review.issue)
    shown = {
        "preparation": preparation,
        "statement_count": len(queries.net_amounts(preparation)),
        "review": review,
        "dates": business_calendar().settlement_dates(period),
        "owed_to_iso": sum((max(each["total"], ZERO) for each in review.totals), ZERO),
        "owed_by_iso": sum((max(-each["total"], ZERO) for each in review.totals), ZERO),
        "has_preliminary": has_preliminary,
        "changed_count": sum(1 for each in review.totals if each["since_preliminary"]),
        "corrections": [each for each in review.corrections if each.reasons or each.period not in carried],
        "balances": listing(request, BalanceTable, review.months, name="Balance", prefix="balance", export=False),
        "unusual": listing(
            request,
            AssetMovementTable,
            review.unusual_movements,
            name="Unusual movements",
            prefix="unusual",
            per_page=15,
            empty="No unusual movements",
        ),
        "others": listing(
            request,
            OtherAmountTable,
            review.other_amounts or [],
            name="Other amounts",
            prefix="other",
            search=["participant", "participant_name", "title", "reference", "description"],
            per_page=15,
            exclude=[] if has_preliminary else ["preliminary", "change"],
            empty="No other amounts",
        ),
        "movement_percent": settings.UNUSUAL_MOVEMENT_PERCENT,
        "correction_percent": settings.UNUSUAL_CORRECTION_PERCENT,
        "may_approve": may_approve,
        "needs_another": actions.APPROVE.access.admits(request.actor) and is_waiting and not may_approve,
        "held": held_items().count(),
    }
    title, rows = f"Final statements for {period.name}", review.totals
    hidden = [] if has_preliminary and review.other_amounts is not None else ["other_since_preliminary"]
    return list_page(
        request, MovementTable, rows, title=title, template="cycle/approval.html", context=shown, exclude=hidden
    )


# Released names
from settlement.cycle.actions import preparers as preparers
from settlement.cycle.released import approve as approve
from settlement.cycle.released import load_settlement as load_settlement
from settlement.cycle.released import metering_fault as metering_fault
from settlement.cycle.released import prepare as prepare
from settlement.cycle.released import trading_charge as trading_charge

"""The controller's console, and the public merit order."""

from bisect import bisect_left
from datetime import timedelta
from decimal import Decimal

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.desks.forms import HourForm
from iso_core.errors import Refusal
from iso_core.intervals import describe_hour, local_date
from iso_core.money import ENERGY_SCALE, dollars, mwh
from iso_core.web.access import Request, public
from iso_core.web.charts import Chart, Series
from iso_core.web.tables import list_page, listing
from markets.directives.models import Declaration, Directive
from markets.directives.queries import in_force
from markets.directives.tables import DirectiveTable
from markets.dispatch import operations, queries
from markets.dispatch.alarms import watch
from markets.dispatch.inputs import inputs_at
from markets.dispatch.minutes import price_now
from markets.dispatch.models import ACKNOWLEDGE_WITHIN, LoadShare
from markets.dispatch.pricing import Ranked, published_merit_order, ranked
from markets.dispatch.shedding import Relief
from markets.dispatch.stack import reference_price
from markets.dispatch.tables import ChangeTable, DispatchTable, MeritTable
from markets.facilities.access import staff

CURVE_POINTS = 120


def _curve(rows: list[Ranked], demand: Decimal | None = None) -> Chart | None:
    if not rows:
        return None
    totals = [row.cumulative_mw for row in rows]
    points = [totals[-1] * at / CURVE_POINTS for at in range(1, CURVE_POINTS + 1)]
    prices = [rows[min(bisect_left(totals, point), len(rows) - 1)].price for point in points]
    series = [Series("Supply curve", prices)]
    if demand is not None:
        # A marker as tall as the curve, since the price at the demand itself may be zero.
        at = min(bisect_left(points, demand), CURVE_POINTS - 1)
        series.append(Series("Demand", [max(prices) if n == at else None for n in range(CURVE_POINTS)], "bar"))
    return Chart("Supply curve", [f"{point:,.0f} MW" for point in points], series, "step", "$/MWh")


@staff
def console(request: Request) -> HttpResponse:
    now = request.now
    waiting = queries.dispatches(request.actor).filter(acknowledged_at=None, issued_at__lt=now - ACKNOWLEDGE_WITHIN)
    directives = in_force(Directive, now).select_related("organisation", "holding__asset")
    watched, declared = watch(now=now), list(in_force(Declaration, now))
    shown: dict[str, object] = {
        "watch": watched,
        "inputs": watched.inputs or inputs_at(now),
        "held": queries.held_at(now),
        "is_in_doubt": any(each.faults for each in watched.inputs),
        "is_following": queries.is_following(),
        "is_suspended": any(each.kind == Declaration.Kind.SUSPENSION for each in declared),
        "declared": next(iter(declared), None),
        "reference": reference_price(local_date(now)),
        "price": None if (cents := price_now(now)) is None else dollars(cents),
        "overdue": listing(
            request,
            DispatchTable,
            waiting,
            name="Overdue acknowledgements",
            prefix="overdue",
            per_page=10,
            exclude=["acknowledged_at", "previous_mw"],
            empty="None is overdue",
        ),
        "directives": listing(
            request, DirectiveTable, directives, name="Directives", prefix="directives", empty="None is in force"
        ),
    }
    try:
        proposal = operations.propose(now)
    except Refusal as refusal:
        return render(request, "dispatch/console.html", shown | {"refused": refusal})
    stack, demand, rows = proposal.market.stack, proposal.demand, ranked(proposal.market.listed())
    from_stack = (
        demand.mw + sum(row.mw for row in rows if row.side == "bid") - mwh(stack.outside + proposal.plan.by_hand)
    )
    shown |= {
        "proposal": proposal,
        "day": local_date(now),
        "proposed_price": dollars(proposal.plan.price),
        "next_price": dollars(Relief(now).plan(stack, demand, ENERGY_SCALE).price),
        "spare_mw": (rows[-1].cumulative_mw if rows else 0) - from_stack,
        "curve": _curve(rows, from_stack),
        "nobody_sheds": proposal.plan.shed and not LoadShare.objects.filter(mw__gt=0).exists(),
        "changes": listing(
            request, ChangeTable, proposal.changes, name="Proposed dispatches", prefix="changes", empty="No asset moves"
        ),
        "merit": listing(request, MeritTable, rows, name="Merit order", prefix="merit", per_page=15),
    }
    return render(request, "dispatch/console.html", shown)


@public
def merit_order(request: Request) -> HttpResponse:
    defaults = {"date": str(local_date(request.now) - timedelta(days=61)), "he": "18"}
    form = HourForm({key: request.GET.get(key) or each for key, each in defaults.items()}, actor=request.actor)
    rows: list[Ranked] = []
    title = "Merit order"
    if form.is_valid():
        try:
            rows = published_merit_order(form.cleaned_data["hour"], request.now)
            title += f" for {describe_hour(form.cleaned_data['hour'])}"
        except Refusal as refusal:
            form.add_error(None, refusal.message)
    return list_page(
        request,
        MeritTable,
        rows,
        title=title,
        intro="The blocks that were available as the hour ended, published after 60 days.",
        form=form,
        empty="No offers for that hour",
        template="desks/charted.html",
        context={"chart": _curve(rows)},
    )


# Released names
from markets.dispatch.released import follow as follow
from markets.dispatch.released import issue as issue

"""The first page: what needs this person today, and by when."""

from datetime import date, timedelta

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar
from iso_core.cases.queries import cases
from iso_core.deadlines.queries import work_queue
from iso_core.deadlines.views import DeadlineTable
from iso_core.intervals import Period, date_and_he, first_hour, local_date
from iso_core.loads.queries import loads
from iso_core.people.queries import awaiting_answer
from iso_core.web.access import Request, signed_in
from iso_core.web.charts import Chart, Series
from iso_core.web.tables import listing
from markets.dispatch.alarms import watch
from markets.dispatch.queries import dispatches, held_at
from markets.prices.queries import last_priced_hour, pool_prices
from markets.prices.views import price_chart
from registration.participants.queries import participants
from settlement.cycle.queries import open_periods
from settlement.opening.setup.steps import reminder_for
from settlement.statements.models import Kind
from settlement.statements.queries import statements
from settlement.statements.views import StatementTable

MOST_PERIODS = 4  # a first period that is long past leaves dozens open


@signed_in
def home(request: Request) -> HttpResponse:
    actor, today = request.actor, local_date(request.now)
    newest = last_priced_hour()
    week = range(first_hour(date_and_he(newest)[0] - timedelta(days=6)), newest + 1) if newest else range(0)
    shown: dict[str, object] = {"prices": price_chart(week, pool_prices(week)) if week else None}
    watched = watch(now=request.now) if actor.has(Role.ISO_CONTROLLER) else None
    if watched and watched.alarms:
        shown |= {"watch": watched, "held": held_at(request.now)}
    shown["queue"] = listing(
        request,
        DeadlineTable,
        list(work_queue(actor)[:8]),
        name="What needs you",
        prefix="queue",
        exclude=["owed_by", "assignee", *([] if actor.is_staff else ["organisation"])],
        export=False,
        empty="Nothing else is waiting for you" if "watch" in shown else "Nothing is waiting for you",
    )
    if actor.is_staff:
        is_operator = actor.roles <= {Role.ISO_CONTROLLER, Role.ISO_COMPLIANCE}
        setup = reminder_for(actor, today)
        periods = [] if is_operator or (setup and not setup.has_begun) else open_periods(today)
        shown |= {"is_operator": is_operator, "setup": setup}
        shown |= {"periods": periods[:MOST_PERIODS], "later_periods": len(periods[MOST_PERIODS:])}
        return render(request, "home/staff.html", shown | {"loads": loads(actor)[:6]})
    return render(request, "home/member.html", shown | _member(request, today))


def _member(request: Request, today: date) -> dict[str, object]:
    """Return what an organisation's Home shows. An agent gets only the parts that its scope needs."""
    own = statements(request.actor)
    finals = list(own.filter(issue__kind=Kind.FINAL)[:12])[::-1]
    totals = Series("Net amount", [each.total for each in finals])
    calendar = business_calendar()
    coming = [calendar.settlement_dates(Period.of(today).shifted(back)) for back in (-1, 0)]
    return {
        "participant": participants(request.actor).first(),
        "waiting": awaiting_answer(request.actor, request.now),
        "open_cases": cases(request.actor).filter(closed_at=None)[:6],
        "reads_money": request.actor.may_read(Role.SETTLEMENT),
        "waiting_dispatches": dispatches(request.actor).filter(acknowledged_at=None).count(),
        "latest": own.first(),
        "next_statement": min(day for dates in coming for day in (dates.preliminary, dates.final) if day >= today),
        "trend": Chart("Final statements", [str(each.issue.period) for each in finals], [totals], "bar", "$")
        if finals
        else None,
        "recent": listing(
            request,
            StatementTable,
            list(own[:6]),
            name="Statements",
            exclude=["participant_code", "name"],
            export=False,
            empty="No statements yet",
        ),
    }

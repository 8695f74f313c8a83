"""The first page: what needs this person today, and by when."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.http import HttpResponse
from django.shortcuts import render

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import SettlementDates
from iso_core.cases.queries import cases
from iso_core.deadlines.queries import work_queue
from iso_core.deadlines.views import DeadlineTable
from iso_core.intervals import Period, date_and_he, first_hour, local_date
from iso_core.loads.queries import loads
from iso_core.web.access import Request, signed_in
from iso_core.web.charts import Chart, Series
from iso_core.web.tables import listing
from markets.prices.queries import last_priced_hour, pool_prices
from markets.prices.views import price_chart
from registration.participants.queries import participants
from settlement.runs.models import Run
from settlement.runs.queries import runs
from settlement.statements.models import Issue, Kind
from settlement.statements.queries import issues, statements
from settlement.statements.views import StatementTable


@dataclass(frozen=True)
class OpenPeriod:
    dates: SettlementDates
    run: Run | None
    issued: dict[str, Issue]
    today: date

    @property
    def steps(self) -> list[tuple[str, str, date]]:
        """Each step's title, state and date."""
        found, reached = [], False
        for title, day, is_done in (
            ("Preliminary statements", self.dates.preliminary, bool(self.issued)),
            ("Final statements", self.dates.final, Kind.FINAL in self.issued),
            ("Settlement", self.dates.settlement, Kind.FINAL in self.issued and self.dates.settlement < self.today),
        ):
            state = "done" if is_done else "blocked" if day < self.today else "todo" if reached else "current"
            reached |= not is_done
            found.append((title, state, day))
        return found


@signed_in
def home(request: Request) -> HttpResponse:
    actor, today = request.actor, local_date(request.now)
    newest = last_priced_hour()
    week = range(first_hour(date_and_he(newest)[0] - timedelta(days=6)), newest + 1) if newest else range(0)
    shown: dict[str, object] = {"prices": price_chart(week, pool_prices(week)) if week else None}
    shown["queue"] = listing(
        request,
        DeadlineTable,
        list(work_queue(actor)[:8]),
        name="What needs you",
        prefix="queue",
        exclude=["owed_by", "assignee", *([] if actor.is_staff else ["organisation"])],
        export=False,
        empty="Nothing is waiting for you",
    )
    if actor.is_staff:
        return render(request, "home/staff.html", shown | _staff(actor, today))
    return render(request, "home/member.html", shown | _member(request, today))


def _staff(actor: Actor, today: date) -> dict[str, object]:
    calendar, periods = business_calendar(), []
    for period in (Period.of(today).shifted(back) for back in (-2, -1, 0)):
        dates = calendar.settlement_dates(period)
        run = runs(actor).filter(period=period).first()
        issued = {issue.kind: issue for issue in issues(actor).filter(period=period)}
        if dates.settlement >= today or (run and Kind.FINAL not in issued):
            periods.append(OpenPeriod(dates, run, issued, today))
    return {"periods": periods, "loads": loads(actor)[:6]}


def _member(request: Request, today: date) -> dict[str, object]:
    own = statements(request.actor)
    finals = list(own.filter(issue__kind=Kind.FINAL)[:12])[::-1]
    totals = Series("Net amount", [each.total for each in finals])
    calendar = business_calendar()
    coming = [calendar.settlement_dates(Period.of(today).shifted(back)) for back in (-1, 0)]
    return {
        "participant": participants(request.actor).first(),
        "open_cases": cases(request.actor).filter(closed_at=None)[:6],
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

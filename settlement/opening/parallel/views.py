from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from iso_core.accounts.roles import STAFF
from iso_core.web.access import Request, allow
from iso_core.web.fields import PeriodField
from iso_core.web.tables import listing
from settlement.opening.parallel.comparing import ParallelRun, billed_months, parallel_run
from settlement.opening.parallel.tables import ComparedLineTable, ComparedParticipantTable, ComparedSubtotalTable
from settlement.runs import queries as runs
from settlement.runs.inputs import shown_basis
from settlement.runs.models import Run
from settlement.runs.views import working_of
from settlement.statements.models import BilledElsewhere

_VIEWS = [("Differences", ""), ("All lines", "all"), ("By item", "items"), ("By participant", "participants")]


class MonthForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["period"] = PeriodField(label="Month", periods=billed_months())


@allow(*STAFF)
def month_page(request: Request) -> HttpResponse:
    """Show a month's comparison, or what must be done before there can be one."""
    shown: dict[str, object] = {}
    if months := billed_months():
        form = shown["form"] = MonthForm({"period": request.GET.get("period") or str(months[0])})
        if form.is_valid():
            period = shown["period"] = form.cleaned_data["period"]
            if runs.calculated_runs(period).exists():
                shown |= _comparison(request, parallel_run(period))
            else:
                shown["refused"] = Run.objects.filter(period=period).order_by("id").last()
    return render(request, "opening/parallel_run.html", shown)


def _comparison(request: Request, compared: ParallelRun) -> dict[str, object]:
    view, name = request.GET.get("view", ""), f"Parallel run {compared.run.period}"
    if view == "participants":
        rows = listing(request, ComparedParticipantTable, compared.by_participant, name=name, search=["name"])
    elif view == "items":
        rows = listing(request, ComparedSubtotalTable, compared.by_code, name=name)
    else:
        rows = listing(
            request,
            ComparedLineTable,
            [line for line in compared.lines if line.difference or view == "all"],
            name=name,
            search=["participant", "name", "asset", "title", "finding"],
            empty="Every line agrees to the cent",
        )
    return {
        "compared": compared,
        "total": compared.total,
        "rows": rows,
        "tabs": [(label, f"?period={compared.run.period}&view={each}", each == view) for label, each in _VIEWS],
        "is_current": runs.is_current(compared.run, shown_basis),
    }


@allow(*STAFF)
def line_page(request: Request, pk: int, line_id: int) -> HttpResponse:
    """Show our working for a line, under what was billed for it."""
    run = get_object_or_404(runs.runs(request.actor), pk=pk)
    line = get_object_or_404(runs.run_lines(request.actor, run), pk=line_id)
    same = {"participant": line.participant, "holding": line.holding, "code": line.code}
    billed = BilledElsewhere.objects.filter(period=run.period, **same).first()
    shown = {
        "line": line,
        "billed": billed,
        "difference": line.amount - (billed.amount if billed else 0),
        "crumbs": [(f"Parallel run of {run.period.name}", f"{reverse('opening:parallel-run')}?period={run.period}")],
    }
    return render(request, "opening/parallel_line.html", shown | working_of(request, line))

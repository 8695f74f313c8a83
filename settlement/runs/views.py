from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from iso_core.accounts.roles import MEMBERS, STAFF
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.remembering import remembered
from iso_core.web.access import Request, allow
from iso_core.web.tables import list_page, listing
from settlement.runs import forms, queries
from settlement.runs.comparison import Movement, compare_runs
from settlement.runs.detail import hourly_detail
from settlement.runs.drilling import comparison_page, dispatch_detail, drill_down
from settlement.runs.gaps import accepting_runs, withdrawal_of
from settlement.runs.inputs import shown_basis
from settlement.runs.models import RunLine
from settlement.runs.positions import asset_positions
from settlement.runs.tables import PositionTable, RunLineTable, RunTable
from settlement.runs.workings import workings


@allow(*STAFF)
def run_list(request: Request) -> HttpResponse:
    return list_page(
        request,
        RunTable,
        queries.runs(request.actor),
        title="Settlement runs",
        intro="Each run keeps the inputs that it was calculated from.",
        actions=[("Start a run", "runs:new")],
        search=["period", "created_by"],
        empty="No runs yet",
        hint="Load a month's prices and volumes, then start a run.",
    )


@allow(*STAFF)
def run_detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(queries.runs(request.actor), pk=pk)
    search = ["participant__code", "holding__asset__code", "code"]
    lines = listing(
        request,
        RunLineTable,
        queries.run_lines(request.actor, run),
        name=f"{run} lines",
        search=search,
        empty="No lines",
    )
    shown = {
        "run": run,
        "lines": lines,
        "is_current": not run.is_refused and queries.is_current(run, shown_basis),
        "withdrawal": None if run.is_refused else withdrawal_of(run),
        "has_accepted_gaps": accepting_runs().filter(period=run.period).exists(),
        "has_ended": run.period.last_date < local_date(request.now),
        "later_first_period": first if (first := first_period()) and run.period < first else None,
        "issues": run.issues.annotate(count=Count("statements")),
    }
    return render(request, "runs/detail.html", shown)


@allow(*STAFF)
def run_line(request: Request, pk: int, line_id: int) -> HttpResponse:
    run = get_object_or_404(queries.runs(request.actor), pk=pk)
    line = get_object_or_404(queries.run_lines(request.actor, run), pk=line_id)
    return render(request, "runs/line.html", {"line": line, "crumbs": [(run, run)], **working_of(request, line)})


def working_of(request: Request, line: RunLine) -> dict[str, Any]:
    """Return what `runs/drill_down.html` shows of a line: its days, hours and dispatches."""
    hours = hourly_detail(line.run_id, line.holding_id, line.code) if line.holding_id else []
    rows = workings(line.run_id, line.participant.code, line.holding_id, line.code)
    return drill_down(request, line.code, hours) | dispatch_detail(request, line.code, rows)


@allow(*STAFF, *MEMBERS)
def contracted_position(request: Request) -> HttpResponse:
    current = Period.of(local_date(request.now))
    form = forms.PeriodForm({"period": request.GET.get("period") or str(current)})
    period = form.cleaned_data["period"] if form.is_valid() else current
    return list_page(
        request,
        PositionTable,
        asset_positions(request.actor, period).rows,
        title="Contracted against metered",
        intro=f"Each asset in {period.name}, up to the latest reading. The rest settles at the pool price.",
        form=form,
        search=["participant", "asset"],
        exclude=[] if request.actor.is_staff else ["participant"],
        owner=request.actor.organisation,
        empty="No readings or instructions in this month",
    )


@allow(*STAFF)
def run_comparison(request: Request, pk: int) -> HttpResponse:
    calculated = queries.runs(request.actor).filter(status="calculated")
    later = get_object_or_404(calculated, pk=pk)
    others = sorted(calculated.exclude(pk=pk)[:200], key=lambda each: (each.period != later.period, each.pk > pk))
    choices = {str(each.pk): f"{each}, {each.first_date} to {each.last_date}" for each in others}

    def compare(key: str) -> list[Movement]:
        return remembered(
            "comparison", [calculated.filter(pk=key), calculated.filter(pk=pk)], lambda: compare_runs(int(key), pk)
        )

    return comparison_page(request, later, choices, compare)


# Released names
from settlement.runs.forms import PeriodForm as PeriodForm
from settlement.runs.forms import RunForm as RunForm
from settlement.runs.released import new_run as new_run

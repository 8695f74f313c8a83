from django.http import HttpResponse
from django.shortcuts import render

from iso_core.desks.forms import HourForm
from iso_core.intervals import date_and_he, hour_of
from iso_core.money import mwh
from iso_core.web.access import Request
from iso_core.web.formats import power
from iso_core.web.tables import listing
from markets.facilities.access import staff
from markets.interties.queries import as_offered, as_tagged, constraints_in, transactions_in
from markets.interties.room import import_room
from markets.interties.rules import IMPORT, PATHS, Cut, allocate
from markets.interties.stretches import MINUTES
from markets.interties.tables import PathRow, PathTable, TransactionTable


def _in_words(cut: Cut) -> str:
    shares = ", ".join(f"{path} by {power(mwh(units))}" for path, units in cut.by_path.items() if units)
    over = f"{power(mwh(cut.before))} MW against a limit of {power(mwh(cut.limit))}"
    return f"{cut.level} {cut.direction}s are {over}. {cut.service.title()} is cut: {shares}."


@staff
def workings(request: Request) -> HttpResponse:
    day, he = date_and_he(hour_of(request.now) + 1)
    form = HourForm(
        {"date": request.GET.get("date") or str(day), "he": request.GET.get("he") or he}, actor=request.actor
    )
    shown: dict[str, object] = {"form": form}
    if form.is_valid():
        hour = form.cleaned_data["hour"]
        hours = range(hour, hour + 1)
        rows, constraints = transactions_in(hours).get(hour, []), constraints_in(hours)[hour]
        limits, room = constraints.limits_at(MINUTES), import_room(request.now, hour).by_path
        results = {direction: allocate(as_offered(rows), direction, its) for direction, its in limits.items()}
        paths = [
            PathRow(
                direction=direction.title(),
                path=path,
                limit=mwh(limits[direction][path]) if path in limits[direction] else None,
                offered=mwh(result.offered[path]),
                counterflow=mwh(result.counterflow[path]),
                allocated=mwh(result.allocated[path]),
                unused=room[path] if direction == IMPORT else None,
            )
            for direction, result in results.items()
            for path in PATHS
        ]
        shown |= {
            "paths": listing(request, PathTable, paths, name="Allocation", prefix="paths"),
            "allocation": [_in_words(cut) for result in results.values() for cut in result.cuts],
            "curtailment": [_in_words(cut) for cut in constraints.curtail(as_tagged(rows))[1]],
            "rows": listing(
                request, TransactionTable, rows, name="Transactions", exclude=["hour"], empty="No transactions"
            ),
        }
    return render(request, "interties/workings.html", shown)

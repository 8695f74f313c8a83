"""The parts of pages that go down to the hour, for runs and statements alike.

In each, `owner` is the organisation whose figures they are. By default it is the one that the actor acts for.
"""

from collections.abc import Callable

from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import render

from iso_core.errors import Refusal
from iso_core.web.access import Request
from iso_core.web.charts import Chart, Series, day_labels
from iso_core.web.tables import listing
from settlement.runs import forms, workings
from settlement.runs.comparison import Movement
from settlement.runs.detail import FORMULAS, HourDetail, by_day
from settlement.runs.tables import DayTable, HourMovementTable, HourTable, MovementTable, WorkingTable


def drill_down(request: Request, code: str, hours: list[HourDetail], owner: Model | None = None) -> dict[str, object]:
    """Return the context for runs/drill_down.html, at the `date` and `he` in the address, or else at the first.

    A day or hour that the line does not have is refused.
    """
    days = by_day(hours)
    if not days:
        return {}
    date, he = request.GET.get("date"), request.GET.get("he")
    day = next((day for day in days if not date or str(day.date) == date), None)
    if day is None:
        message = f"This line has no day “{date}”. Its days run from {days[0].date} to {days[-1].date}."
        raise Refusal(message, code="no_such_day")
    hour = next((hour for hour in day.hours if not he or he in (hour.he, hour.he.removeprefix("0"))), None)
    if hour is None:
        raise Refusal(f"This line has no hour ending “{he}” on {day.date}.", code="no_such_hour")
    amounts = Series("Amount", [each.amount for each in days])
    owner = owner or request.actor.organisation
    wants_all = request.GET.get("hours-export") == "csv"
    return {
        "formula_text": FORMULAS[code],
        "chosen_day": day,
        "chosen_hour": hour,
        "daily_chart": Chart("Amount by day", day_labels(each.date for each in days), [amounts], kind="bar", unit="$"),
        "days": listing(request, DayTable, days, name="Days", prefix="days", owner=owner),
        "hours": listing(
            request, HourTable, hours if wants_all else day.hours, name="Hours", prefix="hours", owner=owner
        ),
    }


def dispatch_detail(
    request: Request, code: str, rows: list[workings.Working], owner: Model | None = None
) -> dict[str, object]:
    """Return the context for runs/drill_down.html, for a line that comes from dispatches."""
    if not rows:
        return {}
    owner = owner or request.actor.organisation
    is_margin = rows[0].a is not None
    exclude = [] if is_margin else ["a", "b", "c", "d", "pool_price"]
    return {
        "formula_text": workings.FORMULAS[code],
        "is_margin": is_margin,
        "workings": listing(request, WorkingTable, rows, name="Workings", exclude=exclude, owner=owner),
    }


def comparison_page(
    request: Request,
    later: Model,
    choices: dict[str, str],
    compare: Callable[[str], list[Movement]],
    owner: Model | None = None,
) -> HttpResponse:
    """Show what changed between one of `choices`, by default the first, and `later`, with one line's hours."""
    owner = owner or request.actor.organisation
    against = request.GET.get("against") or next(iter(choices), "")
    form = forms.AgainstForm({"against": against})
    form.fields["against"].choices = list(choices.items())  # type: ignore[attr-defined]
    movements = compare(against) if form.is_valid() else []
    line = request.GET.get("line")
    chosen = next((each for each in movements if not line or each.key == line), None)
    shown = {
        "title": f"What changed in {later}",
        "crumbs": [(later, later)],
        "chosen": chosen,
        # It is not refused, because the address keeps its line when something else is chosen to compare with.
        "missing_line": line if movements and not chosen else "",
        "lines": listing(
            request,
            MovementTable,
            movements,
            name="Changed lines",
            form=form if choices else None,
            empty="Nothing changed",
            owner=owner,
        ),
        "hours": listing(
            request,
            HourMovementTable,
            chosen.hours if chosen else [],
            name="Changed hours",
            prefix="hours",
            empty="No hours",
            owner=owner,
        ),
    }
    return render(request, "runs/comparison.html", shown)


# Released names
from settlement.runs.forms import AgainstForm as AgainstForm

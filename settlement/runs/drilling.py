"""The day-and-hour part of a line's page, for a run's lines and a statement's alike."""

from iso_core.web.access import Request
from iso_core.web.charts import Chart, Series, day_labels
from iso_core.web.tables import listing
from settlement.runs.detail import FORMULAS, HourDetail, by_day
from settlement.runs.tables import DayTable, HourTable


def drill_down(request: Request, code: str, hours: list[HourDetail]) -> dict[str, object]:
    """The context for runs/drill_down.html, opened at the `date` and `he` in the address, or else at the first."""
    days = by_day(hours)
    if not days:
        return {}
    day = next((day for day in days if str(day.date) == request.GET.get("date")), days[0])
    hour = next((hour for hour in day.hours if hour.he == request.GET.get("he")), day.hours[0])
    amounts = Series("Amount", [each.amount for each in days])
    wants_all = request.GET.get("hours-export") == "csv"
    return {
        "formula_text": FORMULAS[code],
        "chosen_day": day,
        "chosen_hour": hour,
        "daily_chart": Chart("Amount by day", day_labels(each.date for each in days), [amounts], kind="bar", unit="$"),
        "days": listing(request, DayTable, days, name="Days", prefix="days"),
        "hours": listing(request, HourTable, hours if wants_all else day.hours, name="Hours", prefix="hours"),
    }

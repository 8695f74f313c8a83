"""The public reports of outages and adequacy."""

from collections.abc import Sequence
from datetime import datetime

from iso_core.desks.sections import Report
from iso_core.intervals import Period, date_and_he, local_date
from iso_core.web.charts import Chart, Series, day_labels, hour_labels
from markets.adequacy.assessments import Assessment, two_years_ahead, week_ahead
from markets.adequacy.tables import AssessmentTable
from markets.directives.desks import reports
from markets.outages.queries import DailyOutages, daily_outages
from markets.outages.tables import DailyOutageTable


def _four_months(now: datetime) -> list[DailyOutages]:
    period = Period.of(local_date(now))
    return daily_outages(period.first_date, period.shifted(3).last_date)


def _outage_chart(rows: Sequence[DailyOutages]) -> Chart:
    series = [Series("Supply", [row.supply_mw for row in rows]), Series("Load", [row.load_mw for row in rows])]
    return Chart("Daily average outages", day_labels(row.date for row in rows), series, "step", "MW", 0)


def _cushion_chart(rows: Sequence[Assessment]) -> Chart:
    hours = [row.hour for row in rows]
    is_daily = len(hours) > 1 and hours[-1] - hours[0] > len(hours)
    labels = [f"{date_and_he(hour)[0]:%d %b %Y}".lstrip("0") for hour in hours] if is_daily else hour_labels(hours)
    series = [
        Series("Cushion", [row.cushion_mw for row in rows]),
        Series("Forecast load", [row.load_mw for row in rows]),
    ]
    return Chart("Supply cushion", labels, series, unit="MW", places=0)


reports.report(
    "Outages",
    Report(
        "public/outages",
        "Daily outages",
        "Totals for this month and the next three. Rule 306.3.",
        _four_months,
        DailyOutageTable,
        _outage_chart,
    ),
)
reports.report(
    "Seven days",
    Report(
        "public/adequacy-week",
        "Adequacy for seven days",
        "What is left in each hour once load and spinning reserve are met. Rule 202.6(3).",
        week_ahead,
        AssessmentTable,
        _cushion_chart,
    ),
)
reports.report(
    "Two years",
    Report(
        "public/adequacy-two-years",
        "Adequacy for two years",
        "What is left in each day's peak hour. Rule 202.6(2).",
        lambda now: two_years_ahead(local_date(now)),
        AssessmentTable,
        _cushion_chart,
    ),
)


# Released names
from markets.outages.tables import OutageTable as OutageTable
from markets.outages.views import outages as outages

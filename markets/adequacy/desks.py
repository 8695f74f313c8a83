"""The public reports of outages and adequacy, and the list of outages for those concerned."""

from collections.abc import Sequence
from datetime import datetime

from django.http import HttpResponse

from iso_core.cases.queries import cases
from iso_core.desks.sections import Report, Section
from iso_core.intervals import Period, date_and_he, local_date
from iso_core.web import columns
from iso_core.web.access import Request
from iso_core.web.charts import Chart, Series, day_labels, hour_labels
from iso_core.web.tables import Table, list_page
from markets.adequacy.assessments import Assessment, two_years_ahead, week_ahead
from markets.directives.desks import reports
from markets.facilities.forms import HeldTable, readers
from markets.outages.models import Outage
from markets.outages.queries import DailyOutages, daily_outages


class OutageTable(HeldTable):
    number = columns.LinkColumn("Outage", css="nowrap")
    outage_type = columns.Column("Type")
    first_hour = columns.IntervalColumn("From")
    hours_concerned = columns.Column("Hours", order_by="first_hour", css="wide-only")
    mw = columns.PowerColumn("MW")
    status = columns.BadgeColumn(accessor="standing__label", order_by="state")


@readers
def outages(request: Request) -> HttpResponse:
    return list_page(
        request,
        OutageTable,
        cases(request.actor, Outage).select_related("holding__participant", "holding__asset"),
        title="Outages",
        intro="They lower available capability. Only totals are public. Rules 306.3, 306.5 and 306.7.",
        actions=[("Report an outage", "cases:new-outage")],
        search=["number", "holding__asset__code"],
        exclude=["first_hour", *([] if request.actor.is_staff else ["participant"])],
        empty="No outages",
    )


class DailyOutageTable(Table):
    date = columns.DateColumn("Day")
    supply_mw = columns.CountColumn("Supply on outage (MW)")
    load_mw = columns.CountColumn("Load on outage (MW)")


class AssessmentTable(Table):
    hour = columns.IntervalColumn("Hour")
    firm_supply_mw = columns.NumberColumn("Units and storage")
    wind_and_solar_mw = columns.NumberColumn("+ Wind and solar")
    import_mw = columns.NumberColumn("+ Imports")
    flexible_load_mw = columns.NumberColumn("+ Flexible load")
    reserve_mw = columns.NumberColumn("− Reserve")
    constrained_mw = columns.NumberColumn("− Constrained")
    load_mw = columns.NumberColumn("− Forecast load")
    cushion_mw = columns.NumberColumn("= Cushion (MW)")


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


Section("outages").page("Outages", "list", "outages/", outages)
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

import django_filters
from django import forms

from iso_core.actions.declaring import Action
from iso_core.actions.subjects import EACH_ROW
from iso_core.cases.forms import CaseForm, OrganisationField
from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk, Section
from iso_core.web import columns
from iso_core.web.access import public
from iso_core.web.filters import FlagFilter
from iso_core.web.tables import Table
from iso_core.words import count_of
from markets.directives.desks import reports
from markets.directives.tables import DIRECTIVES
from markets.dispatch import operations, queries, views
from markets.dispatch.models import Demand, Forecast, LoadShare, Round
from markets.facilities.forms import AssetFilter, MomentField, PowerField, controllers, readers, staff, traders


class DispatchFilter(AssetFilter):
    waiting = FlagFilter("acknowledged_at", lookup_expr="isnull", label="Not acknowledged")


class DemandForm(CaseForm):
    mw = PowerField("Firm demand", help_text="Leave out bids and exports, which the merit order adds.")
    opportunity_mw = PowerField("Of which demand opportunity service", required=False)
    start_at = MomentField("From", required=False, help_text="Leave empty for now.")
    is_forecast = forms.BooleanField(label="This is a forecast", required=False)


class DemandTable(Table):
    start_at = columns.MomentColumn("From", order_by="minute")
    is_forecast = columns.FlagColumn("Forecast")
    mw = columns.PowerColumn("Demand (MW)")
    opportunity_mw = columns.PowerColumn("Opportunity service (MW)")


class DemandFilter(django_filters.FilterSet):
    is_forecast = FlagFilter(label="Forecast")


class ShareForm(CaseForm):
    organisation = OrganisationField("Distribution owner")
    mw = PowerField("Firm load")


class ShareTable(Table):
    organisation = columns.Column("Distribution owner", accessor="organisation__name")
    mw = columns.PowerColumn("Firm load (MW)")


class RoundTable(Table):
    start_at = columns.MomentColumn("From", order_by="minute")
    price = columns.MoneyColumn("Marginal price ($/MWh)")
    demand_mw = columns.PowerColumn("Demand (MW)")
    state = columns.BadgeColumn(tones={"normal": "good", "surplus": "warn", "shortfall": "bad"})
    shed_mw = columns.PowerColumn("Load shed (MW)")


class ForecastTable(Table):
    hour = columns.IntervalColumn("Hour")
    price = columns.MoneyColumn("Forecast price ($/MWh)")
    demand_mw = columns.PowerColumn("Forecast demand (MW)")
    published_at = columns.MomentColumn("Published")


section = Section("dispatch")
section.page("Console", "console", "dispatch/", views.console)
section.page("", "issue", "dispatch/issue/", views.issue)
section.page("", "follow", "dispatch/follow/", views.follow)
section.add(
    "Dispatches",
    Desk(
        "dispatches",
        "Dispatches",
        "Acknowledge each within two minutes. Acknowledging an asset's latest answers its earlier ones. Rule 201.7.",
        readers,
        queries.dispatches,
        views.DispatchTable,
        [
            Action(
                "new",
                "Dispatch to the latest demand",
                controllers,
                operations.issue_dispatches,
                many=True,
                done=lambda attempt: f"Issued {count_of(len(attempt.result), 'dispatch', 'dispatches')}.",
                is_repeatable=True,
            ),
            Action(
                "acknowledge",
                "Acknowledge",
                traders,
                operations.acknowledge,
                on=EACH_ROW,
                is_done=lambda row: row.acknowledged_at,
            ),
        ],
        DispatchFilter,
    ),
)
section.add("Directives", DIRECTIVES)
section.add(
    "Demand",
    Desk(
        "demand",
        "Demand",
        "Each figure stands for up to an hour. Files of the kind “demand” add to these.",
        staff,
        lambda actor: Demand.objects.order_by("is_forecast", "-minute", "-id"),
        DemandTable,
        [Action("new", "Enter demand", controllers, operations.enter_demand, DemandForm, is_repeatable=True)],
        DemandFilter,
    ),
)
section.add(
    "Load shed shares",
    Desk(
        "load-shares",
        "Load shed shares",
        "Firm load is shed in proportion to these. Rule 202.2(5).",
        staff,
        lambda actor: LoadShare.objects.select_related("organisation").order_by("-mw"),
        ShareTable,
        [Action("new", "Set a share", controllers, operations.set_load_share, ShareForm, is_repeatable=True)],
    ),
)
reports.add(
    "Marginal price",
    Desk(
        "public/marginal-prices",
        "Marginal price",
        "Each dispatch of the system, and the price that it set. A suspension has its own price. Rule 201.6(4).",
        public,
        lambda actor: Round.objects.defer("stored_parts").order_by("-id"),
        RoundTable,
    ),
)
reports.add(
    "Forecast price",
    Desk(
        "public/forecast-prices",
        "Forecast price",
        "Published at least 70 minutes before each hour. Rule 201.6(7).",
        public,
        lambda actor: Forecast.objects.order_by("-hour"),
        ForecastTable,
        filters=DayFilter,
    ),
)
reports.page("Merit order", "merit-order", "public/merit-order/", views.merit_order)

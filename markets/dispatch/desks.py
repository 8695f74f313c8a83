import django_filters
from rest_framework import serializers

from iso_core.actions.declaring import Action, Page, only_if
from iso_core.actions.subjects import EACH_ROW
from iso_core.actions.views import page
from iso_core.desks.forms import DayFilter
from iso_core.desks.sections import Desk, Section
from iso_core.web.access import public
from iso_core.web.filters import FlagFilter
from iso_core.words import count_of
from markets.directives.desks import DIRECTIVES, reports
from markets.dispatch import alarms, limited, operations, price_views, queries, readings, views
from markets.dispatch.actions import FOLLOW, ISSUE
from markets.dispatch.forms import ConfirmForm, DemandForm, EndDownForm, ShareForm, WhyForm
from markets.dispatch.minutes import rounds_with_ends
from markets.dispatch.models import Alarm, Demand, Forecast, LoadShare
from markets.dispatch.price_desks import ASSET_FORECASTS, UNPRICED_HOURS
from markets.dispatch.tables import AlarmTable, DemandTable, DispatchTable, ForecastTable, RoundTable, ShareTable
from markets.facilities.access import controllers, staff, traders, trading_readers
from markets.facilities.filters import AssetFilter
from markets.prices.desks import CORRECTIONS


class DispatchFilter(AssetFilter):
    waiting = FlagFilter("acknowledged_at", lookup_expr="isnull", label="Not acknowledged")


class AlarmFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=Alarm.Kind.choices, label="Alarm")
    unanswered = FlagFilter("answered_at", lookup_expr="isnull", label="Not answered")


class DemandFilter(django_filters.FilterSet):
    is_forecast = FlagFilter(label="Forecast")
    status = django_filters.ChoiceFilter(choices=Demand.Status.choices, label="Status")


section = Section("dispatch")
section.page("Console", "console", "dispatch/", views.console)
section.page("", "issue", "dispatch/issue/", page(ISSUE))
section.page("", "follow", "dispatch/follow/", page(FOLLOW))
section.add(
    "Alarms",
    Desk(
        "alarms",
        "Alarms",
        "One for each episode in which an input is stale or implausible. It stays up until it is answered.",
        staff,
        lambda actor: Alarm.objects.order_by("-id"),
        AlarmTable,
        [
            Action(
                "answer",
                "Answer",
                controllers,
                alarms.answer_alarm,
                WhyForm,
                "It comes again if its cause drags on, or spreads.",
                on=EACH_ROW,
                when=only_if(lambda attempt: not attempt.row.answered_at, "{row.answered_by} has answered it."),
                done="Answered.",
                page=Page(intro="{row.cause}", then="dispatch:console"),
            )
        ],
        AlarmFilter,
        api_fields={
            "cleared_at": serializers.DateTimeField(read_only=True, allow_null=True),
            "answered_at": serializers.DateTimeField(read_only=True, allow_null=True),
            "answered_by": serializers.CharField(read_only=True),
            "answer": serializers.CharField(read_only=True),
        },
    ),
)
section.add(
    "Dispatches",
    Desk(
        "dispatches",
        "Dispatches",
        "Acknowledge each within two minutes. Acknowledging an asset's latest answers its earlier ones. Rule 201.7.",
        trading_readers,
        queries.dispatches,
        DispatchTable,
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
                "end-dispatch-down",
                "End dispatch down service",
                controllers,
                limited.end_dispatch_down,
                EndDownForm,
                "Above the reference price, it can be ended for the rest of limited operations. Rule 202.7(4).",
                when=lambda attempt: limited.limited_operations(attempt.now),
                many=True,
                done="Ended, and dispatched afresh.",
            ),
            Action(
                "acknowledge",
                "Acknowledge",
                traders,
                operations.acknowledge,
                on=EACH_ROW,
                is_done=lambda row: row.acknowledged_at,
                is_repeatable=True,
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
        "Each figure stands for up to an hour. A reading that is far from the last trusted one is held until the "
        "controller confirms it. Files of the kind “demand” add to these.",
        staff,
        lambda actor: Demand.objects.order_by("is_forecast", "-minute", "-id"),
        DemandTable,
        [
            Action(
                "new",
                "Enter demand",
                controllers,
                operations.enter_demand,
                DemandForm,
                done=lambda attempt: "Saved, and held until you confirm it." if attempt.result.is_held else "Saved.",
                is_repeatable=True,
            ),
            Action(
                "confirm",
                "Confirm",
                controllers,
                readings.confirm_reading,
                ConfirmForm,
                "Dispatch then follows it. Held readings around it that are at its level are confirmed with it.",
                on=EACH_ROW,
                is_done=lambda row: row.status in Demand.ACTED_ON,
                done="Confirmed.",
                page=Page(heading="Confirm {row.described}", then="dispatch:console"),
            ),
            Action(
                "reject",
                "Reject",
                controllers,
                readings.reject_reading,
                WhyForm,
                "Nothing more is dispatched or priced on it. Held readings around it that are at its level are "
                "rejected with it. Confirming it undoes this.",
                on=EACH_ROW,
                when=only_if(lambda attempt: not attempt.row.is_forecast, "A forecast is never held."),
                is_done=lambda row: row.status == Demand.Status.REJECTED,
                done="Rejected.",
                page=Page(heading="Reject {row.described}", then="dispatch:console"),
            ),
        ],
        DemandFilter,
    ),
)
section.add(
    "Load shed shares",
    Desk(
        "load-shares",
        "Load shed shares",
        "Firm load is shed in proportion to these. Opportunity service that is entered here is recalled before that, "
        "and after Rate DOS transactions. Rule 202.2.",
        staff,
        lambda actor: LoadShare.objects.select_related("organisation").order_by("-mw"),
        ShareTable,
        [Action("new", "Set a share", controllers, operations.set_load_share, ShareForm, is_repeatable=True)],
    ),
)
section.add("Forecast prices", ASSET_FORECASTS)
section.add("Unpriced hours", UNPRICED_HOURS)
section.page("", "minute", "dispatch/minute/", price_views.minute)
reports.page("Minute prices", "minute-prices", "public/minute-prices/", price_views.minutes)
reports.add("Price corrections", CORRECTIONS)
reports.add(
    "Marginal price",
    Desk(
        "public/marginal-prices",
        "Marginal price",
        "Each dispatch of the system, the price that it set, and how long it is known to have stood. For the price "
        "now, see Minute prices. Rule 201.6(4).",
        public,
        lambda actor: rounds_with_ends().order_by("-id"),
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

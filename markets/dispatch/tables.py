"""The tables of dispatches, demand and the merit order."""

from django.utils.html import format_html

from iso_core.accounts.whose import PUBLIC, for_staff
from iso_core.web import columns
from iso_core.web.tables import Table
from markets.dispatch.inputs import Input
from markets.dispatch.models import Alarm, Demand, Dispatch, Forecast, LoadShare, Round
from markets.dispatch.pricing import Ranked
from markets.facilities.queries import TRADED
from markets.facilities.tables import HeldTable


class ChangeTable(HeldTable):
    row_type = Dispatch
    whose = TRADED

    service = columns.Column("Service")
    previous_mw = columns.PowerColumn("From (MW)", css="wide-only")
    mw = columns.PowerColumn("To (MW)")


class DispatchTable(ChangeTable):
    issued_at = columns.MomentColumn("Issued")
    status = columns.BadgeColumn("Status", orderable=False, tones={"Acknowledged": "good", "Acknowledged late": "warn"})
    acknowledged_at = columns.MomentColumn("Acknowledged", css="wide-only")


class MeritTable(Table):
    row_type = Ranked
    whose = PUBLIC

    id = columns.CountColumn("Rank")
    asset = columns.Column("Asset", css="key")
    side = columns.Column("Offer or bid")
    price = columns.MoneyColumn("Price ($/MWh)")
    mw = columns.PowerColumn("Available (MW)")
    cumulative_mw = columns.PowerColumn("Running total (MW)")
    flexible = columns.FlagColumn("Flexible")


class DemandTable(Table):
    row_type = Demand
    whose = for_staff()

    start_at = columns.MomentColumn("From", order_by="minute")
    is_forecast = columns.FlagColumn("Forecast")
    mw = columns.PowerColumn("Demand (MW)")
    opportunity_mw = columns.PowerColumn("Opportunity service (MW)")
    status = columns.BadgeColumn("Status", tones={"held": "bad", "confirmed": "good", "rejected": "warn"})


class AlarmTable(Table):
    row_type = Alarm
    whose = for_staff()

    raised_at = columns.MomentColumn("Raised")
    kind = columns.Column("Alarm", css="phrase")
    cause = columns.Column("Cause", css="prose wide-only", orderable=False)
    status = columns.BadgeColumn(
        "Status",
        orderable=False,
        tones={"Not answered": "bad", "Cleared, not answered": "warn", "Answered": "warn", "Cleared": "good"},
    )
    outcome = columns.Column("What followed", css="prose wide-only", orderable=False)


class InputTable(Table):
    row_type = Input
    whose = for_staff()

    name = columns.Column("Input")
    as_of = columns.MomentColumn("As of")
    age_seconds = columns.CountColumn("Age in seconds")
    note = columns.Column("Note")
    is_at_fault = columns.FlagColumn("Stale or implausible")
    cause = columns.Column("Cause")


class ShareTable(Table):
    row_type = LoadShare
    whose = for_staff()

    organisation = columns.Column("Distribution owner", accessor="organisation__name")
    mw = columns.PowerColumn("Firm load (MW)")
    opportunity_mw = columns.PowerColumn("Other opportunity service (MW)")

    def render_organisation(self, value: str, record: LoadShare) -> str:
        """Return the owner's name and its reference, which the forms for a share and a directive ask for."""
        return format_html('{} <span class="muted">{}</span>', value, record.organisation.reference)

    def value_organisation(self, value: str) -> str:
        return value


class RoundTable(Table):
    row_type = Round
    whose = PUBLIC
    annotated = ("end_at",)

    start_at = columns.MomentColumn("From", order_by="minute")
    end_at = columns.MomentColumn("Until", orderable=False)
    price = columns.MoneyColumn("Marginal price ($/MWh)")
    demand_mw = columns.PowerColumn("Demand (MW)")
    state = columns.BadgeColumn(tones={"normal": "good", "surplus": "warn", "shortfall": "bad"})
    shed_mw = columns.PowerColumn("Load shed (MW)")


class ForecastTable(Table):
    row_type = Forecast
    whose = PUBLIC

    hour = columns.IntervalColumn("Hour")
    price = columns.MoneyColumn("Forecast price ($/MWh)")
    demand_mw = columns.PowerColumn("Forecast demand (MW)")
    published_at = columns.MomentColumn("Published")

from contextlib import suppress
from datetime import datetime, timedelta

from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.jobs.schedules import periodic
from iso_core.loads.hooks import stored_ids
from iso_core.loads.kinds import Kind, register_kind
from markets.dispatch.shedding import opportunity_services
from settlement.claims.ancillary import ancillary_cost_changed, tariff_recovers
from settlement.statements.checks import CODE_TABLES
from settlement.tariff.ancillary import bill_again, can_recover
from settlement.tariff.models import Arrangement, Service
from settlement.tariff.operations.services import apply_changes
from settlement.tariff.opportunity import recallable_services
from settlement.tariff.previews import draft_totals
from settlement.tariff.statements import run_tariff_calendar, unissued_periods
from settlement.tariff.unserved import queue_unserved
from settlement.tariff.workflows import TARIFF_STAFF

for name, title, layout, loader in (
    (
        "services",
        "System access services",
        "point, participant, rate, contract_mw, substation_fraction, psc, loss_factor_percent, start_date",
        "load_services",
    ),
    ("point-readings", "15-minute readings", "point, date, he, quarter, mwh, mvarh", "load_point_readings"),
    ("tariff-costs", "Hourly tariff costs", "date, he, reserve_cost, rainbow_mw, rainbow_cost", "load_costs"),
):
    register_kind(Kind(name, title, layout, TARIFF_STAFF, f"settlement.tariff.loading.{loader}"))
stored_ids.register(
    lambda: Service.objects.values_list("point", flat=True).union(Arrangement.objects.values_list("point"))
)
tariff_recovers.register(can_recover)
ancillary_cost_changed.register(bill_again)
opportunity_services.register(recallable_services)
CODE_TABLES.append("settlement.tariff.rules.schedule.COMPONENTS")
periodic("run the tariff calendar", every=timedelta(minutes=10))(run_tariff_calendar)
periodic("look for unserved interchange", every=timedelta(hours=1))(queue_unserved)
periodic("apply capacity changes", every=timedelta(hours=1))(apply_changes)


@periodic("draft statements of account", every=timedelta(minutes=5))
def _draft_ahead(*, now: datetime) -> None:
    """So that the Billing page does not keep its first visitor waiting."""
    for period in unissued_periods(local_date(now)):
        with suppress(Refusal):  # the page says why
            draft_totals(period, local_date(now))

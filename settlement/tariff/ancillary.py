"""The tariff's answers to the hooks of claims for cancelled outages (306.5(12))."""

from datetime import datetime

from iso_core.installation.queries import first_period
from iso_core.intervals import Period, periods_of
from settlement.statements.models import Issue, Kind
from settlement.tariff.models import Recalculation
from settlement.tariff.register import Register
from settlement.tariff.rules.terms import DEMAND_RATES


def _demand_customers(period: Period) -> set[int]:
    return {each.customer for each in Register().terms(period) if each.rate in DEMAND_RATES}


def can_recover(hours: range) -> bool:
    """Return whether every month of some hours is billed here, and has a demand service to bear a cost."""
    first = first_period()
    return all(period >= (first or period) and _demand_customers(period) for period in periods_of(hours))


def bill_again(now: datetime, hours: range) -> None:
    """Have each month of some hours that is past its final basis billed again, for every demand customer."""
    for period in periods_of(hours):
        if Issue.objects.filter(kind=Kind.TARIFF, period__in=[period, period.shifted(4)]).count() == 2:
            for customer in sorted(_demand_customers(period)):
                Recalculation.objects.get_or_create(organisation_id=customer, period=period, is_done=False)

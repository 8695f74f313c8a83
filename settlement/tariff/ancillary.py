"""The tariff's answers to the hooks of claims for cancelled outages (306.5(12))."""

from datetime import datetime

from iso_core.installation.queries import first_period
from iso_core.intervals import Period, periods_of
from settlement.statements.models import Issue, Kind
from settlement.tariff.models import Recalculation
from settlement.tariff.register import Register
from settlement.tariff.rules.terms import DEMAND_RATES, ServiceTerms


def _demand_services(period: Period) -> list[ServiceTerms]:
    return [each for each in Register().terms(period) if each.rate in DEMAND_RATES]


def _is_billed_here(period: Period) -> bool:
    """Return whether a month has, or is to have, statements of account. With no first period, some are passed over."""
    if first := first_period():
        return period >= first
    issued = Issue.objects.filter(kind=Kind.TARIFF, period__gte=period)
    return issued.filter(period=period).exists() or not issued.exists()


def can_recover(hours: range) -> bool:
    """Return whether every one of some hours is billed here, and has a demand service to bear a cost."""
    periods = periods_of(hours)
    spans = {span[:2] for period in periods for each in _demand_services(period) for span in each.loss_factors}
    is_served = all(any(start <= hour < stop for start, stop in spans) for hour in hours)
    return is_served and all(map(_is_billed_here, periods))


def bill_again(now: datetime, hours: range) -> None:
    """Have each month of some hours that has been billed corrected for every demand customer, by however little."""
    billed = Issue.objects.filter(kind=Kind.TARIFF, period__in=periods_of(hours))
    for period in billed.values_list("period", flat=True):
        for customer in sorted({each.customer for each in _demand_services(period)}):
            Recalculation.objects.get_or_create(organisation_id=customer, period=period, is_done=False)

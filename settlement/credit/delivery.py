"""What an organisation has delivered toward a demand for security (103.3(7)(4))."""

from datetime import datetime
from decimal import Decimal

from iso_core.business_days.queries import close_of_business
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.credit.cover import Counted, Cover
from settlement.credit.models import CreditLimit, Security, SecurityDemand


def counted_for(now: datetime, organisation_id: int) -> list[Counted]:
    """Return each of an organisation's limits and securities, with what it counts for."""
    return Cover(local_date(now)).counted[organisation_id]


def total(counted: list[Counted]) -> Decimal:
    """Return the cover that some limits and securities give."""
    return sum((each.amount for each in counted), ZERO)


def assessed_credit(counted: list[Counted]) -> Decimal:
    """Return the part of cover that the ISO's assessment decides: limits, less what it has cut from guarantees."""
    limits = [each for each in counted if isinstance(each.case, CreditLimit)]
    guarantees = [
        each
        for each in counted
        if isinstance(each.case, Security) and each.case.rated_id and not each.case.dishonoured_date
    ]
    return total(limits) + total(guarantees) - sum((each.case.amount for each in guarantees), ZERO)


def _at_the_deadline(now: datetime, case: SecurityDemand) -> list[Counted]:
    """Return the cover for a demand, without what was submitted after its deadline and with what expired after it."""
    today = local_date(now)
    due_date = case.due_date or today
    counted = Cover(min(today, due_date), with_expired=due_date < today).counted[case.organisation_id]
    due_at = close_of_business(due_date)
    return [each for each in counted if isinstance(each.case, CreditLimit) or each.case.opened_at <= due_at]


def was_accepted_in_time(now: datetime, case: SecurityDemand) -> bool:
    """Return whether the ISO has accepted enough of what was delivered by the deadline."""
    return case.cover_needed is not None and total(_at_the_deadline(now, case)) >= case.cover_needed


def was_in_time(now: datetime, case: SecurityDemand) -> bool:
    """Return whether enough was delivered by the deadline, even if the ISO has yet to accept it.

    Security is delivered when it is submitted, and an increase when it is asked for.
    """
    if case.cover_needed is None:
        return False
    due_at, counted = close_of_business(case.due_date or local_date(now)), _at_the_deadline(now, case)
    delivered = total(counted)
    counts_for = {each.case.pk: each.amount for each in counted}
    for security in Security.objects.filter(organisation=case.organisation, state__in=("submitted", "amending")):
        if security.state == "submitted":
            delivered += security.amount if security.opened_at <= due_at else ZERO
        elif not security.events.filter(move="amend", at__gt=due_at).exists():
            # An amendment makes a lapsed letter of credit good again, but not cash that bounced or a weak guarantor.
            before = security.amount if security.is_cash or security.rated_id else counts_for.get(security.pk, ZERO)
            delivered += max((security.new_amount or ZERO) - before, ZERO)
    return delivered >= case.cover_needed

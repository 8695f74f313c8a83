"""What an organisation has delivered toward a demand for security (103.3(7)(4))."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Q

from iso_core.business_days.queries import close_of_business
from iso_core.cases.models import Event
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.credit.cover import Counted, Cover
from settlement.credit.models import CreditLimit, Security, SecurityDemand
from settlement.ledger.models import Payment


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


def was_met_after_all(now: datetime, case: SecurityDemand) -> bool:
    """Return whether a demand is in default only because cash that came in time was not then on its security.

    It is not, if anything has been paid in, amended or granted since the deadline, as that may be what covers it.
    """
    if case.cover_needed is None or case.due_date is None:
        return False
    due_at = close_of_business(case.due_date)
    securities = Security.objects.filter(organisation=case.organisation)
    receipts = Payment.objects.filter(held_for__in=securities.filter(opened_at__lte=due_at).values("number"))
    moves = set(case.events.values_list("move", flat=True))
    if "reopen" not in moves or receipts.filter(date__gt=case.due_date).exists():
        return False
    entered_since = receipts.filter(status=Payment.Status.STANDING, journals__posted_at__gt=due_at)
    if ("miss" in moves or case.closed_at) and not entered_since.exists():
        return False
    raised = Q(case__in=securities, move="amend")
    raised |= Q(case__in=CreditLimit.objects.filter(organisation=case.organisation), move="grant")
    return not Event.objects.filter(raised, at__gt=due_at).exists() and was_in_time(now, case)

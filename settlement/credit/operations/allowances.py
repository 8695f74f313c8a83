"""Keeping a demand to the amount demanded, when the ISO itself takes cover away. The caller holds the credit lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal

from django.db.models import Q, QuerySet

from iso_core.audit.operations import change
from iso_core.cases.operations import post_message
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money
from settlement.credit.delivery import assessed_credit, counted_for, total
from settlement.credit.models import Security, SecurityDemand
from settlement.credit.workflows import OUTSTANDING

_REASSESSMENT = "credit"  # among a demand's allowances, whose other keys are the numbers of securities


def _outstanding(organisation_id: int) -> QuerySet[SecurityDemand]:
    own = SecurityDemand.objects.filter(organisation=organisation_id, state__in=OUTSTANDING)
    return own.exclude(cover_needed=None).order_by("id")


def _allowed(case: SecurityDemand, key: str) -> Decimal:
    return Decimal(case.allowances.get(key, ZERO))


def _allow(now: datetime, case: SecurityDemand, key: str, amount: Decimal, why: str) -> None:
    """Set how much less cover a demand needs for one cause."""
    if more := amount - _allowed(case, key):
        change(
            case,
            allowances={**case.allowances, key: str(amount)},
            cover_needed=case.cover_needed - more,
            cover_before=None if case.cover_before is None else case.cover_before - more,
        )
        note = f"{why} The amount demanded is the same, so the cover needed is now {format_money(case.cover_needed)}."
        post_message(actor=SCHEDULER, now=now, case=case, note=note)


@contextmanager
def allowing_for_drawing(now: datetime, security: Security) -> Iterator[None]:
    """Lower the cover that outstanding demands need by the cover that the block draws from a security."""
    whose = security.organisation_id
    demands = list(_outstanding(whose).values_list("pk", flat=True))
    before = total(counted_for(now, whose)) if demands else ZERO
    yield
    if demands and (drawn := before - total(counted_for(now, whose))) > 0:
        for case in _outstanding(whose).filter(pk__in=demands):
            _allow(now, case, security.number, _allowed(case, security.number) + drawn, f"The ISO drew on {security}.")


def undo_allowance(now: datetime, security: Security, amount: Decimal) -> None:
    """Take back what outstanding demands were allowed for a drawing, an amount of which is undone."""
    for case in _outstanding(security.organisation_id):
        left = max(_allowed(case, security.number) - amount, ZERO)
        _allow(now, case, security.number, left, f"A drawing on {security} was undone.")


def allow_for_reassessment(now: datetime, organisation_id: int) -> None:
    """Lower the cover that each outstanding demand needs by what the ISO has cut from credit since it was sent."""
    if demands := list(_outstanding(organisation_id).exclude(credit_before=None)):
        credit = assessed_credit(counted_for(now, organisation_id))
        for case in demands:
            cut = max(case.credit_before - credit, ZERO)
            _allow(now, case, _REASSESSMENT, cut, "What unsecured credit or a guarantee counts for has changed.")


def restack(now: datetime, ended: SecurityDemand) -> None:
    """Stop later demands from being on top of one that has ended without its security."""
    if ended.cover_needed is not None:
        for case in _in_turn(ended.organisation_id).filter(cover_needed__gt=ended.cover_needed):
            _lower(now, case, f"It is no longer on top of {ended}")


def order_by_due_date(now: datetime, moved: SecurityDemand) -> None:
    """Keep each demand from being on top of one that is due later, once one has been sent or extended.

    The two change places, so together they ask for as much as before.
    """
    if moved.cover_needed is None:
        return
    demands = _in_turn(moved.organisation_id)
    for case in demands.filter(_due_before(moved), cover_needed__gt=moved.cover_needed):
        _put_first(now, case, [moved])
    _put_first(now, moved, list(demands.exclude(_due_before(moved)).filter(cover_needed__lt=moved.cover_needed)))


def _in_turn(organisation_id: int) -> QuerySet[SecurityDemand]:
    return _outstanding(organisation_id).order_by("due_date", "id")


def _due_before(case: SecurityDemand) -> Q:
    return Q(due_date__lt=case.due_date) | Q(due_date=case.due_date, pk__lt=case.pk)


def _put_first(now: datetime, case: SecurityDemand, beneath: list[SecurityDemand]) -> None:
    """Put on top of a demand those that were beneath it."""
    top = case.cover_needed
    if beneath and _lower(now, case, f"It is due before {', '.join(map(str, beneath))}"):
        for each in beneath:
            _need(now, each, min(each.cover_needed + case.amount, top), f"It is due after {case}, and on top of it")


def _lower(now: datetime, case: SecurityDemand, why: str) -> bool:
    """Leave a demand on top of only those that are due before it, and return whether it then needs less."""
    if case.cover_before is None:
        return False
    cover = total(counted_for(now, case.organisation_id))
    own = SecurityDemand.objects.filter(organisation=case.organisation_id).exclude(cover_needed=None)
    delivered = own.filter(state="met", closed_at__gte=case.opened_at, cover_needed__lte=cover)
    beneath = (own.filter(state__in=OUTSTANDING) | delivered).filter(_due_before(case))
    needed = max([case.cover_before, *beneath.values_list("cover_needed", flat=True)]) + case.amount
    if is_less := bool(needed < case.cover_needed):
        _need(now, case, needed, why)
    return is_less


def _need(now: datetime, case: SecurityDemand, cover: Decimal, why: str) -> None:
    change(case, cover_needed=cover)
    post_message(actor=SCHEDULER, now=now, case=case, note=f"{why}, so the cover needed is now {format_money(cover)}.")

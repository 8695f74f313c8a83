"""Keeping a demand to the amount demanded, when the ISO itself takes cover away. The caller holds the credit lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet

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
    cover = total(counted_for(now, ended.organisation_id))
    later = (
        _outstanding(ended.organisation_id).exclude(ground=SecurityDemand.Ground.SHORTFALL).exclude(cover_before=None)
    )
    own = SecurityDemand.objects.filter(organisation=ended.organisation_id).exclude(cover_needed=None)
    for case in later.filter(cover_needed__gt=ended.cover_needed) if ended.cover_needed is not None else ():
        delivered = own.filter(state="met", closed_at__gte=case.opened_at, cover_needed__lte=cover)
        beneath = (own.filter(state__in=OUTSTANDING) | delivered).filter(pk__lt=case.pk)
        needed = max([case.cover_before, *beneath.values_list("cover_needed", flat=True)]) + case.amount
        if needed < case.cover_needed:
            change(case, cover_needed=needed)
            note = f"It is no longer on top of {ended}, so the cover needed is now {format_money(needed)}."
            post_message(actor=SCHEDULER, now=now, case=case, note=note)

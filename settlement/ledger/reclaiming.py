"""Undoing the refunds that were only possible because staff had put a receipt on an account by mistake."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.ledger import rules
from settlement.ledger.applying import apply_receipts, debts_and_money
from settlement.ledger.models import Account, OpenItem, Payment, Refund
from settlement.ledger.queries import standing_parts
from settlement.ledger.refunds import undo_mistaken_refund


@contextmanager
def reclaiming_refunds(actor: Actor, now: datetime, payment: Payment) -> Iterator[None]:
    """Run the whole of a correction of a receipt, and then undo what it shows to have been refunded in error.

    What the debts lacked already, as after a bounce, is not this mistake's doing. The caller holds the ledger's lock.
    """
    before = {whose: _needed(whose) for whose in _accounts_of(_with_parts(payment))}
    yield
    for whose, already in before.items():
        for (receipt, item), needed in _needed(whose).items():
            if (amount := needed - already.get((receipt, item), ZERO)) > 0:
                undo_mistaken_refund(actor, now, Payment.objects.get(pk=receipt), OpenItem.objects.get(pk=item), amount)
                apply_receipts(now, whose, local_date(now))
                payment.refresh_from_db()


def refunds_resting_on(payment: Payment) -> dict[OpenItem, Decimal]:
    """Return how much of other receipts' refunds would be undone if all of a receipt proved to be a mistake."""
    receipts, found = _with_parts(payment), {}
    for whose in _accounts_of(receipts):
        already = _needed(whose)
        for (receipt, item), needed in _needed(whose, without={each.pk for each in receipts}).items():
            if (amount := needed - already.get((receipt, item), ZERO)) > 0:
                found[OpenItem.objects.get(pk=item)] = amount
    return found


def _with_parts(payment: Payment) -> list[Payment]:
    return [payment, *standing_parts(payment)] if payment.amount > 0 else []


def _accounts_of(receipts: list[Payment]) -> list[Organisation]:
    return list(dict.fromkeys(each.organisation for each in receipts if each.organisation))


def _needed(organisation: Organisation, without: Collection[int] = ()) -> dict[tuple[int, int], Decimal]:
    """Return how much of each of an account's refunds its debts need, by the keys of the receipt and the refund.

    `without` has the keys of receipts to leave out. A refund stands as far as money that has since bounced covered it.
    """
    own = Refund.objects.filter(payment__organisation=organisation, payment__status=Payment.Status.STANDING)
    standing = own.exclude(payment__in=without).values_list("payment", "item").annotate(net=Sum("amount"))
    if not (refunds := list(standing.filter(net__gt=0).order_by("payment__date", "payment", "-item"))):
        return {}
    debts, money = debts_and_money(organisation)
    money = [each for each in money if each.key not in without]
    needed, returned = rules.needed_of_refunds(debts, money, refunds), _returned(organisation)
    for receipt, item in needed if returned else ():
        day = OpenItem.objects.get(pk=item).billed_date or date.min
        if bounced := [each for each, returned_date in returned if each.date <= day < returned_date]:
            then = [*bounced, *(each for each in money if each.date <= day)]
            needed_then = rules.needed_of_refunds(debts, then, refunds)
            needed[receipt, item] = min(needed[receipt, item], needed_then[receipt, item])
    return needed


def _returned(organisation: Organisation) -> list[tuple[rules.Money, date]]:
    """Return each receipt that bounced off an account, with the day on which that was entered."""
    found = []
    for each in Payment.objects.filter(organisation=organisation, status=Payment.Status.RETURNED, amount__gt=0):
        taken_off = each.journals.order_by("id").last()
        if taken_off and taken_off.postings.filter(account=Account.PARTICIPANTS).exists():  # a deposit paid no debts
            found.append((rules.Money(each.pk, each.date, each.amount), local_date(taken_off.posted_at)))
    return found

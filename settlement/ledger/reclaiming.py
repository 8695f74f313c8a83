"""Undoing the refunds that were only possible because staff had put a receipt on an account by mistake."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.ledger import rules
from settlement.ledger.applying import apply_receipts, debts_and_money
from settlement.ledger.models import OpenItem, Payment, Refund
from settlement.ledger.queries import standing_parts
from settlement.ledger.refunds import undo_mistaken_refund


@contextmanager
def reclaiming_refunds(actor: Actor, now: datetime, payment: Payment) -> Iterator[None]:
    """Run the whole of a correction of a receipt, and then undo what it shows to have been refunded in error.

    What the debts lacked already, as after a bounce, is not this mistake's doing. The caller holds the ledger's lock.
    """
    receipts = (payment, *standing_parts(payment)) if payment.amount > 0 else ()
    before = {whose: _needed(whose) for whose in dict.fromkeys(each.organisation for each in receipts) if whose}
    yield
    for whose, already in before.items():
        for (receipt, item), needed in _needed(whose).items():
            if (amount := needed - already.get((receipt, item), ZERO)) > 0:
                undo_mistaken_refund(actor, now, Payment.objects.get(pk=receipt), OpenItem.objects.get(pk=item), amount)
                apply_receipts(now, whose, local_date(now))
                payment.refresh_from_db()


def _needed(organisation: Organisation) -> dict[tuple[int, int], Decimal]:
    """Return how much of each of an account's refunds its debts need, by the keys of the receipt and the refund."""
    own = Refund.objects.filter(payment__organisation=organisation, payment__status=Payment.Status.STANDING)
    standing = own.values_list("payment", "item").annotate(net=Sum("amount")).filter(net__gt=0)
    refunds = list(standing.order_by("payment__date", "payment", "-item"))
    return rules.needed_of_refunds(*debts_and_money(organisation), refunds) if refunds else {}

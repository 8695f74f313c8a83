"""Knowing an issuer's wire that was posted as an ordinary receipt before its security was realised."""

from decimal import Decimal

from django.db.models import Min, Q, QuerySet

from iso_core.money import ZERO
from settlement.credit.models import Security
from settlement.defaults.models import PaymentDefault
from settlement.defaults.queries import debts_of
from settlement.ledger.models import Payment
from settlement.ledger.naming import account_id
from settlement.ledger.rules import could_be_fee, is_close_name, named_in


def possible_wires(case: PaymentDefault) -> QuerySet[Payment]:
    """Return the receipts since a default's first due date that are unmatched or on the debtor's account.

    One that is split counts only if that is so of every part, and none is a deposit or fee.
    """
    is_free = (Q(organisation=None) | Q(organisation=case.organisation)) & Q(held_for="")
    taken = Payment.objects.filter(kind=Payment.Kind.PART, status=Payment.Status.STANDING).exclude(is_free)
    return _receipts_since_due(case).filter(is_free).exclude(followers__in=taken)


def likely_wires(case: PaymentDefault, security: Security, most: Decimal, amount: Decimal) -> list[Payment]:
    """Return the receipts that may be the money for a drawing of `amount`, on a security that has `most` left.

    Each names the security or is from its issuer, or else is for that amount. One from a stranger counts if it is for
    anything from the bare debts up, less a fee, since it was asked for on an earlier day.
    """
    least = min(amount, sum((debt.item.outstanding for debt in debts_of(case)), ZERO)) or amount
    possible = set(possible_wires(case))

    def is_likely(receipt: Payment) -> bool:
        if named_in(f"{receipt} {receipt.memo}", [security.number, security.reference]):
            return True
        if receipt not in possible:
            return False
        if receipt.amount in (amount, most) or is_close_name(receipt.payer, security.issuer):
            return True
        is_near = least <= receipt.amount <= amount or could_be_fee(least - receipt.amount, least)
        return is_near and not is_debtors(receipt.payer)

    def is_debtors(payer: str) -> bool:
        return is_close_name(payer, case.organisation.name) or payer.strip().upper() == account_id(case.organisation)

    return list(filter(is_likely, _receipts_since_due(case)))


def _receipts_since_due(case: PaymentDefault) -> QuerySet[Payment]:
    first = case.debts.aggregate(first=Min("item__due_date"))["first"] or case.item.due_date
    standing = Payment.objects.filter(status__in=[Payment.Status.STANDING, Payment.Status.SPLIT], held_for="")
    return standing.filter(kind=Payment.Kind.RECEIPT, date__gte=first).order_by("date", "id")

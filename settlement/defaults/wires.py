"""Knowing an issuer's wire that was posted as an ordinary receipt before its security was realised."""

from datetime import date
from decimal import Decimal

from django.db.models import Min, Q, QuerySet

from iso_core.cases.models import Case
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.models import Security
from settlement.defaults.models import PaymentDefault
from settlement.defaults.queries import debts_of
from settlement.ledger.models import Payment
from settlement.ledger.naming import account_id
from settlement.ledger.rules import could_be_fee, is_close_name, named_in

ADVICE = "If the issuer's wire has come, choose it as the receipt. If not, say that this is other money."


def possible_wires(case: PaymentDefault) -> QuerySet[Payment]:
    """Return the receipts since a default's first due date that are unmatched or on the debtor's account.

    One that is split counts only if that is so of every part, and none is a deposit or fee.
    """
    return _free(_receipts_since_due(case), case)


def free_receipts(case: Case) -> QuerySet[Payment]:
    """Return the receipts since any case was opened that could be an issuer's wire for its organisation."""
    return _free(_receipts_since(local_date(case.opened_at)), case)


def wires_like(case: Case, security: Security, amount: Decimal) -> list[Payment]:
    """Return the receipts since a case was opened that name a security, are from its issuer or are for an amount."""
    free = set(free_receipts(case))
    return [
        each
        for each in _receipts_since(local_date(case.opened_at))
        if named_in(f"{each} {each.memo}", [security.number, security.reference])
        or (each in free and (each.amount == amount or is_close_name(each.payer, security.issuer)))
    ]


def check_wire(security: Security, most: Decimal, receipt: Payment, possible: QuerySet[Payment]) -> None:
    """Refuse unless a receipt is one of those `possible`, and can be the money from a security with `most` left."""
    if security.is_cash:
        raise Conflict(f"{security} is cash, so no issuer pays on it. Have settlement staff move {receipt} to it.")
    if not possible.filter(pk=receipt.pk).exists():
        raise Conflict(f"{receipt} is not a receipt since the default that is unmatched or on the debtor's account.")
    receipt.refresh_from_db()
    if receipt.amount > most:
        raise Refusal(f"{receipt} is more than the {format_money(most)} that is left of {security}.", code="too_much")


def _free(receipts: QuerySet[Payment], case: Case) -> QuerySet[Payment]:
    is_free = (Q(organisation=None) | Q(organisation=case.organisation)) & Q(held_for="")
    taken = Payment.objects.filter(kind=Payment.Kind.PART, status=Payment.Status.STANDING).exclude(is_free)
    return receipts.filter(is_free).exclude(followers__in=taken)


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
    return _receipts_since(case.debts.aggregate(first=Min("item__due_date"))["first"] or case.item.due_date)


def _receipts_since(first: date) -> QuerySet[Payment]:
    standing = Payment.objects.filter(status__in=[Payment.Status.STANDING, Payment.Status.SPLIT], held_for="")
    return standing.filter(kind=Payment.Kind.RECEIPT, date__gte=first).order_by("date", "id")

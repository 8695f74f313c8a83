"""What has been paid on a debt. A write-off is never a payment."""

from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum

from iso_core.accounts.models import Organisation
from iso_core.cases.models import Event
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.credit.models import Deposit, Security
from settlement.credit.workflows import HELD
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.ledger.models import Allocation, OpenItem, Payment
from settlement.ledger.queries import collateral_by_security, total_of


def debts_of(case: PaymentDefault) -> list[DefaultedDebt]:
    """Return a default's debts as they now stand, the earliest due first."""
    return list(case.debts.select_related("item").order_by("item__due_date", "id"))


def money_toward(item: OpenItem) -> QuerySet[Allocation]:
    """Return a debt's allocations, but for those of write-offs."""
    return item.allocations.exclude(payment__kind=Payment.Kind.WRITE_OFF)


def money_by_day(item: OpenItem) -> dict[date, Decimal]:
    """Return what was paid on a debt each day."""
    return dict(money_toward(item).values_list("payment__date").annotate(net=Sum("amount")).exclude(net=0))


def unpaid(item: OpenItem) -> Decimal:
    """Return what has not been paid of a debt, whether it is outstanding or written off."""
    return item.amount - total_of(money_toward(item))


def unpaid_after(item: OpenItem, day: date) -> Decimal:
    """Return what had not been paid of a debt by the end of a day."""
    return item.amount - total_of(money_toward(item).filter(payment__date__lte=day))


def had_grounds(case: PaymentDefault, day: date) -> bool:
    """Return whether a default had a missed debt on a day, going by the payments as they are now known.

    A debt that had been paid when staff closed its default is no ground for anything done after that.
    """
    closings = Event.objects.filter(case__in=case.debts.values("item__default"), move="close")
    closed = max((each for event in closings if (each := local_date(event.at)) < day), default=date.min)
    due = case.debts.filter(is_charges=False, item__due_date__lte=day).select_related("item")
    return any(unpaid_after(debt.item, closed) for debt in due.exclude(status=DefaultedDebt.Status.ON_TIME))


def securities_held(organisation: Organisation, *others: Organisation) -> dict[Security, Decimal]:
    """Return what the ISO has of each security, with any cash that has come for one that it has yet to accept."""
    owners = [organisation, *others]
    own = Security.objects.filter(organisation__in=owners).select_related("organisation").order_by("id")
    cash = collateral_by_security(*owners)
    return {
        each: amount
        for each in own.prefetch_related(Deposit.lookup())
        if (amount := cash.get(each.number) or _outside_the_ledger(each))
    }


def securities_to_draw(organisation: Organisation, *others: Organisation) -> dict[Security, Decimal]:
    """Return how much can be drawn from each security. Cash can still be drawn after its expiry date."""
    held = securities_held(organisation, *others)
    return {each: amount for each, amount in held.items() if each.state in (*HELD, "expired")}


def _outside_the_ledger(security: Security) -> Decimal:
    """Return what an issuer must pay on a security, or the cash for it that reached the bank before the ledger did."""
    if security.state not in HELD:
        return ZERO
    if not security.is_cash:
        return security.amount
    deposit = Deposit.of(security)
    return min(deposit.counted, deposit.earlier) if deposit else ZERO

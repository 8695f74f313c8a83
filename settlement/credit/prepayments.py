"""Which receipts answer a demand for payment in advance (103.3(8)(4) and (5), and 103.4(24))."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, Q, QuerySet, Sum

from iso_core.accounts.models import Organisation
from iso_core.intervals import local_date
from iso_core.money import ZERO
from settlement.credit.models import SecurityDemand
from settlement.credit.workflows import ENDED_IN_DEFAULT, OUTSTANDING
from settlement.ledger.models import Payment
from settlement.ledger.rules import named_in, possible_numbers


@dataclass
class _Advance:
    """What a receipt paid in advance, and has not yet been counted toward a demand."""

    date: date
    amount: Decimal
    names: list[str]  # the demands that its memo names


def followed_prepayments() -> QuerySet[SecurityDemand]:
    """Return the demands for prepayment whose standing a receipt, or its correction, can still change."""
    return SecurityDemand.objects.filter(is_prepayment=True, state__in=(*OUTSTANDING, "met", *ENDED_IN_DEFAULT))


def prepayment_dates(organisation: Organisation) -> dict[SecurityDemand, date | None]:
    """Return the date of the receipt that completes each of an organisation's demands for prepayment, if one does.

    Money counts once, toward the demand that it names or else the earliest that had been made by its date. One that
    ended in default takes no money unless it was paid in full in time after all.
    """
    demands = list(followed_prepayments().filter(organisation=organisation).order_by("id"))
    dates = _dates(organisation, demands)
    claiming = [each for each in demands if dates[each] or each.state not in ENDED_IN_DEFAULT]
    return dates if claiming == demands else _dates(organisation, claiming)


def _dates(organisation: Organisation, demands: Sequence[SecurityDemand]) -> dict[SecurityDemand, date | None]:
    advances = _advances(organisation, demands) if demands else []
    return {demand: _take_for(demand, advances) for demand in demands}


def _take_for(demand: SecurityDemand, advances: list[_Advance]) -> date | None:
    last = date.max
    if demand.state in ENDED_IN_DEFAULT:
        last = demand.due_date or date.min
    elif demand.closed_at and not demand.prepaid_date:  # staff recorded it as met, so it has no claim on later money
        last = local_date(demand.closed_at)
    left = demand.amount
    for each in advances:
        if local_date(demand.opened_at) <= each.date <= last and (not each.names or demand.number in each.names):
            taken = min(left, each.amount)
            each.amount, left = each.amount - taken, left - taken
            if not left:
                return each.date
    return None


def _advances(organisation: Organisation, demands: Sequence[SecurityDemand]) -> list[_Advance]:
    """Return what each receipt since the first demand paid in advance, in the order of their dates.

    That is what was left after the debts of its day. A receipt that names a demand, or is for exactly its amount and
    is not a debt's, counts whole, because the ISO may put a prepayment toward any debt (103.4(24)(2)).
    """
    existing = Q(allocations__item__billed_date__lte=F("date"))
    receipts = Payment.objects.filter(
        organisation=organisation,
        kind__in=Payment.RECEIPTS,
        status=Payment.Status.STANDING,
        held_for="",
        date__gte=local_date(demands[0].opened_at),
    ).annotate(to_debts=Sum("allocations__amount", filter=existing, default=ZERO))
    advances, declared, left_over = [], ZERO, ZERO
    for receipt in receipts.order_by("date", "id"):
        names = named_in(receipt.memo, [each.number for each in demands])
        is_exact = any(each.amount == receipt.amount for each in demands) and not _is_for_a_debt(receipt)
        # The greater of two running totals, so that money which a prepayment displaced from a debt is not counted too.
        before = max(declared, left_over)
        declared += receipt.amount if names or is_exact else ZERO
        left_over += receipt.amount - receipt.to_debts
        advances.append(_Advance(receipt.date, max(declared, left_over) - before, names))
    return advances


def _is_for_a_debt(receipt: Payment) -> bool:
    named = possible_numbers(f"{receipt.pays} {receipt.memo}")
    paid = receipt.allocations.filter(item__billed_date__lte=receipt.date)
    return paid.filter(Q(item__reference__in=named) | Q(item__amount=receipt.amount)).exists()

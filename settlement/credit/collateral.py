"""What the ledger holds for cash securities and application fees, and what it is still to get."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.db.models import Case, F, Q, QuerySet, Sum, When
from django.db.models.functions import Greatest

from iso_core.money import ZERO, format_money
from settlement.credit.models import Deposit, Security
from settlement.ledger.hooks import Awaited
from settlement.ledger.models import Account, Posting, Revenue, subaccount


def collateral_postings() -> QuerySet[Posting]:
    """Return every posting to cash collateral."""
    return Posting.objects.filter(account=Account.COLLATERAL)


def _is_relied_on() -> Q:
    """Return `Deposit.is_relied_on` as a condition for the database."""
    return Q(is_stored=True) | ~Q(case__state__in=Deposit.UNACCEPTED) | Q(is_acknowledged=True)


def awaited_deposits(now: datetime) -> list[Awaited]:
    """Return the deposits and fees that are still to come. The ledger asks this for every receipt: it is one query."""
    asked = Greatest("case__application__fee", "case__security__amount", "case__security__new_amount")
    is_live = Q(case__closed_at=None) | (Q(case__kind="application") & _is_relied_on())
    short = Deposit.with_figures().filter(Q(found__gt=0) | (is_live & Q(held__lt=asked - F("earlier"))))
    return [_as_awaited(each) for each in short]


def _as_awaited(deposit: Deposit) -> Awaited:
    case = deposit.case
    return Awaited(
        case.organisation,
        case.number,
        deposit.title,
        deposit.found or deposit.awaited,
        subaccount(Account.REVENUE, Revenue.FEES) if deposit.is_fee else subaccount(Account.COLLATERAL, case.number),
        deposit.bank_reference,
        deposit.gst / deposit.amount if deposit.gst else ZERO,
    )


def missing_deposits() -> QuerySet[Deposit]:
    """Return the deposits and fees that the ISO has relied on, and that the ledger does not hold.

    They are those with something `Deposit.missing`, which is worked out here by the database.
    """
    unheld = Case(
        When(_is_relied_on() & Q(case__kind="application"), then=F("case__application__fee") - F("held")),
        When(_is_relied_on() & Q(case__closed_at=None), then=F("case__security__amount") - F("held")),
        default=ZERO,
    )
    spent = Greatest(F("realised") - F("realised_found"), ZERO) + F("ended")
    return Deposit.with_figures().alias(lacking=Greatest(unheld, ZERO) + spent).filter(lacking__gt=F("excused"))


def limits_on_cover() -> dict[int, Decimal]:
    """Return the most that each security whose deposit was undone can count for, by its key."""
    if not (undone := list(Deposit.objects.exclude(trusted=None).values_list("case", "case__number", "trusted"))):
        return {}
    posted = dict(collateral_postings().values_list("subaccount").annotate(Sum("amount")))
    return {case: (trusted or ZERO) - posted.get(number, ZERO) for case, number, trusted in undone}


def collateral_faults() -> Iterator[str]:
    """Yield a sentence for each disagreement between the ledger's collateral and the securities.

    A deposit that the ledger does not hold is not one. Those are listed for staff to find.
    """
    totals = collateral_postings().values_list("subaccount", "organisation", "organisation__name")
    securities = Security.objects.filter(form=Security.Form.CASH).select_related("organisation")
    by_number = {each.number: each for each in securities}
    for number, whose, name, total in totals.annotate(Sum("amount")).order_by("subaccount", "organisation"):
        if not (held := ZERO - total):
            continue
        holds = f"The ledger holds {format_money(held)} of collateral from {name} for {number or 'no security'}"
        if (security := by_number.get(number)) is None:
            yield f"{holds}, which is not a cash security." if number else f"{holds}."
        elif security.organisation_id != whose:
            yield f"{holds}, which belongs to {security.organisation}."
        elif held < 0:
            yield f"{holds}, which is less than nothing."
        elif security.closed_at:
            yield f"{holds}, which is {security.standing.label.lower()}."
        elif held > (most := max(security.amount, security.new_amount or ZERO)):
            yield f"{holds}, which is for only {format_money(most)}."

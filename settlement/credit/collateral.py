"""What the ledger holds for cash securities and application fees, and what it is still to get."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from iso_core.money import ZERO, format_money
from settlement.credit.models import Deposit, Security
from settlement.ledger.hooks import Awaited
from settlement.ledger.models import Account, Payment, Posting, Revenue, subaccount


def collateral_postings() -> QuerySet[Posting]:
    """Return every posting to cash collateral."""
    return Posting.objects.filter(account=Account.COLLATERAL)


def all_deposits() -> QuerySet[Deposit]:
    """Return the deposits and fees, each with its case."""
    related = ("case__organisation__participant", "case__security", "case__application")
    return Deposit.objects.select_related(*related).order_by("pk")


def held_by_case() -> dict[str, Decimal]:
    """Return what the ledger holds for each security and application, by its number."""
    fees = Payment.objects.filter(held_for__startswith="AP-").values_list("held_for").annotate(Sum("amount"))
    cash = collateral_postings().values_list("subaccount").annotate(Sum("amount"))
    return dict(fees) | {number: ZERO - total for number, total in cash}


def with_figures(rows: QuerySet[Deposit]) -> list[Deposit]:
    """Return some deposits with the ledger's figures already read, in a fixed number of queries."""
    if not (found := list(rows)):
        return []
    held, realised = held_by_case(), dict[str, Decimal]()
    for reference, amount in Deposit.realisations().values_list("reference", "amount"):
        number = reference.partition("/")[0]
        realised[number] = realised.get(number, ZERO) + amount
    for each in found:
        each.held, each.realised = held.get(each.case.number, ZERO), realised.get(each.case.number, ZERO)
    return found


def awaited_deposits(now: datetime) -> list[Awaited]:
    """Return the deposits and fees that are still to come. The ledger asks this for every receipt."""
    live = Deposit.objects.filter(Q(case__closed_at=None) | Q(case__kind="application") | Q(found__gt=0))
    amounts = ("case__application__fee", "case__security__amount", "case__security__new_amount")
    if not (rows := list(live.values_list("pk", "case__number", "found", "earlier", *amounts))):
        return []
    # Nearly all are paid, and are left out here so that their cases need not be read.
    held = held_by_case()
    short = [
        pk
        for pk, number, found, earlier, *asked in rows
        if found or max(each or ZERO for each in asked) > held.get(number, ZERO) + earlier
    ]
    deposits = list(all_deposits().filter(pk__in=short))
    for each in deposits:
        each.held = held.get(each.case.number, ZERO)
    return [_as_awaited(each) for each in deposits if each.found or each.awaited]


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
    """Return the deposits and fees that the ISO has relied on, and that the ledger does not hold."""
    return all_deposits().filter(pk__in=[each.pk for each in with_figures(all_deposits()) if each.missing])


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

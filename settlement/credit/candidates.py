"""The receipts that might be a deposit or fee which the ledger does not hold. A person chooses among them."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.models import Deposit
from settlement.ledger.applying import allocations_of
from settlement.ledger.hooks import reversal_blockers
from settlement.ledger.models import Payment
from settlement.ledger.rules import named_in, plain_name

NEARBY_DAYS = 10


@dataclass(frozen=True)
class Candidate:
    receipt: Payment
    why: str
    effect: str  # of moving it


def movable_receipts(deposit: Deposit) -> QuerySet[Payment]:
    """Return the receipts that are on the payer's account or unmatched, and are not held for any case."""
    whose = Q(organisation=None) | Q(organisation=deposit.case.organisation_id)
    standing = Payment.objects.filter(whose, kind__in=Payment.RECEIPTS, status=Payment.Status.STANDING, held_for="")
    return standing.order_by("date", "id")


def candidates_for(deposit: Deposit) -> list[Candidate]:
    """Return the receipts that there is some reason to take for a deposit, those with the most reasons first."""
    found = [(receipt, reasons) for receipt in movable_receipts(deposit) if (reasons := _reasons(deposit, receipt))]
    found.sort(key=lambda each: -len(each[1]))
    return [Candidate(receipt, " ".join(reasons), effect_of_moving(deposit, receipt)) for receipt, reasons in found]


def _reasons(deposit: Deposit, receipt: Payment) -> list[str]:
    case = deposit.case
    is_payers = receipt.organisation_id or plain_name(receipt.payer) == plain_name(case.organisation.name)
    is_near = abs((receipt.date - local_date(case.opened_at)).days) <= NEARBY_DAYS
    is_quoted = named_in(f"{receipt} {receipt.memo}", [deposit.bank_reference.strip()])
    clues = {
        f"Its memo names {case}.": named_in(receipt.memo, [case.number]),
        "It has the reference given on the case.": is_quoted,
        "It is for the same amount.": receipt.amount in (deposit.missing, deposit.amount, deposit.ended),
        f"It came from the payer within {NEARBY_DAYS} days of the case.": is_payers and is_near,
    }
    return [reason for reason, holds in clues.items() if holds]


def effect_of_moving(deposit: Deposit, receipt: Payment) -> str:
    """Return, in sentences, what moving a receipt to a deposit would do, or why it cannot be moved."""
    if receipt.amount > deposit.gap + deposit.spent:
        return "It is more than is missing, so split it first."
    paid = allocations_of(receipt)
    if blockers := [each for answer in reversal_blockers(receipt, list(paid)) for each in answer]:
        return " ".join(["It cannot be moved.", *blockers])
    effects = [
        f"{format_money(amount)} of {item}, due {item.due_date}, is owed again." for item, amount in paid.items()
    ]
    if receipt.organisation_id is None:
        effects.append("It leaves the unmatched receipts.")
    elif receipt.unapplied:
        effects.append(f"{format_money(receipt.unapplied)} is no longer a prepayment.")
    if receipt.set_aside:
        effects.append(f"Its refund of {format_money(receipt.set_aside)} is cancelled, or owed again if it was paid.")
    beyond = max(receipt.amount - deposit.gap, ZERO)
    if drawn := min(beyond, deposit.spent - deposit.ended):
        effects.append(f"{format_money(drawn)} that was realised stops being counted twice in the bank.")
    if beyond > drawn:
        effects.append(f"The ISO then owes back {format_money(beyond - drawn)}, which a payment run pays.")
    return " ".join(effects)

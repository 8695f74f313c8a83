"""An approved run's file: what it pays, and whether it may still be given out.

The first download fixes the file. It leaves out any payment that was cancelled, or has reached the bank, by then.
"""

from collections.abc import Iterable
from datetime import datetime

from iso_core.errors import Conflict
from iso_core.hooks import Hook
from iso_core.money import format_money
from iso_core.words import some_of
from settlement.ledger import refunds
from settlement.ledger.models import OpenItem
from settlement.ledger.queries import overdue_debts, standing_write_offs
from settlement.payouts.models import BankDetails, PaymentRun, Payout
from settlement.payouts.queries import payouts_of

# For each organisation, by its key, an unexplained bank line that may take back its money, or have paid it in error.
unexplained_debits: Hook[[], dict[int, str]] = Hook("unexplained_debits")


def payouts_in_file(run: PaymentRun) -> list[Payout]:
    """Return the payments that a run's file has, or would have if it were first downloaded now."""
    paid = payouts_of(run).exclude(payment=None).prefetch_related("items__item")
    return [each for each in paid if (each.was_in_file if run.downloaded_at else each.status == "approved")]


def objections(payouts: Iterable[Payout], now: datetime) -> dict[Payout, str]:
    """Return why each of some approved payments should no longer be made, leaving out those that still should."""
    found, payouts = {}, list(payouts)
    is_repayment = refunds.is_repayment()
    debts = OpenItem.objects.filter(organisation__in=[each.organisation_id for each in payouts], outstanding__gt=0)
    overdue = {each.organisation_id: each for each in overdue_debts(now).order_by("-due_date")}
    reclaimed = {each.organisation_id: each for each in debts.filter(is_repayment)}
    overpaid = {each.organisation_id: each for each in debts.filter(refunds.is_paid_in_error())}
    written_off = set(standing_write_offs().values_list("organisation", flat=True))
    doubts = {key: why for answer in (unexplained_debits() if payouts else []) for key, why in answer.items()}
    for payout in payouts:
        assert payout.details
        paid = OpenItem.objects.filter(pk__in=payout.items.filter(amount__gt=0).values("item"))
        if payout.details.status == BankDetails.Status.STOPPED:
            found[payout] = f"The bank details of {payout.payee} have been stopped."
        elif debt := overdue.get(payout.organisation_id):
            found[payout] = f"{payout.payee} is overdue on {debt}, by {format_money(debt.outstanding)}."
        elif payout.organisation_id in written_off:
            found[payout] = f"{payout.payee} has a debt that is written off."
        elif debt := overpaid.get(payout.organisation_id):
            found[payout] = f"{payout.payee} was paid {format_money(debt.outstanding)} in error, and owes it as {debt}."
        elif (debt := reclaimed.get(payout.organisation_id)) and paid.filter(is_repayment).exists():
            found[payout] = f"{payout.payee} would be repaid money that the ISO has reclaimed, as {debt}."
        elif doubt := doubts.get(payout.organisation_id):
            found[payout] = f"What {payout.payee} is owed is in doubt. {doubt}"
    return found


def check_file(run: PaymentRun, now: datetime) -> None:
    """Refuse unless every payment in an approved run's file is still to be made, and still right."""
    payouts = payouts_in_file(run)
    if not payouts:
        raise Conflict(f"{run} has nothing left to pay.")
    for payout in payouts:
        if payout.status in ("cancelled", "returned"):
            raise Conflict(f"{payout} was {payout.status}, so the payment file is withdrawn: it would pay it again.")
    if shown := [each.reference for each in payouts if each.status == "confirmed"]:
        raise Conflict(f"The bank has paid {some_of(shown)}, so it has the file. Sending it again could pay twice.")
    if wrong := objections(payouts, now):
        advice = (
            f"The downloaded file cannot change. If it was not sent, cancel {run}. If it was, call the bank."
            if run.downloaded_at
            else f"Cancel {some_of([each.reference for each in wrong])}, and the file will pay the rest."
        )
        raise Conflict(" ".join([*wrong.values(), advice]))

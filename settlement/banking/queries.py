from django.db.models import Count, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import for_staff
from settlement.banking.models import BankBalance, BankFile, BankLine
from settlement.ledger.models import Payment
from settlement.ledger.naming import account_name
from settlement.ledger.queries import BOOKKEEPERS

BANK = for_staff(*BOOKKEEPERS)
OPENING_FUNDS = "OPENING FUNDS"  # the reference of the entry for what the account held before the ledger began
VOID = Q(status=Payment.Status.VOIDED) | Q(status=Payment.Status.REVERSAL, origin__status=Payment.Status.VOIDED)


def lines(actor: Actor) -> QuerySet[BankLine]:
    """Return the bank's lines, newest first."""
    rows = BankLine.objects.select_related("file__load").prefetch_related("payments")
    return BANK.visible(actor, rows.order_by("-date", "-id"))


def files(actor: Actor) -> QuerySet[BankFile]:
    """Return the bank's files, newest first, each with its `line_count`."""
    return BANK.visible(
        actor, BankFile.objects.select_related("load").annotate(line_count=Count("lines")).order_by("-id")
    )


def balances(actor: Actor) -> QuerySet[BankBalance]:
    """Return every balance that was loaded or entered, newest first."""
    return BANK.visible(actor, BankBalance.objects.order_by("-date", "-id"))


def standing_balances() -> QuerySet[BankBalance]:
    """Return the balances that are not withdrawn, latest day first, and for each day the one that holds first."""
    return BankBalance.objects.filter(withdrawn_because="").order_by("-date", "-id")


def counted_lines() -> QuerySet[BankLine]:
    """Return the lines that stand for money of their own: all but duplicates and those that are struck out."""
    return BankLine.objects.exclude(status__in=[BankLine.Status.DUPLICATE, BankLine.Status.STRUCK])


def cash_payments() -> QuerySet[Payment]:
    """Return the ledger's rows that the bank should show."""
    rows = Payment.objects.filter(kind__in=Payment.CASH).exclude(VOID).exclude(reference=OPENING_FUNDS)
    return rows.select_related("organisation__participant", "origin").order_by("date", "id")


def uncleared_payments() -> QuerySet[Payment]:
    """Return the ledger's rows that no bank line has shown yet."""
    return cash_payments().filter(cleared_date=None)


def whose_payment(payment: Payment) -> str:
    """Return the name and ID of a payment's organisation, or else its payer as the bank gave it."""
    return account_name(payment.organisation) if payment.organisation else payment.payer

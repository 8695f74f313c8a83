"""Small debts and receipts, entered directly."""

from datetime import date
from decimal import Decimal

from settlement.ledger import operations
from settlement.ledger.models import OpenItem, Posting
from tests.conftest import on

BILLED, NOW = on("2025-03-21"), on("2025-04-10")


def owe(who, number, amount, due="2025-03-28", **terms):
    """Bill LS-00000N to an actor's organisation. The ISO owes a negative amount."""
    item = OpenItem(
        organisation=who.organisation, reference=f"LS-{number:06}", due_date=date.fromisoformat(due), **terms
    )
    operations.bill(BILLED, item, {"pool": Decimal(amount)})
    return item


def receive(people, reference, amount, day="2025-03-25", payer="RETAIL", memo="", now=NOW):
    terms = {"reference": reference, "day": date.fromisoformat(day), "amount": Decimal(amount)}
    return operations.record_receipt(actor=people.settlement, now=now, payer=payer, memo=memo, **terms)


def outstanding():
    """What is left of each debt, in order of number."""
    return list(OpenItem.objects.order_by("reference").values_list("outstanding", flat=True))


def posted(reference):
    """(account, amount) of each posting under a reference, debits first within each journal."""
    rows = Posting.objects.filter(journal__reference=reference).order_by("journal_id", "-amount")
    return list(rows.values_list("account", "amount"))

"""The `receipts` file, from the bank."""

from iso_core.errors import Refusal
from iso_core.files import Column, Layout, read_table
from iso_core.loads.kinds import Loading, Outcome
from settlement.ledger.models import Payment
from settlement.ledger.operations import receive

RECEIPTS = Layout(
    "a bank file of receipts",
    [
        Column("reference", "bank reference", "transaction id"),
        Column("date", "value date"),
        Column("amount", "amount ($)", numeric=True),
        Column("payer", "participant", optional=True),
        Column("memo", "description", optional=True),
    ],
)


def load_receipts(loading: Loading) -> Outcome:
    table, outcome = read_table(loading.source, loading.options, RECEIPTS), Outcome("receipt")
    references = table.texts("reference")
    table.unique("reference", "this bank reference", references)
    rows = table.records(
        lambda *row: row[1:],
        references,
        table.dates("date"),
        table.decimals("amount", 2, most=10**12),
        table.texts("payer"),
        table.texts("memo"),
    )
    stored = Payment.objects.in_bulk([row[0] for row in rows.values()], field_name="reference")
    for index, (reference, day, amount, payer, memo) in sorted(rows.items(), key=lambda row: row[1][1]):
        if len(reference) > 100:
            table.fault(index, "reference", "it has more than 100 characters")
        elif earlier := stored.get(reference):
            outcome.unchanged += 1
            if (earlier.date, earlier.amount) != (day, amount):
                table.fault(index, "reference", f"it is already posted, as {earlier.amount} on {earlier.date}")
        else:
            try:
                payment = receive(
                    loading.actor,
                    loading.now,
                    reference=reference,
                    day=day,
                    amount=amount,
                    payer=payer or "",
                    memo=memo or "",
                )
            except Refusal as refusal:
                table.fault(index, "amount", refusal.message.rstrip("."))
            else:
                outcome.added += 1
                if not payment.organisation:
                    outcome.warnings.append(f"{reference} matches nobody, and waits in the unmatched queue.")
    table.refuse_if_any()
    return outcome

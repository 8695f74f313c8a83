from django.db import migrations

# The first release dated the journal of a match on the day that staff made it, and did not date its allocations. They
# count from the last such journal on the item's account, so that those of a match that was reversed cancel out.
FILL = """
INSERT INTO books_matchingday (allocation_id, date)
SELECT allocation.id, max(journal.date)
FROM ledger_allocation AS allocation
JOIN ledger_payment AS payment ON payment.id = allocation.payment_id
JOIN ledger_openitem AS item ON item.id = allocation.item_id
JOIN ledger_journal AS journal ON journal.reference = payment.reference AND journal.payment_id IS NULL
JOIN ledger_posting AS posting ON posting.journal_id = journal.id AND posting.organisation_id = item.organisation_id
WHERE allocation.date IS NULL AND journal.date > greatest(payment.date, item.billed_date)
GROUP BY allocation.id
ON CONFLICT DO NOTHING
"""


class Migration(migrations.Migration):
    dependencies = [("books", "0002_guard_closed_months"), ("ledger", "0004_describe_stored_payments")]

    operations = [migrations.RunSQL(FILL, migrations.RunSQL.noop)]

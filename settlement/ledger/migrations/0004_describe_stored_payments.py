from django.db import migrations

# A receipt that was matched by hand may have been told what to pay first. That was not kept, so it goes on paying
# what it pays now, in the same order.
FILL = """
UPDATE ledger_payment SET kind = 'payout' WHERE amount < 0;
UPDATE ledger_payment SET kind = 'realised' WHERE payer = 'Security realised' AND reference ~ '^SE-[0-9]+/[0-9]+$';

UPDATE ledger_openitem AS item SET billed_date = billed.date
FROM (SELECT reference, min(date) AS date FROM ledger_journal GROUP BY reference) AS billed
WHERE billed.reference = item.reference;

UPDATE ledger_payment AS payment SET pays = paid.numbers
FROM (
    SELECT payment_id, string_agg(reference, ' ' ORDER BY turn) AS numbers
    FROM (
        SELECT payment_id, item.reference, max(allocation.id) AS turn FROM ledger_allocation AS allocation
        JOIN ledger_openitem AS item ON item.id = allocation.item_id
        GROUP BY payment_id, item.reference HAVING sum(allocation.amount) > 0
    ) AS standing
    GROUP BY payment_id
) AS paid
WHERE paid.payment_id = payment.id
    AND payment.reference IN (SELECT reference FROM ledger_journal WHERE description = 'Receipt matched');
"""


class Migration(migrations.Migration):
    dependencies = [("ledger", "0003_corrections_and_collateral")]

    operations = [migrations.RunSQL(FILL, migrations.RunSQL.noop)]

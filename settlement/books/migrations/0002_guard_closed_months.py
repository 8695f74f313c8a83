from django.db import migrations

# The ledger refuses a journal in a closed month. These also refuse a row that would alter one that is already there.
GUARD = """
CREATE FUNCTION books_postings_in_an_open_month() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE closed_day date;
BEGIN
    SELECT min(journal.date) INTO closed_day FROM added JOIN ledger_journal AS journal ON journal.id = added.journal_id
    WHERE journal.date <= (SELECT max(last_date) FROM ledger_closedmonth);
    IF closed_day IS NOT NULL THEN
        RAISE check_violation USING MESSAGE = 'The books are closed for ' || closed_day;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER in_an_open_month AFTER INSERT ON ledger_posting REFERENCING NEW TABLE AS added
FOR EACH STATEMENT EXECUTE FUNCTION books_postings_in_an_open_month();

CREATE FUNCTION books_allocation_in_an_open_month() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF coalesce(NEW.date, '-infinity') <= (SELECT max(last_date) FROM ledger_closedmonth) THEN
        RAISE check_violation USING MESSAGE = 'The books are closed, so an allocation needs a date in an open month';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER in_an_open_month BEFORE INSERT ON ledger_allocation
FOR EACH ROW EXECUTE FUNCTION books_allocation_in_an_open_month();
"""
UNGUARD = "DROP FUNCTION books_postings_in_an_open_month, books_allocation_in_an_open_month CASCADE"


class Migration(migrations.Migration):
    dependencies = [("books", "0001_initial")]

    operations = [migrations.RunSQL(GUARD, UNGUARD)]

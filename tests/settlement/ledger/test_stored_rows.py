"""Rows as the first release stored them are described by the migration, and go on paying what they paid."""

from datetime import date
from decimal import Decimal
from importlib import import_module

from django.db import connection

from settlement.cycle.auditing import audit
from settlement.ledger import corrections, queries
from settlement.ledger.applying import allocations_of
from settlement.ledger.models import Allocation, Journal, OpenItem, Payment, Posting
from tests.settlement.checks import fresh
from tests.settlement.ledger.books import NOW, outstanding, receive


def journal(day, reference, description, organisation, **amounts):
    stored = Journal.objects.create(date=day, posted_at=NOW, reference=reference, description=description)
    for account, amount in amounts.items():
        whose = organisation if account == "participants" else None
        Posting.objects.create(journal=stored, account=account, amount=amount, organisation=whose)


def item(organisation, number, amount, left, month):
    journal(date(2025, month, 3), number, "A statement", organisation, participants=amount, pool=-amount)
    terms = {"due_date": date(2025, month, 8), "amount": amount, "outstanding": left}
    return OpenItem.objects.create(organisation=organisation, reference=number, **terms)


def payment(organisation, reference, amount, allocations, payer="", into="participants"):
    day = date(2025, 4, 4)
    journal(day, reference, "Receipt", organisation, bank=amount, **{into: -amount})
    terms = {"date": day, "amount": amount, "unapplied": 0, "payer": payer}
    stored = Payment.objects.create(organisation=organisation, reference=reference, **terms)
    Allocation.objects.bulk_create(Allocation(payment=stored, item=each, amount=part) for each, part in allocations)
    return stored


def migrate():
    """Run the migration's statements. The rows above leave every newer column at the default that 0003 gave it."""
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute(import_module("settlement.ledger.migrations.0004_describe_stored_payments").FILL)


def matched_by_hand(people):
    """Return a receipt of $130 that staff told to pay the newer of two debts first."""
    retail = people.retail.organisation
    older, newer = item(retail, "LS-000001", 100, 70, 3), item(retail, "LS-000002", 100, 0, 4)
    stray = payment(retail, "STRAY", 130, [(newer, 100), (older, 30)], into="unmatched")
    journal(date(2025, 4, 7), "STRAY", "Receipt matched", retail, unmatched=130, participants=-130)
    return stray


def test_stored_payments_get_their_kinds_and_stored_items_the_day_on_which_they_were_billed(people):
    genco, retail = people.genco.organisation, people.retail.organisation
    credit, debt = item(genco, "LS-000001", -50, 0, 2), item(retail, "LS-000002", 100, 0, 3)
    payment(genco, "PAID LS-000001", -50, [(credit, -50)])
    payment(retail, "SE-000001/1", 60, [(debt, 60)], payer="Security realised")
    payment(retail, "SE-000001/2", 40, [(debt, 40)], payer="RETAIL")
    migrate()
    assert list(Payment.objects.order_by("id").values_list("kind", "status", "pays")) == [
        (kind, "standing", "") for kind in ("payout", "realised", "receipt")
    ]
    assert [fresh(each).billed_date for each in (credit, debt)] == [date(2025, 2, 3), date(2025, 3, 3)]
    assert audit()[1] == []


def test_a_stored_receipt_goes_on_paying_first_what_staff_told_it_to(people):
    stray = matched_by_hand(people)
    migrate()
    receive(people, "NEXT", 10, "2025-04-09")
    assert {str(each): amount for each, amount in allocations_of(stray).items()} == {"LS-000001": 30, "LS-000002": 100}
    assert (outstanding(), audit()[1]) == ([60, 0], [])


def test_a_stored_receipt_that_is_voided_keeps_its_journals_and_its_reference_starts_afresh(people):
    stray = matched_by_hand(people)
    migrate()
    corrections.void_payment(actor=people.settlement, now=NOW, payment=stray, reason="Mistyped")
    assert (outstanding(), queries.journals_behind(stray).count()) == ([100, 100], 4)
    again = receive(people, "STRAY", Decimal(13), "2025-04-04")
    assert [each.date for each in queries.journals_behind(again)] == [date(2025, 4, 4)]
    assert audit()[1] == []

"""Closing a month, and that nothing changes it afterwards."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from iso_core.deadlines.models import Deadline
from iso_core.intervals import Period
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve
from settlement.banking.models import BankBalance
from settlement.books.activity import account_activity
from settlement.books.closing import remind_of_open_month
from settlement.books.exports import balance_rows, journal_rows
from settlement.books.proofs import ledger_faults
from settlement.books.reports import REPORTS
from settlement.books.tax import gst_account, gst_by_participant
from settlement.defaults.charges import watch_payments
from settlement.ledger.corrections import Part, move_receipt, return_payment, split_receipt, void_payment
from settlement.ledger.models import Allocation, ClosedMonth, Journal, Payment, Posting
from settlement.ledger.offsetting import set_off
from settlement.ledger.paying import pay
from settlement.statements.models import PendingItem
from tests.conftest import SYSTEM, on
from tests.settlement.books.scenes import (
    APRIL,
    IN_APRIL,
    IN_MARCH,
    MARCH,
    bill_february,
    close,
    code_every_account,
    day,
    pay_fee,
)
from tests.settlement.checks import locks, refused, run_schedule
from tests.settlement.cycle.test_auditing import behind_the_triggers
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import NOW, owe, receive


def march(organisations):
    """Every report of March."""
    spans = {report.route: IN_MARCH[1:] if "as_of" in report.form.base_fields else IN_MARCH for report in REPORTS}
    return {
        **{report.route: report.rows(*spans[report.route]) for report in REPORTS},
        "activity": [account_activity(each, *IN_MARCH).csv_rows() for each in organisations],
        "gst account": gst_account(*IN_MARCH),
        "journal": journal_rows(*IN_MARCH),
        "balances": list(balance_rows(MARCH.last_date)),
    }


def test_months_close_in_order_once_and_only_when_they_have_ended(people):
    owe(people.retail, 1, 100)
    with refused("period_open"):
        close(people, now=on("2025-03-31", "23:59"))
    with refused("out_of_order", "Close March 2025 first"):
        close(people, APRIL, on("2025-07-01"))
    assert locks(lambda: close(people, now=on("2025-04-01", "00:00")))[0] == "ledger"
    for period in (MARCH, Period(2025, 2)):
        with refused("conflict", "already closed"):
            close(people, period)
    with refused("out_of_order", "Close April 2025 first"):
        close(people, Period(2025, 5), on("2025-07-01"), with_earlier=True)


def test_the_first_closing_can_take_in_every_earlier_month(people):
    owe(people.retail, 1, 100)
    close(people, Period(2025, 5), on("2025-07-01"), with_earlier=True)
    assert receive(people, "A", 5, now=on("2025-07-01")).journals.get().date == day("2025-06-01")


def test_an_approver_reads_the_reason_and_the_figures_which_must_not_have_changed(people, api, time_machine):
    time_machine.move_to(NOW)
    receive(people, "A", 100)
    staff = api(people.settlement.user)
    assert "give a reason" in staff.post("/api/v1/closed-months/", {"period": "2025-03", "reason": " "}).text
    answer = staff.post("/api/v1/closed-months/", {"period": "2025-03", "reason": "The statement is lost."})
    assert (answer.status_code, ClosedMonth.objects.count()) == (202, 0)
    assert all(words in answer.json()["because"] for words in ("The statement is lost.", "$100.00 in the bank"))
    receive(people, "B", 1)
    with refused("conflict", "figures have changed"):
        approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    staff.post("/api/v1/closed-months/", {"period": "2025-03", "reason": "Still lost."})
    approve(actor=people.approver, now=NOW, proposal=Proposal.objects.latest("id"))
    (month,) = staff.get("/api/v1/closed-months/").json()["results"]
    assert (month["period"], month["ledger_balance"], month["reason"]) == ("2025-03", "101.00", "Still lost.")
    assert people.approver.name in month["closed_by"]


def test_the_checklist_counts_what_is_still_open_of_the_month(people, api):
    item = owe(people.genco, 1, -70)
    for reference, amount in (("P", 30), ("Q", 40)):
        pay(SYSTEM, NOW, people.genco.organisation, {item: Decimal(amount)}, reference=reference, day=day("2025-03-28"))
    Payment.objects.filter(reference="Q").update(cleared_date=day("2025-03-28"))
    receive(people, "Stray", 9, payer="")
    receive(people, "April's", 5, "2025-04-01", payer="")
    found = api(people.auditor.user).get("/api/v1/month-end/").json()
    expected = {"period": "2025-03", "is_balanced": True, "is_reconciled": False, "ledger_balance": "-61.00"}
    expected |= {
        "unmatched_count": 1,
        "unmatched_amount": "9.00",
        "unconfirmed_count": 1,
        "unconfirmed_amount": "30.00",
    }
    assert {name: found[name] for name in expected} == expected


def test_a_reconciled_month_needs_no_reason_and_a_cent_unexplained_does(people):
    receive(people, "A", 100)
    Payment.objects.update(cleared_date=day("2025-03-25"))
    BankBalance.objects.create(date=MARCH.last_date, amount=Decimal("100.01"))
    with refused("not_reconciled", r"\$0.01 is unexplained"):
        close(people, reason="")
    BankBalance.objects.create(date=MARCH.last_date, amount=100)
    assert close(people, reason="").closing.unexplained == 0


def test_books_that_do_not_balance_cannot_be_closed_for_any_reason(people):
    owe(people.retail, 1, 100)
    behind_the_triggers("UPDATE ledger_posting SET amount = 101 WHERE amount = 100")
    with refused("unbalanced", r"out by \$1.00"):
        close(people)


def test_no_late_entry_changes_any_report_of_a_closed_month(people, load, organisation):
    retail, genco = people.retail.organisation, people.genco.organisation
    owe(people.retail, 1, 1000)
    credit = owe(people.genco, 3, -70)
    paid = pay(SYSTEM, NOW, genco, {credit: Decimal(70)}, reference="P", day=day("2025-03-28"))
    voided, moved, split, returned = (receive(people, reference, 100) for reference in "ABCD")
    stray, fee = receive(people, "E", 10, payer=""), pay_fee(people, organisation)
    owe(people.retail, 2, -50)
    code_every_account()
    close(people)
    everyone, last_journal = [retail, genco, organisation], Journal.objects.latest("id").pk
    before, staff = march(everyone), {"actor": people.settlement, "now": NOW, "reason": "A slip"}
    late_entries = {
        "set-off": lambda: set_off(SYSTEM, NOW, retail, overdue_by=NOW.date()),
        "receipt": lambda: receive(people, "Late", 25, "2025-03-22"),
        "void": lambda: void_payment(payment=voided, **staff),
        "move": lambda: move_receipt(payment=moved, organisation=genco, **staff),
        "match": lambda: move_receipt(payment=stray, organisation=retail, **staff),
        "move of a fee": lambda: move_receipt(payment=fee, organisation=genco, **staff),
        "split": lambda: split_receipt(
            payment=split, parts=[Part(retail, Decimal(60)), Part(genco, Decimal(30))], **staff
        ),
        "returned receipt": lambda: return_payment(payment=returned, day=day("2025-03-27"), **staff),
        "returned payment": lambda: return_payment(payment=paid, day=day("2025-03-31"), **staff),
        "backdated issue": lambda: bill_february(load),
    }
    for name, enter in late_entries.items():
        assert enter(), name
        assert march(everyone) == before, name
    assert set(Journal.objects.filter(pk__gt=last_journal).values_list("date", flat=True)) == {APRIL.first_date}
    taxes = {row.participant: row.net for row in gst_by_participant(*IN_APRIL) if row.net}
    assert taxes == {"GENCO": 168 - 16_800, "RETAIL": 16_968, organisation.reference: -25}
    assert ledger_faults() == []


def test_a_late_receipt_falls_in_the_next_month_and_interest_goes_by_its_own_date(people, load):
    load("rates", PRIME)
    owe(people.retail, 1, 36_500)  # which bears $10 a day at 10%
    close(people)
    receipt = receive(people, "Late", 36_500, "2025-03-30")
    watch_payments(now=NOW)
    assert receipt.journals.get().date == APRIL.first_date
    assert sum(PendingItem.objects.filter(code="interest").values_list("amount", flat=True)) == 30  # 28 to 30 March
    (entry,) = account_activity(people.retail.organisation, *IN_APRIL).account.entries
    assert entry.description == "Payment received on 30 Mar 2025"


def test_postgresql_refuses_a_journal_a_posting_or_an_allocation_in_a_closed_month(people):
    item, payment = owe(people.retail, 1, 100), receive(people, "A", 10)
    close(people)
    old = Journal.objects.earliest("id")
    balanced = [Posting(journal=old, account="bank", amount=1), Posting(journal=old, account="pool", amount=-1)]
    for write in (
        lambda: Journal.objects.create(date=MARCH.last_date, posted_at=NOW),
        lambda: Posting.objects.bulk_create(balanced),
        lambda: Allocation.objects.create(payment=payment, item=item, amount=1, date=MARCH.last_date),
        lambda: Allocation.objects.create(payment=payment, item=item, amount=1),
    ):
        with pytest.raises(IntegrityError, match="The books are closed"), transaction.atomic():
            write()


def test_a_backlog_of_open_months_has_one_deadline_at_a_time_which_is_not_born_late(people):
    def running():
        return list(Deadline.objects.filter(subject="Month end", closed_at=None).values_list("title", "due_at"))

    remind_of_open_month(now=NOW)
    owe(people.retail, 1, 100)
    remind_of_open_month(now=on("2025-03-31"))
    assert running() == []
    assert run_schedule("remind of an open month", on("2026-06-01")) == timedelta(hours=1)
    remind_of_open_month(now=on("2026-06-05"))
    assert running() == [("Close the books for March 2025", on("2026-06-15", "17:00"))]  # ten business days
    close(people, now=on("2026-06-08"))
    remind_of_open_month(now=on("2026-06-08"))
    assert running() == [("Close the books for April 2025", on("2026-06-22", "17:00"))]

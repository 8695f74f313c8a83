"""Setting a debtor's credits against its debts, and keeping a write-off at what was approved."""

from decimal import Decimal

from iso_core.audit.models import AuditEntry
from registration.participants.hooks import approval_blockers
from settlement.defaults import offsets
from settlement.ledger.models import Payment
from settlement.ledger.queries import last_due_date
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh
from tests.settlement.defaults.scenes import account
from tests.settlement.defaults.stored import NOW, cents, day, in_default, set_offs, written_off
from tests.settlement.defaults.test_corrections import billed_on
from tests.settlement.ledger.books import outstanding, owe, receive


def write_offs():
    """(the debt, amount, how much of it has been taken back) of each write-off."""
    return list(Payment.objects.filter(kind="write_off").order_by("id").values_list("pays", "amount", "set_aside"))


def test_a_due_date_has_passed_only_after_close_of_business(db):
    passed = [last_due_date(on("2025-04-10", clock)) for clock in ("17:00", "17:00:01")]
    assert passed == [day("2025-04-09"), day("2025-04-10")]


def test_a_credit_pays_what_is_overdue_then_what_is_written_off_and_nothing_that_is_not_yet_due(people):
    written_off(in_default(people.genco, 1, 100), 100)
    in_default(people.retail, 2, 10, due="2025-04-11")
    lost = written_off(in_default(people.retail, 3, "0.50"), "0.50")
    owe(people.retail, 4, 10, due="2025-04-10")
    owe(people.retail, 5, "-10.20")
    owe(people.genco, 6, -1)
    made = offsets.set_off_account(SYSTEM, on("2025-04-10", "18:00"), people.retail.organisation)
    assert [each.amount for each in made] == cents("10 0.20")
    assert (outstanding(), fresh(lost).written_off) == ([0, 10, 0, 0, 0, -1], Decimal("0.30"))
    expected = [("LS-000001", 100, 0), ("LS-000003", *cents("0.50 0.50")), ("LS-000003", *cents("0.30 0"))]
    assert write_offs() == expected
    assert offsets.set_off_account(SYSTEM, on("2025-04-10", "18:00"), people.retail.organisation) == []
    assert write_offs() == expected  # with no credit left, the write-off is not touched


def test_a_credit_recovers_an_invoice_that_was_written_off_earlier_on_its_due_date(people):
    debt = written_off(in_default(people.retail, 1, 100, due="2025-04-10"), 100, "2025-04-10")
    owe(people.retail, 2, -40)
    offsets.set_off_account(SYSTEM, NOW, people.retail.organisation)
    assert (set_offs(), fresh(debt).written_off) == ([("LS-000001", "2025-04-10", "40.00")], 60)


def test_each_credit_from_the_earliest_due_displaces_only_receipts_that_came_after_it_was_owed(people):
    debt = owe(people.retail, 1, 100)
    billed_on("2025-04-02", people.retail, "LS-000002", -500, "2025-04-25")
    owe(people.retail, 3, "-0.50", due="2025-04-20")
    owe(people.genco, 4, -500)
    for amount, when in ((10, "03-28"), (30, "04-02"), (53, "04-05")):
        receive(people, when, amount, f"2025-{when}")
    drawn = receive(people, "Security", 7, "2025-04-04")
    Payment.objects.filter(pk=drawn.pk).update(kind=Payment.Kind.REALISED)
    offsets.set_off_before_late_money(NOW, debt)
    assert set_offs() == [("LS-000001", "2025-03-28", "0.50"), ("LS-000001", "2025-04-02", "52.50")]


def test_no_more_is_set_off_than_is_asked_or_than_is_left_of_the_credit(people):
    debt, credit = owe(people.retail, 1, 100), owe(people.retail, 2, -10)
    for stale, most in [(fresh(credit), Decimal(most)) for most in ("0", "0.01", "50", "50")]:
        offsets.set_off_as_of(NOW, debt, stale, most, day("2025-03-30"))
    assert set_offs() == [("LS-000001", "2025-03-30", "0.01"), ("LS-000001", "2025-03-30", "9.99")]


def test_a_debt_is_written_off_as_far_as_was_approved_and_is_outstanding(people):
    debt = in_default(people.retail, 1, 100)
    for approved, left in (("60", "40"), ("60", "40"), ("60.01", "39.99")):
        written_off(debt, approved)
        assert (fresh(debt).written_off, *outstanding()) == (Decimal(approved), Decimal(left))
    receive(people, "Some", 30)
    written_off(debt, 100)
    assert (fresh(debt).written_off, outstanding(), account("bad_debts")) == (70, [0], 70)
    written_off(in_default(people.genco, 2, 5, levied_date=day("2025-04-01")), 5)
    assert (account("bad_debts"), account("defaults")) == (70, 5)  # others have paid for what was shared


def test_lifting_undoes_each_write_off_of_that_debt_from_the_latest_and_nothing_else(people):
    debt = in_default(people.retail, 1, 100)
    offsets.set_off_as_of(NOW, debt.item, owe(people.retail, 2, -10), Decimal(10), day("2025-03-28"))
    written_off(written_off(debt, 60), 90)
    written_off(in_default(people.retail, 3, 5), 5)
    offsets.lift_write_off(SYSTEM, NOW, debt)
    undone = AuditEntry.objects.filter(action="payment.write_off_undone").order_by("id")
    assert (outstanding(), [each.summary.split()[0] for each in undone]) == ([90, 0, 0], ["$30.00", "$60.00"])


def test_only_an_applicant_s_own_write_offs_that_are_still_unpaid_bar_its_registration(people):
    written_off(in_default(people.retail, 1, 100), 60)
    in_default(people.retail, 2, 100)
    written_off(in_default(people.retail, 3, 7), 7)
    receive(people, "Recovered", 7, "2025-04-05", memo="LS-000003")
    written_off(in_default(people.genco, 4, 100), 100)
    reasons = [each for answer in approval_blockers(NOW, people.retail.organisation, Decimal(0)) for each in answer]
    assert [each for each in reasons if "written off" in each] == [
        "$60.00 of LS-000001 was written off, and is still unpaid."
    ]

"""Which credit is set off against which debt, and what that leaves on record."""

from datetime import date
from decimal import Decimal

from iso_core.notices.models import Notice
from settlement.ledger import offsetting, operations, queries, refunds
from settlement.ledger.applying import apply_receipts, take_back_set_offs
from settlement.ledger.corrections import void_payment
from settlement.ledger.models import OpenItem, Payment
from tests.conftest import SYSTEM, on
from tests.settlement.checks import audited, deadlines, fresh, locks
from tests.settlement.ledger.books import NOW, outstanding, owe, receive
from tests.settlement.ledger.receipts import correct, paid_out

CENT, TODAY = Decimal("0.01"), NOW.date()


def bill(who, reference, amount, due, billed="2025-03-21"):
    item = OpenItem(organisation=who.organisation, reference=reference, due_date=date.fromisoformat(due))
    operations.bill(on(billed), item, {"pool": Decimal(amount)})
    return item


def set_off(who):
    made = offsetting.set_off(SYSTEM, NOW, who.organisation, overdue_by=TODAY)
    return [(each.memo, each.amount, str(each.date)) for each in made]


def test_the_earliest_credits_pay_the_earliest_debts_that_are_overdue_on_their_own_account(people):
    owe(people.retail, 1, CENT, "2025-04-09")
    owe(people.retail, 2, 50)
    owe(people.retail, 3, 9, "2025-04-10")
    bill(people.retail, "LS-000004", -100, "2025-04-29", billed="2025-04-01")
    owe(people.retail, 5, -CENT)
    owe(people.genco, 6, 7, "2025-03-27")
    assert set_off(people.retail) == [
        ("LS-000005 set off against LS-000002", CENT, "2025-03-28"),
        ("LS-000004 set off against LS-000002", Decimal("49.99"), "2025-04-01"),
        ("LS-000004 set off against LS-000001", CENT, "2025-04-09"),
    ]
    assert (outstanding(), set_off(people.genco)) == ([0, 0, 9, -50, 0, 7], [])


def test_what_was_reclaimed_is_set_off_before_it_is_due_against_any_repayment_and_nothing_else(people):
    bill(people.retail, "CS-000001", CENT, "2025-04-17")
    bill(people.retail, "RF-000002", 30, "2025-04-04")
    bill(people.retail, "RF-000003", -100, "2025-04-16")
    bill(people.retail, "CS-000004", -CENT, "2025-04-15")
    owe(people.retail, 5, -500)
    owe(people.retail, 6, 8, "2025-04-11")
    assert set_off(people.retail) == [
        ("CS-000004 set off against RF-000002", CENT, "2025-04-04"),
        ("RF-000003 set off against RF-000002", Decimal("29.99"), "2025-04-04"),
        ("RF-000003 set off against CS-000001", CENT, "2025-04-10"),
    ]


def test_a_set_off_is_two_rows_with_a_notice_and_is_taken_back_as_far_as_the_debt_was_paid(people):
    credit, debt, retail = owe(people.retail, 1, -100), owe(people.retail, 2, 100), people.retail.organisation
    receive(people, "SO-000001", 1, payer="")  # a bank's reference that looks like the first set-off's
    assert locks(lambda: set_off(people.retail))[0] == "ledger"
    rows = Payment.objects.filter(kind="set_off").order_by("id").values_list("reference", "amount", "unapplied")
    assert list(rows) == [("SO-000002/LS-000001", -100, 0), ("SO-000002", 100, 0)]
    notice = Notice.objects.get(event="payment.set_off")
    assert (notice.organisation, notice.roles, notice.reference) == (retail, ["settlement"], "LS-000002")
    assert (audited("payment.set_off"), deadlines(credit, NOW)) == ([retail], {"pay": "met"})
    receive(people, "A", 40)
    assert (outstanding(), queries.paid_by_day(debt)) == ([-40, 0], {date(2025, 3, 25): 40, date(2025, 3, 28): 60})
    assert list(rows.values_list("set_aside", "unapplied")) == [(-40, 0), (40, 0)]
    assert (deadlines(credit, NOW), queries.balance(retail)) == ({"pay": "overdue"}, -40)


def test_a_claim_is_dropped_against_the_debt_that_was_billed_with_it_from_the_day_it_was_billed(people):
    retail, genco = people.retail.organisation, people.genco.organisation
    refunds.owe_both_ways(on("2025-04-01"), retail, "In error", Decimal(5))
    credit = refunds.owe_both_ways(on("2025-04-02"), retail, "In error", Decimal(5))
    refunds.owe_both_ways(on("2025-04-03"), retail, "In error", Decimal(5))
    offsetting.drop_claim(SYSTEM, NOW, credit)
    assert outstanding() == [5, -5, 0, 0, 5, -5]
    assert set(Payment.objects.values_list("date", "allocations__date")) == {(date(2025, 4, 2), TODAY)}
    refunds.owe_both_ways(NOW, genco, "Other", Decimal(5))
    refunds.owe_both_ways(NOW, retail, "Other", Decimal(6))
    owe(people.retail, 1, 5, description="Other")
    unrelated = owe(people.retail, 2, -5, description="Other")
    offsetting.drop_claim(SYSTEM, NOW, unrelated)
    assert (refunds.billed_with(unrelated), fresh(unrelated).outstanding) == (None, -5)


def test_what_was_paid_in_error_is_set_off_against_any_credit_before_it_is_due_until_the_claim_is_dropped(people):
    retail = people.retail.organisation
    owe(people.retail, 1, -100), owe(people.retail, 2, 50)
    credit = refunds.owe_both_ways(NOW, retail, "In error", Decimal(70))
    payment = paid_out(people, "P", {credit: 70})
    assert set_off(people.retail) == [
        ("LS-000001 set off against RF-000001", 70, "2025-04-10"),
        ("LS-000001 set off against LS-000002", 30, "2025-03-28"),
    ]
    correct(people, void_payment, payment)
    assert outstanding() == [-70, 20, 0, 0]


def test_a_debt_that_only_looks_like_one_paid_in_error_is_not_taken_for_one(people):
    refunds.owe_both_ways(NOW, people.retail.organisation, "In error", Decimal(5))
    owe(people.genco, 1, 5, description="In error"), owe(people.retail, 2, 6, description="In error")
    owe(people.retail, 3, 5, description="Other"), owe(people.retail, 4, -5, description="Other")
    found = OpenItem.objects.filter(refunds.is_paid_in_error(), amount__gt=0)
    assert [each.reference for each in found] == ["RF-000001"]


def test_only_a_credit_s_own_set_offs_are_taken_back_the_newest_first_and_as_far_as_is_asked(people):
    credit = owe(people.retail, 1, -30)
    for number, who in enumerate((people.retail, people.retail, people.retail, people.genco), start=2):
        owe(who, number, 10)
    owe(people.genco, 6, -10)
    set_off(people.retail)
    set_off(people.genco)
    take_back_set_offs(NOW, credit, 10 + CENT, TODAY)
    apply_receipts(NOW, credit.organisation, TODAY)
    assert (credit.outstanding, outstanding()[1:]) == (-10 - CENT, [0, CENT, 10, 0, 0])
    assert credit.allocations.count() == 3 + 2

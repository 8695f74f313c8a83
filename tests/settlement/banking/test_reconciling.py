"""The bank's balance, with what is on one side only, comes to the ledger's."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from iso_core.business_days.queries import business_calendar
from iso_core.intervals import Period
from iso_portal.demo.stage import Stage
from iso_portal.demo.stories import banking
from settlement.banking import operations, reconciling
from settlement.banking.reconciling import reconciliation
from settlement.ledger.corrections import void_payment
from settlement.ledger.models import ClosedMonth
from tests.conftest import NOW
from tests.settlement.banking.files import camt, entry, paid, statuses, table
from tests.settlement.ledger.books import receive


def march(day):
    return reconciliation(date(2025, 3, day))


def differences(found):
    return [(each.cause, each.amount) for each in found.differences]


def enter(people, day, amount, **more):
    terms = {"day": date(2025, 3, day), "amount": Decimal(amount), **more}
    return operations.enter_balance(actor=people.settlement, now=NOW, **terms)


def test_what_is_on_one_side_only_explains_the_difference_as_of_each_day(people, load, api):
    paid(people, 1, 30, "E2E-1")
    load("receipts", camt(entry(100, "A"), entry(-15, "F")))
    load("receipts", camt(entry(-30, "D", end_to_end="E2E-1", day="2025-03-26"), opening=85, day="2025-03-26"))
    assert (march(25).bank_balance, march(25).ledger_balance, march(25).unexplained) == (85, 70, 0)
    assert differences(march(25)) == [(reconciling.NOT_AT_BANK, -30), (reconciling.NOT_IN_LEDGER, 15)]
    assert (differences(march(26)), march(26).waiting_lines) == ([(reconciling.NOT_IN_LEDGER, 15)], 1)
    client = api(people.auditor.user)
    answer = client.get("/api/v1/bank-reconciliation/?day=2025-03-25").json()
    assert (answer["bank_balance"], answer["unexplained"], len(answer["differences"])) == ("85.00", "0.00", 2)
    assert client.get("/api/v1/bank-reconciliation/?day=soon").status_code == 400
    assert api(people.retail.user).get("/api/v1/bank-reconciliation/").status_code == 403


def test_the_first_statement_takes_in_earlier_payments_and_the_isos_own_funds_are_set_once(people, load):
    receive(people, "Old", 500, day="2025-03-03"), paid(people, 1, 30, "E2E-1", day="2025-03-24")
    load("receipts", camt(entry(-30, "D", end_to_end="E2E-1"), opening=1500))
    assert (march(25).unexplained, differences(march(24))) == (1000, [(reconciling.NOT_AT_BANK, -30)])
    for amount in (100, 1000):
        operations.set_opening_funds(actor=people.settlement, now=NOW, amount=Decimal(amount), reason="Float")
    assert (march(24).unexplained, march(25).unexplained, march(25).differences) == (0, 0, [])


def test_a_balance_entered_by_hand_is_corrected_withdrawn_and_holds_over_a_weekend(people, load):
    load("receipts", table("A,2025-03-25,100,,"))
    assert (march(28).bank_balance, march(28).unexplained) == (None, None)
    enter(people, 28, 100)
    wrong = enter(people, 28, 110)
    assert march(28).unexplained == 10
    operations.withdraw_balance(actor=people.settlement, now=NOW, row=wrong, reason="A slip")
    assert [march(day).unexplained for day in (28, 30, 31)] == [0, 0, None]  # Friday, Sunday and Monday


def test_a_day_between_balances_is_known_only_if_the_lines_lead_from_one_to_the_other(people, load):
    load("receipts", camt(entry(10, "A", day="2025-03-18"), entry(5, "B", day="2025-03-20"), day="2025-03-20"))
    outcome = load("receipts", camt(entry(1, "C"), opening=99))
    assert (march(19).bank_balance, march(21).bank_balance) == (10, None)
    assert "A statement may be missing" in outcome.warnings[-1]


def test_what_a_closed_month_pushed_later_is_listed(people, load):
    enter(people, 1, 0, is_opening=True)
    mistake = receive(people, "Mistake", 7)
    ClosedMonth.objects.create(period=Period(2025, 3), last_date=date(2025, 3, 31), closed_at=NOW, closed_by="Test")
    void_payment(actor=people.settlement, now=NOW, payment=mistake, reason="A slip")
    load("receipts", camt(entry(100, "A"), day="2025-03-31"))
    assert differences(march(31)) == [(reconciling.PUSHED_LATER, -100), (reconciling.VOIDED_LATER, 7)]
    assert (march(31).unexplained, reconciliation(date(2025, 4, 1)).differences) == (0, [])


def test_the_demos_statement_has_a_fee_and_a_duplicate_and_reconciles(people, load):
    receive(people, "Old", 500), paid(people, 1, 30, "E2E-1", day="2026-06-11")
    load("receipts", table("A,2026-06-11,100,RETAIL,"))
    stage = SimpleNamespace(now=NOW, today=NOW.date(), calendar=business_calendar(), actor=lambda _: people.settlement)
    stage.at, stage.load = lambda when, scene: scene(when), lambda *given: Stage.load(stage, *given)
    banking.story(stage)
    found = reconciliation(date(2026, 6, 12))
    assert (found.unexplained, found.differences, found.bank_balance) == (0, [], Decimal("2000527.50"))
    assert sorted(statuses()) == ["bank_entry", "confirmed", "duplicate", "duplicate", "receipt"]

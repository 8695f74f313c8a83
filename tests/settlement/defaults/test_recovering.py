"""Drawing on security for charges (103.7(5)), writing off, and the termination statement (103.7(8))."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from iso_core.intervals import hours_between
from registration.participants.hooks import approval_blockers
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.queries import balance, collateral_held
from tests.conftest import on
from tests.market import prices, volumes
from tests.settlement.checks import fresh, refused
from tests.settlement.credit.example import held
from tests.settlement.defaults.scenes import (
    account,
    assert_sound,
    bill_pending,
    bounce,
    deposited,
    net,
    paid,
    seconded,
)
from tests.settlement.defaults.test_corrections import billed_on
from tests.settlement.ledger.books import receive

NOW = on("2025-04-14")  # the 18th day of interest
LETTER = {"form": "letter_of_credit", "issuer": "Example Bank", "issuer_agency": "S&P", "issuer_rating": "AA"}


def charge_costs(people, case):
    operations.add_costs(actor=people.credit, now=NOW, case=case, amount=Decimal(1000), description="A lawyer")


def realise(people, case, security, now=NOW):
    operations.realise(actor=people.credit, now=now, case=case, security=security)
    watch_payments(now=now)


def write_off(people, case, now=NOW):
    operations.write_off(actor=seconded(people, people.credit), now=now, case=case, note="Bankrupt")
    watch_payments(now=now)


def blockers(case):
    return [
        each for answer in approval_blockers(NOW, case.organisation, Decimal(0)) for each in answer if "written" in each
    ]


def test_103_7_5_cash_is_drawn_for_the_debt_its_interest_its_late_charge_and_its_costs_with_their_tax(people, small):
    security = deposited(people, 50_000)
    charge_costs(people, small)
    bank = account("bank")
    realise(people, small, security)
    assert collateral_held(security.number) == security.amount == 50_000 - 36_500 - 180 - 20 - 1050
    assert (fresh(small).state, net(), balance(small.organisation), account("bank")) == ("paid", {}, 0, bank)
    assert (account("revenue"), account("gst")) == (-1200, -50)
    with refused("conflict", "nothing is left to pay"):
        realise(people, small, security)
    assert_sound()


def test_103_7_5_charges_that_the_security_does_not_reach_stay_on_the_next_statement(people, small):
    charge_costs(people, small)
    realise(people, small, deposited(people, 36_500 + 200 + 420))
    assert (net(), account("gst"), balance(small.organisation)) == ({("RETAIL", "collection_costs"): 600}, -20, 0)


@pytest.mark.parametrize("is_billed", [False, True])
def test_103_7_5_security_is_drawn_once_for_charges_after_the_debt_is_paid(people, load, pool, is_billed):
    security = held(people, people.retail, 1, **LETTER)
    paid(people, 36_500, "2025-04-14")
    if is_billed:
        bill_pending(load, consumed="1")
    owed = balance(pool.organisation)
    realise(people, pool, security, on("2025-04-23"))
    assert (security.amount, net(statement=None)) == (999_800, {})
    assert balance(pool.organisation) == (owed - 200 if is_billed else 0)
    assert not Payment.objects.exclude(unapplied=0).exists()
    with refused("conflict"):
        realise(people, pool, security, on("2025-04-23"))


def test_cash_is_drawn_after_its_expiry_date_and_before_anything_is_levied(people, pool):
    security = deposited(people, 1000)
    change(security, state="expired", expiry_date=date(2025, 4, 1))
    with refused("security_remains"):
        operations.levy(actor=people.credit, now=NOW, case=pool)
    realise(people, pool, security)
    assert (collateral_held(security.number), fresh(pool).outstanding) == (0, 35_500)


def test_a_deposit_that_bounced_cannot_be_drawn(people, small):
    security = deposited(people, 1000)
    bounce(people, Payment.objects.get(), "2025-04-01")
    with refused("conflict", "cannot be drawn on"):
        realise(people, small, security)


def test_a_deposit_that_was_taken_as_a_receipt_must_be_moved_before_it_is_drawn(people, small):
    receive(people, "Deposit", 1000, "2025-03-01")
    with refused("deposit_on_account", "move it to the security first"):
        realise(people, small, held(people, people.retail, Decimal("0.001")))


def test_a_drawing_that_was_not_needed_goes_back_and_its_charges_are_credited_with_their_tax(people, small):
    security = deposited(people, 37_750)
    charge_costs(people, small)
    realise(people, small, security)
    paid(people, 36_500, "2025-03-28", entered="2025-04-15")
    operations.give_back(actor=people.credit, now=on("2025-04-15"), case=small)
    assert (small.state, fresh(security).state, fresh(security).amount) == ("mistaken", "held", 36_500)
    assert (collateral_held(security.number), balance(small.organisation)) == (36_500, -1250)
    assert (net(), account("revenue"), account("gst")) == ({}, 0, 0)
    assert_sound()


def test_a_write_off_needs_an_approver_stops_interest_and_bars_registration_until_it_is_undone(people, small):
    charge_costs(people, small)
    with refused("needs_second_person", r"\(RETAIL\).*\$36,500.00"):
        operations.write_off(actor=people.credit, now=NOW, case=small, note="Bankrupt")
    write_off(people, small)
    watch_payments(now=on("2025-06-02"))
    case = PaymentDefault.objects.get()
    assert (case.state, case.closed_at, case.interest, case.written_off) == ("written_off", NOW, 180, 37_750)
    assert (account("bad_debts"), balance(case.organisation), net(), len(blockers(case))) == (37_750, 0, {}, 2)
    operations.undo_write_off(actor=people.credit, now=on("2025-06-02"), case=case, note="It has assets")
    assert (case.state, case.outstanding, account("bad_debts"), blockers(case)) == ("overdue", 37_750, 0, [])
    assert net() == {("RETAIL", "interest"): 470}  # 15 April to 31 May
    assert_sound()


def test_a_write_off_is_no_recovery_but_later_money_is_and_goes_to_those_who_were_levied(people, load, pool):
    operations.levy(actor=people.credit, now=NOW, case=pool)
    write_off(people, pool)
    bill_pending(load)
    paid(people, "28743.75", "2025-04-23", payer="TRADER")
    assert (fresh(pool).recovered, account("defaults"), account("bad_debts"), net(statement=None)) == (0, 0, 200, {})
    recovery = paid(people, 4000, "2025-04-24")
    assert (fresh(pool).state, net(statement=None)) == ("written_off", {("TRADER", "default_refund"): -3000})
    bounce(people, recovery, "2025-04-25")
    assert (fresh(pool).state, account("defaults"), net(statement=None)) == ("written_off", 0, {})
    billed_on("2025-04-28", people.retail, "LS-000001", -40_000, "2025-05-05")
    watch_payments(now=on("2025-04-28"))
    assert (fresh(pool).state, fresh(pool).interest, balance(pool.organisation)) == ("paid", 180, -3300)
    assert (account("bad_debts"), net(statement=None)) == (0, {("TRADER", "default_refund"): -27_375})
    assert_sound()


def test_a_debt_that_was_written_off_but_had_been_paid_on_time_leaves_nothing_behind(people, small):
    write_off(people, small)
    paid(people, 36_500, "2025-03-28", entered="2025-04-15")
    assert (fresh(small).state, net(), account("bad_debts"), account("revenue")) == ("mistaken", {}, 0, 0)
    assert not OpenItem.objects.exclude(outstanding=0).exists()


def test_a_bankrupt_s_later_debt_opens_the_same_default_again(people, small):
    write_off(people, small)
    billed_on("2025-04-22", people.retail, "LS-000002", 100, "2025-04-29")
    watch_payments(now=on("2025-04-30"))
    assert [(case.state, case.outstanding) for case in PaymentDefault.objects.all()] == [("overdue", 100)]


def test_an_approver_can_agree_to_a_write_off_on_a_later_day(people, small, api, client, time_machine):
    time_machine.move_to(NOW)
    assert api(people.credit.user).post(f"/api/v1/defaults/{small}/write-off/", {"note": "Gone"}).status_code == 202
    time_machine.move_to(on("2025-04-15"))
    client.force_login(people.approver.user)
    client.post("/proposals/PR-000001/approve/")
    assert (fresh(small).state, account("bad_debts")) == ("written_off", 36_500 + 190 + 20)


def test_103_7_8_the_termination_statement_estimates_unbilled_energy_and_says_what_is_missing(people, load, pool):
    hours = hours_between(date(2025, 3, 1), date(2025, 3, 31))
    load("pool-prices", prices(hours[:100]))
    load("volumes", volumes(hours[:110], {"RETAIL,LOAD1": 10}))
    held(people, people.retail, Decimal("0.01"), **LETTER)
    billed_on("2025-03-31", people.retail, "LS-000001", -500, "2025-04-07")
    operations.terminate(actor=people.credit, now=on("2025-03-31", "10:30"), case=pool, note="Insolvent")
    text = pool.events.last().text
    for line in (
        "set off against FS-000002: $500.00",
        "Energy purchased, March 2025 (estimated): $50,000.00",
        "trading charge, March 2025 (estimated): $550.00",
        "GST on what is not yet billed: $2,527.50",
        "Total at 2025-03-31: $89,137.50",  # with $36,000 unpaid, and $60 of charges
        "Total less security held: $79,137.50",
        "620 hours of readings at LOAD1",  # of the 730 so far, as 9 March has 23
        "the pool price for 630 hours",
    ):
        assert line in text
    assert "GEN1" not in text

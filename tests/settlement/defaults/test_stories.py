"""Stories that span months. The same facts bill everybody the same, however and whenever they were entered."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from settlement.credit.models import Deposit
from settlement.credit.operations import finding, securities
from settlement.credit.operations.monitoring import follow_receipts
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import LevyShare, PaymentDefault
from settlement.ledger.corrections import move_receipt
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.operations import match_receipt, pay_out, withhold
from settlement.ledger.queries import balance, collateral_held
from settlement.statements.models import Statement
from tests.conftest import on
from tests.market import FEBRUARY, issue, load_month, volumes
from tests.settlement.checks import fresh, undone
from tests.settlement.credit.cash import books
from tests.settlement.defaults.scenes import (
    MARCH,
    account,
    assert_sound,
    bill_pending,
    bounce,
    deposited,
    net,
    paid,
    seconded,
)
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive

LEVY_DAY = on("2025-04-14")


def month(people, load, number, payers=("GENCO", "TRADER"), **energy):
    """Live through a month of 2025: statements go out on the 22nd, and `payers` pay theirs the next day."""
    watch_payments(now=on(f"2025-{number:02}-01"))
    issued = bill_pending(load, FEBRUARY.shifted(number - 3), f"2025-{number:02}-22", **energy)
    for each in issued.statements.filter(participant_code__in=payers, total__gt=0):
        paid(people, each.total, f"2025-{number:02}-23", payer=each.participant_code, memo=each.number)
    watch_payments(now=on(f"2025-{number:02}-30", "23:00"))


def write_off(people, case, day):
    watch_payments(now=on(day))
    operations.write_off(actor=seconded(people, people.credit), now=on(day), case=fresh(case), note="Bankrupt")
    watch_payments(now=on(day))


@pytest.mark.parametrize("entered", ["2025-06-02", "2025-09-02", "2025-09-04"])
def test_a_bankrupt_s_receipt_that_is_entered_months_late_leaves_everybody_as_if_it_had_not_been(
    people, load, pool, entered
):
    def story(entered):
        def on_the(day):
            if day == entered:
                paid(people, 14_600, "2025-04-01", entered=day)

        on_the("2025-04-01")
        operations.levy(actor=people.credit, now=LEVY_DAY, case=fresh(pool))
        for number in range(4, 9):
            on_the(f"2025-{number:02}-02")
            month(people, load, number)
        on_the("2025-09-02")
        write_off(people, pool, "2025-09-03")
        on_the("2025-09-04")
        assert (fresh(pool).levied, fresh(pool).recovered) == (21_900, 0)
        paid(people, 4000, "2025-09-10")  # the trustee's dividend
        month(people, load, 9)
        assert (PaymentDefault.objects.get().state, fresh(pool).recovered) == ("written_off", 4000)
        assert net(code="default_refund") == {("GENCO", "default_refund"): -1000, ("TRADER", "default_refund"): -3000}
        assert_sound()
        levied = {whose: amount for (whose, code), amount in net().items() if code == "default_charge"}
        figures = [(each["interest"], each["late_charge"], each["written_off"]) for each in fresh(pool).debts_listed]
        return levied, figures, [account(name) for name in ("revenue", "gst", "bad_debts", "defaults")]

    with undone():
        right = story("2025-04-01")
    assert right[1][0] == ("980.00", "20.00", "17900.00")  # 5 days at $10, and 155 at $6
    assert story(entered) == right


@pytest.mark.parametrize("matched", ["2025-04-24", "2025-05-02", "2025-06-02"])
@pytest.mark.parametrize("pays_the_charges", [False, True])
def test_one_who_paid_all_its_true_debts_on_time_bears_nothing(people, load, matched, pays_the_charges):
    load_month(load)
    load("rates", PRIME)
    issue(now=on("2025-03-21"))
    timely = receive(people, "Timely", 356_328, "2025-03-28", payer="Unknown")
    watch_payments(now=on("2025-04-01"))
    case = PaymentDefault.objects.get()
    operations.add_costs(actor=people.credit, now=LEVY_DAY, case=case, amount=Decimal("100.10"), description="Bank")
    march = bill_pending(load, supplied="10", consumed="10").statements.get(participant_code="RETAIL")
    paid(people, march.total if pays_the_charges else Decimal("393975.75"), "2025-04-23")  # 743 hours

    for day in ("2025-04-24", "2025-05-02", "2025-05-22", "2025-06-02"):
        if day == matched:
            match_receipt(actor=people.settlement, now=on(day), payment=timely, organisation=case.organisation)
        if day == "2025-05-22":
            bill_pending(load, MARCH.shifted(1), day)
        watch_payments(now=on(day))
    bill_pending(load, MARCH.shifted(2), "2025-06-20")
    watch_payments(now=on("2025-07-02"))
    assert set(PaymentDefault.objects.values_list("state", flat=True)) == {"mistaken"}
    assert balance(case.organisation) == (Decimal("393975.75") - march.total if pays_the_charges else 0)
    assert (net(statement=None), account("revenue")) == ({}, -(672 + 743) * 10)  # only the trading charge
    assert_sound()


@pytest.mark.parametrize("what", ["rate", "exemption", "setting"])
def test_a_credit_bears_the_tax_that_its_charge_bore_though_the_tax_has_changed(people, load, pool, settings, what):
    operations.add_costs(actor=people.credit, now=LEVY_DAY, case=pool, amount=Decimal(1000), description="A lawyer")
    tax = account("gst")
    month(people, load, 4, payers=["RETAIL"])
    paid(people, 36_500, "2025-03-28", entered="2025-04-30")
    if what == "rate":
        load("rates", "name,effective_from,value\ngst_percent,2025-04-01,7\n")
    elif what == "exemption":
        change(pool.organisation, gst_exempt=True)
    else:
        settings.GST_FREE_CODES = ["collection_costs"]
    month(people, load, 5)
    assert (balance(pool.organisation), account("gst"), net(statement=None)) == (-1110, tax, {})
    assert_sound()


def test_a_withheld_credit_is_set_off_though_a_wrong_match_hid_the_debt_until_it_was_paid(people, load):
    load("rates", PRIME)
    withhold(actor=people.settlement, now=on("2025-03-24"), item=owe(people.retail, 1, -50_000), reason="A meter")
    owe(people.retail, 2, 36_500)
    wrong = paid(people, 36_500, "2025-03-28")
    paid(people, 36_500, "2025-04-10")
    move = {"payment": wrong, "organisation": people.trader.organisation, "reason": "It is TRADER's"}
    move_receipt(actor=people.settlement, now=on("2025-04-11"), **move)
    watch_payments(now=on("2025-04-11"))
    assert (PaymentDefault.objects.count(), net(), balance(people.retail.organisation)) == (0, {}, -50_000)
    assert_sound()


def test_103_6_7_recoveries_are_divided_to_the_same_cent_in_any_order(people, pool):
    def story(*recoveries):
        with undone():
            for amount, day in recoveries:
                paid(people, amount, day, entered="2025-04-21")
            return sorted(LevyShare.objects.values_list("recovered", flat=True))

    operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    recoveries = [("100.01", "2025-04-15"), ("100.01", "2025-04-16"), ("100.02", "2025-04-17")]
    assert story(*recoveries) == story(*reversed(recoveries)) == story(*recoveries[1:], recoveries[0])


def test_103_6_7_a_recovery_that_bounces_after_its_refund_was_paid_is_charged_back_once(people, load, pool):
    operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    month(people, load, 4, payers=["GENCO", "TRADER", "RETAIL"])
    recovery = paid(people, 36_500, "2025-05-05")
    month(people, load, 5, payers=["RETAIL"])
    refunds = Statement.objects.filter(issue__period=MARCH.shifted(1), total__lt=0).values_list("number", flat=True)
    assert pay_out(actor=people.settlement, now=on("2025-06-02"), references=list(refunds)) == 2
    bounce(people, recovery, "2025-06-03")
    month(people, load, 6, payers=["GENCO", "TRADER", "RETAIL"])
    assert (PaymentDefault.objects.get().state, fresh(pool).recovered) == ("levied", 0)
    assert (net(code="default_refund"), account("defaults"), balance(people.trader.organisation)) == ({}, -36_500, 0)
    assert fresh(pool).interest == 650  # 28 March to 31 May
    assert_sound()


def test_103_6_7_6_a_refund_is_taken_back_when_the_payment_of_a_second_charge_bounces(people, load, pool):
    part = paid(people, 4500, "2025-04-01")
    operations.levy(actor=people.credit, now=LEVY_DAY, case=pool)
    month(people, load, 4)
    bounce(people, part, "2025-05-01")
    month(people, load, 5)
    second = Payment.objects.filter(organisation=people.trader.organisation).latest("id")
    paid(people, 36_500, "2025-06-02")
    assert net(code="default_refund")["TRADER", "default_refund"] == -27_375
    bounce(people, second, "2025-06-03")
    assert net(code="default_refund")["TRADER", "default_refund"] == -24_000


def test_what_is_withheld_for_a_meter_error_pays_the_correction_that_bills_it_back(people, load):
    load("rates", PRIME)
    load_month(load, supplied="100", consumed="0")
    issue(now=on("2025-03-21"))
    item = OpenItem.objects.get(organisation=people.genco.organisation)
    assert item.amount == -3_492_720
    withhold(actor=people.settlement, now=on("2025-03-24"), item=item, reason="A meter")
    month(people, load, 4, payers=[])
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": "10"}))
    month(people, load, 5, payers=[], supplied="10")
    assert OpenItem.objects.get(organisation=item.organisation, amount__gt=0).amount == 2_769_228
    watch_payments(now=on("2025-06-03"))
    assert (fresh(item).outstanding, PaymentDefault.objects.count(), net()) == (-723_492, 0, {})
    assert_sound()


def test_a_deposit_that_comes_before_its_case_is_part_drawn_topped_up_and_released_is_paid_back_once(people, small):
    credit, retail = {"actor": people.credit}, people.retail.organisation
    early = receive(people, "Deposit", 250_000, "2025-03-31", payer="Unknown", now=on("2025-03-31"))
    terms = {"form": "cash", "amount": Decimal(250_000), "reference": "Deposit", "expiry_date": date(2025, 4, 5)}
    security = securities.submit_security(actor=people.retail, now=on("2025-04-01"), **terms)
    securities.accept_security(now=on("2025-04-01"), case=security, **credit)
    assert (fresh(early).held_for, balance(retail)) == (security.number, 36_500)
    operations.realise(now=LEVY_DAY, case=small, security=security, restore=True, **credit)
    assert collateral_held(security.number) == 250_000 - 36_700
    now = on("2025-04-15")
    receive(people, "Top-up", 36_700, "2025-04-15", memo=security.number, now=now)
    securities.amend(actor=people.retail, now=now, case=security, new_amount=Decimal(250_000), new_expiry_date=None)
    securities.allow_change(now=now, case=security, **credit)
    follow_receipts(now=now)
    assert (collateral_held(security.number), balance(retail)) == (250_000, 0)
    securities.release(now=on("2025-05-15"), case=security, **credit)
    follow_receipts(now=on("2025-05-15"))
    owed = list(OpenItem.objects.filter(outstanding__lt=0).values_list("reference", flat=True))
    pay_out(actor=people.settlement, now=on("2025-05-20"), references=owed)
    assert books() == {"bank": 36_700, "pool": -36_500, "revenue": -200}
    assert_sound()


def test_a_deposit_that_bounces_after_it_was_drawn_leaves_the_debt_unpaid(people, small):
    security = deposited(people, 50_000)
    operations.realise(actor=people.credit, now=LEVY_DAY, case=small, security=security)
    receipt, now = Payment.objects.get(reference="Deposit"), on("2025-04-15")
    finding.take_out(actor=people.settlement, now=now, row=Deposit.of(security), receipt=receipt, reason="NSF")
    bounce(people, receipt, "2025-04-15")
    watch_payments(now=on("2025-05-01"))
    assert (fresh(small).state, small.debts.first().interest, fresh(small).late_charge) == ("overdue", 340, 20)
    assert (balance(small.organisation), collateral_held(security.number), account("bank")) == (36_700, 0, 0)
    assert_sound()


def test_a_statement_of_charges_that_is_not_yet_due_is_written_off_with_the_rest(people, load, pool):
    watch_payments(now=on("2025-04-01"))
    bill_pending(load)
    write_off(people, pool, "2025-04-23")
    month(people, load, 5)
    assert (fresh(pool).state, balance(pool.organisation), net(statement=None)) == ("written_off", 0, {})
    assert account("bad_debts") == 36_500 + 270 + 20  # 28 March to 23 April
    assert_sound()

from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.operations import open_deadlines
from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.credit.models import Deposit, SecurityDemand
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.rules import acceleration_allowed
from settlement.ledger.models import Acceleration, OpenItem, Payment
from settlement.ledger.operations import bill, record_receipt, reverse_match
from settlement.nsi.models import Instruction
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY, NSI_HEADER, issue, load_month
from tests.settlement.credit.example import held

PRIME = "name,effective_from,value\nprime_percent,2020-01-01,4\n"


def pay(people, day, amount, entered=None):
    record_receipt(
        actor=people.settlement,
        now=on(entered or day),
        reference=day,
        day=date.fromisoformat(day),
        amount=Decimal(amount),
        payer="RETAIL",
    )
    watch_payments(now=on(entered or day))


@pytest.fixture
def debt(people, load):
    load("rates", PRIME)
    bill(
        on("2025-03-21"),
        OpenItem(organisation=people.retail.organisation, reference="FS-000009", due_date=date(2025, 4, 1)),
        {"pool": Decimal(100_000)},
    )


def charges():
    return {code: str(amount) for code, amount in PendingItem.objects.values_list("code", "amount")}


def test_103_7_the_worked_example(people, debt):
    watch_payments(now=on("2025-04-01", "17:00"))
    assert not PaymentDefault.objects.exists()
    pay(people, "2025-04-11", 100_000)
    assert charges() == {"interest": "301.37", "late_charge": "54.79"}


def test_interest_follows_part_payments_and_each_day_s_prime(people, debt, load, settings):
    settings.INTEREST_COUNTS_DUE_DATE = False
    load("rates", "name,effective_from,value\nprime_percent,2025-04-04,12.25\n")
    pay(people, "2025-04-01", 27_000)
    pay(people, "2025-04-03", 36_500)
    pay(people, "2025-04-05", 36_500)
    assert charges() == {
        "interest": "76.50",
        "late_charge": "40.00",
    }  # 2 days of 73,000 at 10%, and 2 of 36,500 at 18.25%


def test_a_receipt_that_was_on_time_but_entered_late_bears_nothing(people, debt):
    watch_payments(now=on("2025-04-02"))
    pay(people, "2025-04-01", 100_000, entered="2025-04-03")
    assert (PaymentDefault.objects.get().state, charges()) == ("mistaken", {})


@pytest.mark.parametrize(
    ("earlier", "is_first_year", "is_accelerated", "allowed"),
    [
        ([], False, False, None),
        ([], True, False, (19, 6)),
        ([-11], False, False, (19, 6)),
        ([-12], False, False, None),
        ([], False, True, (18, 12)),
    ],
)
def test_103_4_21_when_a_settlement_date_may_be_accelerated(earlier, is_first_year, is_accelerated, allowed):
    assert (
        acceleration_allowed(FEBRUARY, [FEBRUARY, *map(FEBRUARY.shifted, earlier)], is_first_year, is_accelerated)
        == allowed
    )


@pytest.fixture
def case(people, load):
    """RETAIL, in its first year, has not paid February's $356,328, due on 28 March."""
    load_month(load)
    load("rates", PRIME)
    participant = people.retail.organisation.participant
    participant.registered_date = date(2025, 1, 2)
    participant.save()
    issue(now=on("2025-03-21"))
    watch_payments(now=on("2025-03-28", "17:01"))
    return PaymentDefault.objects.get()


def test_acceleration_moves_six_due_dates_and_doubles_the_margin(people, case, load):
    operations.accelerate(actor=people.credit, now=on("2025-03-29"), case=case)
    pay(people, "2025-03-29", 356_328)
    assert charges() == {"interest": "253.82", "late_charge": "312.40"}  # a day at 10%, and one at 16%; two at 16%
    due = {}
    for period in (Period(2025, 8), Period(2025, 9)):
        load_month(load, period)
        due[period.month] = (
            issue(period, now=on(f"2025-{period.month + 1:02}-20")).statements.get(participant_code="RETAIL").due_date
        )
    assert due == {8: date(2025, 9, 26), 9: date(2025, 10, 29)}


def test_103_6_7_the_default_charge_waits_for_10_business_days_and_the_security(people, case):
    security = held(people, people.retail, Decimal("0.3"))
    Deposit.objects.update(is_stored=True, earlier=300_000)  # it came before the ledger had a collateral account
    for now, cause in (
        (on("2025-04-11", "17:00"), "until close of business on 2025-04-11"),
        (on("2025-04-14"), "security first"),
    ):
        with pytest.raises(Refusal, match=cause):
            operations.levy(actor=people.credit, now=now, case=case)
    operations.realise(actor=people.credit, now=on("2025-04-14"), case=case, security=security, restore=True)
    assert SecurityDemand.objects.values_list("amount", "due_date").get() == (300_000, date(2025, 4, 16))
    with pytest.raises(Refusal, match="drawn from the security"):
        reverse_match(actor=people.settlement, now=on("2025-04-14"), payment=Payment.objects.get(), reason="A slip")
    operations.levy(actor=people.credit, now=on("2025-04-14"), case=case)
    assert charges() == {"default_charge": "56328.00"}
    pay(people, "2025-04-15", 99_999)
    assert "default_refund" not in charges()  # GENCO has not been billed for it yet


def test_103_7_7_and_8_suspension_can_end_instructions_and_termination_lists_what_is_owed(people, case, load):
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,4,,2025-03-01,01,2025-12-31,24\n")
    now = on("2025-03-31", "10:30")
    operations.suspend(actor=people.credit, now=now, case=case, end_instructions=True, note="Unpaid")
    assert Instruction.objects.get().hours.stop == on("2025-03-31", "11:00").timestamp() // 3600
    operations.add_costs(actor=people.credit, now=now, case=case, amount=Decimal(100), description="Bank")
    operations.terminate(actor=people.credit, now=now, case=case, note="Unpaid")
    # $390.50 of interest and $195.25 for lateness; then $100 of costs, and the trading charge on the instruction's
    # 4 MWh for 730 hours, which is $1,460, with $78 of GST on the two.
    assert "Total at 2025-03-31: $358,551.75" in case.events.last().text


def test_the_api_gives_a_default_s_money_as_decimal_strings(people, case, api):
    assert api(people.retail.user).get(f"/api/v1/defaults/{case}/").json()["outstanding"] == "356328.00"


def test_a_payment_that_turns_out_to_have_been_on_time_lifts_the_suspension(people, debt):
    watch_payments(now=on("2025-04-02"))
    operations.suspend(actor=people.credit, now=on("2025-04-02"), case=PaymentDefault.objects.get(), note="Unpaid")
    pay(people, "2025-04-01", 100_000, entered="2025-04-03")
    assert PaymentDefault.objects.get().organisation.participant.status == "active"


def test_a_bank_file_is_posted_in_date_order(people, debt, load):
    load("receipts", "reference,date,amount,payer\nB,2025-04-11,100000,RETAIL\nA,2025-04-01,100000,RETAIL")
    watch_payments(now=on("2025-04-12"))
    assert not PaymentDefault.objects.exists()


def test_a_reversed_receipt_counts_for_nothing_even_if_it_ended_a_default(people, debt):
    cashier = {"actor": people.settlement, "now": on("2025-04-21"), "reason": "A slip"}
    pay(people, "2025-04-20", 40_000)
    reverse_match(payment=Payment.objects.get(), **cashier)
    pay(people, "2025-04-11", 100_000, entered="2025-04-21")
    assert charges() == {"interest": "301.37", "late_charge": "54.79"}
    assert PaymentDefault.objects.get().charged_date == date(2025, 4, 11)
    reverse_match(payment=Payment.objects.get(reference="2025-04-11"), **cashier)
    watch_payments(now=on("2025-05-01"))
    assert PaymentDefault.objects.values_list("state", "interest").get() == ("overdue", Decimal("821.92"))  # 30 days


def test_103_4_21_a_default_before_any_pool_finals_accelerates_from_last_month(people):
    organisation, now = people.retail.organisation, on("2025-04-02")
    organisation.participant.registered_date = date(2025, 1, 2)
    organisation.participant.save()
    item = OpenItem(organisation=organisation, reference="TS-000001", period=FEBRUARY, due_date=date(2025, 3, 28))
    bill(on("2025-03-21"), item, {"tariff": Decimal(100)})
    watch_payments(now=now)
    operations.accelerate(actor=people.credit, now=now, case=PaymentDefault.objects.get())
    assert str(Acceleration.objects.get()) == "Business day 19, for 2025-03 to 2025-08"


@pytest.mark.parametrize("stray_date", ["2025-03-25", "2025-03-29"])
def test_a_timely_payer_is_not_made_late_by_reversing_a_stray_receipt(people, stray_date):
    def owe(reference, day, due_date):
        item = OpenItem(organisation=people.retail.organisation, reference=reference, due_date=due_date)
        bill(on(day), item, {"revenue": Decimal(100_000)})

    def receive(reference, day, memo):
        terms = {"reference": reference, "day": date.fromisoformat(day), "amount": Decimal(100_000), "memo": memo}
        return record_receipt(actor=people.settlement, now=on("2025-04-28"), **terms)

    owe("LS-000001", "2025-03-21", date(2025, 3, 28))
    stray = receive("Stray", stray_date, "LS-000001")
    receive("March", "2025-03-27", "LS-000001")  # held, and then put toward April's
    owe("LS-000002", "2025-04-22", date(2025, 4, 29))
    receive("April", "2025-04-28", "LS-000002")
    reverse_match(actor=people.settlement, now=on("2025-04-30"), payment=stray, reason="Another's")
    watch_payments(now=on("2025-04-30"))
    assert list(OpenItem.objects.values_list("outstanding", flat=True)) == [0, 0]
    assert (PaymentDefault.objects.count(), open_deadlines("LS-000001").count()) == (0, 0)

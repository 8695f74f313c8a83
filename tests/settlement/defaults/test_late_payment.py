"""When a debt is in default, and the interest and late charge that follow (103.7(2) and (3))."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from settlement.defaults import operations
from settlement.defaults.charges import late_costs, watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.rules import acceleration_allowed
from settlement.ledger.models import Acceleration
from settlement.ledger.operations import reverse_match
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY
from tests.settlement.checks import due, fresh, locks, offered, participant, refused, run_schedule, told
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive

DEBT = 36_500  # which bears $10 a day at 10%


@pytest.fixture
def prime(people, load):
    load("rates", PRIME)


def raised(code):
    return list(PendingItem.objects.filter(code=code).order_by("id").values_list("amount", flat=True))


def accelerate(who, start, end):
    return Acceleration.objects.create(
        organisation=who.organisation,
        business_day=19,
        first_period=FEBRUARY,
        last_period=FEBRUARY,
        start_date=date.fromisoformat(start),
        end_date=date.fromisoformat(end),
    )


def test_a_default_opens_once_after_close_of_business_for_each_debt_that_was_not_paid_in_full(people, prime):
    small = owe(people.retail, 1, "0.50")
    owe(people.genco, 2, -100)
    owe(people.trader, 3, 100)
    receive(people, "On time", 100, "2025-03-28", payer="TRADER")
    late = owe(people.trader, 4, "0.75")
    owe(people.retail, 5, 100, due="2025-03-29")
    watch_payments(now=on("2025-03-28", "17:00"))
    assert not PaymentDefault.objects.exists()
    receive(people, "Late", "0.75", "2025-03-29", payer="TRADER")
    assert run_schedule("watch payments", on("2025-03-29", "09:00")) == timedelta(minutes=5)
    assert locks(lambda: watch_payments(now=on("2025-03-29", "09:05")))[:2] == ["statements", "ledger"]
    cases = PaymentDefault.objects.order_by("number")
    assert [(case.item, case.state) for case in cases] == [(small, "overdue"), (late, "paid")]
    assert due(cases[0], "remedies") == on("2025-04-14", "17:00")  # the first day on which it can be shared


def test_interest_on_an_unpaid_debt_is_raised_as_each_month_ends_and_the_rest_when_it_is_paid(people, prime):
    owe(people.retail, 1, DEBT)
    for day in ("2025-03-31", "2025-04-01", "2025-04-02", "2025-04-30"):
        watch_payments(now=on(day))
    assert (raised("interest"), PaymentDefault.objects.get().charged_date) == ([40], date(2025, 3, 31))
    watch_payments(now=on("2025-05-01"))
    receive(people, "A", DEBT, "2025-05-02", now=on("2025-05-05"))
    for day in ("2025-05-05", "2025-06-02"):
        watch_payments(now=on(day))
    assert (raised("interest"), raised("late_charge")) == ([40, 300, 20], [20])


def test_a_debt_due_on_the_last_day_of_a_month_waits_for_the_next_month_s_end(people, prime):
    owe(people.retail, 1, DEBT, due="2025-03-31")
    watch_payments(now=on("2025-04-01"))
    assert not PendingItem.objects.exists()


def test_103_7_2_3_the_margin_is_12_points_from_the_first_to_the_last_day_of_the_debtor_s_own_acceleration(
    people, prime
):
    item = owe(people.retail, 1, DEBT, due="2025-04-01")
    accelerate(people.retail, "2025-04-03", "2025-04-04")
    accelerate(people.genco, "2025-04-01", "2025-04-30")
    assert late_costs(item, date(2025, 4, 5)) == (10 + 10 + 16 + 16 + 10, 2 * 10)


def test_with_no_prime_rate_the_default_stays_open_and_staff_are_told_of_each_once(people):
    owe(people.retail, 1, DEBT)
    watch_payments(now=on("2025-04-01"))
    owe(people.genco, 2, DEBT)
    for day in ("2025-04-02", "2025-04-03"):
        watch_payments(now=on(day))
    assert told("default.blocked") == ["ISO", "ISO"]
    assert list(PaymentDefault.objects.values_list("state", "interest")) == [("overdue", 0)] * 2


def test_a_default_that_was_paid_on_time_takes_back_its_interest_and_its_own_remedies(people, prime):
    registration = participant("RETAIL")
    registration.registered_date = date(2025, 1, 2)
    registration.save()
    owe(people.retail, 1, DEBT, period=FEBRUARY)
    watch_payments(now=on("2025-04-01"))
    case = PaymentDefault.objects.get()
    operations.accelerate(actor=people.credit, now=on("2025-04-02"), case=case)
    operations.suspend(actor=people.credit, now=on("2025-04-03"), case=case, note="Unpaid")
    kept = {accelerate(people.retail, "2025-04-03", "2025-04-04"), accelerate(people.genco, "2025-04-02", "2025-04-04")}
    receive(people, "A", DEBT, "2025-03-28")
    watch_payments(now=on("2025-04-10"))
    assert (fresh(case).state, fresh(case).has_suspended, fresh(registration).status) == ("mistaken", False, "active")
    assert (raised("interest"), raised("late_charge")) == ([40, -40], [20, -20])
    assert set(Acceleration.objects.all()) == kept


def test_a_late_payment_leaves_a_suspension_in_place_and_the_default_closes_once_it_is_lifted(people, prime):
    owe(people.retail, 1, DEBT)
    watch_payments(now=on("2025-03-31"))
    case, credit = PaymentDefault.objects.get(), {"actor": people.credit, "now": on("2025-04-10"), "note": "So"}
    with refused("conflict"):
        operations.reinstate(case=case, **credit)
    assert {"suspend", "reinstate", "pay"} & offered(people, case, "overdue").keys() == {"suspend"}
    operations.suspend(case=case, **credit)
    assert {"suspend", "reinstate", "pay"} & offered(people, case, "overdue").keys() == {"reinstate"}
    receive(people, "A", DEBT, "2025-03-29")
    watch_payments(now=on("2025-04-10"))
    assert participant("RETAIL").status == "suspended"
    with refused("still_suspended"):
        operations.close(case=case, **credit)
    operations.reinstate(case=case, **credit)
    operations.close(case=case, **credit)
    assert (fresh(case).state, participant("RETAIL").status) == ("closed", "active")


def test_a_receipt_can_be_reversed_whether_its_debt_s_default_is_overdue_or_closed(people, prime):
    owe(people.retail, 1, 100)
    owe(people.genco, 2, 100)
    part = receive(people, "Part", 40, "2025-03-31")
    whole = receive(people, "Whole", 100, "2025-03-31", payer="GENCO")
    watch_payments(now=on("2025-03-31"))
    make_move(people.credit, on("2025-03-31"), PaymentDefault.objects.get(state="paid"), "close")
    cashier = {"actor": people.settlement, "now": on("2025-04-10"), "reason": "A slip"}
    reverse_match(payment=whole, **cashier)
    reverse_match(payment=part, **cashier)
    watch_payments(now=on("2025-04-10"))
    assert [(case.state, case.outstanding) for case in PaymentDefault.objects.all()] == [("overdue", Decimal(100))] * 2


def test_103_4_21_1_b_two_defaults_are_for_different_periods_and_a_later_period_does_not_count():
    assert acceleration_allowed(FEBRUARY, [FEBRUARY, FEBRUARY, FEBRUARY.shifted(1)], False, False) is None

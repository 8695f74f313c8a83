"""Realising security, accelerating, suspending, terminating and sharing a default (103.7, 103.4(21), 103.6(7))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.intervals import Period, hour_of
from registration.participants.models import Participant
from settlement.credit.models import Deposit, SecurityDemand
from settlement.credit.operations import securities
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.models import Acceleration, Payment
from settlement.ledger.operations import reverse_match
from settlement.nsi.models import Instruction
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Kind, PendingItem
from tests.conftest import on
from tests.market import FEBRUARY, NSI_HEADER, issue, load_month, volumes
from tests.settlement.checks import fresh, locks, participant, refused, undone, who_may
from tests.settlement.credit.example import granted, held
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive

NOW = on("2025-04-14", "10:30")


def default_on(who, number, amount=36_500, **terms):
    item = owe(who, number, amount, **terms)
    watch_payments(now=on("2025-03-31"))
    return PaymentDefault.objects.get(debts__item=item)


def cash(people, who, dollars):
    """A deposit from before the ledger had a collateral account."""
    security = held(people, who, Decimal(dollars) / 10**6)
    Deposit.objects.filter(case=security).update(is_stored=True, earlier=dollars)
    return security


def register(code, day):
    Participant.objects.filter(code=code).update(registered_date=date.fromisoformat(day))


@pytest.fixture
def case(people, load):
    """RETAIL has not paid $36,500 for February, due on 28 March."""
    load("rates", PRIME)
    return default_on(people.retail, 1, period=FEBRUARY)


def test_only_credit_staff_choose_remedies_and_each_waits_for_the_locks_in_their_order(people, case):
    register("RETAIL", "2025-01-02")
    for remedy in (
        partial(operations.realise, security=cash(people, people.retail, 1)),
        operations.accelerate,
        operations.suspend,
        operations.terminate,
    ):
        act = partial(remedy, now=NOW, case=case, note="So")
        assert who_may(people, lambda actor, act=act: act(actor=actor)) == {"iso_credit"}
        with undone():
            # These two can change holdings, which takes the lock on loads. A bank load takes that before the others.
            changes_holdings = remedy in (operations.suspend, operations.terminate)
            expected = [*(["loads"] if changes_holdings else []), "credit", "statements", "ledger"]
            assert locks(partial(act, actor=people.credit))[: len(expected)] == expected
    for remedy in (operations.reinstate, operations.levy):
        with refused("forbidden"):
            remedy(actor=people.settlement, now=on("2025-03-31"), case=case, note="So")


def test_103_7_5_security_is_drawn_as_far_as_it_goes_and_only_if_it_is_the_debtor_s_and_held(people, case):
    own, other = cash(people, people.retail, 30_000), cash(people, people.genco, 1000)
    stale = fresh(own)
    unaccepted = securities.submit_security(actor=people.retail, now=NOW, form="cash", amount=Decimal(1000))
    realise = partial(operations.realise, actor=people.credit, now=NOW, case=case)
    realise(security=own)
    assert (own.state, own.amount, fresh(case).outstanding) == ("realised", 0, 6500)
    assert case.events.filter(move="realise").count() == 1
    assert not SecurityDemand.objects.exists()
    for security in (stale, other, unaccepted):
        with refused("conflict", "cannot be drawn on"):
            realise(security=security)
    with refused("acted_on", "drawn from the security"):
        reverse_match(actor=people.settlement, now=NOW, payment=Payment.objects.get(), reason="A slip")


def test_103_7_6_what_is_not_needed_stays_held_and_what_is_drawn_can_be_demanded_back(people, case):
    Participant.objects.filter(code="GENCO").update(status="terminated")
    security = cash(people, people.retail, 100_000)
    operations.realise(actor=people.credit, now=NOW, case=case, security=security, restore=True)
    demand = SecurityDemand.objects.get()
    assert (security.state, fresh(case).outstanding, demand.ground) == ("held", 0, "restore")
    assert security.amount + demand.amount == demand.cover_needed == 100_000


def test_103_7_6_1_a_a_terminated_participant_is_not_asked_to_restore_security(people, case):
    security = cash(people, people.retail, 1000)
    operations.terminate(actor=people.credit, now=NOW, case=case, note="Unpaid")
    operations.realise(actor=people.credit, now=NOW, case=case, security=security, restore=True)
    assert (fresh(case).outstanding, SecurityDemand.objects.count()) == (35_500, 0)


def test_103_4_21_1_after_the_first_year_it_takes_two_real_defaults_of_the_participant_s_own(people, case):
    register("RETAIL", "2024-12-31")
    january = FEBRUARY.shifted(-1)
    default_on(people.genco, 2, period=january)
    default_on(people.retail, 3)
    default_on(people.retail, 4, 5, period=january)
    receive(people, "On time", 5, memo="LS-000004")
    watch_payments(now=on("2025-04-10"))
    assert [debt.status for debt in case.debts.all()] == ["unpaid", "unpaid", "on_time"]
    with refused("no_grounds"):
        operations.accelerate(actor=people.credit, now=NOW, case=case)
    default_on(people.retail, 5, period=january)
    operations.accelerate(actor=people.credit, now=NOW, case=case)
    # August 2025's 19th business day after is 26 September, as 1 September is Labour Day.
    assert Acceleration.objects.values_list("start_date", "end_date").get() == (date(2025, 4, 14), date(2025, 9, 26))
    with refused("no_grounds", "once for each"):
        operations.accelerate(actor=people.credit, now=NOW, case=case)


def test_103_4_21_3_a_default_in_an_accelerated_period_allows_two_days_early_for_twelve(people, case):
    def allowed(who, first, last):
        with undone():
            Acceleration.objects.create(
                organisation=who.organisation,
                business_day=19,
                first_period=Period(2025, first),
                last_period=Period(2025, last),
                start_date=date(2025, 1, 1),
                end_date=date(2025, 1, 1),
            )
            return operations.proposed_acceleration(case)

    assert allowed(people.retail, 2, 2) == (18, 12)
    assert [allowed(people.retail, 1, 1), allowed(people.retail, 3, 8), allowed(people.genco, 2, 2)] == [None] * 3


def test_103_4_21_acceleration_starts_with_the_period_after_the_newest_finals(people, case, load):
    register("RETAIL", "2025-01-02")
    for month, kind in ((1, Kind.FINAL), (2, Kind.FINAL), (3, Kind.PRELIMINARY)):
        load_month(load, Period(2025, month), supplied="0", consumed="0")
        issue(Period(2025, month), kind)
    operations.accelerate(actor=people.credit, now=on("2025-05-14"), case=case)
    assert str(Acceleration.objects.get()) == "Business day 19, for 2025-03 to 2025-08"


def test_103_7_7_a_suspension_ends_credit_and_the_debtor_s_own_instructions_only_if_staff_say_so(people, load, case):
    load("ratings", "participant,agency,rating\nTRADER,S&P,A\n")
    limit, case = granted(people, people.trader, 1), default_on(people.trader, 2)
    span = "4,,2025-03-01,01,2025-12-31,24"
    deals = ("Sold,TRADER,TRD-,RETAIL,LOAD1", "Bought,GENCO,GEN1,TRADER,TRD+", "Others,GENCO,GEN1,RETAIL,LOAD1")
    load("nsis", NSI_HEADER + "".join(f"\n{deal},{span}" for deal in (*deals, "Declined,TRADER,TRD-,RETAIL,LOAD1")))
    Instruction.objects.filter(name="Declined").update(status="declined")

    def after(**choices):
        with undone():
            operations.suspend(actor=people.credit, now=NOW, case=case, note="Unpaid", **choices)
            ended = Instruction.objects.exclude(deregistered_hour=None).values_list("name", "deregistered_hour")
            return participant("TRADER").status, fresh(limit).state, dict(ended)

    eleven = hour_of(on("2025-04-14", "11:00"))
    assert after() == ("suspended", "granted", {})
    assert after(end_credit=True, end_instructions=True) == ("suspended", "ended", {"Sold": eleven, "Bought": eleven})


def test_only_a_pool_participant_can_be_suspended(people, load, member, organisation):
    case = default_on(Actor.of(member(organisation)), 1)
    with refused("not_a_participant"):
        operations.suspend(actor=people.credit, now=NOW, case=case, note="Unpaid")


def test_103_7_8_the_termination_statement_lists_the_participant_s_own_debts_and_charges_to_the_day(people, case):
    other = default_on(people.genco, 2)
    paid = default_on(people.retail, 3, 3650).debts.last()
    receive(people, "A", 3650, "2025-03-29", memo="LS-000003")
    watch_payments(now=on("2025-03-31"))
    owe(people.retail, 4, 1, due="2025-04-29")
    add_pending(NOW, people.genco.organisation, "records_fee", "RR-1", "Another's fee", Decimal(7))
    operations.suspend(actor=people.credit, now=NOW, case=case, note="Unpaid")
    operations.terminate(actor=people.credit, now=NOW, case=case, note="Unpaid")
    lines = case.events.last().text.splitlines()
    # Two days' interest and the late charge on the $3,650, and then 18 days and the late charge on the $36,500.
    amounts = [line.rpartition("$")[2] for line in lines if "$" in line]
    assert amounts == ["36,500.00", "1.00", "2.00", "2.00", "180.00", "20.00", "36,705.00"]
    assert (participant("RETAIL").status, case.has_suspended) == ("terminated", False)
    assert (fresh(other).interest, fresh(paid).charged_date) == (0, date(2025, 3, 29))


@pytest.fixture
def unpaid(people, load):
    """RETAIL owes February's $356,328. GENCO produced 10 MWh an hour, and TRADER consumed 30 and has paid for it."""
    load_month(load)
    load("rates", PRIME)
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": "30"}))
    issue(now=on("2025-03-21"))
    receive(people, "February", 3 * 356_328, payer="TRADER")
    watch_payments(now=on("2025-03-31"))
    return PaymentDefault.objects.get()


def pending(code):
    rows = PendingItem.objects.filter(code=code).order_by("organisation__participant__code", "id")
    return list(rows.values_list("organisation__participant__code", "amount"))


def test_103_6_7_only_what_is_unpaid_of_a_pool_statement_is_shared_and_by_energy_exchanged(people, unpaid):
    levy = partial(operations.levy, actor=people.credit, now=on("2025-04-11", "17:00:01"))
    with undone(), refused("no_grounds"):
        default_on(people.retail, 1, 5, period=FEBRUARY, due="2025-03-30")
        levy(case=unpaid, item=unpaid.debts.last().item)
    with undone():
        receive(people, "All", 356_328, "2025-04-01")
        with refused("no_grounds"):
            levy(case=unpaid)
    cash(people, people.genco, 1000)
    securities.submit_security(actor=people.retail, now=NOW, form="cash", amount=Decimal(1000))
    receive(people, "Part", 316_328, "2025-04-01")
    levy(case=unpaid)
    assert (unpaid.state, pending("default_charge")) == ("levied", [("GENCO", 10_000), ("TRADER", 30_000)])
    assert unpaid.shares.get(participant__code="GENCO").charge.description.endswith("6,720.0000 / 26,880.0000 MWh")


def test_103_6_7_5_and_6_what_is_recovered_goes_back_pro_rata_to_those_who_have_paid_their_share(people, load, unpaid):
    receive(people, "Part", 316_328, "2025-04-01")
    operations.levy(actor=people.credit, now=NOW, case=unpaid)
    march = FEBRUARY.shifted(1)
    load_month(load, march, supplied="0", consumed="0")
    issue(march, now=on("2025-04-22"))

    def after(reference, amount, payer):
        receive(people, reference, amount, "2025-04-23", payer, now=on("2025-04-23"))
        watch_payments(now=on("2025-04-23"))
        return pending("default_refund")

    assert after("Recovered", 4000, "RETAIL") == []
    assert after("Share", 10_500, "GENCO") == [("GENCO", -1000)]  # with GST
    assert after("Nearly", "31499.50", "TRADER") == [("GENCO", -1000)]
    assert after("More", 8000, "RETAIL") == [("GENCO", -1000), ("GENCO", -2000)]
    assert after("The rest", "0.50", "TRADER") == [("GENCO", -1000), ("GENCO", -2000), ("TRADER", -9000)]
    assert fresh(unpaid).recovered == 12_000

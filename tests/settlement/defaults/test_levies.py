"""Each participant's share of a default charge, and what it gets back (103.6(7))."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from iso_core.audit.operations import change
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.levies import follow_levy, follow_refunds, leviable_debts
from settlement.defaults.models import LevyShare
from settlement.ledger.corrections import return_payment
from settlement.ledger.following import following
from settlement.statements.models import Kind, PendingItem
from tests.conftest import on
from tests.settlement.checks import fresh, undone
from tests.settlement.defaults.scenes import bounce, paid
from tests.settlement.defaults.stored import carry, cents, day, in_default, queue, queued, rate
from tests.settlement.ledger.books import receive

NOW = on("2025-04-25")


@pytest.fixture
def debt(people):
    """RETAIL's $100 was shared on 14 April: $25 to GENCO and $75 to TRADER."""
    rate("prime_percent", "2020-01-01", 4)
    debt = in_default(people.retail, 1, 100, levied=100, levied_date=day("2025-04-14"))
    for who, amount in ((people.genco, 25), (people.trader, 75)):
        (item,) = queue(debt.case, who, default_charge=amount)
        terms = {"participant": who.organisation.participant, "amount": amount, "charge": item}
        debt.shares.create(default=debt.case, **terms).items.add(item)
    return debt


def recover(people, debt, amount, when="2025-04-23"):
    payment = receive(people, f"{amount} on {when}", amount, when, now=NOW)
    follow_levy(NOW, debt.case, fresh(debt))
    return payment


def refunds():
    follow_refunds(NOW)
    return queued("default_refund")


def send_back(people, payment):
    return_payment(actor=people.settlement, now=NOW, payment=payment, day=day("2025-04-25"), reason="NSF")


def genco():
    return LevyShare.objects.get(participant__code="GENCO")


def test_103_6_7_only_a_final_pool_statement_that_is_unpaid_and_has_not_been_shared_can_be(people):
    case = in_default(people.retail, 1, 100).case
    kinds = (Kind.FINAL, Kind.FINAL, Kind.FINAL, Kind.TARIFF)
    items = [carry(people.retail, f"2025-0{n}-22", other=100, kind=kind) for n, kind in enumerate(kinds, 1)]
    unpaid, shared, settled, _ = [case.debts.create(item=item) for item in items]
    change(shared, levied=0)
    receive(people, "All", 105, "2025-04-23", memo=str(settled), now=NOW)
    assert leviable_debts(case) == [unpaid]
    follow_levy(NOW, case, unpaid)
    assert (fresh(unpaid).levied, LevyShare.objects.count()) == (None, 0)


def test_103_6_7_5_each_day_s_recovery_is_divided_in_order_of_date_by_what_each_has_still_to_get_back(people, debt):
    """2 cents go 1 and 1, by the tie. Then 3 go 1 and 2, and $1 goes 25 and 75."""
    for amount, when in (("1", "2025-04-22"), ("0.03", "2025-04-21"), ("0.02", "2025-04-20")):
        recover(people, debt, amount, when)
    recovered = debt.shares.order_by("id").values_list("recovered", flat=True)
    assert (list(recovered.all()), fresh(debt).recovered) == (cents("0.27 0.78"), Decimal("1.05"))
    recover(people, debt, "98.95")
    assert (list(recovered.all()), refunds()) == ([25, 75], [])


def test_103_6_7_5_a_refund_waits_for_the_last_cent_of_the_statement_and_goes_if_that_cent_bounces(people, debt):
    recover(people, debt, 2)
    carry(people.genco)
    carry(people.trader)
    receive(people, "Nearly", "26.24", "2025-04-23", payer="GENCO", now=NOW)
    assert refunds() == []
    with following(NOW):
        last = receive(people, "The last cent", "0.01", "2025-04-23", payer="GENCO", now=NOW)
    assert queued("default_refund") == cents("-0.50")
    receive(people, "More", "0.04", "2025-04-24", now=NOW)
    watch_payments(now=NOW)
    assert (queued("default_refund"), genco().refunded) == (cents("-0.50 -0.01"), Decimal("0.51"))
    descriptions = PendingItem.objects.filter(code="default_refund").values_list("description", flat=True)
    assert set(descriptions) == {f"Your part of what has been recovered under {debt.case}"}
    send_back(people, last)
    assert (refunds(), genco().refunded, genco().charge.amount) == ([], 0, 25)


def test_a_refund_that_was_billed_is_corrected_when_some_of_its_recovery_bounces(people, debt):
    carry(people.genco, other=-100)  # the ISO owes on this statement, so the share is paid
    recover(people, debt, 40)
    bounced = recover(people, debt, 8, "2025-04-24")
    assert refunds() == [-12]
    carry(people.genco, "2025-05-22", "2025-05-29")
    send_back(people, bounced)
    item = PendingItem.objects.get(code="default_refund", statement=None)
    assert (item.amount, item.description.split(". ")[-1]) == (2, "Corrected from $12.00 to $10.00")


def test_103_6_7_6_no_more_is_refunded_than_was_paid_less_what_has_been_credited_since(people, debt):
    carry(people.genco, other=-100)
    genco().items.add(*queue(debt.case, people.genco, default_charge="0.50"))
    carry(people.genco, "2025-05-22", "2025-05-29")  # which is not paid
    for amount in ("0.25", "-5"):
        genco().items.add(*queue(debt.case, people.genco, default_charge=amount))
    recover(people, debt, 100)
    assert refunds() == refunds() == [-20]
    genco().items.add(*queue(debt.case, people.genco, default_charge=-21))
    assert refunds() == []


def test_shares_that_have_nothing_to_gain_or_lose_are_not_worked_out_again(people, debt):
    def queries():
        follow_refunds(NOW)
        with CaptureQueriesContext(connection) as made:
            follow_refunds(NOW)
        return len(made)

    statement = carry(people.genco)
    with undone():
        receive(people, "Its share", statement.amount, "2025-04-23", payer="GENCO", now=NOW)
        recover(people, debt, 40)
        assert queries() == 1  # GENCO has had its refund, and TRADER has not been billed
        carry(people.genco, "2025-05-22", "2025-05-29", other=50)  # it owes on the statement with its refund
        LevyShare.objects.filter(participant__code="TRADER").update(recovered=0)
        carry(people.trader)
        assert queries() == 1
    assert queries() == 1


def test_103_6_7_shares_follow_what_was_unpaid_at_the_moment_of_sharing(people, pool):
    def charges():
        return [(item.amount, item == genco().charge) for item in genco().items.order_by("id")]

    levy = {"actor": people.credit, "now": on("2025-04-14")}
    with undone():
        receive(people, "All but a cent", "36499.99", "2025-04-10")
        operations.levy(case=fresh(pool), **levy)
        assert list(pool.shares.values_list("participant__code", "amount")) == [("TRADER", Decimal("0.01"))]
    receive(people, "Just before", 500, "2025-04-14", now=levy["now"])
    operations.levy(case=pool, **levy)
    paid(people, 400, "2025-04-14")
    assert (fresh(pool).levied, fresh(pool).recovered, charges()) == (36_000, 400, [(9000, True)])
    earlier = paid(people, 4000, "2025-04-13", entered="2025-04-15")
    assert (genco().amount, genco().recovered, charges()) == (8000, 100, [(8000, True)])
    working = "unpaid for 2025-02 × 6,720.0000 / 26,880.0000 MWh"
    assert genco().charge.description == f"{pool}: $32,000.00 {working}"
    carry(people.genco)
    bounce(people, earlier, "2025-04-23")
    assert charges() == [(8000, True), (1000, False)]
    paid(people, 400, "2025-04-13", entered="2025-04-24")
    assert charges() == [(8000, True), (900, False)]
    correction = genco().items.latest("id").description
    assert correction == f"{pool}: $35,600.00 {working}. Corrected from $8,000.00 to $8,900.00"

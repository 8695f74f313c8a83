"""How a default's state, costs, suspension and acceleration follow its payments, and what its timeline says."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection

from iso_core.audit.operations import change
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import make_move
from registration.applications.operations import updating
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.models import Acceleration
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY, holding
from tests.settlement.checks import due, fresh, offered, participant, refused, run_schedule, sees, told, undone
from tests.settlement.defaults.choosing import choose, collateral, moves, overdue, said
from tests.settlement.defaults.scenes import bill_pending, bounce, paid
from tests.settlement.defaults.test_remedies import register


def costs():
    return list(PendingItem.objects.filter(code="collection_costs").order_by("id").values_list("amount", flat=True))


def test_credit_staff_alone_are_offered_the_remedies_that_fit_and_have_11_business_days_to_choose(people, small):
    always, owed = {"realise", "accelerate", "add_costs"}, {"suspend", "terminate"}
    for state, expected in {
        "overdue": always | owed | {"levy", "write_off"},
        "paid": always | {"close"},
        "written_off": owed,
        "closed": set(),
    }.items():
        assert offered(people, small, state) == {move: {"iso_credit"} for move in expected}
    assert due(small, "remedies") == close_of_business(date(2025, 4, 15))
    assert (small.workflow.members, small.workflow.readers) == (("settlement",), ("iso_approver",))
    assert (sees(people.approver, small), sees(people.genco, small)) == (True, False)


def test_103_7_4_costs_stand_from_the_first_missed_due_date_and_only_missed_debts_set_their_limit(people, small):
    overdue(people.retail, 2, 100, "2025-04-11", due="2025-04-10")
    for day, amount in (("2025-04-08", 1), ("2025-04-09", 2), ("2025-04-10", 4)):
        choose(people, "add_costs", small, day, amount=Decimal(amount))
    assert (said(small, "add_costs"), operations.amount_in_default(small)) == (["$4.00: A lawyer"], 36_600)
    cheque = paid(people, 36_500, "2025-03-28", entered="2025-04-14")
    assert (costs(), operations.costs_charged(small), operations.amount_in_default(small)) == ([4], 4, 100)
    assert said(small, "correct") == [
        "Collection costs of $1.00 are withdrawn: A lawyer",
        "Collection costs of $2.00 are withdrawn: A lawyer",
        "Interest is now $0.00, and was $40.00.",
        "The late charge is now $0.00, and was $20.00.",
    ]
    bounce(people, cheque, "2025-04-14")
    assert (costs(), said(small, "correct")[0]) == ([4, 1, 2], "Collection costs of $1.00 are charged again: A lawyer")
    choose(people, "realise", small, security=collateral(people, 40_000))
    assert (small.debts.count(), operations.amount_in_default(small)) == (3, 36_600)


def test_only_a_fall_in_the_charges_or_a_change_after_payment_is_called_a_correction(people, small):
    watch_payments(now=on("2025-04-01"))
    paid(people, 18_250, "2025-04-02")
    last = paid(people, 18_250, "2025-04-04")
    assert (moves(small), fresh(small).interest) == (["open", "pay"], 6 * 10 + 2 * 5)
    bounce(people, last, "2025-05-01")
    assert said(small, "correct") == ["Interest is now $200.00, and was $70.00."]  # 28 more days at $5
    assert moves(small)[2:] == ["correct", "restate"]


def test_103_7_7_a_suspension_stands_while_a_debt_was_missed_by_its_day_unless_staff_lifted_it(people, small):
    overdue(people.retail, 2, 100, "2025-04-11", due="2025-04-10")
    with refused("conflict"):
        choose(people, "reinstate", small)
    choose(people, "suspend", small, "2025-04-09")
    with undone():
        cheque = paid(people, 36_500, "2025-03-28", entered="2025-04-14")
        assert (participant("RETAIL").status, fresh(small).suspension_undone) == ("active", True)
        assert "The suspension had no grounds, and is lifted." in said(small, "correct")
        bounce(people, cheque, "2025-04-14")
        assert (participant("RETAIL").status, said(small, "correct")) == (
            "suspended",
            ["The suspension applies again."],
        )
    choose(people, "reinstate", small, "2025-04-09")
    paid(people, 1, "2025-04-14")
    assert (participant("RETAIL").status, fresh(small).has_suspended) == ("active", False)
    choose(people, "suspend", small, "2025-04-10")
    choose(people, "add_costs", small, "2025-04-09", amount=Decimal(1))
    paid(people, 36_500, "2025-03-28", entered="2025-04-14")
    assert (participant("RETAIL").status, fresh(small).suspension_undone) == ("suspended", False)


def test_103_4_21_the_latest_debt_is_accelerated_for_first_and_never_by_more_than_staff_chose(people, small):
    register("RETAIL", "2025-01-02")
    overdue(people.retail, 2, 5, period=FEBRUARY.shifted(-1), due="2025-03-27")
    choose(people, "accelerate", small)
    first = small.debts.first()
    assert (first.accelerated_day, said(small, "accelerate")) == (
        19,
        ["Business day 19, for 2025-03 to 2025-08.", "So"],
    )
    # Neither its own acceleration, nor registering again, nor another acceleration that covers its period, alters it.
    Acceleration.objects.update(first_period=FEBRUARY)
    register("RETAIL", "2026-01-02")
    small.debts.filter(item__reference="LS-000002").update(status="on_time")
    assert operations.proposed_acceleration(small) == (19, 6)
    register("RETAIL", "2025-01-02")
    other = Acceleration.objects.get()
    other.pk = None
    other.save()
    paid(people, 1, "2025-04-14", memo="LS-000001")
    assert (fresh(first).acceleration_id, Acceleration.objects.count()) == (first.acceleration_id, 2)
    paid(people, 36_500, "2025-03-28", entered="2025-04-15", memo="LS-000001")
    assert (fresh(first).acceleration, list(Acceleration.objects.all())) == (None, [other])
    assert said(small, "correct")[0].startswith("The accelerated settlement date has no grounds")


def test_103_6_7_sharing_is_on_the_timeline_and_leaves_the_default_overdue_while_another_debt_is(people, pool):
    overdue(people.retail, 2, 100, due="2025-03-30")
    choose(people, "levy", pool)
    assert (pool.state, pool.levied, said(pool, "levy")) == (
        "overdue",
        36_500,
        ["$36,500.00 of FS-000002 is shared.", "So"],
    )
    cheque = paid(people, 500, "2025-04-01", entered="2025-04-15")
    bounce(people, cheque, "2025-04-15")
    assert "The default charge is now $36,500.00, and was $36,000.00." in said(pool, "correct")
    assert PaymentDefault.objects.count() == 1


def test_103_7_7_a_termination_is_not_undone_with_another_default_s_suspension(people, small):
    choose(people, "suspend", small)
    change(participant("RETAIL"), status="terminated")
    paid(people, 36_500, "2025-03-28", entered="2025-04-15")
    assert (fresh(small).state, participant("RETAIL").status) == ("mistaken", "terminated")


def test_103_7_4_costs_that_were_billed_are_credited_and_those_that_wait_are_cancelled(people, load, pool):
    choose(people, "add_costs", pool, amount=Decimal(100))
    bill_pending(load, consumed="1")
    choose(people, "add_costs", pool, "2025-04-23", amount=Decimal(100), description="A courier")
    choose(people, "add_costs", pool, "2025-04-23", amount=Decimal(7))
    cheque = paid(people, 36_500, "2025-03-28", entered="2025-04-23")
    assert costs() == [100, -100]
    bounce(people, cheque, "2025-04-24")
    assert costs() == [100, 100, 7]


def test_103_7_5_with_no_prime_rate_the_debt_itself_can_still_be_drawn(people):
    case, security = overdue(people.retail, 1, 100), collateral(people, 1000)
    choose(people, "realise", case, security=security)
    assert (security.amount, case.outstanding, case.state, told("default.blocked")) == (900, 0, "overdue", ["ISO"])


@pytest.mark.parametrize("is_loading", [False, True])
def test_a_suspension_that_comes_back_undoes_a_transfer_without_waiting_for_a_load(people, small, is_loading):
    choose(people, "suspend", small, "2025-04-09")
    cheque, now = paid(people, 36_500, "2025-03-28", entered="2025-04-14"), on("2025-04-14")
    terms = {"asset": holding("GENCO", "GEN1"), "transferee": participant("RETAIL"), "effective_date": date(2025, 5, 1)}
    transfer = updating.request_update(actor=people.genco, now=now, change=updating.Change.TRANSFER, **terms)
    make_move(people.retail, now, transfer, "consent")
    updating.approve_update(actor=people.registration, now=now, case=transfer)

    def as_if_loading(execute, sql, params, many, context):
        if is_loading and "advisory_xact_lock" in sql and params == ["loads"]:
            assert "_try_" in sql, "It waits for a load, which may be waiting for the ledger."
            return execute("SELECT false", None, many, context)
        return execute(sql, params, many, context)

    with connection.execute_wrapper(as_if_loading):
        bounce(people, cheque, "2025-04-14")
    assert (participant("RETAIL").status, fresh(transfer).state == "approved") == ("suspended", is_loading)
    if is_loading:
        run_schedule("lapse transfers to the suspended", now)
    assert fresh(transfer).state == "cancelled"

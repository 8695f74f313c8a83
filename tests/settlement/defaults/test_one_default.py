"""A debtor has one open default, though an old receipt bounces after a new default has opened."""

from decimal import Decimal

from settlement.credit.models import SecurityDemand
from settlement.defaults.billing import raised_under
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import costs_charged
from settlement.ledger.following import following
from settlement.ledger.reinstating import reinstate
from tests.conftest import on
from tests.settlement.checks import fresh, participant
from tests.settlement.defaults.choosing import choose, collateral, overdue, said
from tests.settlement.defaults.scenes import assert_sound, bounce, net, paid


def open_defaults():
    return list(PaymentDefault.objects.filter(closed_at=None).order_by("id"))


def test_the_open_default_takes_over_a_closed_one_s_debt_with_its_charges_and_drawings(people, small):
    others = overdue(people.genco, 9, 1)
    choose(people, "realise", small, "2025-03-31", security=collateral(people, 3650))
    choose(people, "add_costs", small, "2025-03-31", amount=Decimal(100))
    cheque = paid(people, 32_850, "2025-04-01")
    choose(people, "close", small, "2025-04-01")
    later = overdue(people.retail, 2, 73_000, "2025-04-30", due="2025-04-29")
    bounce(people, cheque, "2025-05-01")
    small, later = fresh(small), fresh(later)
    assert open_defaults() == [others, later]
    assert (small.state, small.outstanding, small.interest, raised_under(small).count()) == ("closed", 0, 0, 0)
    # 4 days at $10 and 30 at $9 on the old debt, and 2 days at $20 on the new.
    assert (later.outstanding, later.interest, later.late_charge) == (105_850, 350, 60)
    assert (later.drawings.count(), later.costs.count()) == (1, 1)
    assert said(small, "restate") == said(later, "join")
    assert said(later, "join")[0].startswith(f"{later} takes over LS-000001 from {small}")
    choose(people, "write_off", later, "2025-05-01")
    assert net(organisation=later.organisation) == {}
    assert_sound()


def test_a_suspension_that_applies_again_goes_to_the_open_default_and_falls_with_its_grounds(people, small):
    choose(people, "suspend", small)
    cheque = paid(people, 36_500, "2025-03-28", entered="2025-04-15")
    later = overdue(people.retail, 2, 100, "2025-04-30", due="2025-04-29")
    paid(people, 100, "2025-04-30")
    bounce(people, cheque, "2025-05-01")
    assert (open_defaults(), fresh(later).state) == ([later], "overdue")
    assert (fresh(small).has_suspended, fresh(later).has_suspended) == (False, True)
    assert participant("RETAIL").suspended_under == [later.number]
    paid(people, 36_500, "2025-03-28", entered="2025-05-02")
    assert (fresh(later).state, participant("RETAIL").status) == ("paid", "active")


def test_a_shared_debt_is_handed_over_with_its_shares(people, pool):
    choose(people, "levy", pool)
    cheque = paid(people, 36_500, "2025-04-15")
    choose(people, "close", pool, "2025-04-15")
    later = overdue(people.retail, 2, 100, "2025-04-30", due="2025-04-29")
    bounce(people, cheque, "2025-04-30")
    assert (fresh(later).levied, fresh(later).recovered, later.shares.count()) == (36_500, 0, 2)
    assert (fresh(pool).levied, open_defaults()) == (None, [later])


def test_103_7_a_debt_that_was_paid_when_its_default_closed_is_no_ground_for_a_later_one_s_remedies(people, small):
    choose(people, "add_costs", small, "2025-04-01", amount=Decimal(100))
    cheque = paid(people, 36_500, "2025-04-01")
    choose(people, "close", small, "2025-04-01")
    later = overdue(people.retail, 2, 73_000, "2025-04-30", due="2025-04-29")
    choose(people, "add_costs", later, "2025-04-30", amount=Decimal(5000))
    choose(people, "suspend", later, "2025-04-30")
    choose(people, "realise", later, "2025-04-30", security=collateral(people, 10), restore=True)
    bounce(people, cheque, "2025-05-01")

    def remedies():
        is_demanded = SecurityDemand.objects.get().state != "withdrawn"
        return participant("RETAIL").status, costs_charged(later), is_demanded

    paid(people, 73_000, "2025-04-29", entered="2025-05-02", memo="LS-000002")
    assert remedies() == ("suspended", 5100, True)  # March's debt was unpaid all along
    with following(on("2025-05-02")):
        reinstate(people.settlement, on("2025-05-02"), cheque.followers.get(), "It was another cheque")
    assert remedies() == ("active", 100, False)

"""A case lets go of a registration that another has terminated, and leaves a later registration alone (201.1(11))."""

from decimal import Decimal

import pytest

from iso_core.audit.operations import change
from iso_core.cases.operations import make_move, open_case
from iso_core.cases.workflows import WORKFLOWS
from registration.applications.models import Application
from registration.participants.changes import set_standing
from settlement.credit.models import AdverseChange, SecurityDemand
from settlement.credit.operations import reviews
from settlement.defaults.models import PaymentDefault
from tests.conftest import SYSTEM, on
from tests.settlement.checks import fresh, participant, refused
from tests.settlement.credit.example import held
from tests.settlement.defaults.choosing import NOW, choose, overdue
from tests.settlement.defaults.scenes import bounce, paid
from tests.settlement.defaults.test_recovering import LETTER


def adverse(people, move=None):
    case = reviews.report_change(actor=people.retail, now=NOW, description="Insolvent", known_date=NOW.date())
    if move:
        decide(people, case, move)
    return case


def decide(people, case, move):
    reviews.change_standing(actor=people.credit, now=NOW, case=case, move=move, note="So")


def register_again(people):
    """Leave what the approval of a new application leaves."""
    case = Application(organisation=people.retail.organisation, title="Application")
    workflow = WORKFLOWS["application"]
    open_case(SYSTEM, NOW, workflow, case, state=workflow.moves["approve"].sources[0])
    make_move(SYSTEM, NOW, case, "approve")
    change(participant("RETAIL"), status="active", registered_date=NOW.date(), last_date=None)


def test_a_default_that_suspended_closes_once_another_case_has_terminated(people, small):
    choose(people, "suspend", small)
    adverse(people, "terminate")
    paid(people, 36_500, "2025-04-15")
    choose(people, "close", small, "2025-04-15")
    assert (small.state, small.has_suspended, participant("RETAIL").status) == ("closed", False, "terminated")


def test_an_adverse_change_that_suspended_closes_when_another_case_terminates(people, small):
    case = adverse(people, "suspend")
    choose(people, "terminate", small)
    assert (fresh(case).state, fresh(case).closed_at) == ("terminated", NOW)


@pytest.mark.parametrize("is_back", [False, True])
def test_stored_cases_that_a_termination_left_suspending_close_and_change_no_standing(people, small, is_back):
    choose(people, "suspend", small)
    case = adverse(people, "suspend")
    change(participant("RETAIL"), status="terminated", suspended_under=[])
    if is_back:
        register_again(people)
        change(participant("RETAIL"), status="suspended")  # by the asset list, under no case
    decide(people, case, "reinstate")
    paid(people, 36_500, "2025-04-15")
    choose(people, "close", small, "2025-04-15")
    assert (AdverseChange.objects.get().state, PaymentDefault.objects.get().state) == ("assessed", "closed")
    assert participant("RETAIL").status == ("suspended" if is_back else "terminated")


def test_201_1_11_a_case_of_an_earlier_registration_neither_suspends_nor_terminates_the_new_one(people):
    old = adverse(people)
    adverse(people, "terminate")
    register_again(people)
    for move, status in (("suspend", "suspended"), ("terminate", "terminated")):
        with refused("conflict", "present registration"):
            decide(people, old, move)
        set_standing(SYSTEM, NOW, participant("RETAIL"), status, old.number)
    assert participant("RETAIL").status == "active"
    adverse(people, "suspend")
    assert participant("RETAIL").status == "suspended"


def test_a_bounce_does_not_bring_an_old_suspension_back_on_a_new_registration_but_staff_can_suspend(people, small):
    choose(people, "suspend", small)
    cheque = paid(people, 36_500, "2025-03-28", entered="2025-04-14")
    change(participant("RETAIL"), status="terminated")
    register_again(people)
    bounce(people, cheque, "2025-04-15")
    assert participant("RETAIL").status == "active"
    choose(people, "suspend", small, "2025-04-15")
    assert participant("RETAIL").status == "suspended"


def test_103_7_6_a_demand_to_restore_is_withdrawn_though_the_default_stays_paid_late_for_another_debt(people, small):
    choose(
        people, "realise", small, "2025-04-08", security=held(people, people.retail, Decimal(1), **LETTER), restore=True
    )
    overdue(people.retail, 2, 100_000, "2025-04-11", due="2025-04-10")
    paid(people, 100_000, "2025-04-14", memo="LS-000002")
    assert (fresh(small).state, SecurityDemand.objects.get().closed_at) == ("paid", None)
    paid(people, 36_500, "2025-03-28", entered="2025-04-15", memo="LS-000001")
    assert (fresh(small).state, SecurityDemand.objects.get().closed_at) == ("paid", on("2025-04-15"))
    assert SecurityDemand.objects.get().state == "withdrawn"

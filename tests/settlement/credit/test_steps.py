"""Who is offered each step of a credit case, and what the step does to its deadlines."""

from datetime import date
from types import SimpleNamespace

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move, open_case
from iso_core.notices.models import Notice
from settlement.credit.models import CreditLimit, Security, SecurityDemand
from settlement.credit.workflows import DEMAND, LIMIT, SECURITY
from tests.conftest import SYSTEM, on
from tests.settlement.checks import SETTLERS, deadlines, deadlines_after, due, offered, sees
from tests.settlement.credit.example import NOW

CREDIT, NEXT_DAY = {"iso_credit"}, on("2025-03-04", "17:00")


@pytest.fixture
def people(staff, member, organisation):
    """Only the two actors that `offered` needs."""
    return SimpleNamespace(auditor=Actor.of(staff()), retail=Actor.of(member(organisation, Role.SETTLEMENT)))


def test_nobody_ends_a_limit_by_hand_and_withdrawing_a_request_cancels_its_deadline(people, organisation):
    case = open_case(SYSTEM, NOW, LIMIT, CreditLimit(organisation=organisation, title="A limit", requested=1))
    deciders = {"iso_credit", "iso_approver"}
    assert offered(people, case, "recommended") == {"grant": deciders, "refuse": deciders, "withdraw": SETTLERS}
    assert offered(people, case, "granted") == {"reduce": CREDIT}
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"requested": "cancelled"}


def test_security_is_decided_within_a_business_day_and_is_never_realised_or_expired_by_hand(people, organisation):
    case = open_case(SYSTEM, NOW, SECURITY, Security(organisation=organisation, title="Cash", form="cash", amount=1))
    assert offered(people, case, "held") == {"amend": SETTLERS, "release": CREDIT}
    assert due(case, "decide") == NEXT_DAY
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"decide": "cancelled"}


@pytest.fixture
def proposal(organisation):
    case = SecurityDemand(organisation=organisation, title="Security", ground="shortfall", amount=1)
    return open_case(SYSTEM, NOW, DEMAND, case)


def test_a_proposed_demand_waits_a_business_day_unseen_and_is_dropped_without_a_notice(people, proposal):
    assert (due(proposal, "send"), sees(people.retail, proposal)) == (NEXT_DAY, False)
    make_move(SYSTEM, NOW, proposal, "drop")
    assert (proposal.closed_at, deadlines(proposal, NOW)) == (NOW, {"send": "cancelled"})
    assert (sees(people.retail, proposal), Notice.objects.filter(event="demand.drop").count()) == (False, 0)


def test_103_3_11_nobody_records_clears_or_reopens_a_default_by_hand(people, proposal):
    assert [set(offered(people, proposal, state)) for state in ("sent", "defaulted", "met")] == [
        {"extend", "meet", "withdraw"},
        {"meet", "withdraw", "suspend", "terminate", "close"},
        set(),
    ]
    make_move(SYSTEM, NOW, proposal, "send", due_date=date(2025, 3, 5))
    assert deadlines_after(SYSTEM, NOW, proposal, "withdraw") == {"send": "met", "deliver": "cancelled"}

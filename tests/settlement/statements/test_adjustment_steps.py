"""Who takes each step of a manual adjustment, and what cancelling one takes off the next statement."""

import re
from decimal import Decimal
from html import unescape
from types import SimpleNamespace

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move, open_case
from iso_core.notices.models import Notice
from settlement.statements.adjustments import ADJUSTMENT, add_pending, approve_adjustment, cancel_adjustment
from settlement.statements.models import Adjustment, PendingItem
from tests.conftest import NOW, SYSTEM
from tests.market import issue, load_month
from tests.settlement.checks import locks, offered, sees
from tests.settlement.defaults.scenes import seconded


@pytest.fixture
def people(staff, member, organisation):
    """Only the actors that an adjustment involves."""
    officers = {role: Actor.of(staff(Role(f"iso_{role}"))) for role in ("settlement", "approver", "auditor")}
    return SimpleNamespace(retail=Actor.of(member(organisation, Role.SETTLEMENT)), **officers)


@pytest.fixture
def case(organisation):
    return open_case(SYSTEM, NOW, ADJUSTMENT, Adjustment(organisation=organisation, title="A slip", amount=Decimal(5)))


def test_a_proposal_is_decided_by_staff_and_a_rejected_one_is_never_seen(people, case):
    deciders = {"iso_approver", "iso_settlement"}
    assert offered(people, case, "proposed") == {"approve": {"iso_approver"}, "reject": deciders}
    assert not sees(people.retail, case)
    make_move(people.approver, NOW, case, "reject")
    assert (case.closed_at, sees(people.retail, case)) == (NOW, False)


def test_approval_is_announced_to_those_who_settle_on_both_sides(people, case):
    approve_adjustment(actor=people.approver, now=NOW, case=case)
    make_move(SYSTEM, NOW, case, "cancel")
    told = Notice.objects.filter(event="adjustment.cancel").order_by("id")
    assert [each.roles for each in told] == [["settlement"], ["iso_settlement"]]


def test_settlement_staff_cancel_an_adjustment_and_no_other_waiting_amount_goes_with_it(people, case, organisation):
    approve_adjustment(actor=people.approver, now=NOW, case=case)
    others = [
        add_pending(NOW, whose, code, reference, "Another", Decimal(1))
        for whose, code, reference in (
            (Organisation.objects.create(name="Example Other Ltd."), "adjustment", case.number),
            (organisation, "interest", case.number),
            (organisation, "adjustment", "MA-999999"),
        )
    ]
    assert offered(people, case, "approved") == {"cancel": {"iso_settlement"}}
    actor = seconded(people, people.settlement)
    assert locks(lambda: cancel_adjustment(actor=actor, now=NOW, case=case, note="A slip"))[0] == "statements"
    assert list(PendingItem.objects.order_by("id")) == others


def test_settlement_staff_start_an_adjustment_from_the_line_that_it_corrects(people, load, client):
    load_month(load)
    statement = issue().statements.get(participant_code="RETAIL")

    def link(who, code):
        client.force_login(who.user)
        page = client.get(statement.lines.get(code=code).get_absolute_url()).text
        return next(map(unescape, re.findall(r'href="(/cases/new/adjustment/[^"]*)"', page)), None)

    assert (link(people.retail, "trading_charge"), link(people.settlement, "gst_on_charges")) == (None, None)
    url = link(people.settlement, "trading_charge")
    client.post(url, {**client.get(url).context["form"].initial, "amount": "-10", "description": "Too much"})
    assert Adjustment.objects.get().line == statement.lines.get(code="trading_charge")

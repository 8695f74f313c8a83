"""A shortfall that grows after it has been demanded, or after staff have let it go (103.3(7)(3))."""

import pytest

from iso_core.cases.operations import make_move
from settlement.credit.models import SecurityDemand
from settlement.credit.operations import demands, monitoring
from tests.conftest import on
from tests.settlement.checks import fresh, refused
from tests.settlement.credit.example import MILLION, NOW, held
from tests.settlement.credit.test_demands import demand, oblige

TUESDAY, THURSDAY = on("2025-03-04"), on("2025-03-06")


def proposals():
    return SecurityDemand.objects.filter(state="proposed")


def proposed():
    return [each.amount / MILLION for each in proposals()]


def send(people, now=NOW, millions=None):
    case = proposals().get()
    demands.send(actor=people.credit, now=now, case=case, amount=millions * MILLION if millions else case.amount)
    return fresh(case)


@pytest.fixture
def first(people):
    """RETAIL has $1 million of cover for $3 million, and is to deliver the other $2 million by Wednesday."""
    held(people, people.retail, 1)
    oblige(people, people.retail, 3)
    return send(people)


@pytest.mark.parametrize("now", [TUESDAY, THURSDAY])
def test_103_3_7_3_what_no_outstanding_demand_asks_for_is_proposed_and_comes_on_top(people, first, now):
    monitoring.recalculate(now=now)
    assert proposed() == []
    oblige(people, people.retail, 10, now)
    assert proposed() == [7]
    second = send(people, now)
    monitoring.recalculate(now=now)
    assert (fresh(first).cover_needed, second.cover_needed, proposed()) == (3 * MILLION, 10 * MILLION, [])
    held(people, people.retail, 2, now=now)
    assert (fresh(first).state, fresh(second).state, proposed()) == ("met", "sent", [])


def test_a_second_proposal_goes_when_the_first_demand_is_enough_again_and_grows_when_that_is_withdrawn(people, first):
    oblige(people, people.retail, 10)
    oblige(people, people.retail, 3)
    assert proposed() == []
    oblige(people, people.retail, 10)
    demands.end_demand(actor=people.credit, now=NOW, case=first, move="withdraw", note="To be made as one")
    assert proposed() == [9]


def test_a_proposal_is_not_sent_for_what_staff_have_since_demanded_themselves(people, first):
    oblige(people, people.retail, 10)
    demand(people, millions=9, ground="shortfall")
    with refused("stale_proposal", "already"):
        send(people)


def test_the_rest_of_a_shortfall_that_was_demanded_in_part_is_proposed(people):
    oblige(people, people.retail, 5)
    send(people, millions=2)
    monitoring.recalculate(now=TUESDAY)
    assert proposed() == [3]


def test_a_prepayment_that_was_demanded_for_a_shortfall_counts_as_asked_for(people):
    demand(people, millions=2, ground="shortfall", is_prepayment=True)
    oblige(people, people.retail, 5)
    assert proposed() == [3]


def test_dropping_a_small_shortfall_does_not_hide_a_larger_one_that_day(people):
    oblige(people, people.retail, 1)
    make_move(people.credit, NOW, proposals().get(), "drop")
    monitoring.recalculate(now=NOW)
    assert proposed() == []
    oblige(people, people.retail, 80)
    assert proposed() == [80]


def test_a_second_proposal_is_unseen_until_it_is_sent_from_its_page(people, first, client, api, time_machine):
    time_machine.move_to(TUESDAY)
    oblige(people, people.retail, 10, TUESDAY)
    case = proposals().get()
    route, read = f"/api/v1/security-demands/{case.number}/", api(people.retail.user).get
    assert read(route).status_code == 404
    client.force_login(people.credit.user)
    assert first.number in client.get(case.get_absolute_url()).text
    assert client.post(f"{case.get_absolute_url()}send/", {"amount": "7000000"}).status_code == 302
    assert (read(route).json()["amount"], read(route).json()["cover_needed"]) == ("7000000.00", "10000000.00")

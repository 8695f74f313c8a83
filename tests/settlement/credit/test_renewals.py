"""A renewal that is sent on a Friday, of a letter of credit that expires on the Saturday (103.3(2)(2))."""

from datetime import date

import pytest

from iso_core.cases.operations import make_move
from iso_core.deadlines.queries import work_queue
from settlement.credit.models import SecurityDemand
from settlement.credit.operations import monitoring, securities
from tests.conftest import SYSTEM, on
from tests.settlement.checks import deadlines, due, fresh, refused, undone
from tests.settlement.credit.example import MILLION, held, position
from tests.settlement.credit.test_cover import LETTER
from tests.settlement.credit.test_demands import oblige
from tests.settlement.credit.test_securities import amend
from tests.settlement.ledger.books import owe

FRIDAY, SUNDAY, MONDAY = on("2025-03-07"), on("2025-03-09"), on("2025-03-10")
NEXT_YEAR, TERMS = date(2026, 3, 8), LETTER | {"reference": "LC 1"}


@pytest.fixture
def letter(people):
    case = held(people, people.retail, 5, expiry_date=date(2025, 3, 8), **TERMS)
    oblige(people, people.retail, 4)
    return case


def allow(people, case):
    securities.allow_change(actor=people.credit, now=MONDAY, case=case)


def proposed():
    return list(SecurityDemand.objects.filter(state="proposed").values_list("amount", flat=True))


def cover():
    return position(day=MONDAY.date()).security_held


@pytest.mark.parametrize("meanwhile", ["the scheduler ran", "the scheduler was off", "it was recorded as expired"])
def test_it_is_accepted_on_monday_and_is_cover_from_then(people, letter, meanwhile):
    amend(people.retail, letter, 5, NEXT_YEAR, FRIDAY)
    if meanwhile == "the scheduler ran":
        monitoring.recalculate(now=SUNDAY)
    elif meanwhile == "it was recorded as expired":
        make_move(SYSTEM, SUNDAY, letter, "expire")
    assert cover() == 0
    allow(people, letter)
    assert (letter.state, letter.closed_at, cover(), proposed()) == ("held", None, 5 * MILLION, [])
    assert due(letter, "renew") == on("2026-02-06", "17:00")


def test_while_it_waits_in_staff_s_queue_a_demand_is_proposed_only_if_it_would_not_be_enough(
    people, letter, client, time_machine
):
    amend(people.retail, letter, 5, NEXT_YEAR, FRIDAY)
    oblige(people, people.retail, 5, SUNDAY)
    assert (proposed(), letter.number in [each.subject for each in work_queue(people.credit)]) == ([], True)
    time_machine.move_to(SUNDAY)
    for actor in (people.retail, people.credit):
        client.force_login(actor.user)
        assert "no cover until its renewal is accepted" in client.get("/credit/").text
    oblige(people, people.retail, 6, SUNDAY)
    assert proposed() == [6 * MILLION]


def test_if_it_is_rejected_the_security_has_expired_and_a_demand_is_proposed(people, letter):
    amend(people.retail, letter, 5, NEXT_YEAR, FRIDAY)
    securities.disallow_change(actor=people.credit, now=MONDAY, case=letter, note="It is unsigned.")
    assert letter.state == "expired"
    monitoring.recalculate(now=MONDAY)
    assert proposed() == [4 * MILLION]
    with refused("conflict"):
        allow(people, letter)


def test_103_7_5_it_outlasts_a_drawing_and_renews_what_is_left(people, letter):
    amend(people.retail, letter, 5, NEXT_YEAR, FRIDAY)
    securities.draw_down(SYSTEM, FRIDAY, letter, 4 * MILLION, "Drawn")
    monitoring.recalculate(now=SUNDAY)
    assert proposed() == []
    allow(people, letter)
    assert cover() == 4 * MILLION


def test_a_renewal_sent_after_the_expiry_holds_off_no_demand(people, letter):
    amend(people.retail, letter, 5, NEXT_YEAR, SUNDAY)
    monitoring.recalculate(now=SUNDAY)
    assert proposed() == [4 * MILLION]


def test_a_change_that_renews_nothing_does_not_put_off_the_expiry(people, letter):
    for millions, expiry in ((6, letter.expiry_date), (0, NEXT_YEAR), (5, SUNDAY.date())):
        with undone():
            amend(people.retail, fresh(letter), millions, expiry, FRIDAY)
            monitoring.recalculate(now=MONDAY)
            assert (fresh(letter).state, fresh(letter).new_amount, proposed()) == ("expired", None, [4 * MILLION])


def test_once_the_old_terms_have_run_out_a_smaller_renewal_takes_nothing_from_the_iso(people, letter):
    amend(people.retail, letter, 3, NEXT_YEAR, FRIDAY)
    owe(people.retail, 1, 5, due="2025-03-06")
    with refused("still_needed"):
        securities.allow_change(actor=people.credit, now=FRIDAY, case=letter)
    allow(people, letter)
    assert cover() == 3 * MILLION


def test_103_3_6_an_expired_record_is_not_renewed_if_the_instrument_has_been_accepted_afresh(people, letter):
    amend(people.retail, letter, 5, NEXT_YEAR, FRIDAY)
    make_move(SYSTEM, SUNDAY, letter, "expire")
    held(people, people.retail, 5, now=MONDAY, expiry_date=NEXT_YEAR, **TERMS)
    with refused("same_instrument"):
        allow(people, letter)


def test_sending_a_renewal_meets_the_participant_s_deadline_and_its_rejection_brings_that_back(people, letter):
    amend(people.retail, letter, 5, NEXT_YEAR, on("2025-03-05"))
    assert deadlines(letter, MONDAY)["renew"] == "met"
    securities.disallow_change(actor=people.credit, now=on("2025-03-06"), case=letter, note="It is unsigned.")
    securities.look_after_securities(SYSTEM, on("2025-03-06"))
    assert due(letter, "renew") == on("2025-03-08", "17:00")

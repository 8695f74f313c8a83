"""Suspension and termination by the ISO (201.1(8)), and leaving by choice (201.1(9))."""

from datetime import date
from functools import partial

from iso_core.cases.operations import make_move
from registration.applications.operations import leaving
from registration.participants.changes import set_standing
from registration.participants.models import Tenure
from tests.conftest import on
from tests.settlement.checks import (
    ADMINISTRATORS,
    deadlines_after,
    due,
    fresh,
    participant,
    refused,
    undone,
    who_may,
)

NOW, REGISTRARS = on("2025-02-03"), {"iso_registration"}


def review(actor, day=4):
    terms = {"participant": participant("RETAIL"), "grounds": ["fee"], "note": "Why"}
    return leaving.give_notice(actor=actor, now=NOW, reply_date=date(2025, 2, day), **terms)


def notice(actor, day=28, **terms):
    return leaving.request_termination(
        actor=actor, now=NOW, last_date=date(2025, 2, day), **{"retire_assets": True, **terms}
    )


def test_201_1_8_1_registration_staff_give_at_least_until_tomorrow_to_explain(people):
    assert who_may(people, review) == REGISTRARS
    with refused("too_early"):
        review(people.registration, 3)
    assert due(review(people.registration), "explain") == on("2025-02-04", "17:00")


def test_201_1_8_2_once_it_has_explained_registration_staff_may_decide_at_once(people):
    case = review(people.registration)
    stale = fresh(case)
    make_move(people.retail, NOW, case, "explain")
    decide = partial(leaving.decide_standing, now=NOW, move="terminate", note="So")
    assert who_may(people, lambda actor: decide(actor=actor, case=case)) == REGISTRARS
    decide(actor=people.registration, case=stale)
    assert (participant("RETAIL").status, participant("RETAIL").last_date) == ("terminated", date(2025, 2, 3))


def test_201_1_9_an_administrator_gives_one_notice_at_a_time_with_a_day_to_come_and_its_assets_to_be_retired(people):
    assert who_may(people, notice) == ADMINISTRATORS
    with refused("incomplete"):
        notice(people.retail, retire_assets=False)
    with refused("too_early"):
        notice(people.retail, 2)
    first = notice(people.retail, 3)
    notice(people.genco)
    with refused("conflict", "already gives notice"):
        notice(people.retail)
    assert deadlines_after(people.retail, NOW, first, "withdraw") == {"submitted": "cancelled"}
    make_move(people.retail, NOW, first, "withdraw")
    assert notice(people.retail).state == "submitted"


def test_201_1_9_c_a_termination_is_completed_after_its_last_day_even_if_another_case_got_there_first(people):
    Tenure.objects.all().delete()  # it has never held an asset, so no statement is awaited
    case = notice(people.retail)
    assert who_may(people, lambda actor: leaving.accept_termination(actor=actor, now=NOW, case=case)) == REGISTRARS
    leaving.accept_termination(actor=people.registration, now=NOW, case=case)
    assert due(case, "complete") == on("2025-03-28", "17:00")  # February's settlement date

    def complete(actor, day="2025-03-01"):
        leaving.complete_termination(actor=actor, now=on(day), case=fresh(case))

    assert who_may(people, complete) == REGISTRARS
    with refused("obligations_remain", "is not over"):
        complete(people.registration, "2025-02-28")
    with undone():
        complete(people.registration)
        assert (participant("RETAIL").status, participant("RETAIL").last_date) == ("terminated", date(2025, 2, 28))
    set_standing(people.credit, NOW, participant("RETAIL"), "terminated", "DF-000001")
    complete(people.registration)
    assert fresh(case).state == "terminated"

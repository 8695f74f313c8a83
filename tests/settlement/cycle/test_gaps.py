"""A gap that is accepted for a month stays accepted, and a correction that cannot be settled is never unseen."""

import pytest

from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.queries import notices
from settlement.runs import operations as runs
from settlement.runs.changes import current_fingerprint
from settlement.runs.models import Run
from settlement.statements.operations import prepare
from tests.conftest import NOW, SYSTEM
from tests.market import ASSET_HEADER, FEBRUARY, billed, issue, load_month, run, volumes
from tests.settlement.cycle.scenes import (
    APRIL,
    AUGUST,
    JULY,
    JUNE,
    approve,
    bill_quiet_month,
    day,
    kinds,
    load_february_with_a_gap,
    queued,
    through_finals,
    tick,
)

HOURS = FEBRUARY.hours
MILL = (
    f"{ASSET_HEADER},Start Date,End Date\nExample Mill,MILL,Sink,Active,Example Retail Inc.,RETAIL,load,,2025-02-28\n"
)


def correct_the_load(load):
    """One hour of February was 12 MWh, which is $100 more."""
    load("volumes", volumes(HOURS[5:6], {"RETAIL,LOAD1": 12}))


def open_a_new_gap(load):
    """A mill turns out to have taken 0.1 MWh an hour in February. Its first hour is not read."""
    load("assets", MILL)
    load("volumes", volumes(HOURS[1:], {"RETAIL,MILL": "0.1"}))


def test_a_gap_accepted_at_one_participant_does_not_keep_another_s_post_final_correction_off(people, load):
    load_february_with_a_gap(load)
    issue(accept_gaps=True)
    bill_quiet_month(load, JUNE)
    correct_the_load(load)
    load_month(load, JULY)
    assert billed(through_finals(people, JULY), "RETAIL")["2025-02", "post_final", "energy_purchased"] == "100.00"


def test_a_gap_stays_accepted_for_the_interim_basis_when_part_of_it_is_filled(people, load):
    load_february_with_a_gap(load)
    first = issue(accept_gaps=True).run
    load("volumes", volumes(HOURS[:1], {"GENCO,GEN1": 10}))
    load_month(load, APRIL)
    april = issue(APRIL)
    assert billed(april, "GENCO")["2025-02", "interim", "energy_supplied"] == "-500.00"
    assert april.statements.get(participant_code="GENCO").is_estimated
    assert Run.objects.get(pk=april.runs["2025-02"]).accepted_in == [first.pk]


def test_an_acceptance_does_not_cover_the_same_hour_at_another_holding(people, load):
    load_february_with_a_gap(load)
    run(accept_gaps=True)
    open_a_new_gap(load)
    refused = run()
    assert refused.is_refused
    assert refused.gaps == ["Readings are missing for 1 hour (2025-02-01 HE 01) at 1 holding: RETAIL/MILL."]


def test_an_acceptance_does_not_cover_another_hour_at_the_same_holding(people, load):
    load_month(load)
    load("assets", MILL.replace("02-28", "02-27"))
    load("volumes", volumes(HOURS[1:-24], {"RETAIL,MILL": "0.1"}))
    run(accept_gaps=True)
    load("assets", MILL)
    refused = run()
    assert refused.is_refused and "24 hours (2025-02-28 HE 01 to 2025-02-28 HE 24)" in refused.gaps[0]
    assert run(last_date=FEBRUARY.first_date).is_estimated


def test_an_indicative_run_accepts_nothing_for_the_month(people, load):
    load_february_with_a_gap(load)
    assert run(accept_gaps=True, first_date=FEBRUARY.first_date).is_estimated
    assert run().is_refused


def test_whoever_accepted_a_gap_cannot_approve_a_later_run_that_relies_on_it(people, load):
    load_february_with_a_gap(load)
    runs.settle(actor=people.approver, now=NOW, period=FEBRUARY, accept_gaps=True)
    correct_the_load(load)
    tick(FEBRUARY, 12)
    with pytest.raises(Forbidden):
        approve(people.approver, FEBRUARY)


def test_a_correction_that_cannot_be_settled_is_queued_and_shown_until_it_is_billed(people, load, client, time_machine):
    for period in (FEBRUARY, JUNE):
        bill_quiet_month(load, period)
    open_a_new_gap(load)
    tick(JUNE, 16)  # no month is waiting to be issued
    assert queued(people.settlement, "correction") == ["2025-02"]
    load_month(load, JULY)
    for number in (1, 5, 12, 13):
        tick(JULY, number)
    time_machine.move_to(day(JULY, 13))
    client.force_login(people.approver.user)
    for page in ("/cycle/", "/cycle/2025-07/"):
        text = client.get(page).text
        assert "The correction to February 2025 cannot be settled" in text and "RETAIL/MILL" in text
    assert "2025-02" not in through_finals(people, JULY).runs
    assert Run.objects.filter(status="refused").count() == 1
    assert notices(people.settlement).filter(event="cycle.correction_waits").count() == 1

    run(accept_gaps=True)
    tick(JULY, 16)
    assert queued(people.settlement, "correction") == ["2025-02"]
    assert "is still to be billed" in client.get("/cycle/").text
    load_month(load, AUGUST)
    tick(AUGUST, 12)
    page = client.get("/cycle/2025-08/").text
    assert "February 2025, on the post-final basis" in page and "is still to be billed" not in page
    august = through_finals(people, AUGUST)
    assert billed(august, "RETAIL")["2025-02", "post_final", "energy_purchased"] == "3355.00"  # 671 × 0.1 × $50
    assert queued(people.settlement, "correction") == []


def test_a_correction_that_an_override_leaves_out_is_queued_with_the_scheduler_off(people, load):
    bill_quiet_month(load, FEBRUARY)
    open_a_new_gap(load)
    bill_quiet_month(load, JULY)
    assert queued(people.settlement, "correction") == ["2025-02"]


def test_preparing_again_stores_no_second_refused_run_but_can_still_accept_its_gaps(people, load):
    bill_quiet_month(load, FEBRUARY)
    open_a_new_gap(load)
    load_month(load, JULY)
    for _ in range(2):
        prepare(actor=SYSTEM, now=NOW, period=JULY)
    assert Run.objects.filter(status="refused").count() == 1
    assert "2025-02" in issue(JULY, accept_gaps=True).runs


def test_withdrawn_gaps_stop_approved_finals_until_they_are_accepted_again(people, load, client, time_machine):
    load_february_with_a_gap(load)
    run(accept_gaps=True)
    correct_the_load(load)
    carried = run()
    tick(FEBRUARY, 12)
    approve(people.approver, FEBRUARY)
    time_machine.move_to(day(FEBRUARY, 13))
    client.force_login(people.settlement.user)
    assert "/cycle/2025-02/withdraw-gaps/" in client.get(carried.get_absolute_url()).text
    client.post("/cycle/2025-02/withdraw-gaps/", {"reason": "The <readings> exist"})
    assert "The <readings> exist" in AuditEntry.objects.get(action="run.gaps_withdrawn").summary
    tick(FEBRUARY, 15)
    assert kinds(FEBRUARY) == ["preliminary"]
    for page in (carried.get_absolute_url(), "/cycle/2025-02/"):
        assert "The &lt;readings&gt; exist" in client.get(page).text
    with pytest.raises(Conflict, match="no longer accepted"):
        issue(reviewed=carried)
    with pytest.raises(Refusal, match="No gaps stand accepted"):
        runs.withdraw_gaps(actor=people.settlement, now=NOW, period=FEBRUARY, reason="Again")
    run(accept_gaps=True)
    tick(FEBRUARY, 15)
    assert kinds(FEBRUARY) == ["preliminary", "final"]


def test_a_run_that_an_earlier_release_refused_for_an_accepted_gap_does_not_stand_in_the_way(people, load):
    load_february_with_a_gap(load)
    accepted = issue(accept_gaps=True).run
    correct_the_load(load)
    terms = {name: getattr(accepted, name) for name in ("period", "first_date", "last_date", "arithmetic", "gaps")}
    inputs = current_fingerprint(FEBRUARY)
    Run.objects.create(**terms, is_indicative=False, status="refused", created_at=NOW, fingerprint=inputs)
    july = bill_quiet_month(load, JULY)
    assert billed(july, "RETAIL")["2025-02", "post_final", "energy_purchased"] == "100.00"


@pytest.mark.parametrize("was_withdrawn", [True, False])
def test_an_approval_lapses_if_the_gaps_come_to_rest_on_the_approver_s_own_acceptance(people, load, was_withdrawn):
    load_february_with_a_gap(load)
    run(accept_gaps=True)
    tick(FEBRUARY, 12)
    approve(people.approver, FEBRUARY)
    if was_withdrawn:
        runs.withdraw_gaps(actor=people.settlement, now=NOW, period=FEBRUARY, reason="The readings exist")
    runs.settle(actor=people.approver, now=NOW, period=FEBRUARY, accept_gaps=True)
    tick(FEBRUARY, 15)
    assert ("final" in kinds(FEBRUARY)) != was_withdrawn
    if was_withdrawn:
        assert queued(people.approver, "approval") == ["2025-02"]
        with pytest.raises(Forbidden):
            approve(people.approver, FEBRUARY)

"""Reserve counts by the minute, and only while the asset can give it. Active reserve here is paid $50 + $10."""

import json
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from iso_core.cases.operations import make_move
from iso_core.errors import Refusal
from iso_core.jobs.schedules import run_due
from iso_core.notices.models import Notice
from markets.directives.operations import answer_directive, issue_directive
from markets.facilities.operations import set_facility
from markets.outages import operations as outages
from markets.reserves import delivering, directing, procuring
from markets.reserves.models import Commitment, ReserveQualification
from markets.reserves.queries import hourly_costs, reserve_held_at
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from settlement.runs.inputs import current_basis
from settlement.runs.models import Run
from settlement.runs.rules.basis import Basis
from settlement.runs.workings import workings
from settlement.statements.documents.basis import as_basis
from settlement.statements.verifying import verify
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, billed, issue, load_month, prices
from tests.markets.conftest import EARLY, HOUR, dispatch, held
from tests.markets.reserves.conftest import DAY, ONE, qualify

TWO = range(HOUR, HOUR + 2)


@pytest.fixture
def row(session, load):
    """GEN1's 80 MW in HE 18, which earn $80 a minute."""
    session("active", 80, ("GEN1", 80, 10))
    load("pool-prices", prices(TWO))
    return Commitment.objects.get(hour=HOUR)


def paid():
    return [cents / 100 for cents in hourly_costs(TWO).values()]


def trip(people, now, hours=ONE, mw=300, minute=0):
    terms = {"outage_type": "automatic_forced", "mw": Decimal(mw), "nature": "Trip", "start_minute": minute}
    return outages.report_outage(actor=people.genco, now=now, asset=held("GEN1"), hours=hours, **terms)


def told(event):
    return [(each.organisation_id is None, each.subject) for each in Notice.objects.filter(event=event).order_by("id")]


def test_reserve_restated_at_minute_59_is_paid_for_59_minutes_and_the_statement_shows_them(row, people, load):
    delivering.restate(actor=people.genco, now=on(DAY, "17:59"), row=row, mw=Decimal(0))
    assert paid() == [59 * 80, 4800]
    load_month(load)
    issued = issue()
    assert billed(issued, "GENCO")["2025-02", "initial", "reserve_payment"] == "-76720.00"
    assert {each.result for statement in issued.statements.all() for each in verify(as_basis(statement))} == {"agrees"}
    trip(people, on(DAY, "20:00"))  # what was issued stands
    shown = workings(Run.objects.latest("id").pk, "GENCO", row.holding_id, "reserve_payment")
    assert [each.working for each in shown if each.he in ("17", "18")] == [
        "80.0000 MW × max(0, $50.00 + $10.00)",
        "78.666667 MWh × max(0, $50.00 + $10.00). Minutes 0 to 58: 80 MW. Minute 59: 0 MW.",
    ]


def test_standby_that_is_activated_and_then_restated_keeps_the_minutes_that_it_gave(session, people, load):
    session("standby", 60, ("GEN1", 60, 2, 100))
    load("pool-prices", prices(TWO))
    delivering.activate_standby(
        actor=people.controller, now=on(DAY, "17:10"), hours=ONE, product="spinning", mw=Decimal(60)
    )
    delivering.restate(actor=people.genco, now=on(DAY, "17:40"), row=Commitment.objects.get(hour=HOUR), mw=Decimal(30))
    assert paid()[0] == (40 + 10) * 2 + (30 + 10) * 100


@pytest.mark.parametrize(
    ("reported", "minute", "mw", "dollars"),
    [("17:00", 0, 300, 0), ("17:59", 59, 300, 59 * 80), ("21:00", 0, 300, 0), ("21:00", 0, 250, 3000)],
)
def test_reserve_is_not_paid_for_what_an_outage_takes_even_if_reported_afterwards(
    row, people, reported, minute, mw, dollars
):
    trip(people, on(DAY, reported), mw=mw, minute=minute)
    assert paid() == [dollars, 4800]


def test_outages_that_overlap_add_up_only_in_the_minutes_that_they_share(row, people):
    first = trip(people, on(DAY, "17:10"), mw=150, minute=10)
    trip(people, on(DAY, "17:20"), mw=100, minute=20)
    outages.cancel(actor=people.genco, now=on(DAY, "17:30"), case=first)
    assert paid()[0] == 50 * 80 + 10 * 50


def test_reserve_is_not_paid_while_the_asset_is_restated_unavailable(row, offer):
    offer("GEN1", "300 @ 10")
    offer("GEN1", now=on(DAY, "17:15"), available_mw=20, reason="safety")
    offer("GEN1", now=on(DAY, "17:45"), available_mw=300, reason="safety")
    assert paid() == [30 * 80 + 30 * 20, 4800]


def test_reserve_is_not_paid_from_a_revocation_until_the_asset_qualifies_again(row, people):
    case = ReserveQualification.objects.get(holding=row.holding)
    make_move(people.controller, on(DAY, "17:30"), case, "revoke", note="Failed its test")
    assert paid() == [2400, 0]
    qualify(people, "GEN1", 40, now=on(DAY, "18:30"))
    assert paid() == [2400, 1200]


def test_reserve_is_not_paid_while_its_participant_is_suspended(row):
    set_standing(SYSTEM, on(DAY, "17:45"), row.holding.participant, "suspended", "X-1")
    assert paid() == [3600, 0]
    set_standing(SYSTEM, on(DAY, "18:20"), row.holding.participant, "active", "X-1")
    assert paid() == [3600, 3200]


def test_reserve_that_cannot_be_given_cannot_be_directed(row, people):
    trip(people, on(DAY, "17:05"))
    with pytest.raises(Refusal, match="dispatched now"):
        delivering.direct_reserve(actor=people.controller, now=on(DAY, "17:06"), row=row, mw=Decimal(10))


def test_reserve_that_is_not_held_goes_back_into_the_merit_order(row, people, offer):
    offer("GEN1", "300 @ 10")
    offer("GEN2", "200 @ 90")
    assert dispatch("17:00", 300) == {"GEN1": 220, "GEN2": 80}
    make_move(people.controller, on(DAY, "17:30"), ReserveQualification.objects.get(holding=row.holding), "revoke")
    assert dispatch("17:30", 300) == {"GEN1": 300, "GEN2": 0}


def test_provider_and_controller_are_told_once_of_a_loss_and_again_when_the_outage_is_cancelled(
    row, people, api, client
):
    case = trip(people, on(DAY, "17:30"), TWO, minute=30)
    for clock in ("17:31", "17:35"):
        run_due(now=on(DAY, clock))
    assert [is_staff for is_staff, _ in told("reserve.unavailable")] == [False, True]
    words = f"Minutes 0 to 29: 80 MW. Minutes 30 to 59: 0 MW (outage {case})."
    listed = api(people.genco.user).get("/api/v1/reserve-commitments/").json()["results"]
    assert [(Decimal(each["dispatched_mw"]), each["minutes"]) for each in listed if each["id"] == row.pk] == [
        (0, words)
    ]
    client.force_login(people.genco.user)
    assert words in client.get("/reserve-commitments/").text
    outages.cancel(actor=people.genco, now=on(DAY, "17:40"), case=case)
    run_due(now=on(DAY, "17:41"))
    assert (len(told("reserve.available")), paid()) == (2, [4000, 4800])


def test_an_outage_that_is_reported_days_later_is_told_too(row, people):
    run_due(now=on("2025-02-13", "09:00"))
    trip(people, on("2025-02-13", "09:30"))
    run_due(now=on("2025-02-13", "09:31"))
    assert len(told("reserve.unavailable")) == 2


def test_a_derate_takes_standby_before_active_reserve(row, session, people):
    qualify(people, "GEN1", 200)
    session("standby", 60, ("GEN1", 60, 2, 100))
    trip(people, EARLY.replace(day=11), mw=200)
    assert paid()[0] == 4800 + 20 * 2


def test_a_whole_hour_is_pinned_as_the_release_pinned_it(row):
    text = current_basis(FEBRUARY.first_date, FEBRUARY.last_date).to_json()
    assert [row.holding_id, HOUR, True, 800_000, 1000, 0, 0] in json.loads(text)["reserves"]
    assert Basis.from_json(text).to_json() == text


@pytest.mark.parametrize(("mw", "dollars"), [(60, 120 + 1110 / 60 * 90), (30, 60 + 555 / 60 * 90)])
def test_standby_that_the_release_activated_in_mid_hour_is_paid_what_it_was(session, load, mw, dollars):
    session("standby", 60, ("GEN1", 60, 2, 90))
    load("pool-prices", prices(TWO))
    Commitment.objects.filter(hour=HOUR).update(mw=mw, activated_mw=60, activated_mw_minutes=1110)
    import_module("markets.reserves.migrations.0003_minutes_of_stored_rows").spread_activations(apps, None)
    assert paid()[0] == dollars


def test_a_suspension_that_is_in_force_at_the_upgrade_counts_from_then(row, time_machine):
    Participant.objects.filter(code="GENCO").update(status="suspended")
    time_machine.move_to(on(DAY, "18:15"), tick=False)
    import_module("markets.reserves.migrations.0003_minutes_of_stored_rows").note_suspensions(apps, None)
    assert paid() == [4800, 1200]


def test_dispatch_is_told_what_was_held_at_a_minute_that_is_over(row, people, django_assert_max_num_queries):
    delivering.restate(actor=people.genco, now=on(DAY, "17:20"), row=row, mw=Decimal(30))
    trip(people, on(DAY, "17:40"), minute=40)
    trip(people, on(DAY, "21:00"), range(HOUR + 1, HOUR + 2))  # which nobody knew of at the time
    with django_assert_max_num_queries(4 * 8):
        found = [reserve_held_at(on(DAY, clock))[row.holding_id] for clock in ("17:19", "17:20", "17:40", "18:00")]
    assert found == [80, 30, 0, 80]


def test_a_forced_outage_that_is_moved_to_other_hours_gives_the_first_back(row, people):
    case = trip(people, on("2025-02-11", "09:00"))
    run_due(now=on("2025-02-11", "09:01"))
    run_due(now=on("2025-02-11", "10:00"))
    outages.revise(
        actor=people.genco, now=on("2025-02-11", "10:30"), case=case, hours=range(HOUR + 1, HOUR + 2), mw=case.mw
    )
    run_due(now=on("2025-02-11", "10:31"))
    row.refresh_from_db()
    assert (paid(), row.minutes, len(told("reserve.available"))) == ([4800, 0], "", 2)


@pytest.mark.parametrize("by_file", [False, True])
@pytest.mark.parametrize(("lost", "maximum", "dollars"), [(300, 400, [0, 2400]), (200, 220, [4800, 3000])])
def test_a_new_maximum_capability_leaves_the_pay_for_earlier_minutes_as_it_was(
    row, people, load, by_file, lost, maximum, dollars
):
    trip(people, on(DAY, "17:00"), TWO, lost)
    if by_file:
        load("facilities", f"asset,maximum_mw,technology,area\nGEN1,{maximum},thermal,South", now=on(DAY, "18:30"))
    else:
        set_facility(actor=SYSTEM, now=on(DAY, "18:30"), asset=row.holding, maximum_mw=Decimal(maximum))
    assert paid() == dollars


def test_205_3_3_4_reserve_is_not_paid_from_an_answer_that_it_cannot_be_given_until_the_directive_ends(
    row, people, offer
):
    offer("GEN1", "300 @ 10")
    (made,) = directing.direct_reserves(actor=SYSTEM, now=on(DAY, "17:10"), mw=Decimal(20))
    answer_directive(actor=people.genco, now=on(DAY, "17:15"), row=made, inability="The governor has failed.")
    assert paid() == [15 * 80, 0]
    assert dispatch("17:16", 300) == {"GEN1": 220}  # nor do those MW become energy
    run_due(now=on(DAY, "17:16"))
    assert len(told("reserve.unavailable")) == 2
    directing.end_reserve_directives(actor=SYSTEM, now=on(DAY, "18:20"))
    assert paid() == [15 * 80, 40 * 80]


def test_reserve_that_was_refused_can_be_directed_again_and_is_then_paid(row, people, api, time_machine):
    (made,) = directing.direct_reserves(actor=SYSTEM, now=on(DAY, "17:10"), mw=Decimal(20))
    answer_directive(actor=people.genco, now=on(DAY, "17:15"), row=made, inability="The governor has failed.")
    run_due(now=on(DAY, "17:16"))
    time_machine.move_to(on(DAY, "17:45"), tick=False)
    assert (
        api(people.controller.user).post(f"/api/v1/reserve-commitments/{row.pk}/direct/", {"mw": 20}).status_code < 300
    )
    assert paid() == [30 * 80, 4800]


def test_205_2_3_2_a_refusal_of_more_than_was_offered_costs_no_pay(row, people):
    terms = {"asset": row.holding, "mw": Decimal(100), "reason": "A second unit has tripped."}
    made = directing.direct_additional_reserve(actor=SYSTEM, now=on(DAY, "17:10"), **terms)
    answer_directive(actor=people.genco, now=on(DAY, "17:15"), row=made, inability="It has no more.")
    assert paid() == [4800, 4800]


@pytest.mark.parametrize(("clock", "dollars", "procured"), [("18:15", [0, 45 * 80], 80), ("23:00", [0, 0], 0)])
def test_205_2_2_1_a_session_that_clears_late_awards_no_minute_that_is_over(session, load, clock, dollars, procured):
    made = session("active", 80, ("GEN1", 80, 10), is_cleared=False)
    load("pool-prices", prices(TWO))
    procuring.clear_sessions(now=on(DAY, clock))
    made.refresh_from_db()
    assert (paid(), made.procured_mw) == (dollars, procured)
    assert not any(reserve_held_at(on(DAY, "18:14")).values())
    assert len(told("reserve.short")) == 1


def test_reserve_is_not_paid_once_an_outage_cannot_be_cancelled(row, people):
    terms = {"kind": "cancel_outage", "asset": held("GEN1"), "mw": Decimal(300), "end_at": on(DAY, "18:00")}
    directive = issue_directive(actor=SYSTEM, now=on(DAY, "12:00"), **terms)
    answer_directive(actor=people.genco, now=on(DAY, "17:15"), row=directive, inability="In pieces")
    assert paid() == [15 * 80, 4800]

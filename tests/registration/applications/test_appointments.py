"""Appointing an agent, and ending the appointment (201.2)."""

from datetime import date, timedelta
from functools import partial

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import delegation_from
from registration.applications.operations import agents
from registration.participants.changes import set_standing
from tests.conftest import on
from tests.settlement.checks import (
    ADMINISTRATORS,
    deadlines_after,
    fresh,
    locks,
    offered,
    participant,
    refused,
    run_schedule,
    who_may,
)

NOW, REGISTRARS = on("2025-02-10"), {"iso_registration"}


def request(principal, agent, first=10, last=None, **terms):
    """An appointment for some days of February 2025."""
    days = {"start_date": date(2025, 2, first), "end_date": last and date(2025, 2, last)}
    terms = {"scope": ["trading"], "warranty": True, **days, **terms}
    return agents.request_agent(actor=principal, now=NOW, agent=agent.organisation, **terms)


def approve(actor, case, **findings):
    findings = {"authorised": True, "no_preferential_sharing": True, **findings}
    agents.approve_agent(actor=actor, now=NOW, case=case, **findings)
    return case


def acts_for(code, agent, day):
    return delegation_from(code, agent.user, date(2025, 2, day)) is not None


def test_201_2_2_an_administrator_asks_with_a_warranty_for_another_company_and_days_that_are_to_come(people):
    assert who_may(people, lambda actor: request(actor, people.trader)) == ADMINISTRATORS
    for agent, terms, code in (
        (people.trader, {"warranty": False}, "no_warranty"),
        (people.retail, {}, "bad_agent"),
        (people.trader, {"first": 12, "last": 11}, "bad_range"),
        (people.trader, {"first": 1, "last": 9}, "bad_range"),
    ):
        with refused(code):
            request(people.retail, agent, **terms)
    case = request(people.retail, people.trader, 1, 10, scope=["read_only", "trading", "settlement"])
    assert deadlines_after(people.retail, NOW, case, "withdraw") == {"submitted": "cancelled"}
    assert offered(people, case, "approved") == {"end": ADMINISTRATORS | REGISTRARS, "reduce_scope": ADMINISTRATORS}


def test_201_2_2_registration_staff_approve_on_both_findings_and_never_for_days_gone_by(people):
    case = request(people.retail, people.trader, 1, 10)
    assert who_may(people, partial(approve, case=case)) == REGISTRARS
    for finding in ("authorised", "no_preferential_sharing"):
        with refused("not_eligible"):
            approve(people.registration, case, **{finding: False})
    assert "agents" in locks(lambda: approve(people.registration, case))
    assert [acts_for("RETAIL", people.trader, day) for day in (9, 10, 11)] == [False, True, False]
    with refused("conflict", "does not apply"):
        approve(people.registration, case)


def test_one_principal_s_appointments_of_one_agent_do_not_overlap(people):
    approve(people.registration, request(people.retail, people.trader, 15, 20))
    for days in ((10, 15), (20, None)):
        with refused("conflict", "already appointed"):
            approve(people.registration, request(people.retail, people.trader, *days))
    for principal, agent, days in (
        (people.retail, people.trader, (10, 14)),
        (people.retail, people.genco, (15, 20)),
        (people.genco, people.trader, (15, 20)),
    ):
        assert approve(people.registration, request(principal, agent, *days)).state == "approved"


def test_an_agent_s_access_stops_at_once_when_its_principal_or_the_iso_ends_the_appointment(people):
    case, now = approve(people.registration, request(people.retail, people.trader, 10, 20)), on("2025-02-15")
    end = partial(agents.end_agent, now=now, case=case)
    assert who_may(people, lambda actor: end(actor=actor), outsider=people.trader) == ADMINISTRATORS | REGISTRARS
    agents.end_agent(actor=people.retail, now=now, case=fresh(case))
    assert [acts_for("RETAIL", people.trader, day) for day in (14, 15, 16)] == [True, False, False]


def test_an_appointment_s_case_is_closed_the_day_after_its_last(people):
    over, running = (
        approve(people.registration, request(who, people.trader, 10, last))
        for who, last in ((people.retail, 14), (people.genco, 15))
    )
    assert run_schedule("expire agents", on("2025-02-15")) == timedelta(hours=1)
    agents.expire_agents(now=on("2025-02-15", "11:00"))
    assert (fresh(over).state, fresh(running).state) == ("ended", "approved")


def test_201_1_10_termination_ends_the_appointments_that_the_participant_has_made(people):
    for principal, agent, days in (
        (people.retail, people.trader, (10, 11)),
        (people.retail, people.trader, (12, 15)),
        (people.retail, people.genco, (10, None)),
        (people.genco, people.trader, (10, None)),
    ):
        approve(people.registration, request(principal, agent, *days))
    set_standing(people.registration, on("2025-02-15"), participant("RETAIL"), "terminated", "SR-000001")
    last_days = [each.end_date and each.end_date.day for each in Delegation.objects.order_by("id")]
    assert last_days == [11, 14, 14, None]

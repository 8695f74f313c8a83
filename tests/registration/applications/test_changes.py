from datetime import date
from decimal import Decimal

import pytest

from iso_core.audit.models import AuditEntry
from iso_core.cases.operations import make_move
from iso_core.deadlines.models import Deadline
from iso_core.errors import Forbidden, Refusal
from iso_core.intervals import Period
from iso_core.people.tokens import issue_token
from registration.applications.models import RegistrationUpdate
from registration.applications.operations import agents, applying, leaving, updating
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from registration.participants.renewal import renew_in_january
from settlement.statements.models import Kind
from tests.conftest import on
from tests.market import FEBRUARY, billed, holding, issue, load_month
from tests.registration.applications.test_applying import CRITERIA, submitted

Change = RegistrationUpdate.Change
NOW = on("2025-02-03")  # a Monday; the 17th is Family Day


def participant(code):
    return Participant.objects.get(code=code)


def test_201_1_7_an_update_takes_20_business_days_with_technical_requirements_and_10_without(people):
    case = updating.request_update(
        actor=people.genco,
        now=NOW,
        change=Change.ADD,
        asset_name="Unit 2",
        asset_type="generator",
        effective_date=date(2025, 4, 1),
    )
    assert Deadline.objects.get().due_at == on("2025-03-04", "17:00")
    make_move(people.registration, on("2025-02-05"), case, "classify", is_technical=False)
    assert Deadline.objects.get().due_at == on("2025-02-18", "17:00")
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    assert str(holding("GENCO", "GEN2").spans[0]) == "from 2025-04-01"


def test_a_transfer_needs_the_transferee_and_moves_the_holding_on_its_date(people):
    case = updating.request_update(
        actor=people.genco,
        now=NOW,
        change=Change.TRANSFER,
        asset=holding("GENCO", "GEN1"),
        transferee=participant("TRADER"),
        effective_date=date(2025, 2, 8),
    )
    with pytest.raises(Forbidden):
        make_move(people.genco, NOW, case, "consent")
    make_move(people.trader, NOW, case, "consent")
    with pytest.raises(Refusal, match="past hours never change"):
        updating.approve_update(actor=people.registration, now=on("2025-02-08"), case=case)
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    assert [str(holding(code, "GEN1").spans[0]) for code in ("GENCO", "TRADER")] == [
        "until 2025-02-07",
        "from 2025-02-08",
    ]


def test_201_1_8_suspension_waits_for_an_explanation_or_its_date(people):
    case = leaving.give_notice(
        actor=people.registration,
        now=NOW,
        participant=participant("RETAIL"),
        grounds=["metering"],
        reply_date=date(2025, 2, 10),
        note="Why",
    )
    with pytest.raises(Refusal, match="to explain"):
        leaving.decide_standing(
            actor=people.registration, now=on("2025-02-10", "17:00"), case=case, move="suspend", note="So"
        )
    for move, status in (("suspend", "suspended"), ("reinstate", "active")):
        leaving.decide_standing(actor=people.registration, now=on("2025-02-11"), case=case, move=move, note="So")
        assert participant("RETAIL").status == status


def test_201_1_9_and_11_leaving_waits_for_the_last_statement_and_returning_needs_an_application(people, load):
    load_month(load)
    case = leaving.request_termination(actor=people.genco, now=NOW, last_date=FEBRUARY.last_date, retire_assets=True)
    leaving.accept_termination(actor=people.registration, now=NOW, case=case)
    assert str(holding("GENCO", "GEN1").spans[0]) == "until 2025-02-28"
    with pytest.raises(Refusal, match="final statement for February 2025"):
        leaving.complete_termination(actor=people.registration, now=on("2025-03-03"), case=case)
    issue()
    leaving.complete_termination(actor=people.registration, now=on("2025-03-31"), case=case)
    with pytest.raises(Refusal, match="Apply first"):
        updating.request_update(actor=people.genco, now=on("2025-04-01"), change=Change.DETAILS, name="Other")
    again = submitted(people.genco, on("2025-06-02"))
    make_move(people.registration, on("2025-06-02"), again, "acknowledge")
    applying.approve(actor=people.registration, now=on("2025-06-02"), case=again, criteria=CRITERIA)
    assert (participant("GENCO").status, participant("GENCO").last_date) == ("active", None)


def test_201_1_12_december_s_statement_has_the_annual_fees_once(people, load):
    december = Period(2025, 12)
    load_month(load, december, supplied="0", consumed="0")
    for days in (10, 200, 200):  # the first has expired by January
        issue_token(actor=people.retail, now=on("2025-11-01"), name="System", roles=["read_only"], days=days)
    renew_in_january(now=on("2026-01-01"))
    assert billed(issue(december), "RETAIL") == {
        ("2025-12", "", "participation_fee"): "150.00",
        ("2025-12", "", "certificate_fee"): "200.00",
        ("2025-12", "", "gst_on_charges"): "17.50",
    }


def test_103_6_3_a_records_fee_lands_on_one_final_statement(people, load):
    case = updating.request_records(actor=people.trader, now=NOW, records="Our 2024 statements")
    updating.provide_records(actor=people.registration, now=NOW, case=case, hours=Decimal("1.5"))
    march = FEBRUARY.shifted(1)
    load_month(load)
    load_month(load, march)
    for kind in (Kind.PRELIMINARY, Kind.FINAL):
        assert billed(issue(FEBRUARY, kind), "TRADER")["2025-02", "", "records_fee"] == "150.00"
    assert billed(issue(march), "TRADER") == {}


def test_201_2_an_agent_acts_within_its_scope_and_dates_and_the_record_says_for_whom(people, api, client, time_machine):
    time_machine.move_to(NOW)
    case = agents.request_agent(
        actor=people.retail,
        now=NOW,
        agent=people.trader.organisation,
        scope=["settlement"],
        start_date=date(2025, 2, 3),
        end_date=date(2025, 2, 4),
        warranty=True,
    )
    system, acting = api(people.trader.user), {"Acting-For": "RETAIL"}
    assert system.get("/api/v1/assets/", headers=acting).json()["error"]["code"] == "not_an_agent"
    agents.approve_agent(actor=people.registration, now=NOW, case=case, authorised=True, no_preferential_sharing=True)
    assert [each["code"] for each in system.get("/api/v1/assets/", headers=acting).json()["results"]] == ["LOAD1"]
    assert system.post("/api/v1/terminations/", {}, headers=acting).status_code == 403
    assert client.get("/api/v1/public/agents/").json()["results"][0]["agent"] == "Example Trading LP"

    time_machine.move_to(on("2025-02-04", "23:00"))
    client.force_login(people.trader.user)
    client.post("/act-for/", {"principal": "RETAIL"})
    client.post("/cases/new/records/", {"records": "Everything"})
    assert AuditEntry.objects.latest("id").actor_name.endswith("of Example Trading LP, acting for Example Retail Inc.")
    time_machine.move_to(on("2025-02-05", "00:00"))
    assert client.post("/cases/new/records/", {"records": "More"}).status_code == 403
    assert client.get("/participants/RETAIL/").status_code == 404
    agents.expire_agents(now=on("2025-02-05"))
    case.refresh_from_db()
    assert case.state == "ended"


def test_a_participant_stays_suspended_until_every_suspension_is_lifted(people):
    notice = {"participant": participant("RETAIL"), "grounds": ["fee"], "reply_date": date(2025, 2, 10), "note": "Why"}
    first, second = (leaving.give_notice(actor=people.registration, now=NOW, **notice) for _ in range(2))
    standings = []
    for case, move in ((first, "suspend"), (second, "suspend"), (first, "reinstate"), (second, "reinstate")):
        leaving.decide_standing(actor=people.registration, now=on("2025-02-11"), case=case, move=move, note="So")
        standings.append(participant("RETAIL").status)
    assert standings == ["suspended", "suspended", "suspended", "active"]


def test_a_suspension_can_be_closed_after_another_case_has_terminated_the_participant(people):
    notice = {"participant": participant("RETAIL"), "grounds": ["fee"], "reply_date": date(2025, 2, 10), "note": "Why"}
    first, second = (leaving.give_notice(actor=people.registration, now=NOW, **notice) for _ in range(2))
    for case, move in ((first, "suspend"), (second, "terminate"), (first, "terminate")):
        leaving.decide_standing(actor=people.registration, now=on("2025-02-11"), case=case, move=move, note="So")
    assert (first.state, second.state, participant("RETAIL").status) == ("terminated",) * 3


def test_201_2_an_agent_is_not_approved_after_its_last_day_or_its_principals_termination(people):
    terms = {"scope": ["settlement"], "start_date": date(2025, 2, 3), "end_date": date(2025, 2, 4), "warranty": True}
    case = agents.request_agent(actor=people.retail, now=NOW, agent=people.trader.organisation, **terms)
    approval = {"actor": people.registration, "case": case, "authorised": True, "no_preferential_sharing": True}
    with pytest.raises(Refusal, match="2025-02-04, has gone by"):
        agents.approve_agent(now=on("2025-02-05"), **approval)
    set_standing(people.registration, NOW, participant("RETAIL"), Participant.Status.TERMINATED, "SR-000001")
    with pytest.raises(Refusal, match="no longer a pool participant"):
        agents.approve_agent(now=on("2025-02-04"), **approval)

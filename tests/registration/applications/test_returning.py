"""After a termination: open cases, records, later bills, and registering again (201.1(10) and (11), 103.6(3))."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.models import Case
from iso_core.cases.operations import make_move
from iso_core.cases.workflows import WORKFLOWS
from iso_core.deadlines.models import Deadline
from iso_core.intervals import Period
from registration.applications.models import RecordsRequest, RegistrationUpdate
from registration.applications.operations import agents, applying, leaving, records, updating
from registration.participants.models import Participant
from registration.waivers import operations as waivers
from settlement.statements.models import Kind, MeteringFault, Statement
from settlement.tariff.statements import issue_tariff
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, billed, holding, issue, load_month, prices, volumes
from tests.registration.applications.test_applying import CRITERIA, submitted
from tests.settlement.checks import fresh, participant, refused, run_schedule, told

Change = RegistrationUpdate.Change
START, END = on("2025-02-03"), on("2025-02-28")


def review(people, now=START, code="GENCO"):
    terms = {"participant": participant(code), "grounds": ["fee"], "reply_date": now.date() + timedelta(days=1)}
    return leaving.give_notice(actor=people.registration, now=now, note="Why", **terms)


def decide(people, case, move, now=END):
    leaving.decide_standing(actor=people.registration, now=now, case=case, move=move, note="So")


def notice(people, now=START, day=date(2025, 9, 30)):
    return leaving.request_termination(actor=people.genco, now=now, last_date=day, retire_assets=True)


def register_again(people, now):
    case = submitted(people.genco, now)
    make_move(people.registration, now, case, "acknowledge")
    applying.approve(actor=people.registration, now=now, case=case, criteria=CRITERIA)


def transfer(actor, asset, to, now=START, day=date(2025, 9, 1)):
    terms = {"asset": asset, "transferee": participant(to), "effective_date": day}
    return updating.request_update(actor=actor, now=now, change=Change.TRANSFER, **terms)


def open_cases(people):
    """Open every kind of case that belongs to GENCO's registration."""
    suspension = review(people)
    cases = [
        notice(people),
        review(people),
        suspension,
        updating.request_update(actor=people.genco, now=START, change=Change.DETAILS, name="Old Name Ltd."),
        transfer(people.genco, holding("GENCO", "GEN1"), "TRADER"),
        transfer(people.trader, holding("TRADER", "TRD-"), "GENCO"),
    ]
    decide(people, suspension, "suspend")
    return cases


@pytest.mark.parametrize("is_accepted", [False, True])
def test_201_1_11_a_termination_closes_the_other_cases_of_the_registration(people, is_accepted):
    cases, anothers = open_cases(people), review(people, code="RETAIL")
    if is_accepted:
        leaving.accept_termination(actor=people.registration, now=START, case=cases[0])
    decide(people, review(people), "terminate")
    assert list(Case.objects.filter(closed_at=None).values_list("pk", flat=True)) == [anothers.pk]
    assert not Deadline.objects.filter(subject__in=[each.number for each in cases], closed_at=None).exists()
    assert told("update.outlive").count("TRADER") == 2
    with refused("not_a_participant"):
        review(people)
    register_again(people, on("2025-06-02"))
    with refused("conflict"):
        leaving.complete_termination(actor=people.registration, now=on("2025-10-01"), case=cases[0])
    with refused("conflict"):
        decide(people, cases[2], "terminate", on("2025-10-01"))
    again = participant("GENCO")
    assert (again.status, again.last_date, again.suspended_under) == ("active", None, [])


def test_201_1_11_a_stored_case_of_an_earlier_registration_cannot_end_a_later_one(people):
    cases = open_cases(people)
    Participant.objects.filter(code="GENCO").update(status="terminated", last_date=END.date(), suspended_under=[])
    register_again(people, now := on("2025-06-02"))
    current = review(people, now)
    with refused("conflict", "registration that has ended"):
        leaving.accept_termination(actor=people.registration, now=now, case=cases[0])
    with refused("conflict", "registration that has ended"):
        decide(people, cases[2], "terminate", now)
    run_schedule("close cases of ended registrations", now)
    assert [bool(fresh(each).closed_at) for each in (*cases, current)] == [True] * len(cases) + [False]
    assert participant("GENCO").status == "active"


@pytest.mark.parametrize("kind", ["application", "update", "review", "termination", "agent", "records", "waiver"])
def test_staff_can_move_every_open_case_on_without_the_other_party(kind):
    workflow = WORKFLOWS[kind]
    by_staff = [move for move in workflow.moves.values() if not move.automatic and set(move.roles) & {*workflow.staff}]
    leavable = {source for move in by_staff for source in move.sources if set(move.targets) - {source}}
    assert {name for name, state in workflow.states.items() if not (state.closed or state.private)} <= leavable


def test_103_14_a_waiver_outlasts_a_registration_and_compliance_is_told(people):
    terms = {"relief": "waiver", "section": "304.9", "requirement": "A tower", "facility": "Farm", "grounds": ["d"]}
    case = waivers.request_waiver(actor=people.genco, now=START, explanation="Ice", **terms)
    decide(people, review(people), "terminate")
    assert (fresh(case).state, told("waiver.message")) == ("submitted", ["GENCO", "ISO"])


def test_103_6_3_a_former_participant_asks_by_page_and_api_and_is_billed(people, load, api, client):
    decide(people, review(people), "terminate")
    client.force_login(people.genco.user)
    assert "Ask for our records" in client.get("/cases/new/").text
    assert client.post("/cases/new/records/", {"records": "Statements"}).status_code == 302
    assert api(people.genco.user).post("/api/v1/records-requests/", {"records": "Readings"}).status_code == 201
    for case in RecordsRequest.objects.all():
        records.provide_records(actor=people.registration, now=NOW, case=case, hours=Decimal("1.5"))
    load("pool-prices", prices(Period(2026, 5).hours))
    load("rates", "name,effective_from,value\ntrading_charge,2020-01-01,0.50\n")
    assert billed(issue(Period(2026, 5)), "GENCO") == {
        ("2026-05", "", "records_fee"): "300.00",
        ("2026-05", "", "gst_on_charges"): "15.00",
    }


def test_103_6_3_a_market_participant_outside_the_pool_is_billed_on_a_statement_of_account(
    people, member, organisation
):
    case = records.request_records(actor=Actor.of(member(organisation, Role.SETTLEMENT)), now=NOW, records="All")
    records.provide_records(actor=people.registration, now=NOW, case=case, hours=Decimal(2))
    issue_tariff(actor=SYSTEM, now=NOW, period=Period(2026, 5), override=True)
    assert Statement.objects.get(organisation=organisation, issue__kind=Kind.TARIFF).total == Decimal("210.00")


def test_201_1_12_leaving_and_returning_before_the_renewal_is_run_still_owes_the_year(people, load):
    december = Period(2025, 12)
    load_month(load, december, supplied="0", consumed="0")
    decide(people, review(people, on("2026-01-02")), "terminate", on("2026-01-06"))
    register_again(people, on("2026-01-08"))
    assert billed(issue(december), "GENCO")["2025-12", "", "participation_fee"] == "150.00"


def test_201_1_10_and_11_a_leaver_is_billed_its_corrections_returns_and_leaves_again(people, load):
    load_month(load)
    terms = {"scope": ["settlement"], "start_date": START.date(), "end_date": None, "warranty": True}
    agency = agents.request_agent(actor=people.genco, now=START, agent=people.trader.organisation, **terms)
    approval = {"authorised": True, "no_preferential_sharing": True}
    agents.approve_agent(actor=people.registration, now=START, case=agency, **approval)

    def leave(given, last_day, completed):
        case = notice(people, on(given), last_day)
        leaving.accept_termination(actor=people.registration, now=on(given), case=case)
        load("pool-prices", prices(Period.of(last_day).hours))
        issue(Period.of(last_day))
        leaving.complete_termination(actor=people.registration, now=on(completed), case=case)
        assert (participant("GENCO").status, participant("GENCO").last_date) == ("terminated", last_day)

    def corrected(mwh, period):
        load("volumes", volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": mwh}))
        load("pool-prices", prices(period.hours))
        return {key[1]: amount for key, amount in billed(issue(period), "GENCO").items() if key[2] == "energy_supplied"}

    leave("2025-02-03", FEBRUARY.last_date, "2025-03-31")
    assert corrected("11", Period(2025, 4)) == {"interim": "-50.00"}  # one more MWh at $50, each time
    assert corrected("12", Period(2025, 6)) == {"final": "-50.00"}
    assert corrected("13", Period(2025, 7)) == {"post_final": "-50.00"}

    register_again(people, now := on("2025-09-02"))
    assert (participant("GENCO").registered_date, fresh(agency).state) == (date(2025, 9, 2), "ended")
    case = transfer(people.trader, holding("TRADER", "TRD-"), "GENCO", now, date(2025, 10, 1))
    make_move(people.genco, now, case, "consent")
    updating.approve_update(actor=people.registration, now=now, case=case)
    leave("2025-10-06", date(2025, 10, 31), "2025-12-01")
    assert {str(span) for each in participant("GENCO").holdings.all() for span in each.spans} == {
        "until 2025-02-28",
        "from 2025-09-02 to 2025-10-31",
        "from 2025-10-01 to 2025-10-31",
    }
    load("pool-prices", prices(Period(2025, 12).hours))
    issue(Period(2025, 12))
    assert not participant("GENCO").renewals.filter(year=2026).exists()


def test_201_1_10_a_former_participant_can_be_adjusted_by_hand_and_found_at_fault(people, load, api, client):
    load_month(load)
    decide(people, review(people), "terminate")
    terms = {"participant": "GENCO", "amount": "-80", "description": "An hour after its last day"}
    made = api(people.settlement.user).post("/api/v1/adjustments/", terms)
    assert made.status_code == 201
    api(people.approver.user).post(f"/api/v1/adjustments/{made.json()['number']}/approve/", {})
    assert billed(issue(), "GENCO")["2025-02", "", "adjustment"] == "-80.00"
    client.force_login(people.settlement.user)
    client.post("/cycle/metering-fault/", {"participant": "GENCO", "period": "2025-02", "reason": "Unsealed"})
    assert MeteringFault.objects.get().participant.code == "GENCO"

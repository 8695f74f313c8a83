"""Who reads the markets' lists (103.1)."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.models import Delegation
from iso_core.accounts.roles import Role
from iso_core.desks.sections import all_sections
from iso_core.errors import Refusal
from iso_core.web.access import PRINCIPAL
from markets.directives.queries import directives
from markets.dispatch.operations import issue_dispatches
from markets.dispatch.queries import dispatches
from markets.facilities.operations import enter_telemetry
from markets.offers.operations import submit_control
from markets.reserves.procuring import clear_sessions
from markets.wind.operations import issue_limits
from registration.participants.models import Participant
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import held

TRADING = [
    *("offers", "offer-control", "dispatches", "directives", "wind-limits", "outages"),
    *("reserve-requirements", "reserve-offers", "reserve-commitments"),
]
INTERTIES, EITHER_SCOPE = ["interchange-transactions", "e-tags"], ["facilities", "telemetry"]


@pytest.fixture
def market(people, load, time_machine):
    """A row in every list. Those of the interties are TRADER's, and the others GENCO's."""
    time_machine.move_to(NOW)
    scenes.ready_to_dispatch(people, load)
    issue_dispatches(actor=people.controller, now=NOW)
    submit_control(actor=people.genco, now=NOW, asset=held("GEN1"), start_date=NOW.date(), parties="Ourselves")
    scenes.directive(people)
    scenes.outage(people)
    scenes.commitment(people)
    scenes.e_tag(people, scenes.an_import(people), minutes_ahead=30)
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    enter_telemetry(actor=people.controller, now=NOW, asset=held("GEN1"), mw=Decimal(9), potential_mw=Decimal(9))
    issue_limits(actor=people.controller, now=NOW)


def with_rows(client, routes):
    """Return the routes whose pages open and have a row."""
    pages = {route: client.get(f"/{route}/") for route in routes}
    return [route for route, page in pages.items() if page.status_code == 200 and page.context["listing"].table.rows]


def appoint(people, client, principal, *roles, **terms):
    """Sign in as RETAIL, acting for a principal, and return the actor."""
    parties = {"principal": principal.organisation, "principal_code": "OWNER", "agent": people.retail.organisation}
    appointment = Delegation.objects.create(roles=list(roles), start_date=date(2026, 1, 1), **parties, **terms)
    client.force_login(people.retail.user)
    session = client.session
    session[PRINCIPAL] = principal.organisation.pk
    session.save()
    return people.retail.acting_for(appointment)


@pytest.mark.parametrize(
    ("role", "terms", "reads_trading"),
    [
        (Role.TRADING, {}, True),
        (Role.READ_ONLY, {}, True),
        (Role.SETTLEMENT, {"reads_beyond_scope": True}, True),
        (Role.SETTLEMENT, {}, False),
    ],
)
def test_an_agent_reads_the_lists_that_its_scope_needs(market, people, client, role, terms, reads_trading):
    agent = appoint(people, client, people.genco, role, **terms)
    assert with_rows(client, TRADING + EITHER_SCOPE) == (TRADING if reads_trading else []) + EITHER_SCOPE
    assert dispatches(agent).exists() == reads_trading
    appoint(people, client, people.trader, role, **terms)
    assert with_rows(client, INTERTIES) == (INTERTIES if reads_trading else [])


def test_a_settlement_agent_is_refused_the_trading_routes(market, people, client, api):
    appoint(people, client, people.genco, Role.SETTLEMENT)
    agent = api(people.retail.user)
    for route in ("offers", "offers-in-force", "directives", "reserve-requirements"):
        assert agent.get(f"/api/v1/{route}/", headers={"Acting-For": "OWNER"}).status_code == 403


def test_103_4_a_settlement_agent_finds_only_the_directives_that_it_can_claim_for(market, people, client):
    claimable = scenes.directive(people, "long_lead")
    assert list(directives(appoint(people, client, people.genco, Role.SETTLEMENT))) == [claimable]


def test_an_organisation_that_is_not_registered_reads_no_row_that_is_not_public(market, organisation, member, client):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    ours = [desk for section in all_sections() for desk in section.desks if desk.table.__module__.startswith("markets")]
    routes = {desk.route for desk in ours if not desk.access.public} | {"outages"}
    assert routes >= {*TRADING, *INTERTIES, *EITHER_SCOPE}
    assert with_rows(client, routes) == []


@pytest.mark.parametrize(
    ("status", "seen"), [("active", [None, "0.0000"]), ("suspended", ["0.0000"]), ("terminated", []), (None, [])]
)
def test_205_1_the_bid_in_an_open_session_is_for_those_who_can_offer(people, organisation, member, api, status, seen):
    scenes.requirement(people, ahead=0)
    scenes.requirement(people)
    clear_sessions(now=NOW)
    if status:
        Participant.objects.create(code="NEW", organisation=organisation, status=status)
    rows = api(member(organisation, Role.TRADING)).get("/api/v1/reserve-requirements/").json()["results"]
    assert [row["procured_mw"] for row in rows] == seen


def test_205_1_a_refusal_gives_the_bid_only_to_a_participant_that_can_offer(offer, people):
    wanted = scenes.requirement(people)
    with pytest.raises(Refusal, match=r"12\.34"):
        scenes.reserve_offer(people, wanted, price=999)
    Participant.objects.filter(code="GENCO").update(status="terminated")
    with pytest.raises(Refusal, match="terminated") as refused:
        scenes.reserve_offer(people, wanted, price=999)
    assert "bid" not in str(refused.value)

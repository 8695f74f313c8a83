"""An agent reads its principal's money only with the settlement scope (103.1)."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.accounts.models import Delegation
from iso_core.accounts.queries import actor_in
from iso_core.accounts.roles import Role
from iso_core.notices.models import Delivery
from iso_core.notices.queries import notices
from iso_core.web.access import PRINCIPAL
from settlement.ledger.queries import open_items, payments, postings
from settlement.runs.queries import run_lines
from settlement.statements.models import Issue
from settlement.statements.queries import statement_lines, statements
from settlement.tariff.charges import point_bills
from settlement.tariff.queries import services
from settlement.tariff.statements import issue_tariff
from tests.conftest import NOW, SYSTEM
from tests.market import FEBRUARY, holding, issue, load_month, volumes
from tests.settlement.tariff.conftest import readings, set_up

STATEMENT = "/statements/FS-000002/"
PAGES = [
    *("/statements/", "/statements/?export=csv", "/ledger/"),
    *(STATEMENT + part for part in ("", "lines/1/", "changes/", "reconcile/")),
    *(f"{STATEMENT}download/{extension}/" for extension in ("pdf", "csv", "xlsx", "json")),
    *("/tariff-services/", "/totalized-points/", "/tariff-recalculations/", "/tariff/effects/"),
    "/tariff/points/A/?period=2025-02",
]
ROUTES = [
    *("/statements/", "/account/", "/payments/", "/tariff-services/"),
    *(STATEMENT + part for part in ("", "lines/", "lines/1/hours/", "comparison/?against=FS-000002")),
    *(f"{STATEMENT}documents/{extension}/" for extension in ("pdf", "csv", "xlsx", "json")),
    *("/tariff-charges/?point=A&period=2025-02", "/tariff-charges/effects/?period=2025-02&day=2025-06-01"),
]


@pytest.fixture
def appoint(people, load, client, time_machine):
    """appoint(scope) makes TRADER the agent of RETAIL, bills February, and returns the agent as it acts for RETAIL."""

    def appoint(scope, **terms):
        time_machine.move_to(NOW)
        retail, agent = people.retail.organisation, people.trader.organisation
        Delegation.objects.create(
            principal=retail, principal_code="RETAIL", agent=agent, roles=[scope], start_date=date(2025, 1, 1), **terms
        )
        load_month(load)
        set_up(load)("A")
        load("point-readings", readings("A", 10))
        issue()
        issue_tariff(actor=SYSTEM, now=NOW, period=FEBRUARY, override=True)
        load("receipts", "reference,date,amount,payer\nB1,2026-06-01,5,RETAIL\n")
        client.force_login(people.trader.user)
        session = client.session
        session[PRINCIPAL] = retail.pk
        session.save()
        return actor_in(people.trader.user, retail, NOW.date())

    return appoint


@pytest.mark.parametrize(
    ("scope", "terms", "reads"),
    [
        ("trading", {}, False),
        ("settlement", {}, True),
        ("read_only", {}, True),
        ("trading", {"reads_beyond_scope": True}, True),
    ],
    ids=["trading", "settlement", "read only", "appointed before scopes limited reading"],
)
def test_103_1_an_agent_reads_money_only_if_its_appointment_allows(appoint, people, client, api, scope, terms, reads):
    agent, status = appoint(scope, **terms), 200 if reads else 403
    program, acting = api(people.trader.user), {"Acting-For": "RETAIL"}
    pages = [*PAGES, f"/ledger/accounts/{agent.organisation.reference}/"]
    assert {url: client.get(url).status_code for url in pages} == dict.fromkeys(pages, status)
    answers = {url: program.get(f"/api/v1{url}", headers=acting).status_code for url in ROUTES}
    assert answers == dict.fromkeys(ROUTES, status)
    file = SimpleUploadedFile("own.csv", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "11"}).encode())
    sent = program.post(f"/api/v1{STATEMENT}reconciliation/", {"file": file}, format="multipart", headers=acting)
    assert sent.status_code == status

    assert (STATEMENT in client.get("/search/?q=FS-0000").text) == reads
    assert reads or "356,328" not in client.get("/").text
    queried = [query(agent) for query in (statements, statement_lines, open_items, payments, postings, services)]
    queried += [run_lines(agent, Issue.objects.get(kind="final").run), point_bills(agent, "A", FEBRUARY)]
    assert [bool(rows) for rows in queried] == [reads] * len(queried)


def test_a_trading_agent_still_reads_volumes_and_contracted_positions(appoint, client):
    appoint("trading")
    for url in ("/volumes/?period=2025-02", "/positions/?period=2025-02"):
        assert "LOAD1" in client.get(url).text
    assert len(client.get(f"/volumes/{holding('RETAIL', 'LOAD1').pk}/2025-02/").context["listing"].table.rows) == 672


@pytest.mark.parametrize(("scope", "count"), [("trading", 0), ("settlement", 2)])
def test_statements_are_announced_to_all_own_users_and_to_settlement_agents(appoint, people, member, scope, count):
    own = [member(people.retail.organisation, role) for role in (Role.TRADING, Role.READ_ONLY, Role.SETTLEMENT)]
    agent = appoint(scope)
    assert notices(agent).filter(event="statement.issued").count() == count
    for user, expected in [(agent.user, count), *((each, 2) for each in own)]:
        sent = Delivery.objects.filter(user=user, notice__organisation=agent.organisation)
        assert sent.filter(notice__event="statement.issued").count() == expected

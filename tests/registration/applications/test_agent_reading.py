"""An agent sees what its scope needs, and never a complaint (201.2, 103.12)."""

from dataclasses import replace

import pytest
from django.core import mail
from django.core.files.base import ContentFile

from iso_core.accounts.roles import Role
from iso_core.cases import queries
from iso_core.cases.models import Attachment
from iso_core.cases.operations import make_move, post_message
from iso_core.deadlines.operations import set_deadline, watch_deadlines
from iso_core.deadlines.queries import deadlines
from iso_core.errors import Forbidden
from iso_core.notices.models import Delivery
from iso_core.notices.operations import Message, notify, send_emails
from iso_core.notices.queries import notices, unread_count
from markets.compliance.operations import complain
from registration.applications.operations import agents, records
from settlement.disputes.operations import dispute_in_writing
from settlement.statements.models import Statement
from tests.conftest import NOW
from tests.market import issue, load_month
from tests.registration.applications.agency import appoint, as_agent

ACTING = {"Acting-For": "GENCO"}
COMPLAINT = {"about": "Our agent", "particulars": "It overbids", "contact": "A Contact"}
# Each is a scope, and whether the appointment is older than scoped reading.
TRADING, SETTLEMENT, READ_ONLY, OLDER = (
    ("trading", False),
    ("settlement", False),
    ("read_only", False),
    ("trading", True),
)


@pytest.fixture(autouse=True)
def _now(time_machine, settings, tmp_path):
    time_machine.move_to(NOW)
    settings.MEDIA_ROOT = tmp_path


@pytest.fixture
def agent(request, people, client):
    """The agent, with the appointment that the test names. `client` is signed in as it."""
    scope, is_older = request.param
    appoint(people, scope, is_older=is_older)
    client.force_login(people.trader.user)
    client.post("/act-for/", {"principal": "GENCO"})
    return as_agent(people)


@pytest.fixture
def complaint(people):
    return complain(actor=people.genco, now=NOW, documents=[ContentFile(b"Proof", "proof.txt")], **COMPLAINT)


def mailed_to(actor):
    """Return the subjects of the actor's e-mails about the organisation that they act for."""
    send_emails(now=NOW)
    theirs = [each for each in mail.outbox if each.to == [actor.user.email]]
    return "\n".join(each.subject for each in theirs if f"For {actor.organisation}" in each.body)


@pytest.mark.parametrize("agent", [TRADING, SETTLEMENT, READ_ONLY, OLDER], indirect=True)
def test_no_agent_finds_a_complaint_anywhere(agent, complaint, people, client, api):
    post_message(actor=people.compliance, now=NOW, case=complaint, note="We have it.")
    notify(NOW, Message("statement.issued", f"About {complaint}", complaint.organisation, reference=complaint.number))
    document, system = Attachment.objects.get().pk, api(people.trader.user)
    for path in ("", "cases/", "cases/?export=csv", "search/?q=complaint", "inbox/", "queue/", "queue/?view=all"):
        response = client.get(f"/{path}")
        assert response.status_code == 200 and complaint.number not in response.text, path
    for path in ("complaints/", "deadlines/", "notices/", "events/", "search/?q=complaint"):
        response = system.get(f"/api/v1/{path}", headers=ACTING)
        assert response.status_code == 200 and complaint.number not in response.text, path
    for path in ("", f"documents/{document}/"):
        assert client.get(f"/cases/{complaint}/{path}").status_code == 404
    for path in ("", "timeline/", f"documents/{document}/"):
        assert system.get(f"/api/v1/complaints/{complaint}/{path}", headers=ACTING).status_code == 404
    assert not queries.timeline(agent, complaint) and not queries.attachments(agent, complaint)
    assert complaint.number not in mailed_to(agent)
    assert complaint.number in mailed_to(people.genco)
    assert deadlines(people.genco).filter(subject=complaint.number).exists()


@pytest.mark.parametrize("agent", [SETTLEMENT], indirect=True)
def test_an_agent_cannot_complain_for_its_principal_whatever_its_roles(agent, people, api, client):
    assert client.post("/cases/new/complaint/", COMPLAINT).status_code == 403
    assert api(people.trader.user).post("/api/v1/complaints/", COMPLAINT, headers=ACTING).status_code == 403
    with pytest.raises(Forbidden, match="An agent cannot open"):
        complain(actor=replace(agent, roles=people.genco.roles), now=NOW, **COMPLAINT)


@pytest.mark.parametrize("agent", [TRADING], indirect=True)
def test_an_agent_still_sees_its_own_organisations_complaint(agent, people):
    own = complain(actor=people.trader, now=NOW, **COMPLAINT)
    make_move(people.compliance, NOW, own, "decline", note="No")
    assert own.number in [each.number for each in queries.cases(people.trader)]
    assert notices(people.trader).filter(reference=own.number).exists()


@pytest.mark.parametrize(
    ("agent", "prefixes"),
    [(TRADING, set()), (SETTLEMENT, {"RR", "DS"}), (READ_ONLY, {"RR", "DS", "AG"}), (OLDER, {"RR", "DS", "AG"})],
    indirect=["agent"],
)
def test_an_agent_reads_the_cases_that_its_scope_works_and_their_deadlines(agent, prefixes, people):
    terms = dict.fromkeys(("basis", "solution", "informal_efforts", "contact", "signatory"), "Stated")
    dispute_in_writing(actor=people.genco, now=NOW, matter="rule", is_officer=True, **terms)
    records.request_records(actor=people.genco, now=NOW, records="Last year's")
    assert {each.number[:2] for each in queries.cases(agent)} == prefixes
    assert {each.subject[:2] for each in deadlines(agent)} == prefixes


@pytest.mark.parametrize(
    ("agent", "reads"), [(TRADING, False), (SETTLEMENT, True), (READ_ONLY, True), (OLDER, True)], indirect=["agent"]
)
def test_money_reaches_an_agents_notices_mail_deadlines_home_and_search_only_within_scope(agent, reads, load, client):
    load_month(load)
    issue()
    statement = Statement.objects.get(participant_code="GENCO")
    assert notices(agent).filter(event="statement.issued").exists() is reads
    assert unread_count(agent) == int(reads)
    assert (statement.title in mailed_to(agent)) is reads
    assert deadlines(agent).filter(key="pay").exists() is reads
    for path in ("/", "/queue/?view=all", f"/search/?q={statement.number[:-1]}"):
        assert (statement.number in client.get(path).text) is reads, path
    assert ("Latest statements" in client.get("/").text) is reads


@pytest.mark.parametrize(
    ("agent", "subjects"),
    [
        (TRADING, {"trading"}),
        (SETTLEMENT, {"settlement"}),
        (READ_ONLY, {"everybody"}),
        (OLDER, {"everybody", "trading"}),
    ],
    indirect=["agent"],
)
def test_an_undeclared_notice_for_every_role_reaches_only_an_agent_that_reads_everything(agent, subjects):
    by_role = [Message("new.kind", role, agent.organisation, [role]) for role in ("trading", "settlement")]
    notify(NOW, Message("new.kind", "everybody", agent.organisation), *by_role)
    assert {each.subject for each in notices(agent)} == subjects
    delivered = Delivery.objects.filter(user=agent.user, notice__event="new.kind")
    assert {each.notice.subject for each in delivered} == subjects


@pytest.mark.parametrize(
    ("agent", "keys", "reminder"),
    [
        (TRADING, {"trading"}, "trading"),
        (SETTLEMENT, {"settlement"}, "settlement"),
        (OLDER, {"trading", "settlement", "iso_credit"}, "trading"),
    ],
    indirect=["agent"],
)
def test_a_deadline_outside_a_case_goes_by_its_roles_and_so_does_its_reminder(agent, keys, reminder):
    for role in (Role.TRADING, Role.SETTLEMENT, Role.ISO_CREDIT):
        set_deadline(NOW, "X", role, title=role, due_at=NOW, roles=[role], url="/", organisation=agent.organisation)
    assert {each.key for each in deadlines(agent).filter(subject="X")} == keys
    watch_deadlines(now=NOW)
    assert [each.subject for each in notices(agent)] == [f"Due soon: {reminder} (X)"]


def test_narrowing_hides_stored_notices_and_stops_mail_that_is_waiting(people, load):
    case = appoint(people, "trading", is_older=True)
    load_month(load)
    issue()
    assert unread_count(as_agent(people)) == 1
    agents.narrow_reading(actor=people.genco, now=NOW, case=case)
    assert not notices(as_agent(people)) and unread_count(as_agent(people)) == 0
    assert mailed_to(as_agent(people)) == ""
    assert "statement for February 2025" in mailed_to(people.genco)


def test_home_does_not_tell_a_trading_agent_that_its_principal_has_no_statements(people, client, time_machine):
    time_machine.move_to(NOW)
    appoint(people, "trading")
    client.force_login(people.trader.user)
    assert "No statements yet" in client.get("/").text
    page = client.post("/act-for/", {"principal": "GENCO"}, follow=True).text
    assert "You are acting as an agent" in page
    assert "No statements yet" not in page

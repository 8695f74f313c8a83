"""An action that needs a second person changes nothing until they approve, and then does exactly what was proposed."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.models import Case
from iso_core.deadlines.queries import work_queue
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.queries import notices
from iso_core.people.membership import remove_user
from iso_core.proposals import operations
from iso_core.proposals.models import Proposal
from iso_core.proposals.queries import proposals
from tests.conftest import NOW, SYSTEM, at_once

FORM = {"participant": "GENCO", "amount": "1,250.00", "description": "Meter <b>test</b>"}


@pytest.fixture
def proposal(guarded, people, client):
    client.force_login(people.settlement.user)
    response = client.post("/guarded/", FORM | {"documents": SimpleUploadedFile("why.txt", b"The reasons")})
    assert response.url == "/proposals/PR-000001/"
    return Proposal.objects.get()


def test_it_waits_in_the_approvers_queue_and_changes_nothing(proposal, people):
    assert not Case.objects.exists()
    assert [each.subject for each in work_queue(people.approver)] == ["PR-000001"]
    assert [each.event for each in notices(people.approver)] == ["proposal.made"]


def test_the_approver_reads_what_was_entered_as_text(proposal, people, client):
    client.force_login(people.approver.user)
    shown = client.get("/proposals/PR-000001/approve/").text
    assert "$1,250.00" in shown and "Meter &lt;b&gt;test" in shown and "why.txt" in shown
    assert client.get(f"/proposals/PR-000001/documents/{proposal.documents.get().pk}/").content == b"The reasons"


def test_approval_does_it_in_the_proposers_name_with_its_documents(proposal, people):
    operations.approve(actor=people.approver, now=NOW, proposal=proposal)
    case = Case.objects.get()
    opened = case.events.get()
    assert (case.number, case.specific.amount) == ("MA-000001", Decimal("1250.00"))
    assert opened.actor_name == f"{people.settlement.name}, approved by {people.approver.name}"
    assert opened.attachments.get().file.read() == b"The reasons"
    assert "PR-000001" not in {each.subject for each in work_queue(people.approver)}
    assert "proposal.approved" in {each.event for each in notices(people.settlement)}


def test_nobody_approves_their_own_even_with_the_role(guarded, people, staff, client):
    both = staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER)
    client.force_login(both)
    client.post("/guarded/", FORM)
    assert client.post("/proposals/PR-000001/approve/").status_code == 403
    with pytest.raises(Forbidden):
        operations.approve(actor=Actor.of(both), now=NOW, proposal=Proposal.objects.get())
    assert not Case.objects.exists()


def test_only_its_proposer_its_approvers_and_the_auditor_see_it(proposal, people, staff):
    seeing = {name for name, actor in vars(people).items() if proposals(actor).exists()}
    assert seeing == {"settlement", "approver", "auditor"}
    assert not proposals(Actor.of(staff(Role.ISO_SETTLEMENT))).exists()


def test_what_the_operation_would_refuse_is_not_proposed(guarded, people, api):
    response = api(people.settlement.user).post("/api/guarded/", FORM | {"amount": "0"})
    assert (response.status_code, Proposal.objects.count()) == (400, 0)


def test_with_nobody_else_to_approve_it_is_refused_and_says_so(guarded, people, api):
    remove_user(actor=SYSTEM, now=NOW, user=people.approver.user)
    error = api(people.settlement.user).post("/api/guarded/", FORM | {"amount": "5"}).json()["error"]
    assert error["code"] == "needs_second_person" and "Nobody else has that role" in error["details"][0]


def test_the_api_answers_202_and_a_repeat_is_the_same_proposal(guarded, people, api):
    analyst, approver = api(people.settlement.user), api(people.approver.user)
    answers = [analyst.post("/api/guarded/", FORM | {"amount": "5"}) for _ in range(2)]
    assert [(each.status_code, each.json()["proposal"]) for each in answers] == [(202, "PR-000001")] * 2
    assert approver.post("/api/v1/proposals/PR-000001/approve/").json()["status"] == "approved"
    assert approver.post("/api/v1/proposals/PR-000001/approve/").status_code == 409
    assert Case.objects.get().specific.amount == 5


@pytest.mark.parametrize("how", ["rejected", "withdrawn"])
def test_a_closed_one_cannot_be_approved_but_can_be_proposed_again(proposal, people, client, how):
    if how == "rejected":
        operations.reject(actor=people.approver, now=NOW, proposal=proposal, note="Too much")
    else:
        operations.withdraw(actor=people.settlement, now=NOW, proposal=proposal)
    with pytest.raises(Conflict, match=f"already {how}"):
        operations.approve(actor=people.approver, now=NOW, proposal=proposal)
    assert not work_queue(people.approver).exists()
    again = client.post("/guarded/", FORM | {"documents": SimpleUploadedFile("why.txt", b"The reasons")})
    assert again.url == "/proposals/PR-000002/"


def test_it_lapses_when_its_proposer_has_left(proposal, people):
    operations.lapse_overtaken(now=NOW)
    assert Proposal.objects.get().is_waiting
    remove_user(actor=SYSTEM, now=NOW, user=people.settlement.user)
    with pytest.raises(Conflict, match="can no longer do this"):
        operations.approve(actor=people.approver, now=NOW, proposal=proposal)
    operations.lapse_overtaken(now=NOW)
    assert (Proposal.objects.get().status, Case.objects.count()) == ("lapsed", 0)
    assert not work_queue(people.approver).exists()


@pytest.mark.django_db(transaction=True)
def test_two_approvers_at_once_do_it_once(proposal, people, staff):
    def approval(actor):
        return lambda: operations.approve(actor=actor, now=NOW, proposal=Proposal.objects.get())

    answers = at_once(approval(people.approver), approval(Actor.of(staff(Role.ISO_APPROVER))))
    assert (sum(isinstance(each, Refusal) for each in answers), Case.objects.count()) == (1, 1)


def test_a_large_document_is_kept_with_the_proposal(guarded, people, client):
    client.force_login(people.settlement.user)
    content = b"A long letter. " * 300_000
    client.post("/guarded/", FORM | {"documents": SimpleUploadedFile("why.txt", content)})
    operations.approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    assert Case.objects.get().events.get().attachments.get().file.read() == content


def test_approval_does_not_cover_figures_that_the_approver_has_not_read(proposal, people):
    proposal.because = "With earlier credits, it comes to $5.00."
    proposal.save()
    with pytest.raises(Conflict, match="figures have changed"):
        operations.approve(actor=people.approver, now=NOW, proposal=proposal)
    assert not Case.objects.exists()


def test_a_form_sent_again_after_its_approval_is_a_repeat(guarded, people, client):
    client.force_login(people.settlement.user)
    client.post("/guarded/", FORM)
    operations.approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    again = client.post("/guarded/", FORM)
    assert Proposal.objects.count() == 1
    assert "You have already sent this" in again.text and 'href="/proposals/PR-000001/"' in again.text
    meant = client.post("/guarded/", FORM | {"send_again_after": again.context["sent_before"].pk})
    assert meant.url == "/proposals/PR-000002/"

"""How much counsel can credit alone. RETAIL's line is $336,000."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from iso_core.cases.models import Attachment
from iso_core.cases.operations import make_move
from iso_core.errors import Conflict, Refusal
from settlement.disputes import operations
from settlement.disputes.models import Dispute
from settlement.statements.models import PendingItem
from tests.conftest import at_once, on
from tests.market import FEBRUARY, issue, load_month
from tests.settlement.disputes.test_operations import WRITTEN, line  # noqa: F401

# ruff: noqa: F811
NOW = on("2025-03-24")


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def acknowledged(people, line=None, claimed=None, by=None):
    if line:
        case = operations.dispute_line(actor=people.retail, now=NOW, line=line, basis="Why", claimed=claimed)
    else:
        case = operations.dispute_in_writing(actor=by or people.retail, now=NOW, **WRITTEN)
    return make_move(people.counsel, NOW, case, "acknowledge")


def award(people, case, credit, move="decide", now=NOW):
    terms = {"move": move, "outcome": "upheld", "credit": Decimal(credit), "note": "So"}
    operations.rule_on(actor=people.counsel, now=now, case=case, **terms)
    return case


def credited():
    return -sum(PendingItem.objects.values_list("amount", flat=True))


def test_a_credit_above_the_claim_needs_an_approver_who_is_given_the_figures(people, line):
    case = acknowledged(people, line, Decimal(5))
    with pytest.raises(Refusal) as refusal:
        award(people, case, 50_000_000)
    assert refusal.value.message == (
        "A credit of $50,000,000.00 to Example Retail Inc. (RETAIL) needs an approver, because it is more than "
        "the $5.00 claimed, and is more than the line's $336,000.00."
    )
    assert (refusal.value.code, Dispute.objects.get().state, credited()) == ("needs_second_person", "acknowledged", 0)
    award(people, case, 5)
    assert credited() == 5


def test_a_credit_cannot_be_split_between_the_decision_and_the_conclusion(people):
    case = make_move(people.retail, NOW, award(people, acknowledged(people), 60_000), "object")
    with pytest.raises(
        Refusal, match=r"\$100,000.01 to Example Retail Inc. \(RETAIL\), in place of \$60,000.00, needs"
    ):
        award(people, case, "100000.01", "conclude")
    award(people, case, 100_000, "conclude")
    assert credited() == 100_000


@pytest.mark.parametrize("ending", [["accept"], ["object", "withdraw"]])
def test_what_an_earlier_dispute_of_the_line_credited_counts_and_is_shown(people, line, client, ending):
    first = award(people, acknowledged(people, line), 300_000)
    for move in ending:
        make_move(people.retail, NOW, first, move)
    second = acknowledged(people, line)
    client.force_login(people.counsel.user)
    for page in (second.get_absolute_url(), reverse("cases:dispute-decide", args=[second.number])):
        shown = client.get(page).text
        assert "$300,000.00" in shown and first.number in shown
    with pytest.raises(Refusal, match=r"comes to \$336,000.01 with the \$300,000.00 credited on other disputes"):
        award(people, second, "36000.01")
    award(people, second, 36_000)
    assert credited() == 336_000


def test_an_organisation_s_written_disputes_share_one_limit_for_a_year(people, line):
    award(people, acknowledged(people, line), 300_000)
    award(people, acknowledged(people, by=people.genco), 100_000)
    award(people, acknowledged(people), 100_000)
    case = acknowledged(people)
    with pytest.raises(Refusal, match=r"comes to \$100,001.00"):
        award(people, case, 1, now=NOW + timedelta(days=364))
    award(people, case, 100_000, now=NOW + timedelta(days=365))
    assert credited() == 600_000


@pytest.mark.django_db(transaction=True)
def test_two_decisions_at_once_cannot_pass_the_limit_together(people):
    cases = [acknowledged(people), acknowledged(people)]
    at_once(*(lambda case=case: award(people, case, 60_000) for case in cases))
    assert credited() == 60_000


def test_approval_makes_the_decision_with_its_documents_and_the_participant_sees_no_proposal(people, line, client):
    case, reasons = acknowledged(people, line, Decimal(5)), b"The meter was out. " * 200_000  # too large for memory
    client.force_login(people.counsel.user)
    terms = {"outcome": "upheld", "credit": "450", "note": "So", "documents": SimpleUploadedFile("why.txt", reasons)}
    assert client.post(reverse("cases:dispute-decide", args=[case.number]), terms).url == "/proposals/PR-000001/"
    assert client.post("/proposals/PR-000001/approve/").status_code == 403
    client.force_login(people.retail.user)
    assert "PR-000001" not in client.get(case.get_absolute_url()).text
    assert credited() == 0
    client.force_login(people.approver.user)
    assert "PR-000001" in client.get(case.get_absolute_url()).text
    assert client.get(line.get_absolute_url()).status_code == 200
    client.post("/proposals/PR-000001/approve/")
    assert (credited(), Dispute.objects.get().state, Attachment.objects.get().size) == (450, "decided", len(reasons))


def test_the_approver_reads_a_dispute_but_does_not_work_on_it(people, api):
    approver, url = api(people.approver.user), f"/api/v1/disputes/{acknowledged(people)}/"
    assert approver.get(url).status_code == 200
    assert approver.post(f"{url}messages/", {"note": "Hello"}).status_code == 403


def test_the_same_dispute_of_a_line_is_not_opened_twice_in_a_day(people, line):
    award(people, acknowledged(people, line), 5)
    with pytest.raises(Conflict, match="DS-000001 already disputes this line"):
        acknowledged(people, line)
    assert acknowledged(people, line.statement.lines.get(position=2)).number == "DS-000002"


def test_103_4_25_a_line_can_be_disputed_on_another_ground_and_the_open_disputes_share_its_ceiling(people, line):
    first = acknowledged(people, line)
    second = operations.dispute_line(actor=people.retail, now=NOW, line=line, basis="The price too")
    make_move(people.counsel, NOW, second, "acknowledge")
    award(people, first, 336_000)
    with pytest.raises(Refusal, match=r"comes to \$336,001.00"):
        award(people, second, 1)
    assert credited() == 336_000


@pytest.mark.django_db(transaction=True)
def test_two_disputes_of_a_line_at_once_open_one(people, line):
    at_once(*[lambda: operations.dispute_line(actor=people.retail, now=NOW, line=line, basis="Why")] * 2)
    assert Dispute.objects.count() == 1


@pytest.mark.parametrize("start", ["line", "written"])
def test_sending_the_form_twice_opens_one_dispute(people, line, client, start):
    client.force_login(people.retail.user)
    terms = WRITTEN | {"informal_efforts": "A call", "statement": line.statement.number, "position": line.position}
    _, again = (client.post(reverse(f"cases:new-{start}"), terms) for _ in range(2))
    assert "You have already sent this" in again.text
    assert Dispute.objects.count() == 1


def test_a_credit_cannot_be_had_again_by_disputing_the_line_that_paid_it(people, line, load):
    make_move(people.retail, NOW, award(people, acknowledged(people, line), 336_000), "accept")
    march, later = FEBRUARY.shifted(1), on("2025-04-23")
    load_month(load, march)
    paid = issue(march, now=later).statements.get(participant_code="RETAIL").lines.get(amount=-336_000)
    case = operations.dispute_line(actor=people.retail, now=later, line=paid, basis="Again")
    make_move(people.counsel, later, case, "acknowledge")
    with pytest.raises(Refusal, match="needs an approver, because it adds to what an earlier dispute awarded"):
        award(people, case, 336_000, now=later)
    assert award(people, case, 0, now=later).state == "decided"

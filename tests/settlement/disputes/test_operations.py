from datetime import date
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import watch_deadlines
from iso_core.errors import Refusal
from registration.applications.operations import leaving
from registration.participants.models import Participant
from settlement.defaults.charges import watch_payments
from settlement.disputes import operations
from settlement.disputes.models import Dispute
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import issue, load_month

WRITTEN = {
    "matter": "conduct",
    "basis": "Unfair",
    "solution": "Lift it",
    "contact": "A Contact",
    "signatory": "An Officer",
    "is_officer": True,
}


@pytest.fixture
def line(people, load):
    load_month(load)
    return issue(now=on("2025-03-21")).statements.get(participant_code="RETAIL").lines.first()


def test_a_month_can_be_disputed_until_20_business_days_after_its_final_basis_and_admitted_for_26_months(people, line):
    # June's finals are due on 22 July 2025, and Heritage Day is 4 August.
    states = []
    for day in ("2025-08-20", "2025-08-21", "2027-04-30"):
        case = operations.dispute_line(actor=people.retail, now=on(day), line=line, basis="Why")
        states.append(case.state)
        operations.finish(actor=people.retail, now=on(day), case=case, move="withdraw")
    assert states == ["submitted", "late", "late"]
    with pytest.raises(Refusal, match="26 months"):
        operations.dispute_line(actor=people.retail, now=on("2027-05-01"), line=line, basis="Why")


def test_103_2_the_clocks_are_10_30_and_30_business_days_and_then_it_closes(people, line, api, time_machine):
    time_machine.move_to(on("2025-03-24"))
    answer = (
        api(people.retail.user)
        .post("/api/v1/disputes/line/", {"statement": "FS-000002", "position": 1, "basis": "Why"})
        .json()
    )
    assert answer["figures"].endswith("6,720.0000 MWh, $336,000.00")
    case = make_move(
        people.counsel, on("2025-04-01"), Dispute.objects.get(), "acknowledge", accountable="A Vice President"
    )
    operations.rule_on(
        actor=people.counsel, now=on("2025-05-01"), case=case, move="decide", outcome="denied", note="No"
    )
    due = dict(Deadline.objects.filter(subject=case.number).values_list("key", "due_at"))
    assert due == {
        "acknowledge": on("2025-04-07", "17:00"),
        "decide": on("2025-05-14", "17:00"),
        "object": on("2025-06-13", "17:00"),
    }
    watch_deadlines(now=on("2025-06-13", "17:01"))
    assert Dispute.objects.get().state == "closed"


def test_mediation_raises_only_what_it_adds_to_the_decision(people, line):
    now = on("2025-03-24")
    case = operations.dispute_line(actor=people.retail, now=now, line=line, basis="Why")
    make_move(people.counsel, now, case, "acknowledge")
    operations.rule_on(
        actor=people.counsel, now=now, case=case, move="decide", outcome="partly", credit=Decimal(100), note="Some"
    )
    make_move(people.retail, now, case, "object")
    make_move(people.counsel, now, case, "refer")
    operations.rule_on(
        actor=people.counsel, now=now, case=case, move="conclude", outcome="upheld", credit=Decimal(250), note="All"
    )
    assert sorted(PendingItem.objects.values_list("amount", flat=True)) == [-150, -100]


@pytest.mark.parametrize(("is_in_default", "meanwhile"), [(False, "active"), (True, "suspended")])
def test_201_1_8_4_a_dispute_stays_a_suspension_unless_the_participant_is_in_default(
    people, line, is_in_default, meanwhile
):
    participant, now = Participant.objects.get(code="RETAIL"), on("2025-03-31")
    review = leaving.give_notice(
        actor=people.registration,
        now=on("2025-03-03"),
        participant=participant,
        grounds=["metering"],
        reply_date=date(2025, 3, 10),
        note="Why",
    )
    leaving.decide_standing(actor=people.registration, now=now, case=review, move="suspend", note="So")
    if is_in_default:
        watch_payments(now=now)
    case = operations.dispute_in_writing(actor=people.retail, now=now, suspension=review, **WRITTEN)
    assert Participant.objects.get(code="RETAIL").status == meanwhile
    operations.finish(actor=people.retail, now=now, case=case, move="withdraw")
    with pytest.raises(Refusal, match="stayed only once"):
        operations.dispute_in_writing(actor=people.retail, now=now, suspension=review, **WRITTEN)
    assert Participant.objects.get(code="RETAIL").status == "suspended"


@pytest.mark.parametrize("fault", [{"is_officer": False}, {"matter": "budget", "board_date": date(2025, 1, 2)}])
def test_103_2_3_a_written_dispute_is_signed_and_in_time(people, fault):
    with pytest.raises(Refusal, match=r"103\.2\(3\)"):
        operations.dispute_in_writing(actor=people.retail, now=on("2025-03-31"), **WRITTEN | fault)

"""Disputes that are brought in. Files are loaded on 15 June 2026."""

from datetime import date

import pytest
from django.core import mail
from django.urls import reverse

from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from iso_core.deadlines.operations import open_deadlines, watch_deadlines
from iso_core.errors import Conflict, NeedsSecondPerson
from iso_core.files import FileRefused, Source
from iso_core.intervals import local_date
from iso_core.loads.kinds import KINDS
from iso_core.loads.operations import load_files
from iso_core.notices.models import Notice
from settlement.disputes import operations
from settlement.disputes.models import Dispute
from settlement.opening import disputes, waivers
from settlement.opening.cases import take_out
from settlement.statements.models import Advance, PendingItem
from tests.conftest import NOW, on
from tests.settlement.checks import participant
from tests.settlement.defaults.stored import rate
from tests.settlement.disputes.scenes import assert_all_checks_out, awards, later, read, rule, taxes
from tests.settlement.disputes.test_operations import WRITTEN
from tests.settlement.opening.scenes_of_cases import DISPUTE, file_of, take_over

FIRST = "DS-000001"
DECIDED = DISPUTE | {"state": "decided", "outcome": "upheld", "credit": "67200", "credit_billed": "67200"}


@pytest.fixture(autouse=True)
def _taken_over(people, load):
    take_over(load)


def clocks(number=FIRST):
    return [(each.key, local_date(each.due_at)) for each in open_deadlines(number)]


@pytest.mark.parametrize(("kind", "layout"), [("disputes", disputes.LAYOUT), ("waivers", waivers.LAYOUT)])
def test_the_template_has_every_column(kind, layout):
    assert sorted(KINDS[kind].template) == sorted(column.name for column in layout.columns)


def test_a_dispute_comes_in_quietly_with_its_true_clock_and_is_carried_to_the_end(people, load, client, api):
    """Thirty business days from 1 June pass Canada Day."""
    notices, basis = Notice.objects.count(), "Our meter read less.\n" + "It is <b>so</b>. " * 20
    assert load("disputes", file_of(DISPUTE), dry_run=True).added == 1 and not Dispute.objects.exists()
    outcome = load("disputes", file_of(DISPUTE | {"basis": basis}))
    assert outcome.totals[:2] == [("Acknowledged", "1"), ("Claimed", "$67,200.00")] and outcome.warnings == []
    assert (Notice.objects.count(), mail.outbox) == (notices, [])
    case = Dispute.objects.get()
    assert (local_date(case.opened_at), case.basis) == (date(2026, 5, 20), basis.strip())
    assert clocks() == [("decide", date(2026, 7, 14))]

    client.force_login(people.retail.user)
    assert FIRST in client.get(reverse("cases:list"), {"q": "D-17"}).text
    assert "It was opened on 2026-05-20, as D-17." in client.get(case.get_absolute_url()).text
    assert client.get(reverse("opening:opening-disputes")).status_code == 403
    for who, may_open in ((people.counsel, True), (people.administrator, False)):
        client.force_login(who.user)
        page = client.get(reverse("opening:opening-disputes")).text
        assert "D-17" in page and "Take out" in page and (case.get_absolute_url() in page) == may_open
    (row,) = api(people.counsel.user).get("/api/v1/opening-disputes/").json()["results"]
    assert (row["earlier_reference"], row["claimed"]) == ("D-17", "67200.00")

    operations.finish(actor=people.retail, now=NOW, case=rule(people, case, 67_200), move="accept")
    read(load, 8)
    assert awards(later(load, 2)) == [(FIRST, -67_200), (FIRST, 67_200)]
    assert not load("disputes", file_of(DISPUTE | {"basis": basis})).changes_something
    with pytest.raises(Conflict, match="Carry a dispute on from its page"):
        load("disputes", file_of(DISPUTE | {"reference": "D-18"}))
    with pytest.raises(Conflict, match="can no longer change"):
        take_out(actor=people.counsel, now=NOW, row=case, reason="A slip")
    assert_all_checks_out()


def test_a_deadline_that_has_gone_by_is_warned_of_and_an_unopposed_decision_lapses(load):
    late = DISPUTE | {"reference": "D-18", "state": "Submitted", "state_date": ""}
    outcome = load("disputes", file_of(late, DECIDED))
    assert outcome.warnings == ["D-18 is overdue: “Acknowledge the dispute” was due on 2026-06-03."]
    watch_deadlines(now=on("2026-07-15"))
    assert Dispute.objects.get(earlier_reference="D-17").state == "closed"
    load("disputes", file_of(DECIDED | {"state": "objected", "state_date": "2026-06-12"}))
    case = Dispute.objects.get(earlier_reference="D-17")
    assert (case.state, case.closed_at) == ("objected", None)


def test_a_credit_that_the_earlier_system_gave_is_not_given_again_and_is_taken_back_at_the_month_s_rate(load):
    rate("gst_percent", "2025-03-01", 7)
    load("disputes", file_of(DECIDED | {"state": "closed"}))
    assert clocks() == [] and awards(later(load, 1)) == []
    read(load, 9)
    april = later(load, 2)
    assert awards(april) == [(FIRST, 33_600)]
    assert [(side, amount * 100) for side, _, amount in taxes(april)] == [("charges", -1680)]  # 5% of −$336
    assert_all_checks_out()


def test_only_the_rest_of_a_credit_is_billed_here_and_a_conclusion_bills_the_difference(people, load):
    outcome = load("disputes", file_of(DECIDED | {"state": "objected", "credit_billed": "60000"}))
    assert outcome.totals[-1] == ("To be credited here", "$7,200.00")
    assert awards(later(load, 1)) == [(FIRST, -7200)]
    rule(people, Dispute.objects.get(), 50_000, "conclude")
    assert awards(later(load, 2)) == [(FIRST, 17_200)]


def test_what_the_earlier_system_took_back_is_not_taken_again(people, load, client):
    """It advanced $67,200 on $369,600, then moved the figure to $336,000 and took half back."""
    load("disputes", file_of(DECIDED | {"disputed_amount": "369600", "taken_back": "33600"}))
    assert awards(later(load, 1)) == []
    read(load, 5)
    april = later(load, 2)
    assert awards(april) == [(FIRST, 33_600)]
    case = Dispute.objects.get()
    assert case.advance == f"$67,200.00 of the advance has been taken back, by the earlier system and on {april}."
    client.force_login(people.retail.user)
    assert "$33,600.00 taken back before" in client.get(april.lines.get(reference=FIRST).get_absolute_url()).text
    assert_all_checks_out()


def test_nothing_is_taken_back_for_a_month_of_which_no_figure_is_known(load):
    load("disputes", file_of(DECIDED | {"period": "Jan-24", "disputed_amount": "369600"}))
    assert awards(later(load, 1)) == []


def test_a_written_dispute_s_credit_counts_toward_the_year_s_limit(people, load):
    nothing = dict.fromkeys(("period", "asset", "code"), "")
    load("disputes", file_of(DECIDED | nothing | {"matter": "conduct"}))
    other = operations.dispute_in_writing(actor=people.retail, now=NOW, **WRITTEN)
    assert [each.number for each in other.others_credited(NOW)] == [FIRST]
    assert other.others_credited(on("2027-06-02")) == [] and not Advance.objects.exists()


def test_a_dispute_of_an_opening_suspension_stays_it_until_it_is_taken_out_or_lost(people, load):
    row = DISPUTE | dict.fromkeys(("period", "asset", "code"), "") | {"matter": "conduct", "of_suspension": "yes"}
    with pytest.raises(FileRefused) as refusal:
        load("disputes", file_of(row))
    assert "Load statuses first" in refusal.value.details[0]
    statuses, notices = "participant,status\nRETAIL,suspended\n", Notice.objects.count()
    load("statuses", statuses)
    assert load("disputes", file_of(row)).warnings == ["D-17 stays the suspension of RETAIL (201.1(8)(4))."]
    load("disputes", file_of(row | {"claimed": ""}))
    assert not load("statuses", statuses).changes_something
    assert (participant("RETAIL").status, Notice.objects.count()) == ("active", notices)
    take_out(actor=people.counsel, now=NOW, row=Dispute.objects.get(), reason="A slip")
    assert participant("RETAIL").status == "suspended"
    load("disputes", file_of(row))
    assert participant("RETAIL").status == "active"
    operations.finish(actor=people.retail, now=NOW, case=cases(people.retail, Dispute).get(), move="withdraw")
    assert participant("RETAIL").status == "suspended"


def test_a_changed_row_replaces_the_dispute_until_somebody_moves_it(people, load):
    load("disputes", file_of(DECIDED | {"credit_billed": "0"}))
    outcome = load("disputes", file_of(DISPUTE | {"state_date": "2026-06-02"}))
    assert outcome.replaced == 1 and "D-17, state: decided → acknowledged" in outcome.examples
    assert clocks() == [("decide", date(2026, 7, 15))]
    assert not PendingItem.objects.exists() and not Advance.objects.exists()
    make_move(people.retail, NOW, Dispute.objects.get(), "withdraw")
    with pytest.raises(FileRefused) as refusal:
        load("disputes", file_of(DISPUTE))
    assert "has moved on" in refusal.value.details[0]


def test_a_mistaken_dispute_is_taken_out_with_its_credit_and_its_participant_no_longer_sees_it(people, load):
    load("disputes", file_of(DECIDED | {"credit_billed": "0"}))
    load("disputes", file_of(DECIDED | {"participant": "GENCO", "asset": "GEN1", "credit_billed": "1"}))
    assert not cases(people.retail).exists() and clocks() == []
    assert list(PendingItem.objects.values_list("reference", "amount")) == [("DS-000002/decide", -67_199)]
    case = take_out(actor=people.settlement, now=NOW, row=cases(people.genco, Dispute).get(), reason="A slip")
    assert not (cases(people.genco).exists() or PendingItem.objects.exists() or Advance.objects.exists())
    with pytest.raises(Conflict, match="not in the opening data"):
        take_out(actor=people.settlement, now=NOW, row=case, reason="Again")
    assert load("disputes", file_of(DISPUTE)).added == 1


def test_a_person_s_file_with_a_credit_needs_an_approver(people, tmp_path):
    def send(row, **options):
        (path := tmp_path / "disputes.csv").write_text(file_of(row))
        sources = [Source(path.name, path)]
        return load_files(actor=people.counsel, now=NOW, kind="disputes", sources=sources, **options)[0].outcome

    assert send(DISPUTE).added == 1
    assert "needs an approver" in send(DECIDED, dry_run=True).warnings[0]
    with pytest.raises(NeedsSecondPerson):
        send(DECIDED)
    assert Dispute.objects.get().credit is None


def test_a_file_is_refused_whole_with_the_column_and_cause_of_each_fault(load):
    faults = [
        ({"participant": "NOBODY"}, "no participant has this ID"),
        ({"state": "withdrawn"}, "it must be one of"),
        ({"state_date": ""}, "its clock runs from then"),
        ({"state_date": "2026-05-19"}, "before it was opened"),
        ({"state_date": "2026-06-16"}, "in the future"),
        ({"period": ""}, "needs its month"),
        ({"period": "2025-03"}, "only the months before 2025-03"),
        ({"matter": "rule"}, "only a dispute of a statement"),
        ({"asset": "GEN1"}, "RETAIL has never held"),
        ({"asset": ""}, "billed for an asset"),
        ({"code": "uplift_charge"}, "has no asset"),
        ({"code": ""}, "needs the code"),
        ({"code": "gst_on_charges"}, "the GST follows"),
        ({"code": "energy"}, "not a line code"),
        ({"state": "acknowledged"}, "has not been decided"),
        ({"outcome": ""}, "needs its outcome"),
        ({"outcome": "denied"}, "has no credit"),
        ({"state": "closed", "credit": "", "credit_billed": ""}, "only for its credit"),
        ({"credit_billed": ""}, "even if it is 0"),
        ({"credit_billed": "67200.01"}, "more than the credit"),
        ({"taken_back": "67200.01"}, "that was billed of the credit"),
        ({"taken_back": "1", "stands_apart": "yes"}, "only an advance"),
        ({"taken_back": "1"}, "as it stood then"),
        ({"reference": "D-17"}, "row 2 already has this reference"),
    ]
    rows = [DECIDED | {"reference": f"R{at}"} | change for at, (change, _) in enumerate(faults)]
    with pytest.raises(FileRefused) as refusal:
        load("disputes", file_of(DECIDED, *rows))
    for at, (line, (_, cause)) in enumerate(zip(refusal.value.details, faults, strict=True), 3):
        assert line.startswith(f"Row {at}, column ") and cause in line
    assert not Dispute.objects.exists()

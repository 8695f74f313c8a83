"""An approved claim follows its data. $5,000 is allowed, less 20 MWh at $50, and the $4,000 is shared 1 to 3."""

from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, NeedsSecondPerson
from iso_core.intervals import hour_of
from iso_core.jobs.schedules import run_due
from iso_core.notices.models import Notice
from iso_core.proposals import operations as proposals
from iso_core.proposals.models import Proposal
from markets.directives.models import Directive
from markets.directives.operations import issue_directive
from settlement.claims.billing import follow_claims
from settlement.claims.models import Sharing
from settlement.claims.operations import cancel, correct
from settlement.cycle.auditing import audit
from settlement.statements.models import PendingItem, StatementLine
from tests.conftest import SYSTEM, on
from tests.market import ASSET_HEADER, FEBRUARY, billed, issue, load_month, prices, run, volumes
from tests.settlement.claims.scenes import HOURS, allow, claim, directive, seconded, totals

MARCH, LATER = FEBRUARY.shifted(1), on("2025-03-25")
AS_APPROVED = {"GENCO": -4000, "RETAIL": 1000, "TRADER": 3000}


@pytest.fixture
def case(people, load):
    return allow(people, claim(people.genco, directive(load, "long_lead")))


@pytest.fixture
def paid(case):
    issue(now=on("2025-03-21"))
    return case


def waiting():
    return Deadline.objects.filter(subject__startswith="sharing ", closed_at=None)


def add_a_load_with_a_gap(load):
    load("assets", f"{ASSET_HEADER}\nExample Mill,LOAD2,Sink,Active,Example Generation Ltd.,GENCO,load\n")
    load("volumes", volumes(HOURS[:1], {"GENCO,LOAD2": "20"}))


def test_103_6_6_the_scheduler_shares_a_billed_claim_again_when_a_reading_changes(paid, load):
    load("volumes", volumes(HOURS, {"RETAIL,LOAD1": "50"}))
    run_due(now=LATER)
    assert totals() == {"GENCO": -4000, "RETAIL": 2500, "TRADER": 1500}
    item = PendingItem.objects.get(statement=None, organisation__participant__code="RETAIL", code="long_lead_charge")
    assert item.description.startswith("$4,000.00 × 100.0000 ÷ 160.0000 MWh")
    assert item.description.endswith("Corrected from $1,000.00 to $2,500.00")


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
@pytest.mark.parametrize("is_billed", [False, True])
def test_the_order_of_corrections_does_not_change_the_totals(case, load, order, is_billed):
    """24 MWh at $75 leaves $3,200.00 to pay, which is shared 40 to 60."""
    changes = [
        ("volumes", volumes(HOURS, {"GENCO,GEN1": "12"})),
        ("pool-prices", prices(HOURS, "75.00")),
        ("volumes", volumes(HOURS, {"RETAIL,LOAD1": "20"})),
    ]
    for step, index in enumerate(order):
        if is_billed and step == 1:
            issue(now=on("2025-03-21"))
        load(*changes[index])
        follow_claims(now=LATER)
    case.refresh_from_db()
    assert (case.receipts, case.payable) == (1800, 3200)
    assert totals() == {"GENCO": -3200, "RETAIL": 1280, "TRADER": 1920}
    assert PendingItem.objects.filter(statement=None).count() == 3


def test_a_consumer_that_turns_out_to_have_consumed_nothing_gets_all_back(paid, load):
    load("volumes", volumes(HOURS, {"RETAIL,LOAD1": "0"}))
    follow_claims(now=LATER)
    assert totals() == {"GENCO": -4000, "TRADER": 4000}
    load("volumes", volumes(HOURS, {"RETAIL,LOAD1": "10"}))
    follow_claims(now=LATER)
    assert (totals(), totals(statement=None)) == (AS_APPROVED, {})


def test_a_share_follows_the_holding_when_its_days_are_corrected(paid, load):
    load("assets", f"{ASSET_HEADER}\nExample Mill,LOAD2,Sink,Active,Example Retail Inc.,RETAIL,load\n")
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD2": "20"}))
    follow_claims(now=LATER)
    assert totals() == {"GENCO": -4000, "RETAIL": 2000, "TRADER": 2000}
    retail = Organisation.objects.get(participant__code="RETAIL").participant
    retail.holdings.get(asset__code="LOAD2").tenures.update(start_date="2025-02-11")
    follow_claims(now=LATER)
    assert totals() == AS_APPROVED


def test_103_4_5_a_claim_that_paid_nothing_is_paid_once_its_receipts_fall(people, load):
    allow(people, claim(people.genco, directive(load, "long_lead")), 600)
    assert totals() == {}
    load("pool-prices", prices(HOURS, "10.00"))
    follow_claims(now=LATER)
    assert totals() == {"GENCO": -400, "RETAIL": 100, "TRADER": 300}


def test_a_correction_is_taxed_as_the_line_that_it_corrects_and_does_not_name_the_claimant(people, paid, load):
    load("volumes", volumes(HOURS, {"RETAIL,LOAD1": "50"}))
    follow_claims(now=LATER)
    Organisation.objects.filter(participant__code="RETAIL").update(gst_exempt=True)
    load_month(load, MARCH, supplied="0", consumed="0")
    lines = billed(issue(MARCH, now=on("2025-04-22")), "RETAIL")
    assert (lines["2025-03", "", "long_lead_charge"], lines["2025-03", "", "gst_on_charges"]) == ("1500.00", "75.00")
    for text in StatementLine.objects.filter(code="long_lead_charge").values_list("reference", "description"):
        assert not any(word in " ".join(text) for word in ("CC-", "DR-", "GEN"))
    assert audit()[1] == []


def test_a_claim_that_cannot_be_shared_waits_in_settlement_s_queue_until_the_gap_is_filled(people, paid, load, client):
    add_a_load_with_a_gap(load)
    follow_claims(now=LATER)
    load("volumes", volumes(HOURS, {"RETAIL,LOAD1": "20"}))
    follow_claims(now=LATER)
    assert (totals(), waiting().get().roles, waiting().get().organisation) == (AS_APPROVED, ["iso_settlement"], None)
    assert Notice.objects.filter(event="sharing.blocked").count() == 1
    for actor, is_told in ((people.settlement, True), (people.genco, False)):
        client.force_login(actor.user)
        assert ("Readings are missing" in client.get(paid.get_absolute_url()).text) == is_told
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,LOAD2": "0"}))
    follow_claims(now=LATER)
    assert (totals(), waiting().count()) == ({"GENCO": -4000, "RETAIL": 1600, "TRADER": 2400}, 0)


def test_a_gap_that_staff_accept_for_the_month_counts_as_zero(paid, load):
    add_a_load_with_a_gap(load)
    follow_claims(now=LATER)
    run(accept_gaps=True)
    follow_claims(now=LATER)
    assert (totals(code="long_lead_charge"), waiting().count()) == ({"GENCO": 800, "RETAIL": 800, "TRADER": 2400}, 0)


def test_a_tick_costs_one_query_with_no_claims_and_three_when_nothing_has_changed(
    people, load, django_assert_num_queries
):
    with django_assert_num_queries(1):
        follow_claims(now=LATER)
    allow(people, claim(people.genco, directive(load, "long_lead")))
    before = list(PendingItem.objects.values())
    follow_claims(now=LATER)
    with django_assert_num_queries(3):
        follow_claims(now=LATER)
    assert (list(PendingItem.objects.values()), Sharing.objects.count()) == (before, 1)


def test_an_approved_claim_is_corrected_and_cancelled_only_with_a_second_person(people, paid, client, time_machine):
    time_machine.move_to(LATER)
    client.force_login(people.settlement.user)
    steps = (("correct", {"allowed": "3000"}, {"GENCO": -2000, "RETAIL": 500, "TRADER": 1500}), ("cancel", {}, {}))
    for move, data, expected in steps:
        url, before = reverse(f"cases:claim-{move}", args=[paid.number]), totals()
        assert client.get(url).status_code == 200
        client.post(url, {"note": "An invoice was counted twice.", **data})
        assert totals() == before
        proposals.approve(actor=people.approver, now=LATER, proposal=Proposal.objects.latest("id"))
        assert totals() == expected
    with pytest.raises(Conflict):
        cancel(actor=seconded(people), now=LATER, case=paid, note="Again")


def test_a_cancelled_claim_is_not_followed_and_can_be_restored_unless_it_was_made_again(people, case, load):
    add_a_load_with_a_gap(load)
    follow_claims(now=LATER)
    with pytest.raises(NeedsSecondPerson):
        cancel(actor=people.settlement, now=LATER, case=case, note="In error")
    cancel(actor=seconded(people), now=LATER, case=case, note="In error")
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,LOAD2": "0"}))
    follow_claims(now=LATER)
    assert (PendingItem.objects.count(), waiting().count()) == (0, 0)
    restore = {"actor": seconded(people), "now": LATER, "case": case, "allowed": Decimal(5000), "note": "It was right"}
    correct(**restore)
    assert totals() == AS_APPROVED
    with pytest.raises(Conflict, match="already allowed"):
        correct(**restore)
    cancel(actor=seconded(people), now=LATER, case=case, note="In error")
    claim(people.genco, Directive.objects.get())
    with pytest.raises(Conflict, match="already has a claim"):
        correct(**restore)


def test_claims_for_different_days_are_followed_together_at_the_same_cost(
    people, case, load, django_assert_num_queries
):
    start, end = on("2025-02-20", "17:00"), on("2025-02-20", "19:00")
    event = issue_directive(actor=SYSTEM, now=start, kind="long_lead", asset=case.holding, mw=Decimal(10), end_at=end)
    allow(people, claim(people.genco, event))
    follow_claims(now=LATER)
    with django_assert_num_queries(3):
        follow_claims(now=LATER)
    load("pool-prices", prices([hour_of(start)], "90.00"))  # the second claim's receipts rise by $400
    follow_claims(now=LATER)
    assert totals() == {"GENCO": -7600, "RETAIL": 1900, "TRADER": 5700}

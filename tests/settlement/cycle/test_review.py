"""The approver's review explains every change since the preliminary, and says when it is no longer to be acted on."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden
from registration.participants.models import Participant
from settlement.cycle.models import Preparation
from settlement.cycle.operations import accept_imbalance
from settlement.runs.operations import settle, withdraw_gaps
from settlement.statements.adjustments import add_pending
from settlement.statements.models import PendingItem
from tests.conftest import NOW
from tests.market import ASSET_HEADER, FEBRUARY, issue, load_month, organisation_of, run, volumes
from tests.settlement.cycle.scenes import (
    APRIL,
    AUGUST,
    JULY,
    JUNE,
    MARCH,
    approve,
    bill_quiet_month,
    day,
    load_february_with_a_gap,
    queued,
    through_finals,
    tick,
)
from tests.settlement.disputes.scenes import award, read


def pend(whose, code, reference, amount, description="So"):
    return add_pending(NOW, organisation_of(whose), code, reference, description, Decimal(amount))


@pytest.fixture
def review(people, api):
    return lambda period=FEBRUARY: api(people.approver.user).get(f"/api/v1/settlement-months/{period}/").json()


@pytest.fixture
def page(people, client):
    def get(period=FEBRUARY):
        client.force_login(people.approver.user)
        return client.get(f"/cycle/{period}/")

    return get


def items(review):
    keys = ("participant", "code", "reference", "preliminary", "amount")
    return [tuple(each[key] for key in keys) for each in review["other_amounts"]]


def changes(review):
    return {
        each["participant"]: (each["since_preliminary"], each["other_since_preliminary"]) for each in review["totals"]
    }


def test_amounts_from_no_run_are_itemised_against_the_preliminary(people, load, review, page):
    line = bill_quiet_month(load, FEBRUARY).statements.get(participant_code="RETAIL").lines.get(code="energy_purchased")
    case = award(people, line, 20_000)
    bill_quiet_month(load, MARCH)
    load_month(load, APRIL)
    pend("GENCO", "records_fee", "RR-000009", 100)
    cancelled = pend("TRADER", "adjustment", "MA-000008", 700)
    tick(APRIL, 5)
    cancelled.delete()
    read(load, "9.6")  # $13,440 less, which takes that much of the advance back, and $134.40 less trading charge
    pend("GENCO", "interest", "DF-000007/250430", 30, "On <FS-1>")
    tick(APRIL, 12)
    expected = [
        ("RETAIL", "dispute_adjustment", case.number, "0.00", "13440.00"),
        ("TRADER", "adjustment", "MA-000008", "700.00", "0.00"),
        ("GENCO", "interest", "DF-000007", "0.00", "30.00"),
        ("GENCO", "records_fee", "RR-000009", "100.00", "100.00"),
    ]
    assert items(shown := review(APRIL)) == expected
    assert shown["other_amounts"][0]["participant_name"] == "Example Retail Inc."
    assert changes(shown) == {
        "RETAIL": ("-141.12", "13440.00"),
        "TRADER": ("-735.00", "-700.00"),
        "GENCO": ("30.00", "30.00"),
    }
    for words in ("advance taken back", "On &lt;FS-1&gt;", "Records request fee", f'href="{case.get_absolute_url()}"'):
        assert words in page(APRIL).text
    through_finals(people, APRIL)
    assert items(review(APRIL)) == expected


def test_an_item_that_is_replaced_by_one_of_the_same_amount_is_shown_as_it_now_is(people, load, review):
    load_month(load)
    first = pend("GENCO", "adjustment", "MA-000001", 50)
    tick(FEBRUARY, 12)
    first.delete()
    pend("GENCO", "adjustment", "MA-000002", 50)
    tick(FEBRUARY, 13)
    assert {each[2]: each[4] for each in items(review())} == {"MA-000001": "0.00", "MA-000002": "50.00"}


def test_a_participant_that_had_a_preliminary_and_gets_no_final_is_among_the_changes(people, load, review, page):
    load_month(load)
    load("assets", f"{ASSET_HEADER}\nOld Mill,MILL,Sink,Retired,Example Mill Ltd.,MILL,load\n")
    cancelled = pend("MILL", "adjustment", "MA-000001", 100)
    tick(FEBRUARY, 5)
    cancelled.delete()
    tick(FEBRUARY, 12)
    assert {each["participant"]: each["since_preliminary"] for each in review()["totals"]}.get("MILL") == "-105.00"
    assert page().context["changed_count"] == 1


def test_the_review_takes_no_more_queries_for_200_participants_with_a_levy_each(people, load, review, page):
    def queries():
        page(), review()
        with CaptureQueriesContext(connection) as captured:
            page(), review()
        return len(captured)

    load_month(load)
    pend("GENCO", "default_charge", "DF-000001/1", 5)
    tick(FEBRUARY, 12)
    few = queries()
    rows = (f"Mill {n},M{n},Sink,Retired,Example Mill {n},P{n},load\n" for n in range(200))
    load("assets", f"{ASSET_HEADER}\n{''.join(rows)}")
    terms = {"code": "default_charge", "reference": "DF-000001/1", "amount": 5, "created_at": NOW}
    mills = Organisation.objects.filter(participant__in=Participant.objects.filter(code__regex=r"^P\d"))
    PendingItem.objects.bulk_create(PendingItem(organisation=each, **terms) for each in mills)
    tick(FEBRUARY, 13)
    assert (len(review()["other_amounts"]), queries()) == (201, few)


def test_finals_that_were_prepared_without_their_other_amounts_say_so(people, load, review, page):
    load_month(load)
    pend("GENCO", "adjustment", "MA-000001", 50)
    tick(FEBRUARY, 12)
    Preparation.objects.update(other_lines=None)
    assert (review()["other_amounts"], changes(review())["GENCO"]) == (None, ("0.00", None))
    assert "Prepare the finals again" in page().text


def test_finals_that_were_issued_by_hand_cannot_be_approved_and_are_reviewed_as_issued(
    people, load, client, review, page
):
    load_month(load)
    tick(FEBRUARY, 12)
    digest = Preparation.objects.get().digest
    pend("GENCO", "adjustment", "MA-000001", 100)
    issue(now=day(FEBRUARY, 13))
    shown = page()
    client.post("/cycle/2025-02/approve/", {"digest": digest})
    assert (shown.context["may_approve"], shown.context["needs_another"]) == (False, False)
    assert Preparation.objects.get().approved_at is None
    assert changes(review())["GENCO"] == ("105.00", "100.00")
    assert "They were issued on" in shown.text


def test_whoever_accepts_withdrawn_gaps_again_cannot_approve_the_same_figures(people, load):
    load_february_with_a_gap(load)
    run(accept_gaps=True)
    tick(FEBRUARY, 12)
    withdraw_gaps(actor=people.settlement, now=NOW, period=FEBRUARY, reason="The readings exist")
    settle(actor=people.approver, now=NOW, period=FEBRUARY, accept_gaps=True)
    tick(FEBRUARY, 13)
    with pytest.raises(Forbidden):
        approve(people.approver, FEBRUARY)


def test_an_imbalance_that_has_grown_since_its_page_was_opened_is_not_accepted(people, load, client):
    load_month(load, consumed="9")
    tick(FEBRUARY, 5)
    client.force_login(people.settlement.user)
    url = "/cycle/2025-02/accept-imbalance/"
    opened = client.get(url).context["form"].initial
    read(load, 1)
    tick(FEBRUARY, 6)
    answer = client.post(url, {**opened, "reason": "One feeder was out"})
    assert queued(people.settlement, "imbalance") == ["2025-02"]
    assert "has changed since you opened" in answer.text and "90.00% apart" in answer.text
    client.post(url, {**client.get(url).context["form"].initial, "reason": "Nine were"})
    assert queued(people.settlement, "imbalance") == []


@pytest.fixture
def _two_months_wait(people, load):
    """A post-final change to February holds up the statements of both July and August."""
    for period in (FEBRUARY, JUNE):
        bill_quiet_month(load, period)
    for period in (JULY, AUGUST):
        load_month(load, period)
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 100}))
    tick(AUGUST, 12)


@pytest.mark.usefixtures("_two_months_wait")
def test_whoever_approved_any_statements_that_an_imbalance_holds_up_cannot_accept_it(staff):
    approve(both := Actor.of(staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER)), AUGUST)
    with pytest.raises(Forbidden):
        accept_imbalance(actor=both, now=day(AUGUST, 13), period=FEBRUARY, reason="So")


@pytest.mark.usefixtures("_two_months_wait")
def test_every_month_that_an_imbalance_holds_up_says_so(people, client, time_machine):
    time_machine.move_to(day(AUGUST, 13))
    client.force_login(people.settlement.user)
    cards = client.get("/cycle/").context["periods"]
    assert [each.dates.period for each in cards if each.imbalances] == [JULY, AUGUST]

"""A legal owner's claim for a cancelled outage (103.4(6)(1)). The owner here is not a pool participant."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.notices.models import Notice
from markets.directives.models import Directive
from registration.applications.hooks import outsider_fee_raised
from settlement.claims.models import CostClaim, LegalOwner
from settlement.claims.operations import cancel, correct
from settlement.claims.owners import correct_owner, record_owner, withdraw_owner
from settlement.cycle.auditing import audit
from settlement.disputes.operations import mark_credit
from settlement.ledger.models import OpenItem
from settlement.tariff.statements import issue_tariff, run_tariff_calendar, unissued_periods
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, holding
from tests.settlement.claims.scenes import CLAIMED, allow, claim, directive, seconded, totals
from tests.settlement.disputes.scenes import award, awards


def own(people, organisation, start_date=date(2020, 1, 1), end_date=None, asset=("GENCO", "GEN1")):
    terms = {"asset": holding(*asset).asset, "start_date": start_date, "end_date": end_date}
    return record_owner(actor=people.registration, now=CLAIMED, organisation=organisation, **terms)


@pytest.fixture
def owner(people, organisation, member):
    own(people, organisation)
    return Actor.of(member(organisation, Role.SETTLEMENT))


@pytest.fixture
def event(people, load):
    return directive(load, "cancel_outage")


@pytest.mark.parametrize("by", ["page", "api"])
def test_103_4_6_1_a_legal_owner_claims_by_page_or_api(owner, event, client, api, time_machine, by):
    time_machine.move_to(CLAIMED)
    data = {"asset": "GEN1", "event": event.number, "claimed": "6000", "explanation": "A crew stood down"}
    if by == "api":
        assert api(owner.user).post(reverse("api-cost-claims-list"), data).status_code == 201
    else:
        client.force_login(owner.user)
        assert reverse("cases:new-claim") in client.get(reverse("cases:start")).text
        assert "GEN1" in client.get(reverse("offers:legal-owners")).text
        assert "A crew stood down" in client.post(reverse("cases:new-claim"), data, follow=True).text
    assert CostClaim.objects.get().organisation == owner.organisation


def test_an_owner_outside_the_pool_is_paid_on_a_statement_of_account_though_nobody_takes_the_tariff(
    people, owner, event
):
    march = FEBRUARY.shifted(1)
    allow(people, claim(owner, event))
    assert totals() == {None: -5000, "RETAIL": 1250, "TRADER": 3750}
    assert (unissued_periods(date(2025, 3, 31)), unissued_periods(date(2025, 4, 1))) == ([], [march])
    run_tariff_calendar(now=on("2025-04-17"))
    assert Deadline.objects.filter(subject=f"tariff {march}", key="approval", closed_at=None).exists()
    issue_tariff(actor=SYSTEM, now=on("2025-04-22"), period=march, override=True)
    assert OpenItem.objects.get(organisation=owner.organisation).outstanding == Decimal("-5250.00")
    assert (unissued_periods(date(2025, 6, 1)), audit()[1]) == ([], [])


def test_306_5_11_1_both_may_claim_but_not_the_same_costs_and_neither_sees_the_other_s(people, owner, event, client):
    theirs = allow(people, claim(people.genco, event))
    ours = claim(owner, event, 2000)
    with pytest.raises(Conflict, match="already has a claim"):
        claim(owner, event)
    with pytest.raises(Refusal, match=f"5,000.00 on {theirs} are already allowed"):
        allow(people, ours, 2000)
    client.force_login(people.settlement.user)
    assert f"Compare them with {theirs}" in client.get(reverse("cases:claim-assess", args=[ours.number])).text
    allow(people, ours, 1000, is_separate=True)
    assert totals() == {"GENCO": -5000, None: -1000, "RETAIL": 1500, "TRADER": 4500}
    assert theirs.number in client.get(ours.get_absolute_url()).text
    for actor, own_case, other in ((owner, ours, theirs), (people.genco, theirs, ours)):
        client.force_login(actor.user)
        assert client.get(other.get_absolute_url()).status_code == 404
        assert other.number not in client.get(own_case.get_absolute_url()).text
        assert not Notice.objects.filter(organisation=actor.organisation, reference=other.number).exists()


def test_an_owner_has_no_claim_for_a_long_lead_directive_and_is_not_shown_it(owner, load, client):
    event = directive(load, "long_lead")
    with pytest.raises(Forbidden):
        claim(owner, event)
    client.force_login(owner.user)
    page = client.get(reverse("cases:new-claim")).text
    assert event.number not in page and "GEN1" not in page


@pytest.mark.parametrize(
    ("start_date", "end_date", "may_claim"),
    [
        (date(2025, 2, 10), date(2025, 2, 10), True),
        (date(2025, 2, 11), None, False),
        (date(2020, 1, 1), date(2025, 2, 9), False),
    ],
)
def test_only_whoever_owned_the_asset_during_the_directive_can_claim(people, event, start_date, end_date, may_claim):
    own(people, people.trader.organisation, start_date, end_date)
    if may_claim:
        assert claim(people.trader, event).organisation == people.trader.organisation
    else:
        with pytest.raises(Forbidden):
            claim(people.trader, event)


def test_103_4_6_1_a_directive_that_was_not_complied_with_gives_no_claim(people, event):
    Directive.objects.update(inability="The turbine is in pieces.")
    with pytest.raises(Refusal, match="did not comply"):
        claim(people.genco, Directive.objects.get())


def test_an_ownership_is_recorded_once_for_a_generating_asset_and_with_days_in_order(people, owner):
    with pytest.raises(Conflict, match="already recorded"):
        own(people, owner.organisation, date(2024, 1, 1))
    with pytest.raises(Refusal, match="not a generating source asset"):
        own(people, owner.organisation, asset=("RETAIL", "LOAD1"))
    with pytest.raises(Refusal, match="cannot come before"):
        own(people, people.trader.organisation, end_date=date(2019, 1, 1))


def test_an_ownership_is_not_taken_from_under_a_claim_that_stands(people, owner, event):
    case = allow(people, claim(owner, event))
    terms = {"actor": people.registration, "now": CLAIMED, "row": LegalOwner.objects.get()}
    correct_owner(start_date=date(2020, 1, 1), end_date=date(2025, 2, 28), **terms)
    with pytest.raises(Conflict, match="rests on this ownership"):
        correct_owner(start_date=date(2020, 1, 1), end_date=date(2025, 1, 31), **terms)
    with pytest.raises(Conflict, match="rests on this ownership"):
        withdraw_owner(reason="In error", **terms)
    cancel(actor=seconded(people), now=CLAIMED, case=case, note="It was not the owner.")
    withdraw_owner(reason="In error", **terms)
    with pytest.raises(Forbidden):
        claim(owner, event)


def tariff_tasks():
    return set(Deadline.objects.filter(subject__startswith="tariff ", closed_at=None).values_list("key", flat=True))


def test_an_outsider_s_records_fee_is_put_in_staff_s_queue_though_nobody_takes_the_tariff(people, organisation):
    outsider_fee_raised(CLAIMED, organisation, "records_fee", "RR-000001", "Records", Decimal(100))
    run_tariff_calendar(now=on("2025-04-17"))
    assert tariff_tasks() == {"issue", "approval"}


def test_a_month_that_no_longer_has_anything_to_bill_leaves_staff_s_queue(people, owner, event):
    case = allow(people, claim(owner, event))
    run_tariff_calendar(now=on("2025-04-17"))
    cancel(actor=seconded(people), now=on("2025-04-17"), case=case, note="In error")
    run_tariff_calendar(now=on("2025-04-18"))
    assert (tariff_tasks(), unissued_periods(date(2025, 6, 1))) == (set(), [])
    correct(actor=seconded(people), now=on("2025-03-31"), case=case, allowed=Decimal(5000), note="It was not")
    run_tariff_calendar(now=on("2025-04-18"))
    assert tariff_tasks() == {"issue", "approval"}


def test_an_outsider_s_advance_is_taken_back_though_nothing_else_waits_for_a_statement_of_account(people, owner, event):
    def bill(months, day):
        period = FEBRUARY.shifted(months)
        assert unissued_periods(date.fromisoformat(day)) == [period]
        return issue_tariff(actor=SYSTEM, now=on(day), period=period, override=True).issue.statements.get()

    case = allow(people, claim(owner, event))
    dispute = award(people, bill(1, "2025-04-22").lines.first(), 500, by=owner, stands_apart=True)
    correct(actor=seconded(people), now=on("2025-04-23"), case=case, allowed=Decimal(5400), note="More")
    bill(2, "2025-05-22")
    assert unissued_periods(date(2025, 6, 20)) == []
    mark_credit(actor=people.counsel, now=on("2025-05-23"), case=dispute, stands_apart=False, note="The same costs")
    assert awards(bill(3, "2025-06-20")) == [(dispute.number, 400)]
    assert (unissued_periods(date(2025, 7, 20)), audit()[1]) == ([], [])

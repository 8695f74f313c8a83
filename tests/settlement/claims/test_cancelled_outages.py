"""Claims for a cancelled outage: the supplementary statement, and recovery through the tariff (306.5(11) and (12))."""

from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from settlement.claims.billing import follow_claims
from settlement.claims.operations import assess, cancel, submit_claim, supplement
from settlement.cycle.auditing import audit
from settlement.ledger.models import Account, OpenItem, Posting
from settlement.statements.models import Kind, StatementLine
from settlement.tariff.models import Recalculation
from settlement.tariff.statements import issue_tariff
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, billed, issue, load_month, prices
from tests.settlement.claims.scenes import CLAIMED, allow, claim, directive, seconded, totals
from tests.settlement.claims.test_legal_owners import own
from tests.settlement.tariff.conftest import charges, costs, readings, set_up


@pytest.fixture
def event(people, load):
    return directive(load, "cancel_outage")


def take_service(load, reserve_cost="4", **terms):
    """RETAIL takes 30 MW at P1 and TRADER 10 at P2. Reserve costs $4 in each of 672 hours: $2,016 and $672."""
    serve = set_up(load)
    for point, participant, mw in (("P1", "RETAIL", 30), ("P2", "TRADER", 10)):
        serve(point, participant=participant, **terms)
        load("point-readings", readings(point, mw))
    if reserve_cost:
        load("tariff-costs", costs("reserve_cost", reserve_cost))


def bill(load, months):
    """Issue the statements of account of February, or of a month that many later."""
    period = FEBRUARY.shifted(months)
    if months:
        load("pool-prices", prices(period.hours))
    issue_tariff(actor=SYSTEM, now=on(f"{period.shifted(1)}-22"), period=period, override=True)


def reserve_billed():
    """Return all that has been billed for February's reserve, at each point."""
    lines = StatementLine.objects.filter(period=FEBRUARY, code="operating_reserve")
    return [total for _, total in lines.values_list("asset_code").annotate(Sum("amount")).order_by("asset_code")]


def reserve_charges():
    return [charges(point)["operating_reserve"] for point in ("P1", "P2")]


def test_306_5_12_the_costs_are_recovered_with_those_hours_reserve_costs(people, load, event):
    take_service(load)
    case = allow(people, claim(people.genco, event))
    assert (totals(), reserve_charges()) == ({"GENCO": -5000}, [2016 + 3750, 672 + 1250])
    assert Decimal(billed(issue(), "GENCO")["2025-02", "", "outage_ancillary_payment"]) == -5000
    assert audit()[1] == []
    cancel(actor=seconded(people), now=on("2025-04-01"), case=case, note="In error")
    assert (totals(), reserve_charges()) == ({}, [2016, 672])


def test_306_5_12_a_claim_that_was_shared_in_the_pool_stays_there(people, load, event):
    allow(people, claim(people.genco, event))
    take_service(load)
    follow_claims(now=on("2025-03-10"))
    assert (totals(), reserve_charges()) == ({"GENCO": -5000, "RETAIL": 1250, "TRADER": 3750}, [2016, 672])


def test_306_5_12_a_month_that_is_past_its_final_basis_is_billed_again(people, load, event):
    take_service(load)
    bill(load, 0), bill(load, 4)
    allow(people, claim(people.genco, event))
    assert Recalculation.objects.count() == 2
    bill(load, 5)
    lines = StatementLine.objects.filter(basis="post_final", code="operating_reserve")
    assert lines.aggregate(total=Sum("amount"))["total"] == 5000


def test_306_5_11_3_an_incomplete_claim_waits_up_to_a_year_for_its_supplementary_statement(people, event):
    terms = {"asset": event.holding, "event": event, "claimed": Decimal(1000), "explanation": "So far"}
    with pytest.raises(Refusal, match="2026-02-28"):
        submit_claim(actor=people.genco, now=CLAIMED, complete_date=date(2026, 3, 1), **terms)
    case = submit_claim(actor=people.genco, now=CLAIMED, complete_date=date(2025, 6, 1), **terms)
    assert Deadline.objects.get(subject=case.number).due_at == on("2026-02-28", "17:00")
    with pytest.raises(Conflict, match="supplementary statement"):
        assess(actor=people.settlement, now=CLAIMED, case=case, allowed=Decimal(1000))
    more = {"actor": people.genco, "case": case, "claimed": Decimal(4000), "note": "The contractor's invoice"}
    with pytest.raises(Conflict, match="2026-02-28"):
        supplement(now=on("2026-03-01"), **more)
    supplement(now=on("2025-06-01"), **more)
    assert (case.state, case.claimed) == ("submitted", 4000)
    assert Deadline.objects.get(subject=case.number, closed_at=None).due_at == on("2025-07-11", "17:00")  # 40 days


def test_306_5_12_a_month_whose_reserve_is_estimated_recovers_the_costs_once(people, load, event):
    take_service(load, reserve_cost=None)
    allow(people, claim(people.genco, event))
    bill(load, 0)
    estimates = [mw * 672 * 50 * Decimal("0.0713") for mw in (30, 10)]
    assert reserve_billed() == [estimates[0] + 3750, estimates[1] + 1250]
    load("tariff-costs", costs("reserve_cost", "4"))
    bill(load, 2)
    assert (reserve_billed(), audit()[1]) == ([2016 + 3750, 672 + 1250], [])


@pytest.mark.parametrize("months", [2, 4])
def test_306_5_12_a_share_under_the_tariff_s_threshold_is_still_recovered(people, load, event, months):
    take_service(load)
    for earlier in range(0, months, 2):
        bill(load, earlier)
    allow(people, claim(people.genco, event), 1200)
    bill(load, months)
    assert reserve_billed() == [2016 + 900, 672 + 300]
    assert not Recalculation.objects.filter(is_done=False)


def test_306_5_12_the_pool_bears_the_costs_of_hours_before_any_demand_service(people, load, event):
    take_service(load, start_date="2025-02-20")
    allow(people, claim(people.genco, event))
    assert totals() == {"GENCO": -5000, "RETAIL": 1250, "TRADER": 3750}


def test_306_5_12_the_ledger_s_tariff_account_is_even_once_a_claim_is_paid_recovered_and_cancelled(people, load, event):
    def balance():
        return Posting.objects.filter(account=Account.TARIFF).aggregate(total=Sum("amount"))["total"]

    def others():
        return StatementLine.objects.filter(statement__issue__kind=Kind.TARIFF).exclude(code__startswith="gst")

    take_service(load)
    case = allow(people, claim(people.genco, event))
    issue(), bill(load, 0)
    assert balance() == -(others().aggregate(total=Sum("amount"))["total"] - 5000)
    cancel(actor=seconded(people), now=on("2025-04-01"), case=case, note="In error")
    load_month(load, FEBRUARY.shifted(1))
    issue(period=FEBRUARY.shifted(1)), bill(load, 2)
    assert balance() == -others().aggregate(total=Sum("amount"))["total"]
    assert (reserve_billed(), totals(), audit()[1]) == ([2016, 672], {}, [])


def test_306_5_12_the_pool_bears_the_costs_of_a_month_from_before_the_tariff_s_first_statements(people, load, event):
    take_service(load)
    bill(load, 1)
    allow(people, claim(people.genco, event))
    assert totals() == {"GENCO": -5000, "RETAIL": 1250, "TRADER": 3750}


def test_306_5_12_an_owner_outside_the_pool_is_paid_what_the_tariff_recovers(people, load, event, organisation, member):
    take_service(load)
    own(people, organisation)
    allow(people, claim(Actor.of(member(organisation, Role.SETTLEMENT)), event))
    bill(load, 0), bill(load, 1)
    assert OpenItem.objects.get(organisation=organisation).outstanding == -5250
    assert (reserve_billed(), audit()[1]) == ([2016 + 3750, 672 + 1250], [])

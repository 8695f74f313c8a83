from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import watch_deadlines
from iso_core.deadlines.queries import deadlines
from iso_core.errors import Forbidden, Refusal
from registration.applications.operations import applying
from settlement.credit.models import DailyPosition, SecurityDemand
from settlement.credit.operations import demands, limits, monitoring, reviews, securities
from tests.conftest import at_once, on
from tests.market import FEBRUARY, RATES, issue, prices
from tests.registration.applications.test_applying import CRITERIA, submitted
from tests.settlement.credit.example import MILLION, NOW, granted, held, position, recommended

LETTER = {"form": "letter_of_credit", "issuer": "Example Bank", "issuer_agency": "Moody's", "issuer_rating": "A3"}


def test_a_limit_needs_a_second_person_and_stays_within_table_1(example):
    with pytest.raises(Refusal, match=r"At most \$20,000,000.00"):
        recommended(example, example.retail, 21)
    with pytest.raises(Forbidden, match="someone other"):
        limits.grant(actor=example.credit, now=NOW, case=recommended(example, example.retail, 20))


@pytest.mark.django_db(transaction=True)
def test_103_3_5_5_two_grants_at_once_cannot_pass_a_shared_limit(example):
    first, second = (
        recommended(example, each, 15, example.retail.organisation) for each in (example.genco, example.trader)
    )
    outcomes = at_once(
        *(lambda case=case: limits.grant(actor=example.approver, now=NOW, case=case) for case in (first, second))
    )
    assert sorted(getattr(each, "code", "granted") for each in outcomes) == ["granted", "over_limit"]


def test_103_3_5_4_affiliates_have_one_limit(example, load):
    load("ratings", "participant,agency,rating\nGENCO,Fitch,AA\n")
    for each in (example.genco, example.retail):
        monitoring.update_file(
            actor=example.credit, now=NOW, organisation=each.organisation, reason="One parent", group="Example"
        )
    granted(example, example.retail, 5)
    with pytest.raises(Refusal, match="one limit already rests"):
        recommended(example, example.genco, 5)


def test_a_guarantee_shares_its_guarantor_s_ceiling_and_both_shrink_with_a_downgrade(example):
    parent = monitoring.add_guarantor(actor=example.credit, now=NOW, name="Example Parent")
    monitoring.set_rating(actor=example.credit, now=NOW, organisation=parent, agency="S&P", rating="A")
    granted(example, example.retail, 20, parent)
    with pytest.raises(Refusal, match="already does"):
        held(example, example.retail, 11, parent, form="guarantee", issuer="Example Parent")
    held(example, example.retail, 10, parent, form="guarantee", issuer="Example Parent")
    monitoring.set_rating(actor=example.credit, now=NOW, organisation=parent, agency="S&P", rating="BBB")
    assert (position().unsecured_limit, position().security_held) == (10 * MILLION, 5 * MILLION)


def test_103_3_5_1_b_a_proxy_limit_may_be_doubled(example):
    monitoring.update_file(
        actor=example.credit, now=NOW, organisation=example.trader.organisation, reason="Old", proxy_limit=MILLION
    )
    granted(example, example.trader, 2)
    assert position("TRADER").unsecured_limit == 2 * MILLION
    with pytest.raises(Refusal, match="At most"):
        recommended(example, example.trader, 3)


def test_103_3_6_1_a_letter_of_credit_needs_an_a_minus_issuer_and_counts_until_it_expires(example):
    with pytest.raises(Refusal, match="A- or better"):
        held(example, example.retail, 32, **LETTER | {"issuer_rating": "Baa1"})
    held(example, example.retail, 32, expiry_date=date(2025, 4, 10), **LETTER)
    assert Deadline.objects.get(key="renew").due_at == on("2025-03-11", "17:00")
    assert [position(day=date(2025, 4, day)).security_held for day in (10, 11)] == [32 * MILLION, 0]


def test_103_3_7_6_security_is_reduced_only_as_far_as_the_obligations_allow(example):
    case = held(example, example.retail, 40)
    securities.amend(actor=example.retail, now=NOW, case=case, new_amount=31 * MILLION, new_expiry_date=None)
    with pytest.raises(Refusal, match=r"\$1,000,000.00 short"):
        securities.allow_change(actor=example.credit, now=NOW, case=case)
    securities.disallow_change(actor=example.credit, now=NOW, case=case, note="Too far")
    securities.amend(actor=example.retail, now=NOW, case=case, new_amount=32 * MILLION, new_expiry_date=None)
    securities.allow_change(actor=example.credit, now=NOW, case=case)
    assert position().headroom == 0


def test_103_3_7_4_a_shortfall_proposes_one_demand_which_is_extended_and_then_missed(example):
    monitoring.recalculate(now=NOW)
    monitoring.recalculate(now=NOW)
    case = SecurityDemand.objects.get()
    assert (case.amount, DailyPosition.objects.count()) == (32 * MILLION, 3)
    assert not cases(example.retail).exists()
    assert not deadlines(example.retail).exists()
    demands.send(actor=example.credit, now=on("2025-03-06"), case=case, amount=case.amount)  # a Thursday
    assert deadlines(example.retail).get().due_at == on("2025-03-10", "17:00")
    demands.extend(actor=example.credit, now=on("2025-03-10"), case=case, due_date=date(2025, 3, 12))
    for clock, state in (("17:00:00", "sent"), ("17:00:01", "defaulted")):
        watch_deadlines(now=on("2025-03-12", clock))
        assert SecurityDemand.objects.get().state == state


def test_103_3_8_an_adverse_change_can_end_in_termination_and_then_release_within_30_days(example, load):
    limit, cash = granted(example, example.retail, 20), held(example, example.retail, 12)
    case = reviews.report_change(actor=example.retail, now=NOW, description="Insolvent", known_date=date(2025, 2, 26))
    assert case.is_late
    reviews.change_standing(actor=example.credit, now=NOW, case=case, move="terminate", note="Insolvent")
    limit.refresh_from_db()
    assert limit.state == "ended"
    with pytest.raises(Refusal, match="final statement for March 2025"):
        securities.release(actor=example.credit, now=NOW, case=cash)
    load("rates", RATES)
    issue(FEBRUARY.shifted(1))
    monitoring.recalculate(now=on("2025-04-29"))
    assert not Deadline.objects.filter(key="release").exists()
    load("pool-prices", prices(FEBRUARY.shifted(5).hours))
    issue(FEBRUARY.shifted(5))  # July's statement carries March's final basis
    monitoring.recalculate(now=on("2025-08-29"))
    assert Deadline.objects.get(key="release").due_at == on("2025-09-28", "17:00")
    securities.release(actor=example.credit, now=on("2025-08-30"), case=cash)
    assert Deadline.objects.get(key="release").status_at(NOW) == "met"


def test_201_1_4_a_approval_waits_for_security_on_the_applicant_s_estimate(example, member, organisation):
    applicant = Actor.of(member(organisation, Role.ADMINISTRATOR))
    case = submitted(applicant, NOW, estimate_mwh=Decimal(12_500))
    make_move(example.registration, NOW, case, "acknowledge")
    with pytest.raises(Refusal, match=r"needs \$1,000,000.00 of security"):
        applying.approve(actor=example.registration, now=NOW, case=case, criteria=CRITERIA)
    held(example, applicant, 1)
    applying.approve(actor=example.registration, now=NOW, case=case, criteria=CRITERIA)
    assert (position("EXAM").volume_basis, position("EXAM").obligation) == ("estimate", MILLION)

"""Ratings, Table 1, and the limits that rest on them (103.3(4), (5), and (6)(7) and (8))."""

from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.errors import Refusal
from iso_core.notices.models import Notice
from settlement.credit.cover import Cover, current_ratings
from settlement.credit.models import CreditFile, DailyPosition
from settlement.credit.operations import limits, monitoring
from settlement.credit.positions import Market
from settlement.credit.rules.amounts import within
from settlement.credit.rules.ratings import agency_named, governing, rating_named
from tests.conftest import SYSTEM
from tests.settlement.checks import (
    SETTLERS,
    audited,
    deadlines_after,
    fresh,
    loading,
    locks,
    offered,
    refused,
    who_may,
)
from tests.settlement.credit.example import MILLION, NOW, TODAY, granted, held, position, recommended
from tests.settlement.credit.test_demands import CREDIT

RATINGS = "participant,agency,rating\nRETAIL,S&P,A\nGENCO,S&P,BBB\n"  # which bear $30 million and $15 million


@pytest.fixture
def rated(people, load):
    load("ratings", RATINGS)
    return people


def update(people, who, reason="So", **figures):
    monitoring.update_file(actor=people.credit, now=NOW, organisation=who.organisation, reason=reason, **figures)


def test_103_3_5_3_table_1(db):
    millions = {rating: most / MILLION for rating, most in Cover(TODAY).table.items()}
    assert millions == {
        **{"AAA": 50, "AA+": 50, "AA": 45, "AA-": 40},
        **{"A+": 35, "A": 30, "A-": 25},
        **{"BBB+": 20, "BBB": 15, "BBB-": 10},
    }


def test_each_agency_s_scale_maps_on_to_table_1_and_a_default_is_at_the_bottom():
    moodys = ("Aaa", "Aa1", "Aa2", "Aa3", "A1", "Baa2", "C")
    assert [governing({"Moody's": each}) for each in moodys] == ["AAA", "AA+", "AA", "AA-", "A+", "BBB", "C"]
    assert (governing({"S&P": "D"}), governing({"S&P": rating_named("S&P", "WD")})) == ("C", "")
    assert agency_named("Standard & Poor's Global Ratings") == "S&P"
    with pytest.raises(ValueError, match="the agencies are"):
        agency_named("Example Ratings")


def test_103_3_5_5_amounts_over_a_ceiling_are_cut_pro_rata_and_rounded_down():
    amounts = [Decimal("1.00"), Decimal("2.00")]
    assert within(Decimal("3.00"), amounts) == amounts
    assert within(Decimal("2.99"), amounts) == [Decimal("0.99"), Decimal("1.99")]
    assert within(Decimal(0), [Decimal(0)]) == [0]


def test_only_credit_staff_keep_ratings_guarantors_and_credit_files_and_each_change_is_audited(people, tmp_path):
    retail = people.retail.organisation
    rate = partial(monitoring.set_rating, now=NOW, organisation=retail, agency="S&P", rating="a")
    file = partial(monitoring.update_file, now=NOW, organisation=retail, reason="So", other=Decimal(5))
    add = partial(monitoring.add_guarantor, now=NOW, name="Example Parent")
    for act in (rate, file, add):
        assert who_may(people, lambda actor, act=act: act(actor=actor)) == CREDIT
    assert who_may(people, loading("ratings", tmp_path, RATINGS, NOW)) == CREDIT
    assert locks(lambda: rate(actor=people.credit))[0] == "credit"
    assert DailyPosition.objects.count() == 3
    assert locks(lambda: file(actor=people.credit))[0] == "credit"
    assert CreditFile.objects.get(organisation=add(actor=people.credit)).is_guarantor
    assert [audited(each) for each in ("rating.set", "credit_file.changed", "guarantor.added")] == [
        [retail],
        [retail],
        [None],
    ]
    assert [each.participant for each in Market(TODAY).positions()] == ["GENCO", "RETAIL", "TRADER"]
    with refused("bad_rating"):
        rate(actor=people.credit, rating="Baa1")
    with refused("incomplete"):
        file(actor=people.credit, reason=" ")


def test_an_agency_s_newest_rating_holds_and_a_file_with_an_unknown_participant_is_refused(rated, load):
    outcome = load("ratings", "participant,agency,rating\nRETAIL,S&P,BBB\nGENCO,S&P,BBB\n")
    assert (outcome.replaced, outcome.unchanged) == (1, 1)
    assert current_ratings()[rated.retail.organisation.pk] == {"S&P": "BBB"}
    with pytest.raises(Refusal, match="no participant has this ID"):
        load("ratings", "participant,agency,rating\nNOBODY,S&P,A\n")


def test_103_3_4_a_participant_asks_one_person_recommends_and_another_grants(rated, staff):
    ask = partial(limits.request_limit, now=NOW, requested=MILLION)
    assert who_may(rated, lambda actor: ask(actor=actor)) == SETTLERS
    case, deciders = ask(actor=rated.retail), {"iso_credit", "iso_approver"}
    assert [offered(rated, case, state) for state in ("requested", "recommended", "granted")] == [
        {"recommend": CREDIT, "refuse": deciders, "withdraw": SETTLERS},
        {"grant": deciders, "refuse": deciders, "withdraw": SETTLERS},
        {"reduce": CREDIT},
    ]
    assert deadlines_after(rated.retail, NOW, case, "withdraw") == {"requested": "cancelled"}
    stale = fresh(case)
    assert locks(lambda: limits.recommend(actor=rated.credit, now=NOW, case=case, amount=MILLION))[0] == "credit"
    with refused("forbidden", "someone other"):
        limits.grant(actor=SYSTEM, now=NOW, case=case)
    colleague = Actor.of(staff(Role.ISO_CREDIT))
    assert locks(lambda: limits.grant(actor=colleague, now=NOW, case=stale))[0] == "credit"
    assert (stale.rated, position().unsecured_limit) == (rated.retail.organisation, MILLION)


def test_a_new_limit_takes_the_place_of_the_organisation_s_old_one_and_of_nobody_else_s(rated):
    old, other = granted(rated, rated.retail, 25), granted(rated, rated.genco, 15)
    granted(rated, rated.retail, 30)
    assert (fresh(old).state, fresh(other).state, position().unsecured_limit) == ("ended", "granted", 30 * MILLION)


def test_103_3_5_5_a_rating_s_room_is_shared_and_is_checked_again_when_the_limit_is_granted(rated):
    parent = rated.genco.organisation
    waiting = recommended(rated, rated.trader, 6, parent)
    held(rated, rated.retail, 10, parent, form="guarantee", issuer="Parent")
    with refused("over_limit"):
        limits.grant(actor=rated.approver, now=NOW, case=waiting)
    with refused("over_limit"):  # its guarantee is not a limit to be replaced
        recommended(rated, rated.retail, 6, parent)
    granted(rated, rated.trader, 5, parent)
    with refused("over_limit"):  # and a guarantee does not replace its limit
        held(rated, rated.trader, 1, parent, form="guarantee", issuer="Parent")


def test_103_3_7_2_a_limit_is_only_reduced_and_ends_at_nothing(rated):
    case = granted(rated, rated.retail, 10)
    stale, reduce = fresh(case), partial(limits.reduce, actor=rated.credit, now=NOW, note="So")
    assert locks(lambda: reduce(case=case, amount=4 * MILLION))[0] == "credit"
    with refused("not_lower"):
        reduce(case=stale, amount=4 * MILLION)
    assert (case.state, position().unsecured_limit) == ("granted", 4 * MILLION)
    reduce(case=case, amount=Decimal(0))
    assert (case.state, position().unsecured_limit) == ("ended", 0)


def test_103_3_5_4_companies_with_limits_on_two_ratings_cannot_be_made_one_group(rated):
    granted(rated, rated.retail, 1)
    granted(rated, rated.genco, 1)
    held(rated, rated.retail, 1)
    update(rated, rated.retail, group="Example")
    update(rated, rated.trader, group="EXAMPLE")
    with refused("second_limit"):
        update(rated, rated.genco, group="example")
    granted(rated, rated.trader, 1, rated.retail.organisation)
    assert position("TRADER").unsecured_limit == MILLION


def test_103_3_6_7_and_8_a_reassessment_lowers_what_rests_on_a_guarantor_with_written_notice(rated):
    def reductions():
        return list(Notice.objects.filter(event="credit.reduced").order_by("id").values_list("subject", flat=True))

    case = granted(rated, rated.trader, 12, rated.genco.organisation)
    granted(rated, rated.retail, 1)
    update(rated, rated.genco, reduced_limit=20 * MILLION)
    assert (reductions(), Cover(TODAY).ceiling(rated.genco.organisation.pk)) == ([], 15 * MILLION)
    update(rated, rated.genco, reduced_limit=11 * MILLION)
    monitoring.set_rating(actor=rated.credit, now=NOW, organisation=case.rated, agency="Fitch", rating="BBB-")
    assert reductions() == [f"{case} now counts for ${millions},000,000.00" for millions in (11, 10)]

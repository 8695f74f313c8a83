"""Cancelling an outage by directive (306.5(6) to (10)). The outage is from noon to midnight on 10 February 2025."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from markets.adequacy.assessments import two_years_ahead
from markets.directives.models import Directive, MarketNotice
from markets.directives.operations import answer_directive
from markets.outages import cancelling
from markets.outages.models import Outage
from markets.outages.operations import cancel
from markets.outages.queries import daily_outages
from tests.conftest import on
from tests.markets.outages.conftest import DAY


@pytest.fixture
def warn(people):
    return lambda case, day, **terms: cancelling.warn(
        actor=people.controller, now=on(day), case=case, note="Tight.", **terms
    )


@pytest.fixture
def direct(people):
    return lambda case, day, **terms: cancelling.direct_cancellation(
        actor=people.approver, now=on(day), case=case, note="Needed.", **terms
    )


def owed():
    return {each.rule: each for each in Deadline.objects.filter(closed_at=None)}


def test_306_5_6_only_a_mothballed_asset_has_a_time_to_return(report, direct):
    case = report(return_days=999)
    assert case.return_days is None
    Outage.objects.update(return_days=999)  # as it may have been stored
    direct(case, "2025-02-09", is_urgent=True)
    assert Directive.objects.get().start_at == on("2025-02-10", "12:00")


def test_306_5_6_a_cancelled_outage_is_not_planned_again_unless_the_participant_cannot_comply(report, direct, people):
    direct(report(), "2025-02-01", is_urgent=True)
    with pytest.raises(Refusal, match="has cancelled an outage"):
        report("2025-02-02", late_reason="Again")
    assert report("2025-02-02", outage_type="delayed_forced", mw=10)
    answer_directive(actor=people.genco, now=on("2025-02-02"), row=Directive.objects.get(), inability="In pieces")
    assert report("2025-02-02", late_reason="Again")


def test_306_5_7_5_reporting_an_outage_afresh_does_not_restart_the_week(report, warn, direct, people):
    first = report()
    warn(first, "2025-01-20")
    cancel(actor=people.genco, now=on("2025-01-26"), case=first)
    second = report("2025-01-26", late_reason="Again")
    direct(second, "2025-01-27")
    assert second.state == "directed"


def test_306_5_7_6_the_participant_is_asked_once_when_a_concern_has_stood_for_a_week(report, warn, direct, people):
    case = report()
    warn(case, "2025-01-06")
    for day in ("2025-01-12", "2025-01-13", "2025-01-14"):
        cancelling.ask_for_reviews(now=on(day))
    assert [each.at for each in case.events.filter(move="ask")] == [on("2025-01-13")]
    assert owed()["306.5(7)(7)"].due_at == on("2025-01-20", "17:00")
    lifting = {"actor": people.controller, "now": on("2025-01-15"), "case": case, "note": "Others have moved."}
    cancelling.lift_concern(**lifting)
    assert not owed()
    with pytest.raises(Conflict, match="No adequacy concern"):
        cancelling.lift_concern(**lifting)
    with pytest.raises(Refusal, match="a week"):
        direct(case, "2025-01-27")


def test_306_5_7_8_the_90_days_count_to_the_shortfall(report, warn, direct):
    case = report("2024-10-01")
    with pytest.raises(Refusal, match="over before"):
        warn(case, "2024-10-02", shortfall_date=date(2025, 2, 11))
    warn(case, "2024-10-02", shortfall_date=date(2025, 2, 1))
    with pytest.raises(Refusal, match="90 days"):
        direct(case, "2024-11-02")
    direct(case, "2024-11-03")  # 27 + 31 + 31 + 1 days ahead


def test_306_5_8_and_10_a_directive_is_followed_by_an_estimate_and_a_report(report, direct, people, client):
    case = report()
    direct(case, "2025-02-03", is_urgent=True)
    assert owed()["306.5(8)(1)"].due_at == on("2025-02-10", "12:00")
    client.force_login(people.controller.user)
    assert "Material market impacts" in client.get(owed()["306.5(10)"].url).text
    terms = {"now": on("2025-02-04"), "case": case, "circumstances": "Cold.", "market_impacts": "None known."}
    with pytest.raises(Refusal, match="usual procedure"):
        cancelling.post_report(actor=people.controller, **terms)
    cancelling.post_report(actor=people.controller, departure="A week was too long.", **terms)
    text = MarketNotice.objects.get().text
    assert all(each in text for each in ("120", "2025-02-03", "12.0 hours", "306.5(9). A week")) and "GEN1" not in text
    assert list(owed()) == ["306.5(8)(1)"]
    cancelling.estimate_costs(actor=people.genco, now=on("2025-02-05"), case=case, work="Blades", costs=Decimal(900))
    assert not owed()


def test_306_5_7_7_reporting_an_outage_afresh_does_not_take_the_decision_out_of_the_queue(report, warn, people):
    case = report()
    warn(case, "2025-01-01")
    cancelling.ask_for_reviews(now=on("2025-01-09"))
    cancel(actor=people.genco, now=on("2025-01-10"), case=case)
    again = report("2025-01-10", late_reason="Again")
    cancelling.ask_for_reviews(now=on("2025-01-11"))
    assert owed()["306.5(7)(7)"].subject == again.number


def test_306_5_an_outage_that_cannot_be_cancelled_is_back_in_the_public_reports(report, direct, people):
    def reports():
        return daily_outages(DAY, DAY)[0].supply_mw, two_years_ahead(DAY)[0].firm_supply_mw

    case = report()
    before = reports()
    direct(case, "2025-02-01", is_urgent=True)
    assert reports() == (0, before[1] + 120)
    answer_directive(actor=people.genco, now=on("2025-02-02"), row=case.directive, inability="In pieces")
    assert reports() == before

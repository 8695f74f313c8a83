from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import hours_between
from markets.adequacy.assessments import two_years_ahead, warn_of_shortfall, week_ahead
from markets.directives.models import Directive, MarketNotice
from markets.outages import operations
from markets.outages.queries import daily_outages, lost_mw
from tests.conftest import on
from tests.markets.conftest import HOUR, dispatch

DAY, ONE = date(2025, 2, 10), range(HOUR, HOUR + 1)
MOTHBALL = {"outage_type": "mothball", "attested_by": "The president", "return_days": 30}


def test_306_5_an_outage_lowers_capability_until_it_is_cancelled(report, offer, people):
    case = report()
    assert case.designation == "Derate-Planned"
    offer("GEN1", "300 @ 10")
    offer("GEN2", "200 @ 90")
    assert dispatch("17:00", 250) == {"GEN1": 180, "GEN2": 70}
    operations.cancel(actor=people.genco, now=on("2025-02-10", "17:10"), case=case)
    assert list(lost_mw(range(HOUR, HOUR + 2))) == [(case.holding_id, HOUR)]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"day": "2024-11-11"}, "say why"),
        ({"contacts": ""}, "Name the people"),
        ({"mw": 4}, "from 5 MW"),
        ({"code": "LOAD1", "outage_type": "load", "mw": 39}, "from 40 MW"),
        ({"code": "LOAD1", "outage_type": "load", "day": "2025-02-11", "mw": 50}, "are over"),
        (MOTHBALL | {"attested_by": ""}, "attest"),
        (MOTHBALL | {"return_days": 200}, "six months"),
    ],
)
def test_306_an_invalid_notification(report, terms, cause):
    with pytest.raises(Refusal, match=cause):
        report(**terms)


def test_306_7_a_mothball_outage_is_attested_twice_and_needs_consent_at_short_notice(report, people):
    case = report("2024-10-01", **MOTHBALL)
    assert Deadline.objects.get(key="attest").due_at == on("2024-11-08", "17:00")  # the 10th is a Sunday
    with pytest.raises(Refusal, match="so soon"):
        report("2024-10-01", hours=hours_between(date(2025, 5, 10), date(2025, 6, 1)), **MOTHBALL)
    with pytest.raises(Refusal, match="three months"):
        operations.cancel(actor=people.genco, now=on("2024-11-11"), case=case)
    operations.revise(actor=people.genco, now=on("2024-12-01"), case=case, hours=case.hours, mw=Decimal(60))
    assert list(lost_mw(ONE).values()) == [120]
    operations.answer(actor=people.controller, now=on("2024-12-02"), case=case, move="agree")
    assert list(lost_mw(ONE).values()) == [60]
    assert report("2024-12-01", "GEN2", **MOTHBALL).state == "requested"


def test_306_5_7_a_cancellation_follows_a_week_s_posting(report, people):
    case = report()
    operations.warn(actor=people.controller, now=on("2025-01-20"), case=case, note="Tight")
    with pytest.raises(Refusal, match="a week"):
        operations.direct_cancellation(actor=people.approver, now=on("2025-01-26"), case=case, note="Needed")
    operations.direct_cancellation(actor=people.approver, now=on("2025-01-27"), case=case, note="Needed")
    assert (lost_mw(ONE), Directive.objects.get().start_at) == ({}, on("2025-02-10", "12:00"))


def test_306_3_the_public_report_and_202_6_adequacy(report, offer, load):
    report()
    report(code="LOAD1", outage_type="load", mw=45)
    (day,) = daily_outages(DAY, DAY)
    assert (day.supply_mw, day.load_mw) == (60, 23)
    offer("GEN2", "200 @ 90", available_mw=150, reason="safety")
    load("demand", f"date,he,mw,opportunity_mw,forecast\n{DAY},18,420,10,yes")
    load("transfer-limits", f"date,he,direction,path,mw\n{DAY},18,import,BC,70\n{DAY},18,import,Alberta,50")
    now = on("2025-02-09")
    assert [each.cushion_mw for each in week_ahead(now) if each.load_mw] == [180 + 150 + 20 + 50 + 10 - 420]
    assert [each.cushion_mw for each in two_years_ahead(now.date()) if each.load_mw] == [520 - 120 - 26 + 45 + 10 - 420]
    for _ in range(2):
        warn_of_shortfall(now=now)
    assert MarketNotice.objects.count() == 1


def test_overlapping_outages_add_up_to_at_most_the_maximum_capability(report):
    report(mw=200, hours=range(HOUR, HOUR + 2))
    report(mw=150, hours=range(HOUR + 2, HOUR + 4))
    across = range(HOUR - 1, HOUR + 3)
    with pytest.raises(Refusal, match="200 MW are already"):
        report(mw=101, hours=across)
    report(mw=100, hours=across)
    assert [mw for _, mw in sorted(lost_mw(range(HOUR - 1, HOUR + 4)).items())] == [100, 300, 300, 250, 150]


def test_306_7_4_a_mothball_outage_that_is_put_off_by_consent_is_attested_before_its_new_start(report, people):
    case = report(**MOTHBALL)
    june = hours_between(date(2025, 6, 10), date(2025, 6, 30))
    operations.revise(actor=people.genco, now=on("2025-01-06"), case=case, hours=june, mw=case.mw, attested_by="Chair")
    operations.answer(actor=people.controller, now=on("2025-01-07"), case=case, move="agree")
    assert Deadline.objects.get(key="attest").due_at == on("2025-03-10", "17:00")


def test_306_7_5_4_a_planned_outage_waits_a_day_after_a_mothball_outage(report):
    report(hours=ONE, **MOTHBALL)
    with pytest.raises(Refusal, match="so soon"):
        report(hours=range(HOUR + 6, HOUR + 7))  # HE 24
    assert report(hours=range(HOUR + 7, HOUR + 8)).state == "scheduled"

"""Nothing gets around 203.6, and its curtailment follows its allocation."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Conflict, Refusal
from iso_core.notices.models import Notice
from markets.compliance.monitoring import monitor
from markets.interties import operations
from markets.interties.models import Posting
from markets.offers.models import Offer
from markets.offers.operations import submit_standing
from markets.offers.rules import parse_blocks
from registration.participants import changes
from tests.conftest import SYSTEM
from tests.markets.conftest import EARLY, HOUR, held
from tests.markets.interties.conftest import DAY, HEADER, at, in_merit_order, limit, schedule, settled, tag


def test_203_6_5_an_import_or_export_is_offered_only_as_a_transaction(offer, flowing, people):
    flowing("EXP1", 100)
    with pytest.raises(Refusal, match="interchange transaction"):
        offer("EXP1", now=at("17:30"), available_mw=0, reason="intertie")
    terms = {"blocks": parse_blocks("600 @ 0"), "ramp_rate": Decimal(10), "start_up_hours": Decimal(0)}
    with pytest.raises(Refusal, match="interchange transaction"):
        submit_standing(actor=people.trader, now=EARLY, asset=held("IMP1"), **terms)


def test_203_6_8_an_offer_with_no_transaction_is_not_dispatched(offer):
    terms = {"stored_blocks": [["0.00", "600.0000", True]], "available_mw": 600, "minimum_stable_mw": 0}
    Offer.objects.create(holding=held("IMP1"), service="energy", hour=HOUR, submitted_at=EARLY, **terms)
    assert in_merit_order("17:00") == {}


def test_203_6_8_4_a_loaded_schedule_is_dispatched(offer, load):
    load("interchange", f"{HEADER}TRADER,IMP1,{DAY},18,BC,energy,70\nTRADER,EXP1,{DAY},18,SK,energy,30")
    assert in_merit_order("17:00") == {"IMP1": 70, "EXP1": 30}


def test_an_offer_that_is_lowered_after_the_allocation_is_forecast_at_its_new_mw(trade):
    trade("IMP1", 200)
    schedule("15:35")
    trade("IMP1", 50, at("16:00"), reason="intertie")
    assert in_merit_order("17:00") == {"IMP1": 50}


@pytest.mark.parametrize(
    ("tagged", "later_limit", "expected"),
    [
        ((150, 200), 300, [150, 150]),  # only MT passes its allocation
        ((120, 200), 300, [120, 180]),  # and it may use what BC leaves
        ((90, 200), 300, [90, 200]),
        ((150, 200), 200, [100, 100]),  # first to the allocations, and then pro rata
    ],
)
def test_203_6_11_4_a_a_path_that_passes_its_allocation_is_curtailed_first(
    trade, people, tagged, later_limit, expected
):
    rows = [trade("IMP1", 200, path=path) for path in ("BC", "MT")]
    limit(people, 300, path="BC+MT")
    schedule("15:35")  # 150 MW each
    for row, mw in zip(rows, tagged, strict=True):
        tag(people, row, mw)
    limit(people, later_limit, at("16:10"), "BC+MT")
    assert schedule() == expected


def test_203_6_6_3_tagging_less_than_was_offered_is_raised_once(trade, flowing, people):
    tag(people, trade("IMP1", 200), 150)
    flowing("EXP1", 50)
    schedule()
    limit(people, 100, at("16:50"))
    schedule("16:51")
    told = Notice.objects.filter(event="interchange.under_tagged").order_by("id")
    subject = f"IMP1 on BC, {DAY} HE 18: 150 MW are tagged, and 200 are offered"
    assert [(each.organisation, each.subject) for each in told] == [
        (people.trader.organisation, subject),
        (None, subject),
    ]


def test_203_6_6_3_it_is_a_finding_once_the_hour_is_over(trade, flowing, people):
    def findings(clock):
        made = monitor(actor=SYSTEM, now=at(clock), date=date(2025, 2, 10))
        return [(each.working, each.is_open) for each in made if each.kind == "under_tagged"]

    tag(people, trade("IMP1", 200), 150)
    lowered = tag(people, flowing("EXP1", 50, "SK"), 20, "17:10")
    schedule("17:10")
    operations.accept_late_tag(actor=people.controller, now=at("17:11"), row=lowered)
    assert findings("17:59") == []
    assert findings("18:00") == [
        ("On BC, 150 MW are tagged, and 200 are offered.", True),
        ("On SK, 20 MW are tagged, and 50 are offered.", False),
    ]


def test_203_6_10_3_loading_limits_up_to_the_running_hour_posts_no_allocation_for_earlier_ones(offer, load):
    load("interchange", HEADER + "".join(f"TRADER,IMP1,{DAY},{he},BC,energy,70\n" for he in (17, 18)), now=at("17:30"))
    limits = "date,he,direction,path,mw\n" + "".join(f"{DAY},{he},import,BC,50\n" for he in (17, 18))
    load("transfer-limits", limits, now=at("17:30"))
    assert (settled(), Posting.objects.filter(hour__lt=HOUR).exists()) == (["60"], False)


def test_203_6_7_4_c_an_e_tag_that_is_not_complete_is_rejected(trade, people):
    assert "not complete" in tag(people, trade("IMP1", 200), 200, name=" ").reasons


def test_203_6_7_5_the_controller_may_refuse_a_late_e_tag(trade, people):
    late = tag(people, trade("IMP1", 200), 200, "16:50")
    terms = {"actor": people.controller, "now": at("16:55"), "row": late}
    assert operations.refuse_late_tag(reason="No time to check it", **terms).status == "rejected"
    with pytest.raises(Conflict, match="not waiting"):
        operations.accept_late_tag(**terms)


def test_a_suspended_participant_is_paid_only_for_the_minutes_that_it_was_dispatched(flowing):
    flowing("IMP1", 120)
    schedule()
    changes.set_standing(SYSTEM, at("17:30"), held("IMP1").participant, "suspended", "RV-000001")
    assert (in_merit_order("17:30"), settled()) == ({}, ["60"])

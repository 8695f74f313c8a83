"""No operation changes an hour that is over, or does what its button is hidden for, or does one thing twice."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict, Refusal
from markets.directives.models import Directive, MarketNotice
from markets.directives.operations import answer_directive
from markets.dispatch.models import Demand
from markets.dispatch.operations import enter_demand
from markets.facilities.operations import enter_telemetry
from markets.interties.operations import cap_transaction
from markets.interties.scheduling import run_schedule
from markets.offers.models import Offer
from markets.offers.operations import Entry, extend_gates, submit_entries
from markets.offers.rules import parse_blocks
from markets.outages import operations as outages
from markets.outages.models import Outage
from markets.outages.queries import daily_outages, lost_mw
from markets.reserves.procuring import withdraw_reserve_offer
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import held
from tests.markets.scenes import MOTHBALL, THIS_HOUR, hours

pytestmark = pytest.mark.usefixtures("offer")
AN_HOUR, A_SECOND = timedelta(hours=1), timedelta(seconds=1)


def test_203_6_8_a_transaction_is_curtailed_only_until_its_hour_ends(people):
    row = scenes.an_import(people)
    scenes.e_tag(people, row, minutes_ahead=30)
    run_schedule(now=NOW)
    terms = {"actor": people.controller, "row": row, "reason": "A surplus"}
    cap_transaction(now=NOW + AN_HOUR - A_SECOND, mw=Decimal(60), **terms)
    for late in (AN_HOUR, timedelta(days=38)):
        with pytest.raises(Conflict, match="is over"):
            cap_transaction(now=NOW + late, mw=Decimal(0), **terms)
    row.refresh_from_db()
    assert row.scheduled_mw == 60


def test_203_1_a_standing_offer_cannot_start_on_a_day_whose_gate_has_closed(people):
    entry = Entry(THIS_HOUR - 38 * 24, parse_blocks("300 @ 10"), ramp_rate=Decimal(10), start_up_hours=Decimal(0))
    with pytest.raises(Refusal, match="noon gate"):
        submit_entries(actor=people.genco, now=NOW, asset=held("GEN1"), entries=[entry], is_standing=True)
    assert not Offer.objects.exists()


def test_201_4_the_gates_of_a_day_that_is_over_are_not_extended(people):
    terms = {"actor": people.controller, "now": NOW, "until": NOW + AN_HOUR, "reason": "The portal was down."}
    with pytest.raises(Refusal, match="is over"):
        extend_gates(date=date(2026, 6, 14), **terms)
    extend_gates(date=date(2026, 6, 15), **terms)
    assert MarketNotice.objects.count() == 1


def test_an_hour_that_is_over_takes_no_forecast(people):
    with pytest.raises(Refusal, match="is over"):
        enter_demand(actor=people.controller, now=NOW, mw=Decimal(9), start_at=NOW - A_SECOND, is_forecast=True)
    assert not Demand.objects.exists()


def test_a_reading_for_an_hour_that_is_over_is_audited_as_a_correction(people):
    for start_at, mw in ((NOW, 7), (NOW - A_SECOND, 8), (NOW - A_SECOND, 9)):
        terms = {"actor": people.controller, "now": NOW, "mw": Decimal(mw), "start_at": start_at}
        enter_demand(**terms)
        enter_telemetry(asset=held("GEN1"), **terms)
    assert AuditEntry.objects.filter(action="dispatch.demand_corrected").count() == 2
    corrected = AuditEntry.objects.filter(action="facility.reading_corrected").order_by("id")
    assert [each.changes["mw"] for each in corrected] == [["", "8"], ["8.0000", "9"]]


def test_a_directive_does_not_start_in_an_hour_that_is_over(people):
    assert scenes.directive(people, now=NOW + 10 * A_SECOND, start_at=NOW - 40 * A_SECOND).start_at == NOW


def test_301_2_inability_is_reported_once_and_before_the_directive_ends(people):
    row = scenes.directive(people, end_at=NOW + AN_HOUR)
    with pytest.raises(Conflict, match="ended"):
        answer_directive(actor=people.genco, now=NOW + AN_HOUR, row=row, inability="Too late")
    answer_directive(actor=people.genco, now=NOW, row=row, inability="A pump")
    with pytest.raises(Conflict, match="already said"):
        answer_directive(actor=people.genco, now=NOW, row=row, inability="A valve")
    assert Directive.objects.get().inability == "A pump"


def test_acknowledging_or_withdrawing_again_records_nothing(people):
    scenes.qualified(people)
    directive, offered = scenes.directive(people), scenes.reserve_offer(people, scenes.requirement(people))
    for _ in range(2):
        answer_directive(actor=people.genco, now=NOW, row=directive)
        withdraw_reserve_offer(actor=people.genco, now=NOW, row=offered)
    assert AuditEntry.objects.filter(action__in=["directive.answered", "reserve.withdrawn"]).count() == 2


@pytest.mark.parametrize(
    ("outage_type", "expected", "mean"),
    [("planned", [120, 120, 60, 36], 14), ("delayed_forced", [36, 36, 36, 36], 6)],  # 336 and 144 MWh, over 24 hours
)
def test_306_5_only_a_forced_outage_s_revision_changes_the_hours_that_are_over(people, outage_type, expected, mean):
    case = scenes.outage(people, hours(0, 4), outage_type=outage_type)
    for after, mw in ((2, 60), (3, 36)):
        terms = {"hours": case.hours, "mw": Decimal(mw), "late_reason": "Partly mended"}
        outages.revise(actor=people.genco, now=NOW + after * AN_HOUR, case=case, **terms)
    assert [mw for _, mw in sorted(lost_mw(hours(0, 5)).items())] == expected
    assert daily_outages(NOW.date(), NOW.date())[0].supply_mw == mean


def test_306_7_consent_is_not_given_for_hours_that_are_over(people):
    case = scenes.outage(people, hours(1, 48), **MOTHBALL)
    with pytest.raises(Refusal, match="hours that are over"):
        outages.answer(actor=people.controller, now=NOW + 2 * AN_HOUR, case=case, move="agree")
    outages.answer(actor=people.controller, now=NOW + AN_HOUR, case=case, move="agree")
    outages.revise(actor=people.genco, now=NOW + AN_HOUR, case=case, hours=hours(1, 3), mw=Decimal(60))
    with pytest.raises(Refusal, match="hours that are over"):
        outages.answer(actor=people.controller, now=NOW + 5 * AN_HOUR, case=case, move="agree")
    outages.answer(actor=people.controller, now=NOW + 3 * AN_HOUR, case=case, move="agree")
    assert [mw for _, mw in sorted(lost_mw(hours(0, 9)).items())] == [120, 120, 60]


@pytest.mark.parametrize("terms", [{}, MOTHBALL], ids=["scheduled", "awaiting consent"])
def test_an_outage_that_repeats_a_live_one_is_refused_until_that_is_cancelled(people, terms):
    first = scenes.outage(people, hours(24, 8), **terms)
    with pytest.raises(Refusal, match=f"{first} already reports"):
        scenes.outage(people, hours(24, 8), **terms)
    outages.cancel(actor=people.genco, now=NOW, case=first)
    assert scenes.outage(people, hours(24, 8), **terms) != first


def test_other_work_in_the_same_hours_is_not_a_repeat(people):
    scenes.outage(people, hours(24))
    scenes.outage(people, hours(24), nature="The other turbine")
    assert list(lost_mw(hours(24)).values()) == [240]


OUTAGE = {"outage_type": "delayed_forced", "start_date": "2026-06-20", "end_date": "2026-06-21", "nature": "Work"}


@pytest.mark.parametrize(
    ("who", "url", "terms", "model"),
    [
        ("controller", "/directives/new/", {"kind": "must_run"}, Directive),
        ("genco", "/cases/new/outage/", OUTAGE, Outage),
    ],
)
def test_a_form_that_is_sent_twice_makes_one(people, client, time_machine, who, url, terms, model):
    time_machine.move_to(NOW)
    client.force_login(getattr(people, who).user)
    first, second = (client.post(url, {"asset": "GEN1", "mw": "50", **terms}) for _ in range(2))
    assert (first.status_code, model.objects.count()) == (302, 1)
    assert "You have already sent this" in second.text


def test_a_button_is_hidden_once_its_operation_would_refuse(people, client, time_machine):
    late = scenes.e_tag(people, scenes.an_import(people), minutes_ahead=5)
    row = scenes.commitment(people, ahead=1)

    def shown(now):
        time_machine.move_to(now, tick=False)
        client.force_login(people.controller.user)
        accept = f"/{late.pk}/accept/" in client.get("/e-tags/").text
        client.force_login(people.genco.user)
        return accept, f"/{row.pk}/substitute/" in client.get("/reserve-commitments/").text

    assert (shown(NOW), shown(NOW + AN_HOUR)) == ((True, True), (False, False))

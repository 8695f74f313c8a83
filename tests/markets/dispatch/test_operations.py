from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import hours_between
from markets.directives.models import Directive, MarketNotice
from markets.directives.operations import declare, end_declaration, issue_directive
from markets.dispatch import operations
from markets.dispatch.models import Dispatch, Forecast, Round
from markets.dispatch.pricing import close_hours, publish_forecasts
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules.records import UNITS
from markets.dispatch.stack import reference_price
from markets.prices.queries import pool_prices
from settlement.statements.documents.basis import as_basis
from settlement.statements.verifying import verify
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, RATES, billed, issue, organisation_of, prices, volumes
from tests.markets.conftest import HOUR, dispatch, held

DAY, ONE = "2025-02-10", range(HOUR, HOUR + 1)


@pytest.fixture
def offered(offer):
    offer("GEN1", "100 @ 0 inflexible; 200 @ 40")
    offer("GEN2", "200 @ 100")
    return offer


def test_from_offers_through_dispatch_and_price_to_a_statement(offered, load):
    assert dispatch("17:00", 250) == {"GEN1": 250}
    assert dispatch("17:45", 360) == {"GEN1": 300, "GEN2": 60}
    close_hours(now=on(DAY, "18:01"))
    close_hours(now=on(DAY, "18:02"))
    assert pool_prices(ONE) == {HOUR: 5500}  # 45 minutes at $40 and 15 at $100
    others = [hour for hour in FEBRUARY.hours if hour != HOUR]
    load("rates", RATES)
    load("pool-prices", prices(others))
    load("volumes", volumes(others, {"GENCO,GEN1": 0, "TRADER,GEN2": 0, "RETAIL,LOAD1": 0}))
    load("volumes", volumes(ONE, {"GENCO,GEN1": "262.5", "TRADER,GEN2": 14, "RETAIL,LOAD1": "276.5"}))
    issued = issue()
    # GEN2 was dispatched for 15 MWh and made 14, each $45 above the pool price.
    assert billed(issued, "TRADER")["2025-02", "initial", "uplift_payment"] == "-630.00"
    assert billed(issued, "RETAIL")["2025-02", "initial", "uplift_charge"] == "630.00"
    assert {each.result for statement in issued.statements.all() for each in verify(as_basis(statement))} == {"agrees"}


def test_202_2_5_load_is_shed_pro_rata_at_1000_and_restored(offered):
    for code, mw in (("RETAIL", 300), ("TRADER", 100)):
        operations.set_load_share(actor=SYSTEM, now=on(DAY), organisation=organisation_of(code), mw=Decimal(mw))
    dispatch("17:00", 540)
    assert sorted(Directive.objects.filter(kind="shed_load").values_list("mw", flat=True)) == [10, 30]
    dispatch("17:30", 250)
    assert not Directive.objects.filter(end_at=None).exists()
    assert MarketNotice.objects.filter(title="Supply shortfall").count() == 1
    close_hours(now=on(DAY, "18:01"))
    assert pool_prices(ONE) == {HOUR: 52000}


def test_201_7_a_dispatch_is_overdue_after_two_minutes_until_its_holder_acknowledges(
    offered, people, api, time_machine
):
    dispatch("17:00", 250)
    time_machine.move_to(on(DAY, "17:03"))
    client = api(people.genco.user)
    (row,) = client.get("/api/v1/dispatches/").json()["results"]
    assert (row["asset"], row["mw"], row["status"]) == ("GEN1", "250.0000", "Overdue")
    assert api(people.trader.user).post(f"/api/v1/dispatches/{row['id']}/acknowledge/").status_code == 404
    assert client.post(f"/api/v1/dispatches/{row['id']}/acknowledge/").json()["status"] == "Acknowledged late"


def test_the_scheduler_follows_demand_only_when_asked_and_a_stale_proposal_is_refused(offered, load):
    load("demand", f"date,he,minute,mw\n{DAY},18,0,250\n{DAY},18,10,280\n")
    operations.follow_demand(now=on(DAY, "17:01"))
    assert not Round.objects.exists()
    seen = operations.propose(on(DAY, "17:09")).digest
    with pytest.raises(Conflict):
        operations.issue_dispatches(actor=SYSTEM, now=on(DAY, "17:10"), seen=seen)
    operations.set_following(actor=SYSTEM, now=on(DAY), is_on=True)
    for clock in ("17:10", "17:10", "17:11"):
        operations.follow_demand(now=on(DAY, clock))
    assert (Round.objects.count(), Dispatch.objects.get().mw) == (1, 280)


def test_201_6_forecast_and_reference_prices(offered, load):
    load("demand", f"date,he,mw,forecast\n{DAY},18,320,yes\n")
    publish_forecasts(now=on(DAY, "15:45"))
    load("demand", f"date,he,mw,forecast\n{DAY},18,120,yes\n")
    publish_forecasts(now=on(DAY, "15:51"))
    assert Forecast.objects.get().price == 100
    load("rates", "name,effective_from,value\ngas_price,2025-01-01,2\ngas_price,2025-02-01,3.01\n")
    assert [str(reference_price(date(2025, 2, day))) for day in (3, 4)] == ["25.00", "37.63"]


def test_202_7_a_suspension_is_priced_at_the_30_day_on_peak_mean_and_pays_no_uplift(offered, people, load):
    before = hours_between(date(2025, 2, 7), date(2025, 2, 8))  # a Friday and a Saturday
    load("pool-prices", prices(before, "10.00"), prices(before[8:21], "80.00"))
    dispatch("17:00", 250)
    terms = {"now": on(DAY, "17:30"), "kind": "suspension", "reasons": "Islands", "expected_end_at": on(DAY, "19:00")}
    with pytest.raises(Forbidden):
        declare(actor=people.controller, **terms)
    end_declaration(actor=people.controller, now=on(DAY, "18:00"), row=declare(actor=people.approver, **terms))
    close_hours(now=on(DAY, "18:01"))
    assert (pool_prices(ONE), set(dispatch_records(ONE)[:, -1])) == ({HOUR: 6000}, {30})  # minutes with uplift
    due = Deadline.objects.filter(rule__startswith="202.7").order_by("due_at")
    assert [each.due_at for each in due] == [on("2025-02-18", "17:00"), on("2025-03-11", "17:00")]


def test_202_7_4_limited_operations_keep_the_merit_order_that_they_began_with(offered):
    declare(actor=SYSTEM, now=on(DAY, "14:00"), kind="limited", reasons="Tools", expected_end_at=on(DAY, "19:00"))
    offered("GEN2", "200 @ 1", on(DAY, "14:30"))
    assert dispatch("17:00", 250) == {"GEN1": 250}


def test_202_4_a_cold_long_lead_asset_runs_only_when_directed_in_time(offer):
    offer("GEN1", "300 @ 10", hours=range(HOUR, HOUR + 7), start_up_hours=6, is_started=False)
    offer("GEN2", "200 @ 100", hours=range(HOUR, HOUR + 7))
    assert dispatch("17:00", 150) == {"GEN2": 150}
    terms = {"actor": SYSTEM, "now": on(DAY, "17:05"), "kind": "long_lead", "asset": held("GEN1"), "mw": Decimal(90)}
    with pytest.raises(Refusal, match="hours to start"):
        issue_directive(end_at=on(DAY, "20:00"), **terms)
    issue_directive(**terms)
    assert dispatch("17:06", 150) == {}
    assert dispatch("23:05", 150) == {"GEN1": 90, "GEN2": 60}


def test_a_merit_order_is_public_once_60_days_old(offered, client, time_machine):
    url = f"/api/v1/public/merit-order/?date={DAY}&he=18"
    time_machine.move_to(on("2025-04-11", "18:59"))
    assert client.get(url).status_code == 400
    time_machine.move_to(on("2025-04-11", "19:00"))  # the clocks went forward
    assert [row["cumulative_mw"] for row in client.get(url).json()] == ["100.0000", "300.0000", "500.0000"]


def test_202_2_the_curtailment_of_opportunity_service_follows_demand(offered):
    share = {"organisation": organisation_of("RETAIL"), "mw": Decimal(1), "opportunity_mw": Decimal(50)}
    operations.set_load_share(actor=SYSTEM, now=on(DAY), **share)
    for clock, demand in (("17:00", 510), ("17:10", 540)):
        dispatch(clock, demand, opportunity_mw=Decimal(50))
        assert Directive.objects.get(end_at=None, kind="curtail_opportunity").mw == demand - 500


def test_loaded_dispatches_replace_only_the_hours_of_the_holdings_that_they_name(offer, load):
    def counts(**mw):
        rows = "".join(f"{code},{DAY},18,energy,5,{n},0,60\n" for code, n in mw.items())
        outcome = load("dispatches", "asset,date,he,service,price,mw,start_minute,minutes\n" + rows)
        return outcome.added, outcome.replaced, outcome.unchanged

    assert (counts(GEN1=1), counts(GEN1=1), counts(GEN2=2)) == ((1, 0, 0), (0, 0, 1), (1, 0, 0))
    assert counts(GEN2=3, BAT1=4) == (1, 1, 0)
    assert sorted(dispatch_records(ONE)[:, UNITS]) == [10_000, 30_000, 40_000]


def test_home_tells_only_its_holder_of_a_dispatch_that_is_not_acknowledged(offered, people, client):
    dispatch("17:00", 150)
    for actor, is_told in ((people.genco, True), (people.trader, False)):
        client.force_login(actor.user)
        assert ("1 dispatch is not acknowledged" in client.get("/").text) == is_told


def test_202_4_10_the_deadline_for_a_report_opens_the_form_that_meets_it(offer, people, client):
    offer("GEN1", "300 @ 10", start_up_hours=6, is_started=False)
    issue_directive(actor=SYSTEM, now=on(DAY, "17:05"), kind="long_lead", asset=held("GEN1"), mw=Decimal(90))
    owed = Deadline.objects.filter(rule="202.4(10)", closed_at=None)
    client.force_login(people.controller.user)
    chosen = client.get(owed.get().url).context["form"]["report"].value()
    client.post(owed.get().url, {"title": "Report", "text": "Supply was short.", "report": chosen})
    assert not owed.exists()


def test_the_demand_page_has_readings_before_forecasts(people, client):
    operations.enter_demand(actor=SYSTEM, now=on(DAY), mw=Decimal(777))
    operations.enter_demand(actor=SYSTEM, now=on(DAY), mw=Decimal(888), start_at=on("2025-03-01"), is_forecast=True)
    client.force_login(people.controller.user)
    text = client.get("/demand/").text
    assert text.index(">777<") < text.index(">888<")


def test_after_a_day_with_no_round_each_asset_is_told_where_to_be_and_one_that_was_running_to_stop(offer):
    for hour in (HOUR, HOUR + 48):
        offer("GEN1", "300 @ 40", hours=range(hour, hour + 1))
        offer("GEN2", "200 @ 100", hours=range(hour, hour + 1))
    dispatch("17:00", 350)
    assert dispatch("17:00", 300, day="2025-02-12") == {"GEN1": 300, "GEN2": 0}

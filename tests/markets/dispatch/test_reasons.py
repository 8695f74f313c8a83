"""From a pool price to its minutes and the block that set one; corrections; and each asset's forecast."""

from datetime import datetime
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from iso_core.errors import Conflict, NeedsSecondPerson, Refusal
from iso_core.proposals.models import Proposal
from markets.directives.models import MarketNotice
from markets.dispatch.forecasting import publish_forecasts
from markets.dispatch.minutes import price_now
from markets.dispatch.models import ClosedHour, Round, Working
from markets.dispatch.pricing import close_hours
from markets.dispatch.stack import market_at
from markets.dispatch.workings import content_of, stack_of
from markets.outages.operations import report_outage
from markets.prices.exports import pool_price_rows
from markets.prices.models import MarginalPrices, PoolPrice
from markets.prices.operations import give_price
from markets.prices.queries import marginal_prices, pool_prices
from settlement.runs.inputs import current_basis
from settlement.statements.documents.basis import as_basis
from settlement.statements.verifying import verify
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, RATES, billed, issue, prices, volumes
from tests.markets.conftest import HOUR, dispatch, held
from tests.markets.dispatch.test_pricing import (
    DAY,
    NEXT,
    ONE,
    dispatched_down,
    follow,
    made,
    offered,
    queued,
    read,
    suspend,
)

__all__ = ["dispatched_down", "offered"]
JUNE = FEBRUARY.shifted(4)
AT = f"?date={DAY}&he=18"
AS_DISPATCHED = [4000] * 45 + [90000] * 15  # a pool price of $255


@pytest.fixture
def closed(offered):
    dispatch("17:00", 250)
    dispatch("17:45", 350)
    close_hours(now=on(DAY, "19:01"))


def give(price, hour=HOUR, actor=SYSTEM, **minutes):
    terms = {"hour": hour, "price": Decimal(price), "reason": "A wrong reading"}
    return give_price(actor=actor, now=on(DAY, "19:30"), **terms, **minutes)


def test_staff_reach_the_block_that_set_a_minutes_price_as_it_stood_then(offered, people, client, api):
    terms = {"outage_type": "automatic_forced", "mw": Decimal(120), "nature": "A tube leak"}
    report_outage(actor=people.genco, now=on(DAY, "17:00"), asset=held("GEN1"), hours=ONE, **terms)
    dispatch("17:00", 250)
    offered("GEN1", now=on(DAY, "17:30"), available_mw=10, reason="constraint")
    close_hours(now=on(DAY, "18:01"))
    url = f"/api/v1/price-reasons/{AT}&minute=40"
    found = api(people.controller.user).get(url).json()
    assert [(each["asset"], each["price"], each["dispatched_mw"]) for each in found["setters"]] == [
        ("GEN2", "900.00", "70.0000")
    ]
    assert (found["offered_below_mw"], found["dispatched_below_mw"]) == ("300.0000", "180.0000")
    assert found["causes"] == [{"cause": "On outage", "mw": "120.0000"}]
    assert "outage" not in api(people.credit.user).get(url).text
    assert api(people.genco.user).get(url).status_code == 403

    assert f"/public/minute-prices/?date={DAY}&amp;he=18" in client.get("/public/prices/").text
    assert "/dispatch/minute/" not in client.get(f"/public/minute-prices/{AT}").text
    client.force_login(people.controller.user)
    assert f"/dispatch/minute/?date={DAY}&amp;he=18&amp;minute=40" in client.get(f"/public/minute-prices/{AT}").text
    assert "120 MW: On outage" in client.get(f"/dispatch/minute/{AT}&minute=40").text
    assert client.get(f"/dispatch/minute/{AT}&minute=60").status_code == 400


def test_a_minute_that_was_worked_out_again_is_explained_too(offered, people, api):
    dispatch("17:00", 350)
    read("18:00", 350)
    close_hours(now=on(DAY, "19:01"))
    found = api(people.settlement.user).get(f"/api/v1/price-reasons/?date={DAY}&he=19&minute=59").json()
    assert (found["minute"]["method"], found["setters"][0]["price"]) == ("worked out again", "50.00")
    assert Working.objects.filter(round=None).count() == 1


def test_an_hours_later_rounds_keep_only_the_units_that_changed_and_give_the_same_stack(offered):
    dispatch("17:00", 250)
    offered("GEN1", now=on(DAY, "17:30"), available_mw=100, reason="constraint")
    dispatch("17:30", 250)
    working = Working.objects.latest("id")
    assert list(content_of(working)["units"]) == [str(held("GEN1").pk)]
    assert stack_of(working) == market_at(on(DAY, "17:30")).stack


def test_the_price_now_lasts_only_while_the_scheduler_looks(offered, client, time_machine):
    read("17:00", 250)
    follow("17:00", "17:01")
    assert [price_now(on(DAY, clock)) for clock in ("17:01", "17:02", "17:03", "18:00")] == [4000, 4000, None, None]
    time_machine.move_to(on(DAY, "17:03"))
    assert [row["price"] for row in client.get("/api/v1/public/minute-prices/").json()] == ["40.00"] * 2 + [None] * 2
    assert "worked out again when the hour ends" in client.get("/public/minute-prices/").text
    (row,) = client.get("/api/v1/public/marginal-prices/").json()["results"]
    assert on(DAY, "17:02") == datetime.fromisoformat(row["end_at"])


def test_a_public_round_ends_at_the_next_at_a_suspension_or_with_its_hour(offered, load, client):
    dispatch("17:00", 250)
    dispatch("17:10", 260)
    suspend(load, "17:20", "17:40")
    dispatch("17:45", 270)
    rows = client.get("/api/v1/public/marginal-prices/").json()["results"]
    ends = [datetime.fromisoformat(row["end_at"]) for row in rows]
    assert ends == [on(DAY, clock) for clock in ("18:00", "17:20", "17:10")]
    assert "Until" in client.get("/public/marginal-prices/").text


def test_a_given_price_waits_for_an_approver_and_is_then_published_and_settled_on(closed, people, api, client):
    client.force_login(people.settlement.user)
    assert "no trusted reading" in client.get("/unpriced-hours/").text
    assert "Give a price" in client.get(f"/public/minute-prices/?date={DAY}&he=19").text
    terms = {"date": DAY, "he": "19", "price": "61.50", "reason": "The feed was down"}
    assert api(people.settlement.user).post("/api/v1/price-corrections/", terms).status_code == 202
    assert pool_prices(NEXT) == {}
    answer = api(people.approver.user).post(f"/api/v1/proposals/{Proposal.objects.get().number}/approve/")
    assert answer.status_code == 200
    assert (marginal_prices(NEXT), made()["19"], queued().count()) == ({HOUR + 1: [6150] * 60}, "administered", 0)
    day = on(DAY).date()
    assert current_basis(day, day).prices[18] == 6150
    (row,) = client.get("/api/v1/public/price-corrections/").json()["results"]
    assert (row["previous_price"], row["price"], row["reason"]) == (None, "61.50", "The feed was down")
    assert "The feed was down" in MarketNotice.objects.get().text
    for url in ("/public/price-corrections/", f"/public/minute-prices/?date={DAY}&he=19"):
        assert "The feed was down" in client.get(url).text


def test_correcting_some_minutes_moves_the_pool_price_and_the_old_price_brings_the_old_minutes_back(closed, client):
    assert give(100, first_minute=45).price == 55
    assert marginal_prices(ONE) == {HOUR: [4000] * 45 + [10000] * 15}
    rows = client.get(f"/api/v1/public/minute-prices/{AT}").json()
    assert [(row["method"], row["first_price"]) for row in rows[44:46]] == [
        ("dispatched", None),
        ("administered", "900.00"),
    ]
    give(255)
    assert marginal_prices(ONE) == {HOUR: AS_DISPATCHED}


def test_staff_can_price_only_the_minutes_that_had_no_price_and_the_others_keep_theirs(offered):
    read("17:10", 250)
    follow("17:10", "18:00")
    close_hours(now=on(DAY, "19:01"))
    with pytest.raises(Refusal, match="Minute 10 has no price"):
        give(100, hour=HOUR + 1, first_minute=11)
    assert give(100, hour=HOUR + 1, first_minute=10).price == 90
    assert marginal_prices(NEXT) == {HOUR + 1: [4000] * 10 + [10000] * 50}


def smp(*changes):
    return "Date (HE),Time,Price ($)\n" + "".join(f"02/10/2025 18,17:{at:02},{price}\n" for at, price in changes)


@pytest.mark.parametrize("kind", ["pool-prices", "smp"])
def test_the_same_file_loaded_again_does_not_undo_an_approved_correction(people, load, api, kind):
    text = smp((0, 20), (30, 40)) if kind == "smp" else prices(ONE, "30.00")
    load(kind, text)
    give(35)
    outcome = load(kind, text)
    assert (pool_prices(ONE), marginal_prices(ONE)) == ({HOUR: 3500}, {HOUR: [3500] * 60})
    assert (outcome.changes_something, "corrected by hand" in outcome.warnings[0]) == (False, True)
    sent = {"kind": kind, "file": SimpleUploadedFile("prices.csv", text.encode()), "reason": "It was right"}
    assert api(people.settlement.user).post("/api/v1/loads/", sent, format="multipart").status_code == 201
    assert pool_prices(ONE) == {HOUR: 3000}
    give(35)
    load("pool-prices", prices(ONE, "31.00"))
    assert pool_prices(ONE) == {HOUR: 3100}


def test_a_file_that_changes_minutes_but_not_their_mean_is_published_as_a_correction(people, load):
    load("pool-prices", prices(ONE, "30.00"))
    load("smp", smp((0, 20), (30, 40)))
    assert not MarketNotice.objects.exists()
    for _ in range(2):
        load("smp", smp((0, 40), (30, 20)))
    assert MarketNotice.objects.get().text.startswith("2025-02-10 HE 18 in its minutes only, leaving it at $30.00.")


def test_a_price_that_is_corrected_after_finals_and_then_back_is_resettled_each_time(dispatched_down, load):
    close_hours(now=on(DAY, "18:01"))
    load("rates", RATES)
    load("pool-prices", prices(hour for hour in range(FEBRUARY.hours.start, JUNE.hours.stop) if hour != HOUR))
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": 0, "TRADER,GEN2": 0, "RETAIL,LOAD1": 0}))
    load("volumes", volumes(ONE, {"GENCO,GEN1": 150, "TRADER,GEN2": 50, "RETAIL,LOAD1": 200}))

    def genco(months, basis):
        issued = issue(FEBRUARY.shifted(months))
        assert "DIFFERS" not in {each.result for its in issued.statements.all() for each in verify(as_basis(its))}
        lines = billed(issued, "GENCO")
        return [lines.get(("2025-02", basis, code)) for code in ("energy_supplied", "dds_payment", "uplift_payment")]

    assert genco(0, "initial") == ["-6000.00", "-1750.00", None]  # 150 MWh at $40, and 50 MW at $35
    give(30)
    assert genco(2, "interim") == ["1500.00", "500.00", "-1500.00"]  # its $40 block is now $10 above the price
    give(40)
    assert genco(4, "final") == ["-1500.00", "-500.00", "1500.00"]


def test_a_price_that_cannot_be_given_is_refused(closed, people):
    for price, terms, words in (
        (10, {"hour": HOUR + 2}, "has not ended"),
        ("1000.01", {}, "from \\$0 to"),
        (10, {"first_minute": 30, "last_minute": 29}, "earlier one first"),
        (10, {"hour": HOUR + 1, "first_minute": 50}, "price all of it"),
    ):
        with pytest.raises(Refusal, match=words):
            give(price, **terms)
    with pytest.raises(Conflict):
        give(255)
    with pytest.raises(NeedsSecondPerson, match=r"from \$255.00 to \$10.00"):
        give(10, actor=people.controller)


def test_a_file_that_changes_prices_is_published_in_one_notice_with_or_without_a_reason(people, load, client, api):
    both = range(HOUR, HOUR + 2)
    load("pool-prices", prices(both, "10.00"))
    load("pool-prices", prices(both, "20.00"), dry_run=True)
    assert not MarketNotice.objects.exists()
    load("pool-prices", prices(both, "20.00"))
    assert MarketNotice.objects.get().title == "Pool price corrected for 2 hours"
    file = SimpleUploadedFile("prices.csv", prices(ONE, "30.00").encode())
    sent = {"kind": "pool-prices", "file": file, "reason": "A typing error"}
    assert api(people.settlement.user).post("/api/v1/loads/", sent, format="multipart").status_code == 201
    rows = client.get("/api/v1/public/price-corrections/").json()["results"]
    assert [(row["previous_price"], row["price"]) for row in rows] == [("20.00", "30.00"), *[("10.00", "20.00")] * 2]
    assert (rows[0]["reason"], "no reason given" in rows[1]["reason"]) == ("A typing error", True)


def test_a_loaded_pool_price_brings_dispatched_minutes_into_line_and_the_export_loads_back(closed, load):
    load("pool-prices", prices(ONE, "70.00"))
    assert (marginal_prices(ONE), made()) == ({HOUR: [7000] * 60}, {"18": "loaded"})
    load("pool-prices", prices(ONE, "255.00"))
    assert marginal_prices(ONE) == {HOUR: AS_DISPATCHED}
    give(5, hour=HOUR + 1)
    rows = list(pool_price_rows(on(DAY).date(), on(DAY).date(), with_method=True))
    assert [row[3] for row in rows] == ["method", "loaded", "administered"]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert load("pool-prices", text + f"{DAY},20,1,worked out again\n{DAY},21,1,dispatched\n").unchanged == 2


def test_prices_that_the_release_stored_get_their_word_and_its_closed_hours_stay(offered, load, people, client):
    suspend(load, "18:30", "19:00")
    Round.objects.create(minute=HOUR * 60, demand_mw=1, price=9, shed_mw=0, curtailed_mw=0, stored_parts=[])
    ClosedHour.objects.bulk_create(ClosedHour(hour=HOUR + n) for n in range(4))
    PoolPrice.objects.bulk_create(PoolPrice(hour=HOUR + n, cents=900) for n in range(3))
    MarginalPrices.objects.create(hour=HOUR + 2, minutes=[900] * 60)
    (path,) = Path(import_module("markets.dispatch.migrations").__path__[0]).glob("*_workings_and_prices.py")
    import_module(f"markets.dispatch.migrations.{path.stem}").mark_suspended_prices(apps, None)
    read("20:00", 100)
    close_hours(now=on(DAY, "21:01"))
    assert (made(), queued().count()) == ({"18": "dispatched", "19": "administered", "20": "dispatched"}, 0)
    client.force_login(people.controller.user)
    assert "No merit order is kept" in client.get(f"/dispatch/minute/?date={DAY}&he=20&minute=0").text


def test_201_6_7_3_a_participant_sees_the_forecast_marginal_price_of_its_own_assets(offer, load, people, api, client):
    offer("GEN1", "100 @ 0; 100 @ 30; 100 @ 60")
    offer("BAT2", "10 @ 90; 10 @ 20")
    offer("GEN2", "200 @ 100")

    def seen(actor):
        rows = api(actor.user).get("/api/v1/asset-forecast-prices/").json()["results"]
        return {row["asset"]: (row["price"], Decimal(row["mw"])) for row in rows}

    for clock, mw, expected in (("14:10", 240, ("60.00", 250)), ("14:15", 140, ("30.00", 150))):
        load("demand", f"date,he,mw,forecast\n{DAY},18,{mw},yes\n")
        publish_forecasts(now=on(DAY, clock))
        assert seen(people.genco) == {"GEN1": expected, "BAT2": ("90.00", 10)}
    assert seen(people.trader) == {"GEN2": (None, 0)}
    client.force_login(people.trader.user)
    page = client.get("/asset-forecast-prices/").text
    assert ("GEN2" in page, "GEN1" in page) == (True, False)

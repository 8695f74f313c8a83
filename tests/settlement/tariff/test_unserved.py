"""Imports and exports that no service bills."""

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.notices.models import Notice
from settlement.tariff.exports import tariff_rows
from settlement.tariff.unserved import queue_unserved
from tests.conftest import on
from tests.market import ASSET_HEADER, FEBRUARY, volumes
from tests.settlement.tariff.conftest import charges, readings

HEADER = "participant,asset,date,he,path,service,mw\n"


@pytest.fixture
def traded(serve, load):
    rows = (
        "In,IMP1,Source,Active,Example Trading LP,TRADER,import\nOut,EXP1,Sink,Active,Example Trading LP,TRADER,export"
    )
    load("assets", f"{ASSET_HEADER}\n{rows}")
    load("interchange", f"{HEADER}TRADER,EXP1,2025-02-10,18,BC,energy,100\nTRADER,EXP1,2025-02-20,18,BC,energy,30")


def warnings():
    found = []
    list(tariff_rows(FEBRUARY, found.extend))
    return [each.partition(",")[0] for each in found]


def test_an_export_is_reported_for_the_hours_that_no_service_covers(traded, serve):
    serve("BC", "IOS", "TRADER")
    assert warnings() == ["TRADER/EXP1 exported 130 MWh on BC with no Rate XOS or XOM service"]
    serve("BC", "XOS", "TRADER", start_date="2025-02-15")
    assert warnings() == ["TRADER/EXP1 exported 100 MWh on BC with no Rate XOS or XOM service"]
    serve("BC", "XOM", "TRADER", end_date="2025-02-14")
    assert warnings() == []


def test_an_import_with_readings_and_no_service_is_reported(traded, serve, load):
    serve("BC", "XOS", "TRADER")
    load("volumes", volumes(FEBRUARY.hours[:2], {"TRADER,IMP1": 7}))
    assert warnings() == ["TRADER/IMP1 imported 14 MWh with no Rate IOS service"]


def test_an_export_that_only_the_pool_has_readings_for_is_reported_though_it_has_a_service(traded, serve, load):
    serve("BC", "XOM", "TRADER")
    load("volumes", volumes(FEBRUARY.hours[:2], {"TRADER,EXP1": 7}))
    assert charges("BC")["export_opportunity"] == 130 * 8
    assert warnings() == ["TRADER/EXP1 exported 14 MWh with no schedule and no readings at its point"]
    load("point-readings", readings("BC", 1))
    assert warnings() == []


def test_it_waits_in_settlement_s_queue_and_on_the_billing_page_until_the_service_is_entered(
    traded, serve, people, client
):
    waiting = Deadline.objects.filter(key="serve", closed_at=None)
    for day in ("2025-02-21", "2025-02-22"):
        queue_unserved(now=on(day))
    assert (waiting.count(), Notice.objects.filter(event="tariff.unserved").count()) == (1, 1)
    client.force_login(people.settlement.user)
    assert "TRADER/EXP1 exported 130 MWh" in client.get(waiting.get().url).text
    serve("BC", "XOS", "TRADER")
    queue_unserved(now=on("2026-01-05"))
    assert not waiting.exists()

from datetime import date

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import hours_between
from iso_core.loads.models import Load
from iso_core.money import MISSING
from registration.participants.models import Asset
from registration.participants.rules import Days
from settlement.metering.models import ReadingSeries
from settlement.metering.queries import readings
from tests.market import ASSET_HEADER, ASSETS, holding, volumes

DAY = hours_between(date(2025, 2, 28), date(2025, 2, 28))
WIDE = "Pool Participant ID,Asset Type,Asset ID," + ",".join(f"Hour {n}" for n in range(1, 25)) + "\n"
ONES = ",1" * 24


@pytest.fixture(autouse=True)
def _assets(load):
    load("assets", ASSETS)


def read(hours, participant="GENCO", asset="GEN1", **options):
    return readings([holding(participant, asset).pk], hours, **options)[0].tolist()


def test_new_data_replaces_the_old_and_every_version_is_kept(load):
    load("volumes", volumes(DAY[:3], {"GENCO,GEN1": "10"}))
    first = Load.objects.latest("id").pk
    outcome = load("volumes", volumes(DAY[2:4], {"GENCO,GEN1": "-0.0001"}))
    assert (outcome.added, outcome.replaced) == (1, 1)
    assert outcome.examples == ["GENCO/GEN1 2025-02-28 HE 03: 10.0000 → -0.0001"]
    assert read(DAY[:5]) == [100000, 100000, -1, -1, MISSING]
    assert read(DAY[:5], through_load=first) == [100000, 100000, 100000, MISSING, MISSING]


def test_a_file_may_cross_into_the_next_month_and_loads_once(load):
    hours = range(DAY.stop - 1, DAY.stop + 1)
    file = volumes(hours, {"GENCO,GEN1": "999999.9999"})
    load("volumes", file, file)
    assert (read(hours), ReadingSeries.objects.count()) == ([9999999999] * 2, 2)


def test_without_a_participant_a_reading_goes_to_that_day_s_holder(load):
    load(
        "assets",
        f"{ASSET_HEADER},Start Date,End Date\n"
        "Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO,,,2025-02-27\n"
        "Example Plant,GEN1,Source,Active,Example Trading LP,TRADER,,2025-02-28,\n",
    )
    load("volumes", "asset,date,he,mwh\nGEN1,2025-02-27,24,1\nGEN1,2025-02-28,01,2\n")
    hours = range(DAY.start - 1, DAY.start + 1)
    assert (read(hours), read(hours, "TRADER")) == ([10000, MISSING], [MISSING, 20000])


def test_an_asset_with_two_holders_needs_the_participant_named(load):
    load("assets", f"{ASSET_HEADER}\nExample Plant,GEN1,Source,Active,Example Trading LP,TRADER,\n")
    with pytest.raises(Refusal, match="2 holders"):
        load("volumes", "asset,date,he,mwh\nGEN1,2025-02-28,01,2\n")


def test_two_values_for_one_hour_are_refused_however_the_holding_is_named(load):
    with pytest.raises(Refusal, match=r"(?i)row 3.*row 2"):
        load("volumes", "participant,asset,date,he,mwh\nGENCO,GEN1,2025-02-28,01,1\n,GEN1,2025-02-28,01,2\n")


def test_an_unregistered_holding_refuses_the_file(load):
    with pytest.raises(Refusal, match=r"(?i)row 3.*GEN1.*RETAIL is not registered"):
        load("volumes", volumes(DAY[:1], {"GENCO,GEN1": "1", "RETAIL,GEN1": "1"}))
    assert not ReadingSeries.objects.exists()


def test_register_missing_registers_holdings_for_the_days_in_the_file(load):
    for day in (27, 28):
        outcome = load("volumes", f"{WIDE}NEW,IMPORTER,IMP1{ONES}\n", register_missing=True, date=date(2025, 2, day))
    assert outcome.side_effects == ["Registers NEW/IMP1 on 2025-02-28"]
    assert holding("NEW", "IMP1").spans == [Days(date(2025, 2, 27), date(2025, 2, 28))]
    assert Asset.objects.values_list("direction", "kind").get(code="IMP1") == ("source", "import")


def test_the_report_s_asset_type_sets_only_a_kind_that_was_not_given(load):
    load("assets", f"{ASSET_HEADER}\nSales,GEN-,Source,Active,Example Generation Ltd.,GENCO,\n")
    load("volumes", f"{WIDE}GENCO,FWD SELL,GEN-{ONES}\nGENCO,IMPORTER,GEN1{ONES}\n", date=date(2025, 2, 28))
    assert [Asset.objects.get(code=code).kind for code in ("GEN-", "GEN1")] == ["forward", "generator"]


def test_two_undated_reports_cannot_share_one_date(load):
    with pytest.raises(Refusal, match="its own --date"):
        load("volumes", f"{WIDE}GENCO,IPP,GEN1{ONES}\n", f"{WIDE}GENCO,IPP,GEN1{',2' * 24}\n", date=date(2025, 2, 28))


def test_register_missing_does_not_hide_a_day_that_a_holding_lacks(load):
    rows = ["NEW,IPP,N1,2025-02-01", "NEW,,N1,2025-02-03", "GENCO,,GEN1,2025-02-02"]
    load(
        "volumes",
        "participant,asset_type,asset,date,he,mwh\n" + "".join(f"{row},01,1\n" for row in rows),
        register_missing=True,
    )
    assert holding("NEW", "N1").spans == [Days(date(2025, 2, 1), date(2025, 2, 3))]

from datetime import date

import pytest
from django.db import IntegrityError

from iso_core.audit.models import AuditEntry
from registration.participants.models import Asset, Holding, Tenure
from registration.participants.rules import Days
from tests.market import ASSET_HEADER, ASSETS, holding

DATED = f"{ASSET_HEADER},Start Date,End Date\n"
PLANT = "Example Plant,GEN1,Source,Active,Example Generation Ltd.,GENCO"


def test_the_real_asset_list_loads_whole_and_once(load, shared_data):
    assert load("assets", shared_data / "asset-list-2021.csv").added == Holding.objects.count() == 3038
    assert not load("assets", shared_data / "asset-list-2021.csv").changes_something
    assert Holding.objects.filter(asset__code="NX01").count() == 2


def test_a_row_is_the_new_version_of_its_holding_and_the_change_is_audited(load):
    load("assets", ASSETS, f"{DATED}{PLANT},,,2025-02-14\n")
    assert holding("GENCO", "GEN1").spans == [Days(None, date(2025, 2, 14))]
    assert AuditEntry.objects.get(action="holding.changed").changes == {
        "held": ["active, open-ended", "active, until 2025-02-14"]
    }
    assert Asset.objects.get(code="GEN1").kind == "generator"  # a blank Kind takes nothing away


def test_an_asset_can_be_held_again_later(load):
    load("assets", f"{DATED}{PLANT},,,2024-12-31\n", f"{DATED}{PLANT},,2025-06-01,\n")
    assert holding("GENCO", "GEN1").spans == [Days(None, date(2024, 12, 31)), Days(date(2025, 6, 1), None)]


def test_postgresql_refuses_overlapping_tenures(load):
    load("assets", ASSETS)
    with pytest.raises(IntegrityError, match="tenures_do_not_overlap"):
        Tenure.objects.create(holding=holding("GENCO", "GEN1"), start_date=date(2025, 1, 1))

import pytest

from iso_core.errors import Refusal
from settlement.nsi.models import Instruction
from tests.market import ASSETS, NSI_HEADER

SPAN = "2025-02-01,01,2025-02-28,24"


@pytest.fixture(autouse=True)
def _assets(load):
    load("assets", ASSETS)


def test_a_changed_row_supersedes_its_instruction_and_keeps_its_number(load):
    for mwh in (5, 5, 6):
        load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,{mwh},,{SPAN}\n")
    versions = Instruction.objects.order_by("id").values_list("number", "status", "mwh")
    assert list(versions) == [("NSI-000001", "superseded", 5), ("NSI-000001", "registered", 6)]


@pytest.mark.parametrize(
    ("parties", "cause"),
    [
        ("RETAIL,GEN1,RETAIL,LOAD1", "RETAIL is not registered as holding"),
        ("RETAIL,LOAD1,TRADER,TRD+", "a sink, not a source"),
        ("TRADER,TRD-,TRADER,TRD+", "must be metered"),
    ],
)
def test_103_5_3_the_parties_hold_a_source_and_a_sink_of_which_one_is_metered(load, parties, cause):
    with pytest.raises(Refusal, match=cause):
        load("nsis", f"{NSI_HEADER}\nDeal,{parties},5,,{SPAN}\n")


def test_percentages_of_one_source_past_100_draw_a_warning(load):
    outcome = load("nsis", f"{NSI_HEADER}\nA,GENCO,GEN1,RETAIL,LOAD1,,60,{SPAN}\nB,GENCO,GEN1,TRADER,TRD+,,50,{SPAN}\n")
    assert outcome.warnings == ["Instructions take up to 110.00% of GENCO/GEN1."]

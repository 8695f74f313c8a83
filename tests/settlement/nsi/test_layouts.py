from datetime import UTC, datetime
from decimal import Decimal

import pytest

from iso_core.intervals import hour_of
from settlement.nsi.layouts import InstructionRow, read_instructions
from tests.iso_core.files.saving import read, refusal

HEADER = "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he\n"


def deal(mwh="5", percent="", start="1", end="2*", buyer="p2"):
    return f"Deal,p1,g1,{buyer},l1,{mwh},{percent},2021-11-07,{start},2021-11-07,{end}\n"


def test_both_end_hours_are_included():
    midnight = hour_of(datetime(2021, 11, 7, 6, tzinfo=UTC))
    assert read(read_instructions, HEADER + deal(mwh="0") + deal("", "15.04%", end="1", buyer="p3")) == [
        InstructionRow(2, "Deal", "P1", "G1", "P2", "L1", Decimal(0), None, range(midnight, midnight + 3)),
        InstructionRow(3, "Deal", "P1", "G1", "P3", "L1", None, Decimal("15.04"), range(midnight, midnight + 1)),
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (deal("5", "5"), "this has both"),
        (deal("", ""), "this has neither"),
        (deal("-1"), "at least 0"),
        (deal("1000000"), "at most 999,999.9999"),
        (deal("", "0"), "at least 0.0001"),
        (deal("", "100.0001"), "at most 100"),
        (deal(start="2*", end="2"), "is before the start"),
        (deal() + deal("6"), "row 2 already has an instruction of this name"),
    ],
)
def test_an_unsound_instruction_is_refused(rows, cause):
    assert cause in refusal(read_instructions, HEADER + rows)

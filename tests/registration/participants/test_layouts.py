from datetime import date

import pytest

from registration.participants.layouts import AssetRow, read_asset_list
from tests.iso_core.files.saving import SHARED_DATA, needs_real_data, read, refusal

HEADER = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID"


def holdings(*rows):
    """Rows of asset type, participant, kind, start and end, all for the asset G1."""
    lines = ["Plant,G1,{},Active,Owner,{},{},{},{}".format(*row.split(",")) for row in rows]
    return "\n".join([f"{HEADER},Kind,Start Date,End Date", *lines])


def test_the_aesos_six_columns_give_an_open_ended_holding():
    assert read(read_asset_list, f'{HEADER}\n"Bow\nRiver",fwd+,Source,Retired,"Bow, Ltd.",9496\n') == [
        AssetRow(2, "FWD+", "Bow River", "source", "retired", "9496", "Bow, Ltd.", "", None, None, None)
    ]


def test_optional_columns_give_kind_dates_and_tax_status():
    text = f"{HEADER},Kind,Start Date,End Date,GST Exempt\nA,A1,Sink,Active,B,P1,Storage,01/02/2021,28/02/2021,Yes"
    (row,) = read(read_asset_list, text)
    assert (row.kind, row.gst_exempt) == ("storage", True)
    assert (row.start_date, row.end_date) == (date(2021, 2, 1), date(2021, 2, 28))


def test_an_asset_may_have_two_holders_and_return_to_an_earlier_one():
    text = holdings("Source,P1,,,2021-01-31", "Source,P2,generator,,", "Source,P1,generator,2021-02-01,")
    assert len(read(read_asset_list, text)) == 3


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["Both,P1,,,"], "one of source, sink"),
        (["Sink,P1,generator,,"], "an asset of this kind is a source"),
        (["Source,P1,export,,"], "an asset of this kind is a sink"),
        (["Source,P1,,,", "Sink,P2,,,"], "row 2 has G1 as a source"),
        (["Source,P1,import,,", "Source,P2,generator,,"], "row 2 gives G1 the kind import"),
        (["Source,P1,,2021-02-02,2021-02-01"], "before the start date"),
        (["Source,P1,,,2021-02-01", "Source,p1,,2021-02-01,"], "row 2 already has P1 holding G1"),
    ],
)
def test_a_list_that_contradicts_itself_is_refused(rows, cause):
    assert cause in refusal(read_asset_list, holdings(*rows))


@needs_real_data
def test_the_real_asset_list_is_read_whole():
    rows = read(read_asset_list, (SHARED_DATA / "asset-list-2021.csv").read_bytes())
    assert (len(rows), sum(row.asset_code == "NX01" for row in rows)) == (3038, 2)

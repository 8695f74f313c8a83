"""Loads of files that another system or a spreadsheet has written."""

from pathlib import Path

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import Period
from registration.participants.models import Asset
from settlement.ledger.models import Payment
from tests.market import begin_with

SENT = Path(__file__).parents[2] / "examples" / "files-as-sent"
LIST = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID\n"


def assets(*codes):
    return LIST + "".join(f"Gen,{code},Source,Active,Example Power Ltd.,P001\n" for code in codes)


def test_volumes_in_kwh_are_stored_in_mwh(load):
    load("assets", assets("G001"))
    assert load("volumes", SENT / "volumes-in-kwh.csv").added == 1
    assert load("volumes", "asset,date,he,mwh\nG001,2021-02-09,1,45.125\n").unchanged == 1


def test_an_id_that_a_spreadsheet_has_made_a_date_or_a_number_of_is_refused(load):
    with pytest.raises(Refusal, match="column Asset ID, value '02-Sep': a spreadsheet has made a date"):
        load("assets", SENT / "assets-saved-by-excel.csv")
    for code in ("2-SEP", "Mar-01", "02-sept.", "2021-09-02", "2021-09-02 00:00:00", "9/2/2021", "1.20E+04", "1E+05"):
        with pytest.raises(Refusal, match="a spreadsheet has made"):
            load("assets", assets(code))
    assert load("assets", assets("SEP2", "MAR-01", "12E3", "0042", "9496", "ACC+")).added == 6
    for code, true in (("42", "0042"), ("12000", "12E3")):
        with pytest.raises(Refusal, match=f"this is the ID {true}"):
            load("assets", assets(code))
    assert load("assets", assets("0042", "42")).added == 1


def test_a_stored_id_loads_however_it_looks(load):
    Asset.objects.create(code="02-SEP", name="Gen", direction="source")
    load("assets", assets("02-Sep"))
    assert load("volumes", "asset,date,he,mwh\n02-SEP,2021-02-09,1,1\n").added == 1


def test_a_bank_file_posts_nothing_that_an_undeclared_column_rules_out(load):
    for heading, cell, cause in (
        ("Dr/Cr flag", "DR", "as a credit is positive here"),
        ("Posting status", "Pending", "Remove the row"),
        ("Account currency", "USD", "only CAD"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("receipts", f"reference,date,amount,{heading}\nA,2025-03-25,10,{cell}\n")
    with pytest.raises(Refusal, match="made a date of this reference"):
        load("receipts", "reference,date,amount\n02-Sep,2025-03-25,10\n")
    load("receipts", "reference,date,amount,status\nA,2025-03-25,10,Void\nB,2025-03-25,11,Forecast\n")
    assert not Payment.objects.exists()
    load("receipts", "reference,date,Amount (cents)\nC,2025-03-25,1234\n")
    assert str(Payment.objects.get().amount) == "12.34"


def test_money_that_a_bank_file_marks_as_going_out_is_no_receipt(load):
    marks = (("type", "Outgoing wire"), ("In/Out", "Out"), ("direction", "Outgoing"), ("Débit/Crédit", "Débit"))
    for number, (heading, cell) in enumerate(marks):
        load("receipts", f"reference,date,amount,{heading}\nA{number},2025-03-25,1{number},{cell}\n")
    with pytest.raises(Refusal, match="as a credit is positive here"):
        load("receipts", "reference,date,amount,Tran Type\nB,2025-03-25,10,D\n")
    assert not Payment.objects.exists()


def test_a_bank_file_may_spell_out_its_currency_and_keep_its_own_time(load):
    load("receipts", "All times are Eastern\nreference,date,amount,currency\nA,2025-03-25,10,Canadian Dollar\n")
    assert Payment.objects.get().amount == 10


def test_a_data_request_with_a_column_for_each_asset_loads_as_volumes(load):
    load("assets", assets("G001", "G002", "TRD+", "TRD-"))
    request = (
        "Date_Begin_GMT,Date_Begin_Local,G001,G002,TRD+,TRD-,OLD1,ACTUAL_POOL_PRICE,ACTUAL_AIL,EXPORT_BC\n"
        "11/7/2021 7:00,11/7/2021 1:00,1.5,,3,4,,52.2,8950,0\n"
        "11/7/2021 8:00,11/7/2021 1:00,2.5,,5,6,,53.3,8850,0\n"
    )
    outcome = load("volumes", request)
    assert (outcome.added, outcome.unused_columns) == (6, ["ACTUAL_POOL_PRICE", "ACTUAL_AIL", "EXPORT_BC"])
    assert "No reading in 4 cells" in outcome.warnings[0]
    same = ("G001,02,1.5", "G001,02*,2.5", "TRD+,02,3", "TRD+,02*,5", "TRD-,02,4", "TRD-,02*,6")
    assert load("volumes", "asset,he,mwh,date\n" + "".join(f"{row},2021-11-07\n" for row in same)).unchanged == 6
    assert load("volumes", "In kWh\nparticipant,date,he,G001\nP001,2021-11-07,2,1500\n").unchanged == 1
    for old, new, cause in (
        ("4,,", "4,9,", "'OLD1': nobody is registered"),
        ("2.5", "x", "Row 3, column G001, value 'x'"),
        ("G002", "G001", "two columns have this ID"),
        ("TRD+", "02-Sep", "02-SEP"),
        ("8:00", "7:00", "row 2 already has the readings for this hour"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("volumes", request.replace(old, new))
    with pytest.raises(Refusal, match="is not a file of metered volumes"):
        load("volumes", "date,he,SITE,NET\n2021-11-07,1,G001,5\n")


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("billed", "participant,period,asset,code,amount,ccy\nP001,2021-01,G001,trading_charge,1,USD", "only CAD"),
        ("balances", "participant,reference,due_date,amount,status\nP001,A,2021-01-05,1,Paid", "Remove the row"),
        ("balances", "participant,reference,due_date,amount\nP001,2.02112E+17,2021-01-05,1", "lost digits"),
        ("securities", "participant,form,amount,reference,status\nP001,cash,1,A,Released", "Remove the row"),
        (
            "disputes",
            "reference,participant,state,opened_date,basis,claimed,currency\nD,P001,submitted,2021-01-05,Why,1,USD",
            "only CAD",
        ),
        ("credit-limits", "participant,Limit (US$)\nP001,1", "only CAD"),
    ],
)
def test_opening_files_obey_the_same_columns(load, kind, text, cause):
    load("assets", assets("G001"))
    begin_with(Period(2021, 2))
    with pytest.raises(Refusal, match=cause):
        load(kind, f"{text}\n")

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


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("billed", "participant,period,asset,code,amount,ccy\nP001,2021-01,G001,trading_charge,1,USD", "only CAD"),
        ("balances", "participant,reference,due_date,amount,status\nP001,A,2021-01-05,1,Paid", "Remove the row"),
        ("balances", "participant,reference,due_date,amount\nP001,2.02112E+17,2021-01-05,1", "lost digits"),
        ("securities", "participant,form,amount,reference,status\nP001,cash,1,A,Released", "Remove the row"),
        ("credit-limits", "participant,Limit (US$)\nP001,1", "only CAD"),
    ],
)
def test_opening_files_obey_the_same_columns(load, kind, text, cause):
    load("assets", assets("G001"))
    begin_with(Period(2021, 2))
    with pytest.raises(Refusal, match=cause):
        load(kind, f"{text}\n")

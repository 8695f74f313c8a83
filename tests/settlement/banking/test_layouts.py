"""What the rows of a bank's table and the records of its BAI2 file mean, before anything is posted."""

from datetime import date

import pytest

from settlement.banking.layouts import read_bank_file
from tests.iso_core.files.saving import read, refusal, workbook
from tests.settlement.banking.files import bai2, in_bank

DAY = date(2025, 3, 25)
WIRE, FEE = (195, 100_000, "W1", "C1", "RETAIL"), (698, 1500, "F", "", "FEE OF 03/16, 2025")


def statement(content):
    return read(read_bank_file, content)[1][0]


def sheet(headings, *rows):
    return f"date,reference,{headings}\n" + "".join(f"{DAY},{row}\n" for row in rows)


def amounts(content):
    return [each.amount for each in statement(content).movements]


def test_a_sheets_balances_and_totals_are_not_receipts(load, tmp_path):
    rows = [
        ["Reference", "Date", "Description", "Amount"],
        [None, DAY, "Opening balance", 5_000_000],
        ["W1", DAY, "RETAIL", 1000],
        [None, DAY, "Total credits", 1000],
        [None, DAY, "Closing balance", 5_001_000],
    ]
    (tmp_path / "bank.xlsx").write_bytes(workbook(rows))
    outcome = load("receipts", tmp_path / "bank.xlsx")
    assert outcome.warnings[0].startswith("Left out as a balance or a total: row 2, row 4")
    assert in_bank() == 1000


@pytest.mark.parametrize(
    "row",
    [
        "2025-03-25,,,BALANCE B/F,,,9",
        "2025-03-25,NONREF,,Balance brought forward,,,",
        "2025-03-25,Closing Ledger Balance:,,,,,9",
        "2025-03-25,,Opening balance,,,,9",
        "2025-03-25,,,,Ending balance as of 2025-03-25,,9",
        "2025-03-25,,,Total deposits (3),,,9",
        "Totals,,,,,4,9",
    ],
)
def test_a_balance_or_total_is_left_out_wherever_its_label_is(row):
    found = statement(sheet("payer,memo,details,debit,credit", "W1,,,,,10") + row)
    assert [each.amount for each in found.movements] == [10]
    assert "row 3" in found.warnings[0]


def test_a_day_with_only_balances_has_no_movements():
    assert amounts(sheet("memo,amount", ",Opening balance,5", ",Closing balance,5")) == []


def test_a_payment_that_only_speaks_of_a_balance_is_kept():
    rows = (
        "A,RETAIL,Closing balance,1",
        "B,,Balance,2",
        ",,Balance of LS-000001,3",
        ",Total Example Ltd,,4",
        "C,Total,,5",
    )
    assert amounts(sheet("payer,memo,amount", *rows)) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("row", ["CF123,,1", "FWD-1,,1", "TOTAL-7,,1", ",Balance 000123,1", ",Forward,1"])
def test_a_reference_or_memo_that_is_only_like_a_label_is_kept(row):
    assert amounts(sheet("memo,amount", row)) == [1]


def test_a_balance_with_a_reference_and_no_payer_is_refused():
    assert "Row 2, column memo" in refusal(read_bank_file, sheet("memo,amount", "0001,Opening balance,5"))


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("memo,debit,credit", ["A,Charge,5000,", "B,Charge reversed,-5000,"], [-5000, 5000]),
        ("memo,debit,credit", ["A,Charge,-50,", "B,Charge reversed,20,"], [-50, 20]),
        ("memo,debit,credit", ["A,,1,", "B,,2,", "C,,(3),"], [-1, -2, 3]),
        ("memo,debit,credit", ["A,,-1,", "B,Returned cheque,-2,"], [-1, -2]),
        ("memo,amount,DR/CR", ["A,Charge,50,DR", "B,Charge reversed,-20,DR"], [-50, 20]),
    ],
)
def test_a_debit_with_the_opposite_sign_to_the_others_is_a_reversal(headings, rows, expected):
    found = statement(sheet(headings, *rows)).movements
    assert [(each.amount, each.is_reversal) for each in found] == [(each, each > 0) for each in expected]


@pytest.mark.parametrize("rows", [["A,,-1,", "B,,2,"], ["A,Charge reversed,-1,"]])
def test_a_negative_debit_that_could_go_either_way_is_refused(rows):
    assert "Row 2, column debit, value '-1'" in refusal(read_bank_file, sheet("memo,debit,credit", *rows))


@pytest.mark.parametrize("kind", ["Fee rebate", "FEE REFUND", "Fee waived", "Fee credit"])
def test_a_fee_that_is_given_back_is_the_banks_own_credit(kind):
    fee, rebate = statement(sheet("type,amount", "A,Fee,15", f"B,{kind},10")).movements
    assert (fee.amount, rebate.amount, rebate.is_the_banks) == (-15, 10, True)


@pytest.mark.parametrize(
    ("whole", "short"),
    [
        ("015,98500,,/", "015,98500/"),
        ("015,98500,,/", "015,98500,/"),
        ("015,98500,,/", "015,98500,,,100/"),
        ("015,98500,,/", "015,98500,,V,250325/"),
        ("015,98500,,/", "015,98500,,S/"),
        ("010,0,,,", "010,0,,S,,,,"),
        (",CAD,2/", ",CAD/"),
        ("100000,Z,", "100000,S,,,,"),
        ("100000,Z,", "100000,S,100000,,,"),
        ("100000,Z,", "100000,D,1,0,,"),
    ],
)
def test_a_bai2_record_may_end_early_or_leave_its_availability_blank(whole, short):
    file = bai2(WIRE, FEE)
    assert whole in file
    found = statement(file.replace(whole, short))
    assert ([each.amount for each in found.movements], found.closing.amount) == ([1000, -15], 985)
    assert found == statement(file)


@pytest.mark.parametrize("split", ["010,0/\n88,015,", "010,0,,/\n88,015,", "010,0,,,/\n88,015,", "010,0,,,015/\n88,"])
def test_a_bai2_account_record_may_be_continued_at_any_field(split):
    file = bai2(WIRE).replace("010,0,,,015,", split)
    file = file.replace(",3/", ",4/").replace(",1,5/", ",1,6/").replace(",1,7/", ",1,8/")
    assert statement(file) == statement(bai2(WIRE))


@pytest.mark.parametrize("record", ["{}", "{} ", "{:80}"])
@pytest.mark.parametrize("end", ["", "/"])
def test_a_bai2_file_needs_no_line_breaks(record, end):
    lines = [line if line.endswith("/") else line + end for line in bai2(WIRE, FEE).splitlines()]
    assert statement("".join(map(record.format, lines))) == statement(bai2(WIRE, FEE))

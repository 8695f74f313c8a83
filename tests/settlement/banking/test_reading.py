"""A bank file means what it says, in every format."""

from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook

from iso_core.errors import Refusal
from settlement.banking.models import BankBalance, BankFile, BankLine
from settlement.banking.rules import is_account
from settlement.ledger.models import Payment
from tests.settlement.banking.files import bai2, camt, cleared, detail, entry, in_bank, statuses, table
from tests.settlement.ledger.books import outstanding, owe

SENT = Path(__file__).parents[2] / "examples" / "bank"


def amounts():
    return list(BankLine.objects.order_by("id").values_list("amount", flat=True))


def as_sent(name):
    """Return a sample with the small market's IDs and statement numbers."""
    return (SENT / name).read_text().replace("P003", "TRADER").replace("FS-", "LS-")


def test_a_receipt_with_a_time_is_received_on_its_day(load):
    load("receipts", SENT / "bank-with-times.csv", table("B,2021-12-30T02:00:00Z,5,,", "C,12/29/2021 11:59 PM,6,,"))
    assert set(Payment.objects.values_list("date", flat=True)) == {date(2021, 12, 29)}


def test_a_fee_is_left_for_reconciliation_and_the_receipt_posts(load):
    outcome = load("receipts", SENT / "bank-with-a-fee.csv")
    assert (in_bank(), statuses()) == (150_000, ["receipt", "waiting"])
    assert "A2, a debit of $15.00 on 2021-12-29, is left for reconciliation" in outcome.warnings[-1]


def test_a_row_marked_as_a_debit_is_no_receipt(load):
    load("receipts", SENT / "bank-debit-row.csv")
    assert (Payment.objects.count(), amounts()) == (0, [Decimal("-316.58")])


def test_a_memo_does_not_override_the_payer_or_match_inside_longer_text(people, load):
    owe(people.retail, 2, "211.05"), owe(people.trader, 3, "211.05")
    load("receipts", as_sent("bank-memo-against-payer.csv"))
    assert (Payment.objects.get(reference="W1").organisation, outstanding()) == (None, [Decimal("211.05"), 0])


@pytest.mark.parametrize("padding", ["", "x" * 300 + " "])
def test_one_wire_is_split_between_the_statements_that_its_whole_memo_names(people, load, padding):
    owe(people.retail, 2, "105.53"), owe(people.trader, 3, "211.05")
    load("receipts", as_sent("bank-one-wire-two-statements.csv").replace("LS-000002", f"{padding}LS-000002"))
    assert outstanding() == [0, 0]


@pytest.mark.parametrize(
    ("headings", "credit", "debit"),
    [
        ("amount", "10", "(4.00)"),
        ("amount", "10", "4-"),
        ("amount,currency", "10,cad.", "-4,ＣＡＤ"),
        ("amount,DR/CR", "10,CR", "-4,Debit"),
        ("amount,Type", "10,Wire", "4,Wire debit"),
        ("Debit,Credit", ",10", "4,"),
        ("Amount,Withdrawals,Deposits", "10,0.00,10", "4,-4,-"),
    ],
)
def test_a_debit_is_a_debit_however_it_is_shown(load, headings, credit, debit):
    load("receipts", f"reference,date,{headings}\nA,2025-03-25,{credit}\nB,2025-03-25,{debit}\n")
    assert (amounts(), in_bank()) == ([10, -4], 10)


@pytest.mark.parametrize("version", [f"{number:02}" for number in (2, 4, 8, 12)])
def test_a_camt_statement_posts_each_detail_of_a_batch_and_nothing_pending(people, load, version):
    owe(people.retail, 1, 100), owe(people.trader, 2, 30)
    batch = entry(90, "B1", detail(60, payer="Example Retail Inc"), detail(30, memo="LS-000002"))
    file = camt(batch, entry(500, "P", status="PDNG"), opening=7, version=version)
    assert "Pending at the bank" in load("receipts", file).warnings[0]
    assert (outstanding(), in_bank()) == ([40, 0], 90)
    assert list(BankBalance.objects.order_by("date").values_list("date__day", "amount")) == [(24, 7), (25, 97)]
    assert not load("receipts", file).changes_something


def test_a_batch_whose_details_do_not_add_up_is_posted_as_the_bank_booked_it(load):
    load("receipts", camt(entry(85, "B1", detail(60), detail(30))))
    assert amounts() == [85]


def test_a_bai2_statement_is_in_cents_and_its_codes_give_the_side(people, load):
    owe(people.retail, 1, 200)
    file = bai2((195, 12345, "W1", "", "FOR LS-000001, THANKS"), (698, 1500, "F", "", "FEE"), (354, 7, "I", "", ""))
    load("receipts", file, file)
    assert (outstanding(), statuses()) == ([Decimal("76.55")], ["receipt", "waiting", "waiting"])
    assert amounts() == [Decimal("123.45"), -15, Decimal("0.07")]


def test_a_pending_row_posts_once_when_it_is_booked(load):
    rows = "reference,date,amount,status\nA,2025-03-25,10,{}\n"
    assert not load("receipts", rows.format("Pending")).changes_something
    load("receipts", rows.format("Posted"))
    assert in_bank() == 10


def test_a_file_that_is_unsound_or_not_the_isos_dollars_is_refused_whole(load, settings):
    settings.ISO_BANK_ACCOUNT = "1234567"
    good, wire = camt(entry(10, "A")), (195, 1000, "A", "", "")
    for file, cause in (
        ("reference,date,amount,currency\nA,2025-03-25,1,CAD\nB,2025-03-25,1,USD\n", "Row 3: its currency is 'USD'"),
        ("Currency: USD\nreference,date,amount\nA,2025-03-25,1\n", "its currency is 'USD'"),
        ("reference,date,amount,account\nA,2025-03-25,1,7654321\n", "7654321 is not the ISO's"),
        ("reference,date,amount,DR/CR\nA,2025-03-25,-1,CR\n", "marks a credit"),
        ("reference,date,amount,DR/CR\nA,2025-03-25,1,Out\n", "must be DR or CR"),
        ("reference,date,debit,credit\nA,2025-03-25,1,2\n", "both a debit and a credit"),
        (table("A,2030-01-01,1,,"), "in the future"),
        (camt(entry(10, "A", currency="USD"), currency="USD"), "is in USD"),
        (camt(entry(10, "A", currency="USD")), "its currency is 'USD'"),
        (camt(entry(10, "A"), account="7654321"), "7654321 is not the ISO's"),
        (camt(entry(10, "A"), closing=11), r"to \$10.00, but the closing balance of 2025-03-25 is \$11.00"),
        (camt(entry("10.001", "A")), "whole cents"),
        (good.replace(">10<", ">ten<"), "not a sound camt.053"),
        (good.replace("03-25</Dt></BookgDt>", "02-30</Dt></BookgDt>"), "not a sound camt.053"),
        (good[:-40], "damaged or incomplete XML"),
        (good.replace("camt.053", "camt.054"), "not a camt.053"),
        (good.replace("\n", '<!DOCTYPE Document [<!ENTITY a "A">]>').replace(">A<", ">&a;<"), "DOCTYPE"),
        (bai2(wire, currency="USD"), "is in USD"),
        (bai2(wire).replace("16,195,1000", "16,195,1001"), "control total"),
        (bai2(wire).replace("16,195", "16,495"), "closing balance"),
        (bai2(wire).rpartition("\n")[0], "not a sound BAI2"),
    ):
        with pytest.raises(Refusal, match=cause):
            load("receipts", file)
    assert not (Payment.objects.exists() or BankFile.objects.exists())


def test_an_account_number_may_be_padded_masked_or_follow_its_branch():
    for given in ("0012345", "12345", "00012345", "****2345", "00999-0012345", "099900999 0012345", "12345.0"):
        assert is_account(given, "0012345", "999", "00999"), given
    for given in ("12346", "912345", "****2346", "00111-0012345"):
        assert not is_account(given, "0012345", "999", "00999"), given


def test_a_bai2_entry_may_leave_off_its_last_fields(load):
    load("receipts", bai2((195, 1000, "W1", "", "")).replace("Z,W1,,", "Z,W1/"))
    assert Payment.objects.values_list("reference", "amount", "memo").get() == ("W1", 10, "")


def test_a_workbook_is_read_with_its_number_and_time_cells(load, tmp_path):
    book = Workbook()
    book.active.append(["Reference", "Posting date", "Debit", "Credit"])
    book.active.append([412345, datetime.fromisoformat("2021-12-29 14:32:05"), None, 1211.05])
    book.active.append([None, date(2021, 12, 29), 15.5, None])
    book.save(tmp_path / "bank.xlsx")
    load("receipts", tmp_path / "bank.xlsx")
    assert (amounts(), cleared("412345")) == ([Decimal("1211.05"), Decimal("-15.50")], date(2021, 12, 29))

"""The same money is never posted twice, and two true payments both post."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from iso_core.files import FileRefused
from settlement.ledger import operations
from settlement.ledger.corrections import return_payment
from settlement.ledger.models import Payment
from tests.conftest import NOW
from tests.settlement.banking.files import bai2, camt, cleared, detail, entry, explain, in_bank, statuses, table
from tests.settlement.banking.test_reading import SENT
from tests.settlement.checks import undone
from tests.settlement.ledger.books import receive

LONG = "202112290000123456"
MANGLED = [
    ("000412345", "412345"),
    ("412345", "412345.0"),
    (LONG, "2.02112E+17"),
    (LONG, "2.0211229000012346e+17"),
    (LONG, "202112290000123000"),
    (LONG, "202112290000123460"),
]


def test_a_file_saved_again_by_excel_is_refused_naming_the_mangled_references(load):
    load("receipts", SENT / "bank.csv")
    with pytest.raises(Refusal, match=r"(?s)'412345': this is 000412345.*'2.02112E\+17': this is 2021"):
        load("receipts", SENT / "bank-saved-by-excel.csv")
    assert in_bank() == 248_000


@pytest.mark.parametrize("is_released", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_a_mangled_reference_is_not_posted_beside_its_true_one_in_either_order(people, load, order, is_released):
    for pair in MANGLED:
        with undone():
            first, second = pair[::order]
            if is_released:
                receive(people, first, 10)
            for reference in (second,) if is_released else (first, second):
                with suppress(FileRefused):
                    load("receipts", table(f"{reference},2025-03-25,10,RETAIL,"))
            assert in_bank() == 10, pair


def test_overlapping_files_and_formats_post_each_receipt_once(load):
    load("receipts", table("A,2025-03-25,10,,"), table("A,2025-03-25,10,,", "B,2025-03-25,10,,"))
    load("receipts", camt(entry(10, "A"), entry(10, "B"), entry(10, "C")))
    load("receipts", bai2(*((195, 1000, each, "", "") for each in "ABC")))
    assert (in_bank(), statuses().count("waiting")) == (30, 0)


@pytest.mark.parametrize("order", [1, -1])
def test_a_batch_is_posted_once_whether_a_format_gives_its_total_or_its_details(load, order):
    files = [camt(entry(60, "B1", detail(30), detail(30))), bai2((165, 6000, "B1", "", ""))]
    load("receipts", *files[::order], *files)
    assert (in_bank(), statuses().count("waiting")) == (60, 0)


@pytest.mark.parametrize("reference", ["", "NONREF", "NOTPROVIDED"])
def test_two_equal_payments_with_no_reference_both_post_and_only_once(load, reference):
    for file in (camt(entry(10, reference), entry(10, reference)), table(*[f"{reference},2025-03-25,7,,"] * 2)):
        load("receipts", file)
        assert not load("receipts", file).changes_something
    assert in_bank() == 34


def test_a_later_file_of_the_same_day_adds_only_what_is_new(load):
    row = ",2025-03-25,10,RETAIL,"
    load("receipts", table(row), table(row, row))
    assert in_bank() == 20


def test_a_person_decides_whether_a_line_under_another_reference_is_the_same_money(people, load):
    load("receipts", table("WEB1,2025-03-25,10,RETAIL,"), camt(entry(10, "X9"), entry(10, "X8", payer="TRADER")))
    assert (in_bank(), statuses()) == (20, ["receipt", "waiting", "receipt"])


def test_a_receipt_entered_by_hand_is_confirmed_by_its_reference_or_by_a_person(people, load):
    receive(people, "A", 10), receive(people, "Phoned in", 20)
    load("receipts", table("A,2025-03-25,10,,", "B,2025-03-26,20,RETAIL,"))
    assert (in_bank(), statuses(), cleared("A")) == (30, ["confirmed", "waiting"], date(2025, 3, 25))
    explain(people, "payment", "Phoned in")
    assert (in_bank(), cleared("Phoned in")) == (30, date(2025, 3, 26))


@pytest.mark.parametrize(("memo", "status"), [("DRAW ON SEC-000001", "confirmed"), ("LC PROCEEDS", "waiting")])
def test_the_wire_for_realised_security_is_not_a_second_receipt(people, load, memo, status):
    terms = {"organisation": people.retail.organisation, "kind": Payment.Kind.REALISED, "amount": Decimal(500)}
    operations.receive(people.settlement, NOW, reference="SEC-000001/3", day=date(2025, 3, 10), **terms)
    load("receipts", table(f"W77,2025-03-25,500,Example Bank,{memo}"))
    assert (in_bank(), statuses()) == (500, [status])


@pytest.mark.parametrize(("second_opening", "total"), [(10, 20), (0, 10)])
def test_a_files_second_statement_of_a_day_is_new_money_only_if_it_follows_on(load, second_opening, total):
    second = camt(entry(10), opening=second_opening).partition("<Stmt>")[2].partition("</Stmt>")[0]
    file = camt(entry(10)).replace("</Stmt>", f"</Stmt><Stmt>{second}</Stmt>")
    load("receipts", file)
    assert (load("receipts", file).changes_something, in_bank()) == (False, total)


CAME, BOUNCED = entry(10, "CHQ-7", payer="RETAIL"), entry(-10, "CHQ-7", reversal=True, day="2025-03-26")
AGAIN = "CHQ-7,2025-03-28,10,RETAIL,"


@pytest.mark.parametrize(
    "files",
    [
        [camt(CAME, BOUNCED, day="2025-03-26"), table(AGAIN)],
        [camt(CAME), table("D1,2025-03-26,-10,,", AGAIN)],
        [table("CHQ-7,2025-03-25,10,RETAIL,", "D1,2025-03-26,-10,,Returned CHQ-7"), table(AGAIN)],
    ],
)
def test_a_cheque_that_bounces_and_is_presented_again_waits_for_a_person(people, load, files):
    load("receipts", *files)
    assert statuses()[2] == "waiting"
    assert not load("receipts", files[-1]).changes_something


def test_a_cheque_presented_again_does_not_confirm_the_one_whose_return_was_entered_by_hand(people, load):
    first = receive(people, "CHQ-7", 10)
    return_payment(actor=people.settlement, now=NOW, payment=first, day=date(2025, 3, 26), reason="NSF")
    load("receipts", table(AGAIN))
    assert (statuses(), cleared("CHQ-7")) == (["waiting"], None)


def test_two_formats_may_date_one_credit_differently(load):
    outcome = load("receipts", camt(CAME), table(AGAIN))
    assert (outcome.unchanged, outcome.changes_something, in_bank()) == (1, False, 10)

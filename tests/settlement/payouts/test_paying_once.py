"""The ISO owes GENCO $900,000 and TRADER $100,000. Whatever the bank does, it pays each once (103.4(20)(4))."""

from datetime import date

import pytest
from django.urls import reverse

from settlement.banking.operations import explain_line, reopen_line
from settlement.banking.views import candidates
from settlement.books.closing import checklist
from settlement.books.proofs import ledger_faults, payment_run_faults
from settlement.ledger.corrections import record_return, record_void
from settlement.ledger.models import OpenItem
from settlement.payouts import approving
from settlement.payouts.queries import payouts_of
from tests.conftest import on
from tests.settlement.banking.files import last_line, table
from tests.settlement.books.scenes import APRIL
from tests.settlement.checks import refused
from tests.settlement.defaults.scenes import account, seconded
from tests.settlement.payouts.scenes import DAY, approved_details, owe, paid_run, prepare

MONDAY, LATER = on("2025-03-31"), on("2025-04-01")
RUN, GENCOS, TRADERS = "PAY-000001", "PAY-000001-0001", "PAY-000001-0002"


@pytest.fixture
def sent(people):
    approved_details(people, people.genco), approved_details(people, people.trader, account="1112223")
    owe(people.genco, 1, -900_000), owe(people.trader, 2, -100_000)
    run = paid_run(people)
    approving.download_file(actor=people.settlement, now=DAY, run=run)
    return run


def both(people, now=LATER):
    return {"actor": seconded(people, people.settlement), "now": now}


def cancel(people, run, *references):
    for each in references:
        approving.cancel_payment(**both(people, DAY), payout=run.payouts.get(reference=each), reason="Stop it")


def explain(people, meaning, *references):
    explain_line(**both(people), row=last_line(), meaning=meaning, references="\n".join(references))


def still_open():
    assert [*ledger_faults(), *payment_run_faults()] == []
    return dict(OpenItem.objects.exclude(outstanding=0).values_list("reference", "outstanding"))


@pytest.mark.parametrize(
    ("line", "reference"),
    [
        (f"{GENCOS},2025-03-28,-900000,,", GENCOS),
        ("B1,2025-03-28,-900000,,", GENCOS),
        ("B1,2025-03-28,-1000000,,", RUN),
    ],
)
def test_a_cancelled_payment_that_the_bank_made_anyway_is_not_made_again(people, load, sent, line, reference):
    cancel(people, sent, GENCOS)
    second = paid_run(people, MONDAY)
    load("receipts", table(line))
    with refused("conflict", "may have paid it already"):
        approving.download_file(actor=people.settlement, now=MONDAY, run=second)
    assert ("cancelled", reference) in [(each.meaning, each.reference) for each in candidates(last_line())]
    explain(people, "cancelled", reference)
    with refused("conflict", r"was paid \$900,000.00 in error"):
        approving.download_file(actor=people.settlement, now=LATER, run=second)
    approving.void_run(**both(people), run=second, reason="It has been paid")
    assert (prepare(people, LATER).total, still_open()) == (0, {})
    reopen_line(**both(people), row=last_line(), reason="It was something else")
    assert still_open() == {"FS-000001": -900_000}


def test_a_file_waits_for_a_second_debit_of_its_payee_s_payment_and_not_for_another_s(people, load, sent):
    load("receipts", table("B1,2025-03-28,-1000000,,"))
    owe(people.genco, 3, -50)
    second = paid_run(people, MONDAY)
    load("receipts", table(f"{TRADERS},2025-03-31,-100000,,"))
    approving.check_sendable(second, MONDAY)
    load("receipts", table(f"{GENCOS},2025-03-31,-900000,,"))
    with refused("conflict", "may have paid it already"):
        approving.check_sendable(second, MONDAY)


@pytest.mark.parametrize(
    ("meaning", "line"),
    [("return_with_fee", f"{GENCOS},2025-04-01,899985,,"), ("return", "B3,2025-04-01,900000,,RETURN")],
)
def test_a_payment_made_twice_and_returned_once_leaves_nothing_owed(people, load, sent, meaning, line):
    load("receipts", table("B1,2025-03-28,-1000000,,"))
    load("receipts", table("B2,2025-03-31,-900000,,"))
    explain(people, "paid_twice", GENCOS)
    load("receipts", table(line))
    explain(people, meaning, GENCOS)
    assert (still_open(), payouts_of(sent).get(reference=GENCOS).status) == ({}, "confirmed")


def test_a_cancelled_payment_that_was_made_anyway_is_returned_by_its_own_id(people, load, sent):
    cancel(people, sent, GENCOS)
    load("receipts", table("B1,2025-03-28,-900000,,"))
    explain(people, "cancelled", GENCOS)
    load("receipts", table(f"{GENCOS},2025-04-01,900000,,"))
    explain(people, "return", GENCOS)
    assert still_open() == {"FS-000001": -900_000}


@pytest.mark.parametrize("references", [[RUN.lower()], [GENCOS, TRADERS], [RUN, GENCOS, TRADERS]])
@pytest.mark.parametrize("cancelled", [[GENCOS], [GENCOS, TRADERS]])
def test_one_debit_for_a_whole_run_is_explained_though_some_was_cancelled(people, load, sent, cancelled, references):
    cancel(people, sent, *cancelled)
    before = still_open(), account("bank"), [each.status for each in payouts_of(sent)]
    load("receipts", table(f"B1,2025-03-28,-1000000,,{RUN}"))
    for _ in range(2):
        explain(people, "cancelled", *references)
        assert (still_open(), account("bank"), checklist(APRIL).unshown_count) == ({}, -1_000_000, 0)
        reopen_line(**both(people), row=last_line(), reason="A slip")
        assert (still_open(), account("bank"), [each.status for each in payouts_of(sent)]) == before


def test_a_run_with_some_of_its_cancelled_payments_named_leaves_out_the_others(people, load, sent):
    cancel(people, sent, GENCOS)
    load("receipts", table("B1,2025-03-28,-900000,,"))
    for references, code in (([TRADERS], "bad_reference"), ([GENCOS, "X"], "bad_reference"), ([RUN], "bad_amount")):
        with refused(code):
            explain(people, "cancelled", *references)
    cancel(people, sent, TRADERS)
    explain(people, "cancelled", RUN, GENCOS)
    assert still_open() == {"FS-000002": -100_000}
    load("receipts", table("B2,2025-03-31,-100000,,"))
    explain(people, "cancelled", RUN)
    assert still_open() == {}


def test_a_return_recorded_by_hand_on_the_wrong_payment_is_voided(people, load, sent, client):
    load("receipts", table("B1,2025-03-28,-1000000,,"))
    payment = sent.payouts.get(reference=GENCOS).payment
    reversal = record_return(**both(people), payment=payment, day=date(2025, 4, 1), reason="The bank rang")
    client.force_login(people.settlement.user)
    url = reverse("ledger:void", args=[reversal.pk])
    assert url in client.get(reversal.get_absolute_url()).text
    assert f"so {GENCOS} stands again" in client.get(url).text
    record_void(**both(people), payment=reversal, reason="It was another payment")
    assert (account("bank"), still_open(), checklist(APRIL).unshown_count) == (-1_000_000, {}, 0)

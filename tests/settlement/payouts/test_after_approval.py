"""What can still go wrong between a run's approval and the bank, and the way forward from it."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.files import Source
from iso_core.loads.operations import load_files
from iso_core.notices.models import Notice
from settlement.books.proofs import ledger_faults, payment_run_faults
from settlement.ledger.corrections import return_payment
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.offsetting import write_off
from settlement.ledger.operations import withhold
from settlement.ledger.refunds import refund
from settlement.payouts import approving, bank_details, preparing
from settlement.payouts.queries import items_of, payouts_of
from settlement.payouts.queueing import watch_payouts
from settlement.payouts.reviewing import review
from tests.conftest import on
from tests.settlement.banking.files import camt, entry
from tests.settlement.books.scenes import export
from tests.settlement.checks import fresh, refused, told
from tests.settlement.ledger.books import outstanding, receive
from tests.settlement.payouts.scenes import BILLED, DAY, approve, approved_details, owe, prepare, submit

MONDAY, TUESDAY = on("2025-03-24"), on("2025-03-25")  # before the payment date


@pytest.fixture
def details(people):
    """GENCO's account. The ISO owes it $2,800,000 on FS-000001, and owes RETAIL $70 on FS-000002."""
    owe(people.genco, 1, -2_800_000)
    owe(people.retail, 2, -70)
    approved_details(people, people.retail, account="7000002")
    return approved_details(people, people.genco)


@pytest.fixture
def cheque(people, details):
    """GENCO's cheque for the $2,000,000 that it owed on 21 March."""
    owe(people.genco, 3, 2_000_000, date(2025, 3, 21))
    return receive(people, "CHQ-1", 2_000_000, "2025-03-21", "GENCO", now=BILLED)


def approved_ahead(people):
    return approve(people, submit(people, prepare(people, MONDAY, payment_date=DAY.date()), MONDAY), MONDAY)


def comes_back(people, payment, now=TUESDAY):
    return_payment(actor=people.settlement, now=now, payment=payment, day=now.date(), reason="Returned")


def download(people, run):
    return approving.download_file(actor=people.settlement, now=TUESDAY, run=run)


def cancel(people, payout):
    both = replace(people.settlement, seconded_by=people.approver)
    approving.cancel_payment(actor=both, now=TUESDAY, payout=payout, reason="It has become wrong.")


def texts(content, tag):
    return [each.text for each in ElementTree.fromstring(content).iterfind(f".//{{*}}{tag}")]


def to_stop():
    watch_payouts(now=TUESDAY)
    return [each.title for each in Deadline.objects.filter(key="stop_payment", closed_at=None)]


def test_a_file_waits_until_the_payment_to_a_payee_now_overdue_is_cancelled_and_then_pays_the_rest(people, cheque):
    run = approved_ahead(people)
    comes_back(people, cheque)
    with refused("conflict", r"overdue on FS-000003, by \$2,000,000.00. Cancel PAY-000001-0001"):
        download(people, run)
    assert to_stop() == to_stop() == ["Cancel the payment of $2,800,000.00 to Example Generation Ltd. (GENCO)"]
    assert Notice.objects.filter(event="payment_run.payment_wrong").count() == 1
    with refused("needs_second_person"):
        approving.cancel_payment(actor=people.settlement, now=TUESDAY, payout=run.payouts.first(), reason="Overdue")
    cancel(people, run.payouts.first())
    assert (outstanding(), to_stop()) == ([-800_000, 0, 0], [])
    content = download(people, run)
    assert (texts(content, "EndToEndId"), texts(content, "CtrlSum")) == (["PAY-000001-0002"], ["70.00"] * 2)
    assert download(people, run) == content
    assert [each.status for each in payouts_of(run)] == ["cancelled", "sent"]
    again = prepare(people)
    assert (again.total, "sent_before" in str(review(again, DAY).warnings)) == (800_000, False)
    assert [*ledger_faults(), *payment_run_faults()] == []


def test_writing_the_debt_off_does_not_free_the_payment_to_its_debtor(people, cheque):
    run = approved_ahead(people)
    comes_back(people, cheque)
    write_off(people.settlement, TUESDAY, OpenItem.objects.get(reference="FS-000003"), Decimal(2_000_000))
    with refused("conflict", r"\(GENCO\) has a debt that is written off. Cancel PAY-000001-0001"):
        download(people, run)


def test_a_file_does_not_refund_a_receipt_that_has_bounced(people, client):
    approved_details(people, people.retail)
    receipt = receive(people, "CHQ-1", 500_000, "2025-03-21", now=BILLED)
    refund(actor=people.settlement, now=BILLED, payment=receipt, reason="Paid in error")
    run = approved_ahead(people)
    comes_back(people, receipt)
    with refused("conflict", "reclaimed, as RF-000002"):
        download(people, run)
    client.force_login(people.settlement.user)
    assert "The payment file is held back" in client.get(run.get_absolute_url()).text
    cancel(people, run.payouts.get())
    assert (fresh(run).status, outstanding()) == ("cancelled", [0, 0])


def test_a_file_waits_while_the_return_of_its_payee_s_cheque_waits_for_an_approver(people, cheque, tmp_path):
    run, path = approved_ahead(people), tmp_path / "bank.xml"
    bounce = entry(-2_000_000, "CHQ-1", day="2025-03-25", reversal=True)
    path.write_text(camt(bounce, opening=2_000_000, day="2025-03-25", account="1000001"))
    load_files(actor=people.settlement, now=TUESDAY, kind="receipts", sources=[Source(path.name, path)])
    assert fresh(cheque).status == "standing"
    with refused("conflict", "may return CHQ-1, so explain that line first"):
        download(people, run)


def test_a_file_that_has_left_is_never_changed_and_is_not_given_again_once_it_is_wrong(people, cheque):
    download(people, run := approved_ahead(people))
    comes_back(people, cheque)
    with refused("conflict", "cannot change"):
        download(people, run)
    assert to_stop() == ["Ask the bank to stop the payment of $2,800,000.00 to Example Generation Ltd. (GENCO)"]
    cancel(people, run.payouts.first())
    with refused("conflict", "withdrawn"):
        download(people, run)


def test_a_file_that_the_bank_has_acted_on_is_not_given_again_nor_its_payment_cancelled(people, details):
    download(people, run := approved_ahead(people))
    Payment.objects.filter(amount=-70).update(cleared_date=DAY.date())
    with refused("conflict", "could pay twice"):
        download(people, run)
    with refused("conflict", "is confirmed"):
        cancel(people, run.payouts.last())


def test_a_first_file_leaves_out_a_payment_that_the_bank_has_already_made(people, details):
    run = approved_ahead(people)
    Payment.objects.filter(amount=-70).update(cleared_date=DAY.date())
    assert texts(download(people, run), "EndToEndId") == ["PAY-000001-0001"]


def test_a_replaced_account_can_be_stopped_only_while_a_run_has_yet_to_pay_it(people, details):
    run, stop = approved_ahead(people), {"actor": people.genco, "now": TUESDAY, "reason": "It is not ours."}
    unused = approved_details(people, people.genco, TUESDAY, account="5550002")
    assert "PAY-000001-0001 was approved for the former account" in Notice.objects.latest("id").body
    newest = approved_details(people, people.genco, TUESDAY, account="5550003")
    with refused("conflict", "are replaced"):
        bank_details.stop_details(details=unused, **stop)
    bank_details.stop_details(details=details, **stop)
    with refused("conflict", "have been stopped"):
        download(people, run)
    cancel(people, run.payouts.first())
    assert prepare(people).payouts.get().details == newest


def test_103_4_20_4_a_returned_payment_is_paid_again_though_another_part_of_its_item_is_withheld(people, details):
    run, acting = prepare(people), {"actor": people.settlement, "now": DAY}
    preparing.withhold_part(**acting, line=items_of(run).first(), amount=Decimal(100_000), reason="Meter")
    approve(people, submit(people, run))
    comes_back(people, Payment.objects.get(amount=-2_700_000), DAY)
    line = items_of(again := prepare(people)).get()
    assert (again.total, line.held_back, line.note) == (2_700_000, 100_000, "Already withheld: Meter")
    with refused("too_little"):
        preparing.withhold_part(**acting, line=line, amount=Decimal("99999.99"), reason="Less")
    preparing.leave_out(**acting, line=line, reason="Wait")
    assert preparing.put_back(**acting, line=line).amount == 2_700_000
    withhold(**acting, item=line.item, reason="All of it")
    assert OpenItem.objects.get(pk=line.item_id).withheld == 2_800_000
    withhold(**acting, item=line.item, reason="")
    assert preparing.prepare_again(**acting, run=again, payment_date=DAY.date()).total == 2_800_000


def test_a_payee_whose_only_item_is_left_out_is_told_why(people, details):
    run = prepare(people)
    preparing.leave_out(actor=people.settlement, now=DAY, line=items_of(run).first(), reason="Garnishee order")
    approve(people, submit(people, run))
    assert told("payment.held_back") == ["GENCO"]
    body = Notice.objects.get(event="payment.held_back").body
    assert body == "FS-000001: $0.00 of $2,800,000.00. Left out: Garnishee order"


def test_every_balance_agrees_while_an_approved_run_waits_for_its_date(people, details, api, client, time_machine):
    approved_ahead(people)
    for now, owed in ((MONDAY, "-2800000.00"), (DAY, "0.00")):
        time_machine.move_to(now, tick=False)
        staff, genco = api(people.settlement.user), api(people.genco.user)
        client.force_login(people.settlement.user)
        found = [
            staff.get("/api/v1/accounts/GENCO/").json()["balance"],
            staff.get("/api/v1/balances/").json()[0]["balance"],
            genco.get("/api/v1/account/").json()["balance"],
            export("balances")[1].split(",")[1],
        ]
        assert found == [owed] * 4
        pages = ("/ledger/", "/ledger/trial-balance/", "/books/trial-balance/", "/books/ageing/", "/books/balances/")
        if now == MONDAY:
            assert [each for each in pages if "2,800,070.00" not in client.get(each).text] == []
        note = "An approved run pays $2,800,000.00 on a later day."
        assert (note in client.get(f"/ledger/accounts/{people.genco.organisation.reference}/").text) == (now == MONDAY)

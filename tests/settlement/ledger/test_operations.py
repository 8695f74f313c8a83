from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from iso_core.audit.models import AuditEntry
from iso_core.deadlines.operations import open_deadlines
from iso_core.errors import Conflict, Forbidden, Refusal
from settlement.cycle.auditing import audit
from settlement.ledger import operations, queries
from settlement.ledger.models import Journal, OpenItem, Payment, Posting
from tests.conftest import NOW, on
from tests.market import issue, load_month

HEADER = "reference,date,amount,payer,memo\n"
ISSUED = on("2025-03-21")


def outstanding(reference):
    return OpenItem.objects.get(reference=reference).outstanding


def test_postgresql_refuses_a_journal_that_does_not_balance(db):
    with pytest.raises(IntegrityError, match="does not balance"), transaction.atomic():
        Posting.objects.create(journal=Journal.objects.create(date=NOW.date(), posted_at=NOW), account="bank", amount=1)
        connection.check_constraints()


def test_a_bank_file_is_matched_and_posted_once(people, load, api):
    load_month(load)
    issue(now=ISSUED)
    file = (
        f"{HEADER}A,2025-03-25,300000,,Paying fs-000002\nB,2025-03-26,6328.00,RETAIL,\nC,2025-03-26,60000,Who knows,\n"
    )
    load("receipts", file, file)
    assert (outstanding("FS-000002"), Payment.objects.count()) == (50_000, 3)
    with pytest.raises(Refusal, match="already posted"):
        load("receipts", f"{HEADER}A,2025-03-25,1,,\n")
    operations.match_receipt(
        actor=people.settlement,
        now=NOW,
        payment=Payment.objects.get(organisation=None),
        organisation=people.retail.organisation,
    )
    client = api(people.retail.user)
    assert client.get("/api/v1/account/").json() == {"balance": "-10000.00", "open_items": []}
    assert client.get("/api/v1/payments/").json()["results"][0]["allocations"] == [
        {"item": "FS-000002", "amount": "50000.00"}
    ]
    net = {row["account"]: row["debit"] - row["credit"] for row in queries.trial_balance(people.auditor)}
    assert (net["Bank"], net["Fees, charges and interest"], net["GST"], net["Pool clearing"]) == (
        366_328,
        -6720,
        -336,
        0,
    )


def test_103_4_24_a_prepayment_goes_toward_the_next_statement_and_the_rest_ages(people, load):
    load_month(load)
    load("receipts", f"{HEADER}A,2025-03-10,356000,Example Retail Inc.,\n")
    issue(now=ISSUED)
    worst, *_ = queries.ageing(people.auditor, on("2025-04-28").date())  # 31 days late
    assert (worst.to_60_days, worst.balance) == (Decimal(328), Decimal(328))


def test_103_4_20_7_a_withheld_payment_is_left_out_until_it_is_let_go(people, load):
    load_month(load)
    issue(now=ISSUED)
    cashier = {"actor": people.settlement, "now": ISSUED}
    for reason, paid in (("A meter error", 0), ("", 1)):
        operations.withhold(item=OpenItem.objects.get(reference="FS-000001"), reason=reason, **cashier)
        assert operations.pay_out(references=["FS-000001", "FS-000002"], **cashier) == paid
    assert operations.pay_out(references=["FS-000001"], **cashier) == 0
    assert Payment.objects.get().amount == -349_272


def test_a_wrong_match_is_reversed_by_new_rows_and_the_receipt_matched_again(people, load, client, api):
    retail, trader = people.retail.organisation, people.trader.organisation
    for number, owner in enumerate((retail, trader, trader), start=1):
        item = OpenItem(organisation=owner, reference=f"LS-00000{number}", due_date=date(2025, 4, number))
        operations.bill(ISSUED, item, {"revenue": Decimal(100)})
    load("receipts", f"{HEADER}A,2025-03-25,130,,LS-000001")
    payment = Payment.objects.get()
    with pytest.raises(Forbidden):
        operations.reverse_match(actor=people.retail, now=NOW, payment=payment, reason="Not ours")
    client.force_login(people.settlement.user)
    url = f"/ledger/receipts/{payment.pk}/reverse/"
    assert url in client.get(f"/ledger/accounts/{retail.reference}/").text
    client.post(url, {"reason": "A slip in the memo"})
    assert (outstanding("LS-000001"), queries.balance(retail), open_deadlines("LS-000001").count()) == (100, 100, 1)
    assert AuditEntry.objects.get(summary__endswith="A slip in the memo").organisation is None
    with pytest.raises(Conflict):
        operations.reverse_match(actor=people.settlement, now=NOW, payment=payment, reason="Twice")

    match = f"/ledger/unmatched/{payment.pk}/"
    assert "owes nothing on LS-000001" in client.post(match, {"organisation": trader.pk, "pays": "LS-000001"}).text
    client.post(match, {"organisation": trader.pk, "pays": "ls-000003"})
    assert api(people.trader.user).get("/api/v1/payments/").json()["results"][0]["allocations"] == [
        {"item": "LS-000003", "amount": "100.00"},
        {"item": "LS-000002", "amount": "30.00"},
    ]
    assert (queries.balance(trader), audit()) == (70, (0, []))

"""The trial balance, journal, ageing, revenue and GST, for any dates."""

import re
from datetime import timedelta
from decimal import Decimal
from html import unescape
from importlib import import_module

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from iso_core.accounts.models import Organisation
from settlement.books.balances import aged_items, chart_balances
from settlement.books.reports import REPORTS
from settlement.books.revenue import revenue_by_kind, revenue_entries
from settlement.books.tax import FIGURES, gst_account, gst_by_participant
from settlement.cycle.yearly import invoice_load_settlement
from settlement.ledger.balances import age_accounts
from settlement.ledger.corrections import return_payment
from settlement.ledger.models import Account, OpenItem
from settlement.ledger.operations import match_receipt
from settlement.ledger.paying import post_bank_entry
from settlement.ledger.refunds import refund
from settlement.statements.adjustments import add_pending
from tests.conftest import SYSTEM, on
from tests.settlement.books.scenes import IN_APRIL, IN_MARCH, OWED_BY_RETAIL, OWED_TO_GENCO, bill_february, day, pay_fee
from tests.settlement.cycle.test_auditing import behind_the_triggers
from tests.settlement.ledger.books import BILLED, NOW, owe, receive


def balances(as_of):
    return {row.account: row.debit - row.credit for row in chart_balances(day(as_of)) if row.debit or row.credit}


def aged(as_of):
    return [(row.participant, row.reference, row.band, row.outstanding) for row in aged_items(day(as_of))]


def invoice(people, organisation, amount):
    terms = {"year": 2024, "costs": Decimal(amount), "volumes": {organisation: Decimal(1)}, "due_date": NOW.date()}
    invoice_load_settlement(actor=people.settlement, now=BILLED, **terms)


def test_the_trial_balance_counts_what_is_dated_up_to_the_end_of_its_day(people, load):
    bill_february(load)
    receive(people, "A", 1000, "2025-03-25")
    billed = {"participants": OWED_BY_RETAIL - OWED_TO_GENCO, "revenue:trading_charge": -6720, "gst": -336}
    assert balances("2025-03-20") == {}
    assert balances("2025-03-21") == balances("2025-03-24") == billed
    assert balances("2025-03-25") == billed | {"participants": 6056, "bank": 1000}


@pytest.mark.parametrize(
    ("late", "band"),
    [
        (0, "not_due"),
        (1, "to_30_days"),
        (30, "to_30_days"),
        (31, "to_60_days"),
        (60, "to_60_days"),
        (61, "over_60_days"),
    ],
)
def test_a_debt_is_aged_from_its_due_date(people, late, band):
    owe(people.retail, 1, 100)
    assert aged(str(day("2025-03-28") + timedelta(late))) == [("RETAIL", "LS-000001", band, 100)]


def test_the_ageing_is_as_it_stood_and_adds_up_to_the_ledger_on_every_day(people):
    owe(people.retail, 1, 100)
    owe(people.genco, 2, -70)
    receive(people, "Early", 30, "2025-03-18")
    bounced = receive(people, "Bounced", 50, "2025-03-27")
    return_payment(actor=people.settlement, now=NOW, payment=bounced, day=day("2025-04-02"), reason="No funds")
    extra = receive(people, "Too much", 90, "2025-04-04")
    refund(actor=people.settlement, now=NOW, payment=extra, reason="Asked for")
    genco = ("GENCO", "LS-000002", "to_30_days", -70)
    assert aged("2025-03-20") == [("RETAIL", "", "prepaid", -30)]
    assert aged("2025-04-01") == [genco, ("RETAIL", "LS-000001", "to_30_days", 20)]
    assert aged("2025-04-02") == [genco, ("RETAIL", "LS-000001", "to_30_days", 70)]
    assert aged("2025-04-09") == [genco, ("RETAIL", "", "prepaid", -20)]
    assert aged("2025-04-10") == [genco, ("RETAIL", "RF-000001", "not_due", -20)]
    for each in (day("2025-03-17") + timedelta(days) for days in range(26)):
        assert sum(row.balance for row in age_accounts(each)) == balances(str(each)).get("participants", 0)


def test_an_allocation_with_no_date_counts_from_when_its_receipt_reached_the_account(people):
    owe(people.retail, 1, 100)
    receive(people, "Named", 30, "2025-03-25")
    stray = receive(people, "Stray", 70, "2025-03-26", payer="")
    match_receipt(actor=people.settlement, now=NOW, payment=stray, organisation=people.retail.organisation)
    behind_the_triggers(  # as the first release stored them
        "UPDATE ledger_allocation SET date = NULL; UPDATE ledger_journal SET payment_id = NULL; "
        "UPDATE ledger_journal SET date = '2025-04-10' WHERE description = 'Receipt matched'"
    )
    connection.cursor().execute(import_module("settlement.books.migrations.0003_date_stored_matches").FILL)
    assert aged("2025-03-24") == [("RETAIL", "LS-000001", "not_due", 100)]
    assert aged("2025-04-09") == [("RETAIL", "LS-000001", "to_30_days", 70)]
    assert aged("2025-04-10") == []


@pytest.mark.parametrize("has_kinds", [True, False])
def test_revenue_is_divided_by_kind_whether_or_not_it_was_posted_so(people, load, has_kinds):
    for code, amount in {"records_fee": 40, "interest": 7, "late_charge": 2, "adjustment": 1000}.items():
        add_pending(BILLED, people.retail.organisation, code, "X", "", Decimal(amount))
    bill_february(load)
    invoice(people, people.trader.organisation, 200)
    if not has_kinds:
        behind_the_triggers("UPDATE ledger_posting SET subaccount = ''")
    found = {row.kind: row.amount for row in revenue_by_kind(*IN_MARCH)}
    assert found == {"trading_charge": 6720, "fees": 40, "interest": 9, "other": 200}
    assert sum(amount for key, amount in balances("2025-03-31").items() if key.startswith("revenue")) == -6969
    assert [(row.participant, row.amount) for row in revenue_entries(*IN_MARCH, "interest")] == [("RETAIL", 9)]
    assert not any(row.amount for row in revenue_by_kind(*IN_APRIL))


def test_the_gst_report_has_statements_invoices_and_fees_and_agrees_with_the_account(people, load, organisation):
    Organisation.objects.filter(participant__code="RETAIL").update(gst_number="123456789RT0001")
    add_pending(BILLED, people.retail.organisation, "interest", "X", "", Decimal(7))
    bill_february(load)
    invoice(people, people.trader.organisation, 200)
    pay_fee(people, organisation)
    terms = {"reference": "CRA", "day": day("2025-03-31"), "amount": Decimal(-300), "memo": "Remittance"}
    post_bank_entry(SYSTEM, NOW, account=Account.GST, **terms)
    rows = {row.participant: row for row in gst_by_participant(*IN_MARCH)}
    assert {code: [getattr(row, figure) for figure in FIGURES] for code, row in rows.items()} == {
        "GENCO": [3360, 0, 168, 336_000, 0, 16_800],
        "RETAIL": [339_360, 7, 16_968, 0, 0, 0],
        "TRADER": [200, 0, 10, 0, 0, 0],
        organisation.reference: [500, 0, 25, 0, 0, 0],
    }
    assert (rows["RETAIL"].gst_number, sum(row.net for row in rows.values())) == ("123456789RT0001", 371)
    assert (gst_account(*IN_MARCH), gst_account(*IN_APRIL)) == ((0, 371, 300, 71), (71, 0, 0, 71))
    assert gst_by_participant(*IN_APRIL) == []


def test_an_exempt_participant_s_amounts_are_reported_with_no_tax(people, load):
    Organisation.objects.filter(participant__code="GENCO").update(gst_exempt=True)
    bill_february(load)
    genco = gst_by_participant(*IN_MARCH)[0]
    assert [getattr(genco, figure) for figure in FIGURES] == [0, 3360, 0, 0, 336_000, 0]


def test_the_journal_is_filtered_by_dates_account_holder_and_reference(people, load, api):
    bill_february(load)
    receive(people, "A", 1000, "2025-04-02")
    staff = api(people.auditor.user)

    def found(query):
        rows = staff.get(f"/api/v1/journal/?{query}").json()["results"]
        return sorted((row["date"], row["account"], row["participant"], row["amount"]) for row in rows)

    receipt = [("2025-04-02", "bank", None, "1000.00"), ("2025-04-02", "participants", "RETAIL", "-1000.00")]
    assert found("from_date=2025-04-02") == found("reference=A") == receipt
    assert found("to_date=2025-04-01&participant=retail") == [("2025-03-21", "participants", "RETAIL", "356328.00")]
    assert found("account=revenue:trading_charge") == [("2025-03-21", "revenue", None, "-3360.00")] * 2
    assert found("account=revenue") == []
    for query in ("participant=NOBODY", "from_date=soon", "account=cash"):
        assert staff.get(f"/api/v1/journal/?{query}").status_code == 400
    assert api(people.retail.user).get("/api/v1/journal/").status_code == 403


def test_every_report_exports_and_each_of_its_figures_opens_onto_rows(people, load, client, api):
    bill_february(load)
    receive(people, "A", 400_000)
    client.force_login(people.auditor.user)
    staff, member = api(people.auditor.user), api(people.retail.user)
    for report in REPORTS:
        query = "as_of=2025-03-31" if "as_of" in report.form.base_fields else "to_date=2025-03-31"
        rows = staff.get(f"/api/v1/{report.route}/?{query}").json()
        assert len(client.get(f"/books/{report.route}/?{query}&export=csv").text.splitlines()) == len(rows) + 1 > 1
        body = client.get(f"/books/{report.route}/?{query}").text.partition("<tbody>")[2].partition("</tbody>")[0]
        links = {
            to
            for to, text in re.findall(r'href="([^"]+)"[^>]*>([^<]+)<', body)
            if re.search(r"\$[1-9]|^FS|^RETAIL", text)
        }
        assert links
        for link in links - {"/journal/?reference=FS-000003"}:  # TRADER's statement is for nothing
            assert "<tbody>" in client.get(unescape(link)).text, link
        assert member.get(f"/api/v1/{report.route}/").status_code == 403


@pytest.mark.parametrize(
    "query", ["from_date=2025-04-02&to_date=2025-04-01", "to_date=2025-02-30", "to_date=0001-01-01"]
)
def test_dates_that_make_no_sense_are_refused_and_give_no_figures(people, client, api, query):
    assert api(people.auditor.user).get(f"/api/v1/revenue/?{query}").status_code == 400
    client.force_login(people.auditor.user)
    page = client.get(f"/books/revenue/?{query}").text
    assert ("field-error" in page, "<tbody>" in page) == (True, False)


def test_a_report_makes_as_many_queries_for_many_accounts_as_for_one(people):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for report in REPORTS:
                report.rows(*(IN_MARCH[1:] if "as_of" in report.form.base_fields else IN_MARCH))
        return len(made)

    invoice(people, people.retail.organisation, 200)
    for_one = queries()
    volumes = {Organisation.objects.create(name="Namesake Ltd."): Decimal(1) for _ in range(9)}
    terms = {"year": 2023, "costs": Decimal(900), "due_date": NOW.date()}
    invoice_load_settlement(actor=people.settlement, now=on("2025-03-22"), volumes=volumes, **terms)
    assert (queries(), len(age_accounts(IN_MARCH[1]))) == (for_one, OpenItem.objects.count())

"""Balances, general-ledger codes, and the journal under those codes."""

from iso_core.audit.models import AuditEntry
from settlement.books.codes import set_code
from tests.settlement.books.scenes import bill_february, code_every_account, export, hold
from tests.settlement.checks import refused
from tests.settlement.ledger.books import NOW, owe, receive

MARCH = ("journal", "--from", "2025-03-01", "--to", "2025-03-31")


def test_balances_leave_collateral_out_and_give_unmatched_money_a_row_with_no_participant(people):
    owe(people.retail, 1, 1_000_000)
    owe(people.genco, 2, "-70.50")
    hold(people, "D", 500, people.retail.organisation, "SE-000009", "collateral:SE-000009")
    receive(people, "Stray", 9, "2025-04-01", payer="")
    header = "participant,balance,cash_collateral"
    assert export("balances") == [
        header,
        "GENCO,-70.50,0.00",
        "RETAIL,1000000.00,500.00",
        "TRADER,0.00,0.00",
        ",-9.00,0.00",
    ]
    assert export("balances", "--as-of", "2025-03-24")[2:] == ["RETAIL,1000000.00,0.00", "TRADER,0.00,0.00"]


def test_the_journal_is_exported_under_its_codes_in_detail_or_summed(people, load, api):
    bill_february(load)
    receive(people, "=A", 1000, "2025-03-31")
    receive(people, "B", 5, "2025-04-01")
    code_every_account()
    assert export(*MARCH, "--summed") == [
        "gl_code,debit,credit,net",
        "BANK,1000.00,0.00,1000.00",
        "GST,16632.00,16968.00,-336.00",
        "PARTICIPANTS,356328.00,350272.00,6056.00",
        "POOL,336000.00,336000.00,0.00",
        "REVENUE,0.00,6720.00,-6720.00",
    ]
    detail = export(*MARCH)
    assert [row.split(",", 2)[2] for row in detail[-2:]] == [
        "'=A,Receipt,BANK,bank,,1000.00,0.00",
        "'=A,Receipt,PARTICIPANTS,participants,RETAIL,0.00,1000.00",
    ]
    assert api(people.auditor.user).get("/api/v1/journal-export/?to_date=2025-03-31").text.splitlines() == detail


def test_the_export_is_refused_and_names_each_account_that_it_needs_and_that_has_no_code(people, client):
    owe(people.retail, 1, 100)
    set_code(actor=people.settlement, now=NOW, account="participants", code="1200")
    for layout in ([], ["--summed"]):
        with refused("missing_code", r"(?s)general-ledger codes.*Pool clearing \(pool\)$"):
            export(*MARCH, *layout)
    with refused("bad_span", "before the first"):
        export("journal", "--from", "2025-04-01", "--to", "2025-03-31")
    client.force_login(people.auditor.user)
    assert "Pool clearing (pool)" in client.get("/books/ledger-codes/?to_date=2025-03-31&layout=detail").text


def test_a_code_is_set_changed_and_taken_away_on_the_record(people, api):
    staff = api(people.settlement.user)
    for code in ("4100", "4100", "4110", ""):
        answer = staff.post("/api/v1/ledger-codes/", {"account": "revenue:fees", "code": code})
        assert answer.json() in staff.get("/api/v1/ledger-codes/").json()
    changes = AuditEntry.objects.filter(action="books.code_set").order_by("id").values_list("changes", flat=True)
    assert [each["code"] for each in changes] == [["", "4100"], ["4100", "4110"], ["4110", ""]]
    with refused("bad_code"):
        set_code(actor=people.settlement, now=NOW, account="bank", code="=1+1")
    with refused("unknown_account"):
        set_code(actor=people.settlement, now=NOW, account="cash", code="1")

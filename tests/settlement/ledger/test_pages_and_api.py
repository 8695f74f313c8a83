"""Correcting receipts through pages and the API, and what each reader sees of it."""

from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve
from settlement.ledger import corrections, offsetting, operations, queries, refunds
from settlement.ledger.models import Payment
from tests.settlement.checks import audited, fresh, refused
from tests.settlement.ledger.books import NOW, outstanding, owe, receive

WHY = {"reason": "Told by phone"}


@pytest.fixture
def cashier(people, client, time_machine):
    time_machine.move_to(NOW)
    client.force_login(people.settlement.user)
    return client


def act(people, operation, payment, **terms):
    return operation(actor=people.settlement, now=NOW, payment=payment, **WHY, **terms)


def test_a_payment_s_page_offers_only_what_applies_and_only_to_settlement_staff(people, cashier):
    def offered(payment):
        return [label for label, _ in cashier.get(payment.get_absolute_url()).context["offered"]]

    owe(people.retail, 1, 100)
    operations.pay_out(actor=people.settlement, now=NOW, references=[owe(people.genco, 2, -5).reference])
    stray, ample, voided = receive(people, "A", 5, payer=""), receive(people, "B", 150), receive(people, "C", 1)
    Payment.objects.filter(pk=ample.pk).update(cleared_date=NOW.date())
    act(people, corrections.void_payment, voided)
    assert offered(stray) == ["Match", "Split", "Record a return", "Void"]
    assert offered(ample) == ["Move", "Split", "Refund", "Reverse the match", "Record a return"]
    assert offered(Payment.objects.get(kind="payout")) == ["Record a return", "Void"]
    assert offered(voided) == offered(voided.followers.get()) == []
    assert WHY["reason"] in cashier.get(voided.get_absolute_url()).text
    cashier.force_login(people.auditor.user)
    assert offered(ample) == []
    cashier.force_login(people.retail.user)
    assert cashier.get(voided.get_absolute_url()).status_code == 403


def test_a_correction_says_first_what_it_will_do(people, cashier):
    owe(people.retail, 1, 100)
    payment = receive(people, "A", 150)
    act(people, refunds.refund, payment, amount=Decimal(20))
    intro = cashier.get(f"/ledger/receipts/{payment.pk}/return/").context["intro"]
    for words in ("(RETAIL) will again owe $100.00 on LS-000001", "prepayment of $30.00", "refund of $20.00"):
        assert words in intro


@pytest.mark.parametrize(("way", "status"), [("void", "voided"), ("return", "returned")])
def test_undoing_more_than_100_000_on_the_word_of_staff_needs_an_approver(people, cashier, way, status):
    at_limit, over = receive(people, "A", 100_000), receive(people, "B", "100000.01")
    for each in (at_limit, over):
        cashier.post(f"/ledger/receipts/{each.pk}/{way}/", {**WHY, "day": "2025-04-01"})
    assert [fresh(each).status for each in (at_limit, over)] == [status, "standing"]
    assert Proposal.objects.get().title.endswith(": B")
    approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    assert (fresh(over).status, queries.balance(people.retail.organisation)) == (status, 0)


def test_the_split_form_starts_from_the_memo_and_names_each_faulty_box(people, cashier):
    owe(people.retail, 1, 100)
    owe(people.genco, 2, 50)
    wire = receive(people, "W", 160, memo="LS-000001 LS-000002")
    url = f"/ledger/receipts/{wire.pk}/split/"
    assert cashier.get(url).context["form"]["parts"].value() == [
        {"account": "RETAIL", "amount": 100, "pays": "LS-000001"},
        {"account": "GENCO", "amount": 50, "pays": "LS-000002"},
    ]

    def send(accounts, amounts):
        return cashier.post(url, {**WHY, "parts_account": accounts, "parts_amount": amounts})

    faults = send(["Example Retail Inc.", "GENCO"], ["100", "1,5"]).text
    assert "Part 1, account: No account has the ID" in faults and "Part 2, amount:" in faults
    assert "at most $160.00" in send(["RETAIL", "GENCO"], ["100", "60.01"]).text
    assert "is required" in send([""], [""]).text
    assert (send(["RETAIL", "", "GENCO"], ["100", "", "50"]).status_code, outstanding()) == (302, [0, 0])
    assert queries.unmatched_receipts(people.auditor).get().amount == 10
    send(["RETAIL"], ["160"])
    assert outstanding() == [0, 50]
    assert audited("receipt.reversed") == [people.retail.organisation, people.genco.organisation]


def test_a_receipt_that_stays_on_its_account_pays_debts_in_the_order_given_and_keeps_its_refund(people):
    for number in (1, 2):
        owe(people.retail, number, 100, due="2025-04-30")  # an overdue debt would be set off against the refund
    payment, retail = receive(people, "A", 230), people.retail.organisation
    act(people, refunds.refund, payment)
    owe(people.retail, 3, 150, due="2025-04-30")
    act(people, corrections.move_receipt, payment, organisation=retail, pays="LS-000003, LS-000002")
    assert outstanding() == [100, 50, 0, -30]
    with refused("conflict", "already there"):
        act(people, corrections.move_receipt, payment, organisation=retail, pays="ls-000003 ls-000002")


def test_a_participant_sees_no_other_s_memo_no_staff_reason_and_no_receipt_that_was_moved_away(people, cashier, api):
    owe(people.retail, 1, 100)
    owe(people.genco, 2, 50)
    trader = people.trader.organisation
    receive(people, "WIRE", 150, memo="LS-000001 LS-000002 private")
    act(people, corrections.move_receipt, receive(people, "MOVED", 5, memo="private"), organisation=trader)
    slip = receive(people, "SLIP", 6, payer="", memo="LS-000001 private")
    act(people, corrections.move_receipt, slip, organisation=trader)
    act(people, corrections.void_payment, receive(people, "OWN", 7, payer="TRADER", memo="Ours"))
    seen = {}
    for who in (people.retail, people.genco, people.trader):
        cashier.force_login(who.user)
        page = f"/ledger/accounts/{who.organisation.reference}/"
        answer = api(who.user).get("/api/v1/payments/")
        text = cashier.get(page).text + cashier.get(f"{page}?payments-export=csv").getvalue().decode() + answer.text
        assert "private" not in text and WHY["reason"] not in text
        seen[who.organisation] = [
            (each["amount"], each["kind"], each["status"], each["memo"]) for each in answer.json()["results"]
        ]
        assert api(who.user).get("/api/v1/receipts/").status_code == 403
        assert api(who.user).get("/api/v1/search/?q=WIRE").json() == []
    assert list(seen.values()) == [
        [("100.00", "part", "standing", "LS-000001")],
        [("50.00", "part", "standing", "LS-000002")],
        [
            ("-7.00", "receipt", "reversal", "OWN voided"),
            ("7.00", "receipt", "voided", "Ours"),
            ("6.00", "receipt", "standing", ""),
            ("5.00", "receipt", "standing", ""),
        ],
    ]


def test_an_account_says_what_each_row_is(people, cashier):
    retail, debt = people.retail.organisation, owe(people.retail, 1, 100)
    owe(people.retail, 2, -30)
    offsetting.set_off(people.settlement, NOW, retail, overdue_by=NOW.date())
    offsetting.write_off(people.settlement, NOW, debt, Decimal(70))
    act(people, corrections.return_payment, receive(people, "A", 10), day=NOW.date())
    rows = cashier.get(f"/ledger/accounts/{retail.reference}/").context["payments"].table.rows
    assert sorted(row.get_cell("what") for row in rows) == [
        "Receipt, returned",
        "Reversal of a receipt",
        "Set-off, from what the ISO owed",
        "Set-off, paying a debt",
        "Written off ($10.00 taken back)",
    ]


@pytest.mark.parametrize("page", ["", "receipts/", "payment-list/", "journal/"])
def test_a_list_shows_and_finds_ids_exports_them_beside_names_and_asks_nothing_for_each_row(people, cashier, page):
    def add(number, who, code):
        owe(who, number, -5)
        receive(people, f"R{number}", 1, payer=code)
        with CaptureQueriesContext(connection) as asked:
            cashier.get(f"/ledger/{page}")
        return len(asked)

    cashier.get(f"/ledger/{page}")
    assert add(1, people.retail, "RETAIL") == add(2, people.genco, "GENCO")
    found = cashier.get(f"/ledger/{page}?q=genco").text
    assert "Example Generation Ltd. (GENCO)" in found and "(RETAIL)" not in found
    export = cashier.get(f"/ledger/{page}?q=genco&export=csv").getvalue().decode().splitlines()
    assert export[0].endswith("Account ID")
    assert all("Example Generation Ltd.," in row and row.endswith(",GENCO") for row in export[1:]) and export[1:]


def test_the_portal_s_search_opens_a_bank_reference_a_participant_id_or_an_organisation_s_reference(people, cashier):
    payment, applicant = receive(people, "Eft-GENCO-77", 5), Organisation.objects.create(name="Example Newcomer")
    for text, url in (
        ("eft-genco-77", payment.get_absolute_url()),
        ("genco", people.genco.organisation.participant.get_absolute_url()),
        (applicant.reference.lower(), f"/ledger/accounts/{applicant.reference}/"),
    ):
        assert cashier.get("/search/", {"q": text}).url == url


def test_the_payment_list_has_no_way_to_pay(people, cashier):
    item = owe(people.genco, 1, -5)
    assert "Record as paid" not in cashier.get("/ledger/payment-list/").text
    assert "Nothing was paid" in cashier.post("/ledger/payment-list/pay/", {"references": item}, follow=True).text
    assert (outstanding(), Payment.objects.count()) == ([-5], 0)


def test_the_released_pages_lead_to_payment_runs_and_to_the_dated_books(cashier):
    assert cashier.get("/ledger/payment-list/pay/").url == reverse("payouts:prepare")
    for page, further in (
        ("payment_list", "payouts:prepare"),
        ("accounts", "books:ageing"),
        ("trial_balance", "books:trial-balance"),
        ("journal", "books:journal"),
    ):
        assert f'href="{reverse(further)}"' in cashier.get(reverse(f"ledger:{page}")).text.partition("<main")[2]


def test_a_staff_system_takes_a_receipt_from_unmatched_to_refunded_and_back(people, cashier, api):
    owe(people.retail, 1, 100)
    program = api(people.settlement.user)

    def post(path, **body):
        answer = program.post(f"/api/v1/{path}/", body)
        assert answer.status_code < 300, answer.json()
        return answer.json()

    def listed(query):
        return [each["reference"] for each in program.get(f"/api/v1/{query}").json()["results"]]

    wire = post("receipts", reference="W", day="2025-03-25", amount="160", payer="EXAMPLE RET")
    assert (wire["account"], listed("receipts/?unmatched=true")) == (None, ["W"])
    path = f"receipts/{wire['id']}"
    (suggestion,) = program.get(f"/api/v1/{path}/suggestions/").json()
    assert post(f"{path}/match", account=suggestion["account"])["paid"] == [{"item": "LS-000001", "amount": "100.00"}]
    assert program.get(f"/api/v1/{path}/suggestions/").status_code == 409
    parts = [{"account": "RETAIL", "amount": "100"}, {"account": "GENCO", "amount": "60"}]
    split = post(f"{path}/split", parts=parts, **WHY)
    assert ([each["account"] for each in split["parts"]], split["corrections"][0]["reason"]) == (
        ["RETAIL", "GENCO"],
        WHY["reason"],
    )
    assert listed("receipts/?account=genco") == listed("receipts/?left_over=true") == ["W (part 2)"]
    assert (listed("receipts/?cleared=true"), listed("receipts/?cleared=false&status=split")) == ([], ["W"])
    item = post(f"receipts/{split['parts'][1]['id']}/refund", **WHY)
    assert post(f"open-items/{item['id']}/withhold", reason="In doubt")["outstanding"] == "-60.00"
    assert listed("open-items/?withheld=true&account=GENCO") == ["RF-000001"]
    assert post(f"open-items/{item['id']}/cancel-refund", **WHY)["outstanding"] == "0.00"
    balances = {each["account"]: each["balance"] for each in program.get("/api/v1/accounts/").json()["results"]}
    assert balances == {"RETAIL": "0.00", "GENCO": "-60.00"}
    assert post(f"{path}/return", day="2025-04-01", **WHY)["status"] == "returned"
    account = program.get("/api/v1/accounts/retail/").json()
    assert (account["balance"], account["collateral"]) == ("100.00", "0.00")
    statuses = [
        program.get(f"/api/v1/{each}").status_code
        for each in ("accounts/NONE/", "receipts/?account=NONE", "awaited-money/")
    ]
    assert statuses == [404, 400, 200]


def test_a_payment_by_the_iso_that_is_returned_is_owed_again(people, cashier):
    operations.pay_out(actor=people.settlement, now=NOW, references=[owe(people.genco, 1, -5).reference])
    url = f"/ledger/receipts/{Payment.objects.get().pk}/return/"
    assert "The ISO will again owe Example Generation Ltd. (GENCO) $5.00 on LS-000001." in cashier.get(url).text
    assert "on or after 2025-04-10" in cashier.post(url, {**WHY, "day": "2025-04-09"}).text
    cashier.post(url, {**WHY, "day": "2025-04-10"})
    assert (outstanding(), queries.balance(people.genco.organisation)) == ([-5], -5)

from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import watch_deadlines
from iso_core.errors import NeedsSecondPerson, Refusal
from iso_core.notices.models import Notice
from settlement.books.activity import account_activity
from settlement.books.revenue import revenue_entries
from settlement.books.tax import gst_documents
from settlement.defaults import operations as remedies
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.termination import outstanding_amounts
from settlement.ledger.balances import age_accounts
from settlement.ledger.bringing_forward import watch_brought_forward
from settlement.ledger.models import BroughtForward, OpenItem
from settlement.ledger.operations import match_receipt, pay_out
from settlement.opening.balance_changes import enter_balance
from settlement.opening.taking_out import take_out_balance
from settlement.payouts.preparing import prepare_run
from tests.conftest import on
from tests.market import FEBRUARY, billed, issue, load_month, run
from tests.settlement.books.scenes import close, export
from tests.settlement.credit.cash import books
from tests.settlement.defaults.scenes import assert_sound, bill_pending, net, paid, seconded
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive
from tests.settlement.opening.money import BALANCES, EARLY, MARCH

OWED, OWING = "RETAIL,INV 1001,2025-02-28,36500", "GENCO,INV 1002,2025-02-28,-20000.50"
EVER = date(2000, 1, 1), date(2030, 1, 1)


def left():
    """{(participant, old reference): outstanding}"""
    rows = BroughtForward.objects.values_list("item__organisation__participant__code", "reference", "item__outstanding")
    return {(whose, reference): amount for whose, reference, amount in rows}


def tick(day):
    for work in (watch_brought_forward, watch_payments, watch_deadlines):
        work(now=on(day))


def test_a_balance_is_on_its_account_and_in_no_tax_or_revenue(bring, people):
    outcome = bring("balances", BALANCES, OWED, OWING)
    assert dict(outcome.totals)["Net"] == "$16,499.50"
    assert export("balances")[1:] == ["GENCO,-20000.50,0.00", "RETAIL,36500.00,0.00", "TRADER,0.00,0.00"]
    assert books() == {"participants": Decimal("16499.50"), "opening": Decimal("-16499.50")}
    assert gst_documents(*EVER) == revenue_entries(*EVER) == []
    assert age_accounts(date(2025, 3, 31))[0].to_60_days == 36_500
    (entry,) = account_activity(people.retail.organisation, *EVER).account.entries
    assert (entry.description, entry.amount) == ("Brought forward: INV 1001", 36_500)
    assert_sound()


def test_the_first_statement_neither_taxes_a_balance_nor_collides_with_its_reference(bring, people, load):
    bring("balances", BALANCES, "TRADER,FS-000002,2025-04-30,100", "RETAIL,FS-000001,2025-04-30,100")
    load_month(load, MARCH)
    assert (
        billed(issue(MARCH, now=on("2025-04-22")), "RETAIL")["2025-03", "", "gst_on_charges"] == "18760.75"
    )  # on 7,430 MWh at $50.50
    assert OpenItem.objects.get(reference="FS-000002").organisation == people.retail.organisation
    paid(people, 50, "2025-04-23", payer="RETAIL", memo="FS-000002")
    paid(people, 60, "2025-04-23", payer="TRADER", memo="FS-000002")
    assert paid(people, 70, "2025-04-23", payer="", memo="FS-000002").organisation is None
    assert left() == {("TRADER", "FS-000002"): 40, ("RETAIL", "FS-000001"): 100}
    assert_sound()


def test_a_receipt_pays_the_old_reference_that_it_quotes(bring, people):
    rows = ("RETAIL,OLD 1,2025-03-27,100", "RETAIL,Inv 20/7,2025-03-28,100", "GENCO,OLD 1,2025-03-28,100")
    bring("balances", BALANCES, *rows, "GENCO,Feb 2025,2025-03-28,100")
    receive(people, "A", 30, payer="A bank", memo="for INV  20/7, thanks")
    receive(people, "B", 40, payer="GENCO", memo="old 1")
    shared = receive(people, "C", 5, payer="A bank", memo="OLD 1")
    assert shared.organisation is None
    assert receive(people, "D", 5, payer="A bank", memo="OLD 12").organisation is None
    assert receive(people, "E", 5, payer="TRADER", memo="Feb 2025").organisation == people.trader.organisation
    whose = people.retail.organisation
    match_receipt(actor=people.settlement, now=on("2025-04-10"), payment=shared, organisation=whose, pays="inv 20/7")
    assert left() == {
        ("RETAIL", "OLD 1"): 100,
        ("RETAIL", "Inv 20/7"): 65,
        ("GENCO", "OLD 1"): 60,
        ("GENCO", "Feb 2025"): 100,
    }


def test_a_reference_is_not_quoted_by_being_part_of_a_longer_one(bring, people):
    rows = ("GENCO,INV-7,2025-03-27,100", "RETAIL,INV-7-2,2025-03-28,100", "RETAIL,000001,2025-03-27,100")
    bring("balances", BALANCES, *rows)
    statement = owe(people.retail, 1, 100)
    receive(people, "A", 30, memo="INV-7-2")
    receive(people, "B", 40, memo=statement.reference)
    assert left() == {("GENCO", "INV-7"): 100, ("RETAIL", "INV-7-2"): 70, ("RETAIL", "000001"): 100}
    assert OpenItem.objects.get(pk=statement.pk).outstanding == 60


def test_receipts_that_were_loaded_first_pay_what_they_quote(bring, people):
    receive(people, "A", 30, memo="OLD-2")
    receive(people, "B", 40, payer="A bank", memo="OLD-2")
    bring("balances", BALANCES, "RETAIL,OLD-1,2025-03-27,100", "RETAIL,OLD-2,2025-03-28,100", day="2025-04-10")
    assert left() == {("RETAIL", "OLD-1"): 100, ("RETAIL", "OLD-2"): 30}
    assert_sound()


def test_nothing_comes_of_a_balance_until_the_first_period_begins(bring, people):
    bring("balances", BALANCES, "RETAIL,INV 1,2025-01-29,500", "RETAIL,CN 1,2025-01-29,-100", OWING)
    receive(people, "Part", 50, EARLY, now=on(EARLY))
    tick("2025-02-28")
    with pytest.raises(Refusal, match="first period has not begun"):
        prepare_run(actor=people.settlement, now=on("2025-02-28"), payment_date=date(2025, 2, 28))
    assert not (Notice.objects.exists() or Deadline.objects.exists() or PaymentDefault.objects.exists())
    tick("2025-03-03")
    assert PaymentDefault.objects.get().outstanding == 350
    assert not Notice.objects.filter(event="deadline.missed").exists()
    assert Deadline.objects.get(key="pay", closed_at=None, owed_by_iso=True).title.startswith("Pay $20,000.50 to")
    payments = prepare_run(actor=people.settlement, now=on("2025-03-03"), payment_date=date(2025, 3, 3))
    assert payments.payouts.get(account_id="GENCO").items.get().owed == Decimal("20000.50")


@pytest.mark.parametrize(
    ("charged_to", "charges"),
    [("", {("RETAIL", "interest"): 240, ("RETAIL", "late_charge"): 20}), ("2025-02-28", {("RETAIL", "interest"): 50})],
)
def test_interest_runs_from_the_due_date_or_from_where_the_old_system_stopped(bring, people, load, charged_to, charges):
    load("rates", PRIME)
    bring("balances", f"{BALANCES},interest charged to", f"RETAIL,INV 1,2025-02-10,36500,{charged_to}")
    tick("2025-03-03")
    paid(people, 36_500, "2025-03-05")
    assert net() == charges


def test_what_the_iso_owed_on_a_debt_s_due_date_is_set_off_from_that_day(bring, load):
    load("rates", PRIME)
    bring("balances", BALANCES, "RETAIL,INV 1,2025-02-10,36500", "RETAIL,CN 1,2025-02-10,-36500")
    tick("2025-03-03")
    assert (net(), PaymentDefault.objects.count(), set(left().values())) == ({}, 0, {0})
    assert [age_accounts(date(2025, 2, day)) for day in (15, 28)] == [[], []]
    assert_sound()


def test_a_default_names_the_reference_that_its_debtor_knows(bring):
    bring("balances", BALANCES, OWED)
    tick("2025-03-03")
    assert "billed as INV 1001" in PaymentDefault.objects.get().events.get(move="open").text


def test_the_default_charge_goes_by_the_energy_of_the_month_that_fell_due(bring, people, load):
    load("rates", PRIME)
    bring("balances", BALANCES, "RETAIL,INV 1,2025-03-28,36500")
    tick("2025-03-31")
    terms = {"actor": people.credit, "now": on("2025-04-15"), "case": PaymentDefault.objects.get()}
    with pytest.raises(Refusal, match="energy of February 2025"):
        remedies.levy(**terms)
    load_month(load)
    run()
    remedies.levy(**terms)
    assert net(code="default_charge") == {("GENCO", "default_charge"): 36_500}
    with pytest.raises(Refusal, match="shared among participants"):
        bring("balances", BALANCES, "RETAIL,INV 1,2025-03-28,100", day="2025-04-16")


@pytest.mark.parametrize(("amount", "outstanding", "balance"), [(150, 50, 50), (60, 0, -40), (-10, -10, -110)])
def test_a_paid_balance_can_be_corrected(bring, people, amount, outstanding, balance):
    bring("balances", BALANCES, "RETAIL,INV 1,2025-03-28,100")
    receive(people, "W", 100, memo="INV 1")
    assert bring("balances", BALANCES, f"RETAIL,inv 1,2025-03-28,{amount}", day="2025-04-10").replaced == 1
    assert left() == {("RETAIL", "inv 1"): outstanding}
    assert [age_accounts(date(2025, 3, day))[0].balance for day in (1, 31)] == [amount, balance]
    assert_sound()


def test_a_corrected_debt_bears_only_the_right_interest_and_a_mistaken_one_none(bring, people, load):
    load("rates", PRIME)
    bring("balances", BALANCES, "RETAIL,INV 1,2025-02-10,36500")
    tick("2025-03-03")
    bring("balances", BALANCES, "RETAIL,INV 1,2025-02-19,73000", day="2025-03-04")
    assert net() == {("RETAIL", "interest"): 200, ("RETAIL", "late_charge"): 40}
    take_out_balance(actor=people.settlement, now=on("2025-03-05"), row=BroughtForward.objects.get(), reason="Paid.")
    tick("2025-04-02")
    assert (net(), books(), PaymentDefault.objects.get().state) == ({}, {}, "mistaken")
    assert not Deadline.objects.filter(closed_at=None).exists()
    assert_sound()


@pytest.mark.parametrize(
    ("gone", "stays"), [("INV 1", {("RETAIL", "CN 1"): -40}), ("CN 1", {("RETAIL", "INV 1"): 100})]
)
def test_taking_out_either_side_of_a_set_off_undoes_it(bring, load, gone, stays):
    load("rates", PRIME)
    bring("balances", BALANCES, "RETAIL,INV 1,2025-02-28,100", "RETAIL,CN 1,2025-02-28,-40")
    tick("2025-03-03")
    bring("balances", BALANCES, f"RETAIL,{gone},2025-02-28,0", day="2025-03-04")
    assert left() == stays
    assert_sound()


def test_what_has_been_paid_out_or_closed_is_not_corrected(bring, people):
    bring("balances", BALANCES, OWED, OWING)
    pay_out(actor=people.settlement, now=on("2025-03-03"), references=["BF-000002"])
    with pytest.raises(Refusal, match=r"has paid \$20,000.50 of INV 1002"):
        bring("balances", BALANCES, "GENCO,INV 1002,2025-02-28,-5", day="2025-03-04")
    close(people, FEBRUARY)
    with pytest.raises(Refusal, match="February 2025, which are closed"):
        bring("balances", BALANCES, "RETAIL,INV 1001,2025-02-28,5", day="2025-04-11")
    bring("balances", BALANCES, "RETAIL,INV 1001 B,2025-02-28,5", day="2025-04-11")
    assert [export("balances", "--as-of", day)[2] for day in ("2025-02-28", "2025-03-01")] == [
        "RETAIL,36500.00,0.00",
        "RETAIL,36505.00,0.00",
    ]
    assert_sound()


def test_after_the_first_issue_the_same_file_changes_nothing_and_another_is_refused(bring, people, load):
    bring("balances", f"{BALANCES},period", f"{OWED},2025-01-01")
    receive(people, "W", 100)
    load_month(load, MARCH)
    issue(MARCH)
    assert not bring("balances", f"{BALANCES},period", f"{OWED},2025-01").changes_something
    with pytest.raises(Refusal, match="Enter a balance"):
        bring("balances", BALANCES, OWED, OWING)


def enter(people, amount, day, actor=None, **terms):
    terms = {"organisation": people.retail.organisation, "reference": "INV 9", "due_date": date(2025, 3, 28), **terms}
    actor = actor or seconded(people, people.settlement)
    return enter_balance(actor=actor, now=on(day), amount=Decimal(amount), reason="It was missed.", **terms)


def test_a_balance_that_was_missed_comes_in_with_an_approver_and_is_not_taxed_again(bring, people, load):
    bill_pending(load)
    receive(people, "W", 5, payer="A bank", memo="INV 9")
    with pytest.raises(NeedsSecondPerson, match=r"INV 9 of .* is \$105.00 due 2025-03-28"):
        enter(people, 105, "2025-04-23", people.settlement)
    assert not left()
    enter(people, 105, "2025-04-23")
    assert left() == {("RETAIL", "INV 9"): 100}
    assert books() == {"bank": 5, "participants": 100, "opening": -105}
    assert Notice.objects.filter(event="payment.brought_forward").get().organisation == people.retail.organisation
    assert_sound()


def test_an_approver_confirms_a_missed_balance_that_was_proposed_by_api(bring, people, load, api):
    bill_pending(load)
    asked = {
        "organisation": "retail",
        "reference": "CN 9",
        "due_date": "2025-03-28",
        "amount": "-105",
        "reason": "Missed.",
    }
    answer = api(people.settlement.user).post(
        "/api/v1/opening-balances/", {**asked, "period": "2025-01"}, format="json"
    )
    assert (answer.status_code, left()) == (202, {})
    api(people.approver.user).post("/api/v1/proposals/PR-000001/approve/")
    assert left() == {("RETAIL", "CN 9"): -105}


def test_a_wrong_balance_that_is_taken_out_after_its_interest_was_billed_leaves_nothing_owed(bring, people, load):
    load("rates", PRIME)
    enter(people, 36_500, "2025-03-03", people.settlement)
    tick("2025-04-01")
    assert billed(bill_pending(load), "RETAIL")["2025-03", "", "interest"] == "40.00"
    enter(people, 0, "2025-04-23")
    assert (left(), net(), PaymentDefault.objects.get().state) == ({}, {}, "mistaken")
    tick("2025-05-01")  # the statement that carried the charges is now due, so their credit waits no longer
    assert export("balances")[2] == "RETAIL,0.00,0.00"
    assert_sound()


@pytest.mark.parametrize(
    ("amount", "terms", "cause"),
    [
        (100, {}, "already brought forward"),
        (0, {"reference": "INV 8"}, "nothing to take out"),
        (5, {"period": MARCH.shifted(1)}, "begins after the due date"),
    ],
)
def test_an_entered_balance_must_change_something_and_have_dates_that_agree(bring, people, amount, terms, cause):
    enter(people, 100, EARLY)
    with pytest.raises(Refusal, match=cause):
        enter(people, amount, EARLY, **terms)


def test_every_bad_row_is_named_and_nothing_is_stored(bring):
    with pytest.raises(Refusal) as refusal:
        bring("balances", BALANCES, OWED, OWED.lower(), "NOBODY,X,2025-02-28,1", "GENCO,,2025-02-28,1.234")
    assert [line.split(",")[0] for line in refusal.value.details] == ["Row 3", "Row 4", "Row 5", "Row 5"]
    assert not OpenItem.objects.exists()


def test_what_is_owed_leaves_out_months_that_the_old_system_billed(bring, people, load):
    load_month(load)
    bring("balances", BALANCES, OWED)
    amounts, _ = outstanding_amounts(on("2025-03-03"), people.retail.organisation)
    assert sum(amount for _, amount in amounts) == 36_500


def test_staff_see_what_was_brought_forward(bring, people, client, api):
    bring("balances", BALANCES, OWED)
    client.force_login(people.settlement.user)
    assert "INV 1001" in client.get("/opening-balances/").text
    (row,) = api(people.settlement.user).get("/api/v1/opening-balances/").json()["results"]
    assert (row["account"], row["period"], row["outstanding"]) == ("RETAIL", "2025-01", "36500.00")
    assert api(people.genco.user).get("/api/v1/opening-balances/").status_code == 403

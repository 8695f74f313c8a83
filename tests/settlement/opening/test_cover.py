import csv
from datetime import date
from decimal import Decimal

import pytest

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.notices.models import Notice
from registration.participants.models import Participant
from settlement.banking.operations import enter_balance, set_opening_funds
from settlement.banking.reconciling import reconciliation
from settlement.books.activity import account_activity
from settlement.credit.exposure import final_basis_awaited
from settlement.credit.models import OpeningCover, Security, SecurityDemand
from settlement.credit.operations import demands, monitoring, securities, shortfalls
from settlement.defaults import operations as remedies
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.opening.taking_out import take_out_cover
from tests.conftest import on
from tests.market import begin_with, issue, load_month
from tests.settlement.books.scenes import export
from tests.settlement.credit.cash import books, missing
from tests.settlement.credit.example import MILLION, NOW, load_example, position
from tests.settlement.defaults.scenes import assert_sound
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.opening.money import BALANCES, MARCH, SECURITIES

CASH, LETTER = "RETAIL,cash,50000,W-1,,", "RETAIL,Letter of credit,200000,LC 7,Example Bank,2025-06-30"
FEWEST = "participant,form,amount,reference"
LIMITS, RATINGS = "participant,amount", "participant,agency,rating"


def proposed():
    return SecurityDemand.objects.filter(state="proposed").count()


def test_security_is_cover_and_cash_is_in_the_books_with_nobody_told(bring, people):
    outcome = bring("securities", SECURITIES, CASH, LETTER)
    monitoring.recalculate(now=on("2025-02-21"))
    assert (dict(outcome.totals)["Total"], outcome.warnings) == ("$250,000.00", [])
    assert position().security_held == 250_000
    assert export("balances")[2] == "RETAIL,0.00,50000.00"
    assert (books(), missing()) == ({"opening": 50_000, "collateral": -50_000}, {})
    (entry,) = account_activity(people.retail.organisation, date.min, date.max).cash_collateral.entries
    assert entry.description == "Cash collateral brought forward (SE-000001)"
    assert not (Notice.objects.exists() or Deadline.objects.exists())
    assert_sound()


def test_cash_collateral_is_part_of_the_bank_s_opening_funds(bring, people):
    terms, day = {"actor": people.settlement, "now": NOW, "amount": Decimal(80_000)}, date(2025, 2, 28)
    enter_balance(day=day, is_opening=True, **terms)
    set_opening_funds(reason="Collateral and our own float.", **terms)
    bring("securities", SECURITIES, CASH)
    assert reconciliation(day).unexplained == 0


def test_a_loaded_letter_of_credit_is_renewed_and_expires_as_any_other(bring, people):
    bring("securities", SECURITIES, LETTER)
    monitoring.recalculate(now=NOW)
    assert Deadline.objects.get(key="renew").due_at == on("2025-05-31", "17:00")
    case = Security.objects.get()
    securities.amend(actor=people.retail, now=NOW, case=case, new_amount=case.amount, new_expiry_date=date(2025, 7, 31))
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    assert not bring("securities", SECURITIES, LETTER).changes_something
    with pytest.raises(Refusal, match="has been acted on"):
        bring("securities", SECURITIES, LETTER.replace("200000", "1"))
    assert position(day=date(2025, 7, 31)).security_held == 200_000
    monitoring.recalculate(now=on("2025-08-01"))
    assert Security.objects.get().state == "expired"


def test_loaded_cash_is_drawn_for_a_balance_and_the_rest_is_paid_back(bring, people, load):
    load("rates", PRIME)
    bring("securities", SECURITIES, CASH)
    bring("balances", BALANCES, "RETAIL,INV 1,2025-02-28,36500")
    watch_payments(now=NOW)
    remedies.realise(actor=people.credit, now=NOW, case=PaymentDefault.objects.get(), security=Security.objects.get())
    assert export("balances")[2] == "RETAIL,0.00,13440.00"  # less four days' interest, and two as the late charge
    securities.release(actor=people.credit, now=NOW, case=Security.objects.get())
    assert export("balances")[2] == "RETAIL,-13440.00,0.00"
    assert_sound()


def test_a_changed_row_replaces_its_security_and_a_mistaken_one_pays_nothing_back(bring, people):
    bring("securities", SECURITIES, CASH, LETTER)
    outcome = bring("securities", SECURITIES, CASH.replace("50000", "5000"), LETTER.replace("200000", "0"))
    assert (outcome.replaced, position().security_held, export("balances")[2]) == (2, 5000, "RETAIL,0.00,5000.00")
    take_out_cover(actor=people.credit, now=NOW, row=OpeningCover.objects.get(), reason="It is another's.")
    monitoring.recalculate(now=NOW)
    assert (position().security_held, books(), missing()) == (0, {}, {})
    assert export("balances", "--as-of", "2025-02-28")[2] == "RETAIL,0.00,0.00"
    assert_sound()


def test_one_instrument_counts_once(bring):
    other = LETTER.replace("RETAIL", "GENCO")
    with pytest.raises(Refusal) as refusal:
        bring("securities", SECURITIES, LETTER, other, CASH, CASH, "GENCO,gold,1,G,,")
    assert [line.split(",")[0] for line in refusal.value.details] == ["Row 3", "Row 5", "Row 6"]
    bring("securities", SECURITIES, LETTER)
    with pytest.raises(Refusal, match="1 fault"):
        bring("securities", SECURITIES, other, LETTER)
    bring("securities", SECURITIES, other, LETTER.replace("200000", "0"))
    assert (position().security_held, position("GENCO").security_held) == (0, 200_000)


def test_letters_of_credit_with_no_issuer_are_known_by_their_references(bring, people, load):
    load_example(load)  # RETAIL's obligation is $32 million
    bring("securities", FEWEST, "RETAIL,letter_of_credit,16000000,L1", "RETAIL,letter_of_credit,16000000,L2")
    with pytest.raises(Refusal, match="still needed"):
        securities.release(actor=people.credit, now=NOW, case=Security.objects.first())
    terms = {"form": "letter_of_credit", "issuer": "Example Bank", "issuer_agency": "S&P", "issuer_rating": "AA"}
    with pytest.raises(Refusal, match="already provided"):
        securities.submit_security(actor=people.retail, now=NOW, amount=MILLION, reference="L1", **terms)


def test_an_issuer_and_an_expiry_are_read_under_their_usual_headings(bring):
    headings = ("Issued by,Valid until", "LC issuer,LC expiry", "bank,end_date", "Financial institution,Maturity date")
    for number, each in enumerate(headings):
        bring("securities", f"{FEWEST},{each}", f"RETAIL,LC,5,L{number},Example Bank,30/06/2026")
    assert list(Security.objects.values_list("issuer", "expiry_date")) == [("Example Bank", date(2026, 6, 30))] * 4


def test_a_cell_that_says_there_is_none_is_empty(bring):
    rows = ("cash,5,N/A,N/A,,N/A", "LC,5,L1,Bank,-,Evergreen", "LC,5,L2,Bank,,9999-12-31", "guarantee,5,N/A,-,Parent,-")
    bring("securities", f"{FEWEST},issuer,guarantor,expiry", *(f"RETAIL,{row}" for row in rows))
    assert list(Security.objects.order_by("pk").values_list("reference", "issuer", "expiry_date")) == [
        ("", "", None),
        ("L1", "Bank", None),
        ("L2", "Bank", None),
        ("", "Parent", None),
    ]


def test_a_limit_s_row_can_rate_its_guarantor(bring):
    header = f"{LIMITS},guarantor,guarantor_agency,guarantor_rating"
    with pytest.raises(Refusal, match=r"(?s)needs its agency.*no guarantor is named"):
        bring("credit-limits", header, "RETAIL,5,Example Parent,,A", "GENCO,5,,S&P,A")
    bring("credit-limits", header, "RETAIL,12000000,Example Parent,S&P,BBB-")
    rows = csv.DictReader(export("credit", "--as-of", "2025-03-03"))
    (row,) = (each for each in rows if each["participant"] == "RETAIL")
    assert (row["limit_granted"], row["unsecured_limit"]) == ("12000000.00", "10000000.00")


def test_a_limit_that_a_mistaken_status_ended_can_be_taken_out_and_loaded_again(bring, people):
    bring("credit-limits", LIMITS, "TRADER,5")
    for status in ("terminated,2025-01-31", "active,"):
        bring("statuses", "participant,status,last_date", f"TRADER,{status}")
    assert position("TRADER").limit_granted == 0
    take_out_cover(actor=people.credit, now=NOW, row=OpeningCover.objects.get(), reason="It never left.")
    bring("credit-limits", LIMITS, "TRADER,5")
    assert position("TRADER").limit_granted == 5


def test_a_guarantee_counts_as_far_as_its_guarantor_s_rating(bring):
    rows = ("RETAIL,guarantee,12000000,G1,Example Parent,,S&P,BBB-", "GENCO,guarantee,5,G2,Example Owner,,,")
    outcome = bring("securities", f"{SECURITIES},agency,rating", *rows)
    assert (position().security_held, position("GENCO").security_held) == (10 * MILLION, 0)
    assert "G2 of GENCO" in outcome.warnings[0]
    assert "counts for $10,000,000.00 of $12,000,000.00" in outcome.warnings[1]


@pytest.mark.parametrize("order", [1, -1])
def test_a_limit_counts_up_to_table_1_whichever_file_comes_first(bring, order):
    files = {
        "ratings": (RATINGS, "RETAIL,S&P,BBB", "GENCO,S&P,BBB"),
        "credit-limits": (LIMITS, "RETAIL,5000000", "GENCO,20000000", "TRADER,1000"),
    }
    outcomes = {kind: bring(kind, *lines) for kind, lines in list(files.items())[::order]}
    limits = [position(code).unsecured_limit for code in ("RETAIL", "GENCO", "TRADER")]
    assert limits == [5 * MILLION, 15 * MILLION, 0]
    assert all(code in " ".join(outcomes["credit-limits"].warnings) for code in ("GENCO", "TRADER"))
    bring("credit-limits", LIMITS, "RETAIL,7", "GENCO,0")
    assert [position(code).unsecured_limit for code in ("RETAIL", "GENCO")] == [7, 0]


@pytest.mark.parametrize(
    ("kind", "header", "row"), [("securities", SECURITIES, CASH), ("credit-limits", LIMITS, "RETAIL,50000")]
)
def test_after_the_first_issue_cover_changes_only_in_the_ordinary_way(bring, load, kind, header, row):
    bring(kind, header, row)
    load_month(load, MARCH)
    issue(MARCH)
    assert not bring(kind, header, row).changes_something
    with pytest.raises(Refusal, match="on its Credit page"):
        bring(kind, header, row.replace("50000", "6"))


def test_no_demand_is_proposed_or_made_before_the_first_period(people, load):
    load_example(load)
    monitoring.recalculate(now=NOW)
    assert proposed() == 1
    begin_with(MARCH.shifted(1))
    monitoring.follow_receipts(now=NOW)
    assert proposed() == 0
    monitoring.recalculate(now=on("2025-03-31", "23:59"))
    assert SecurityDemand.objects.count() == 1
    with pytest.raises(Refusal, match="first period has not begun"):
        terms = {"organisation": people.retail.organisation, "ground": "review", "amount": MILLION, "note": "More."}
        demands.demand(actor=people.credit, now=NOW, **terms)
    monitoring.recalculate(now=on("2025-04-01", "00:00"))
    assert proposed() == 1


def test_a_proposal_follows_the_cover_that_is_loaded(bring, load):
    load_example(load)  # RETAIL's obligation is $32 million
    monitoring.recalculate(now=NOW)
    bring("credit-limits", LIMITS, "RETAIL,20000000", day="2025-03-03")
    assert SecurityDemand.objects.get().amount == 12 * MILLION
    bring("securities", SECURITIES, "RETAIL,cash,12000000,,,", day="2025-03-03")
    assert SecurityDemand.objects.get().state == "dropped"


def test_many_shortfalls_with_no_security_loaded_are_one_item_in_the_queue(bring, load, monkeypatch):
    monkeypatch.setattr(shortfalls, "MOST_PROPOSED_WITH_NO_SECURITY", 0)
    load_example(load)
    monitoring.recalculate(now=NOW)
    assert (proposed(), Deadline.objects.get(closed_at=None).subject) == (0, "Security already held")
    bring("securities", SECURITIES, CASH, day="2025-03-03")
    monitoring.recalculate(now=NOW)
    assert (proposed(), Deadline.objects.get(closed_at=None).key) == (1, "send")


@pytest.mark.parametrize(("last_date", "is_awaited"), [(date(2024, 10, 31), False), (date(2024, 11, 1), True)])
def test_a_leaver_awaits_only_a_final_basis_that_is_billed_here(bring, last_date, is_awaited):
    leaver = Participant.objects.get(code="RETAIL")
    leaver.last_date = last_date
    assert bool(final_basis_awaited(leaver, NOW.date())) == is_awaited


def test_staff_see_the_cover_that_was_loaded(bring, people, client, api):
    bring("securities", SECURITIES, CASH, LETTER)
    bring("credit-limits", LIMITS, "GENCO,1234")
    client.force_login(people.credit.user)
    assert "Example Bank" in client.get("/opening-securities/").text
    assert "1,234.00" in client.get("/opening-credit-limits/").text
    for row in OpeningCover.objects.all():
        assert "Brought in from the earlier system" in client.get(row.get_absolute_url()).text
    rows = api(people.credit.user).get("/api/v1/opening-securities/").json()["results"]
    assert {(row["account"], row["form"]) for row in rows} == {("RETAIL", "cash"), ("RETAIL", "letter_of_credit")}

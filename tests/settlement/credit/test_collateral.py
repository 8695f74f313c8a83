"""A cash security's deposit and an application's fee are in the ledger, apart from debts (103.3(6), 201.1(3))."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.deadlines.queries import work_queue
from iso_core.notices.models import Notice
from registration.applications.operations import applying
from settlement.credit.collateral import awaited_deposits, collateral_faults
from settlement.credit.models import Deposit
from settlement.credit.operations import finding, monitoring, securities
from settlement.ledger.corrections import return_payment
from settlement.ledger.journals import Entry, post
from settlement.ledger.models import OpenItem, Posting
from settlement.ledger.operations import pay_out, reverse_match
from tests.conftest import on
from tests.registration.applications.test_applying import submitted
from tests.settlement.checks import fresh, refused, undone
from tests.settlement.credit.cash import DEPOSIT, accept, amend, books, cover, missing, submit
from tests.settlement.credit.example import held
from tests.settlement.credit.test_cover import LETTER
from tests.settlement.ledger.books import NOW, outstanding, owe, receive

HELD = {"bank": DEPOSIT, "collateral": -DEPOSIT}


def funded(people):
    case = accept(people, submit(people))
    return case, receive(people, "W1", DEPOSIT, memo=case.number)


def bounce(people, receipt):
    return_payment(actor=people.settlement, now=NOW, payment=receipt, day=NOW.date(), reason="No funds")


def told(event):
    return {(each.organisation, *each.roles) for each in Notice.objects.filter(event=event)}


@pytest.mark.parametrize("payer", ["RETAIL", "A name that the bank has mangled"])
@pytest.mark.parametrize("money_comes", [0, 1, 2])
def test_a_deposit_is_collateral_and_counts_once_whenever_it_comes(people, money_comes, payer):
    cases = []
    steps = [lambda: cases.append(submit(people, reference="W1")), lambda: accept(people, cases[0])]
    steps.insert(money_comes, lambda: receive(people, "W1", DEPOSIT, payer=payer))
    for step in steps:
        step()
    assert (books(), cover(), missing(), awaited_deposits(NOW)) == (HELD, DEPOSIT, {}, [])
    assert list(collateral_faults()) == []


def test_what_is_awaited_and_the_lists_of_cases_cost_no_query_for_each_case(people, api, django_assert_num_queries):
    client, counts = api(people.credit.user), []
    client.get("/api/v1/securities/")
    for number in (1, 2):
        receive(people, f"W{number}", 5, memo=accept(people, submit(people)).number)
        with CaptureQueriesContext(connection) as queries:
            rows = client.get("/api/v1/securities/").json()["results"]
            client.get("/api/v1/deposits/")
        counts.append(len(queries))
    assert (counts[0], {row["in_the_ledger"] for row in rows}) == (counts[1], {"$5.00 is held as cash collateral."})
    with django_assert_num_queries(1):
        assert [each.amount for each in awaited_deposits(NOW)] == [249_995, 249_995]


def test_a_deposit_pays_no_debt(people):
    funded(people)
    owe(people.retail, 1, 100)
    assert outstanding() == [100]


def test_a_receipt_in_doubt_is_not_taken_up(people):
    def twice():
        receive(people, "W2", DEPOSIT)

    def paid_a_debt():
        owe(people.retail, 1, 5)

    def corrected():
        reverse_match(actor=people.settlement, now=NOW, payment=receipt, reason="Whose?")

    receipt = receive(people, "W1", DEPOSIT)
    for doubt in (twice, paid_a_debt, corrected):
        with undone():
            doubt()
            case = accept(people, submit(people))
            assert ("collateral" in books(), missing()) == (False, {case.number: DEPOSIT})


def test_cash_accepted_unseen_counts_but_is_warned_of_and_queued_until_it_comes(people, client, settings):
    settings.ISO_BANK_NAME, settings.ISO_BANK_ACCOUNT = "Example Bank", "1234567"
    case = submit(people)
    client.force_login(people.credit.user)
    assert "The ledger does not hold $250,000.00" in client.get(reverse("cases:security-accept", args=[case])).text
    assert "1234567. Quote SE-000001." in client.get(f"/cases/{case}/").text
    assert missing() == {}
    accept(people, case)
    assert (cover(), case.events.last().text) == (DEPOSIT, "The ledger does not hold $250,000.00 of this deposit.")
    assert all(work_queue(who).filter(key="find").exists() for who in (people.credit, people.settlement))
    receive(people, "W1", 100_000, memo=case.number)
    assert (missing(), fresh(case).how_to_pay[:15]) == ({case.number: 150_000}, "Pay $150,000.00")
    receive(people, "W2", 150_000)
    monitoring.follow_receipts(now=NOW)
    assert not work_queue(people.credit).filter(key="find").exists()
    assert (fresh(case).how_to_pay, fresh(case).in_the_ledger) == ("", "$250,000.00 is held as cash collateral.")


def test_a_deposit_that_bounces_is_not_cover_until_it_is_replaced(people):
    case, receipt = funded(people)
    assert cover() == DEPOSIT
    bounce(people, receipt)
    assert (cover(), books(), missing()) == (0, {}, {case.number: DEPOSIT})
    assert told("security.deposit_undone") == {(case.organisation, "settlement"), (None, "iso_credit")}
    receive(people, "W2", DEPOSIT)
    assert (cover(), books()) == (DEPOSIT, HELD)


def test_103_3_7_6_a_reduction_and_a_release_are_owed_back_and_paid(people):
    case, _ = funded(people)
    amend(people, case, 200_000)
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    assert (outstanding(), books()["collateral"]) == ([-50_000], -200_000)
    securities.release(actor=people.credit, now=NOW, case=case)
    assert (outstanding(), missing(), list(collateral_faults())) == ([-50_000, -200_000], {}, [])
    pay_out(actor=people.settlement, now=NOW, references=["CS-000001", "CS-000002"])
    assert books() == {}


def test_cash_that_came_for_what_is_turned_down_is_owed_back(people):
    case = submit(people)
    receive(people, "W1", DEPOSIT)
    for actor, move in ((people.credit, "reject"), (people.retail, "withdraw")):
        with undone():
            securities.turn_down(actor=actor, now=NOW, case=fresh(case), move=move)
            assert (outstanding(), missing()) == ([-DEPOSIT], {})
    with undone():
        make_move(people.credit, NOW, fresh(case), "reject")
        monitoring.follow_receipts(now=NOW)
        assert outstanding() == [-DEPOSIT]
    amend(people, accept(people, case), 300_000)
    receive(people, "W2", 50_000)
    assert (books()["collateral"], cover(), list(collateral_faults())) == (-300_000, DEPOSIT, [])
    securities.disallow_change(actor=people.credit, now=NOW, case=case, note="No")
    assert outstanding() == [-50_000]


def test_releasing_cash_that_the_ledger_never_held_pays_nothing_and_stays_listed(people):
    case = accept(people, submit(people))
    securities.release(actor=people.credit, now=NOW, case=case)
    assert (outstanding(), missing(), awaited_deposits(NOW)) == ([], {case.number: DEPOSIT}, [])


def test_no_security_is_released_or_reduced_while_anything_is_overdue(people):
    case, letter = funded(people)[0], held(people, people.retail, 1, **LETTER)
    owe(people.retail, 1, 5, due="2025-04-10")
    amend(people, case, 1)
    for act, each in ((securities.release, case), (securities.allow_change, case), (securities.release, letter)):
        with undone():
            act(actor=people.credit, now=on("2025-04-10", "17:00"), case=fresh(each))
        with refused("still_needed", r"\$5.00 is overdue on LS-000001"):
            act(actor=people.credit, now=on("2025-04-10", "17:01"), case=fresh(each))


@pytest.mark.parametrize(("is_paid_back", "owed"), [(False, 0), (True, DEPOSIT)])
def test_a_deposit_that_bounces_after_its_release_costs_the_iso_nothing(people, is_paid_back, owed):
    case, receipt = funded(people)
    securities.release(actor=people.credit, now=NOW, case=case)
    if is_paid_back:
        pay_out(actor=people.settlement, now=NOW, references=["CS-000001"])
    finding.take_out(actor=people.settlement, now=NOW, row=Deposit.of(case), receipt=receipt, reason="It bounced")
    bounce(people, receipt)
    assert (sum(outstanding()), books()) == (owed, {"bank": -owed, "participants": owed} if owed else {})
    assert not OpenItem.objects.filter(outstanding__lt=0).exists()


def test_cash_does_not_expire(people):
    case = accept(people, submit(people, expiry_date=date(2025, 4, 11)))
    amend(people, case, DEPOSIT, date(2025, 4, 12))
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    monitoring.recalculate(now=on("2025-05-01"))
    assert (fresh(case).state, fresh(case).expiry_date) == ("held", None)


@pytest.mark.parametrize(("is_exempt", "fee", "gst"), [(False, "157.50", "7.50"), (True, "150.00", "0")])
def test_201_1_3_b_the_fee_is_revenue_and_gst_whenever_it_comes(people, member, organisation, is_exempt, fee, gst):
    applicant, fee = Actor.of(member(organisation, Role.ADMINISTRATOR)), Decimal(fee)
    steps = {
        "apply": lambda: submitted(applicant, NOW, gst_exempt=is_exempt),
        "pay": lambda: receive(people, "EFT 1", fee, payer="Somebody"),
    }
    for order in permutations(steps):
        with undone():
            made = {name: steps[name]() for name in order}
            case = made["apply"]
            assert books() == {"bank": fee, "revenue": -150} | ({} if is_exempt else {"gst": -Decimal(gst)})
            assert Posting.objects.get(account="revenue").subaccount == "fees"
            assert (case.fee_received, case.how_to_pay) == (fee, "")
            applying.acknowledge(actor=people.registration, now=NOW, case=case)
            assert missing() == {}
            bounce(people, made["pay"])
            assert (books(), missing()) == ({}, {case.number: fee})
            assert told("application.deposit_undone") == {(organisation, "administrator"), (None, "iso_registration")}


def test_a_fee_acknowledged_unseen_is_warned_of_and_listed(people, member, organisation):
    case = submitted(Actor.of(member(organisation, Role.ADMINISTRATOR)), NOW)
    with undone():
        make_move(people.registration, NOW, fresh(case), "reject")
        assert (missing(), awaited_deposits(NOW)) == ({}, [])
    applying.acknowledge(actor=people.registration, now=NOW, case=case)
    assert case.events.last().text == "The ledger does not hold $157.50 of the fee."
    assert (missing(), work_queue(people.settlement).filter(key="find").count()) == ({case.number: case.fee}, 1)


def test_the_audit_names_each_disagreement_between_collateral_and_securities(people):
    case, closed, letter = funded(people)[0], submit(people, 1), held(people, people.retail, 1, **LETTER)
    make_move(people.credit, NOW, closed, "reject")
    for who, number, amount, words in (
        (people.retail, letter, 1, "is not a cash security"),
        (people.genco, case, 1, "belongs to Example Retail Inc."),
        (people.retail, case, -DEPOSIT - 1, "less than nothing"),
        (people.retail, case, 1, "is for only $250,000.00"),
        (people.retail, closed, 1, "is rejected"),
    ):
        with undone():
            post(NOW, Entry(NOW.date(), "X", "", who.organisation, {"bank": amount, f"collateral:{number}": -amount}))
            (fault,) = collateral_faults()
            assert words in fault

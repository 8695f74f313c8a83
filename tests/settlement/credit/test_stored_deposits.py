"""Deposits and fees from before the ledger held them are listed for staff, and never moved by guessing."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.cases.operations import make_move
from iso_core.errors import NeedsSecondPerson
from settlement.credit.candidates import candidates_for
from settlement.credit.collateral import collateral_faults
from settlement.credit.models import Deposit
from settlement.credit.operations import finding, securities
from settlement.ledger import operations
from settlement.ledger.corrections import void_payment
from settlement.ledger.models import Payment
from tests.registration.applications.test_applying import submitted
from tests.settlement.checks import fresh, refused
from tests.settlement.credit.cash import DEPOSIT, accept, amend, books, cover, missing, submit
from tests.settlement.ledger.books import NOW, outstanding, owe, receive

MIGRATION = "0003_list_stored_deposits"


def upgrade():
    """Forget what the release did not store, and run the migration with the models that it is given."""
    Deposit.objects.all().delete()
    apps = MigrationLoader(connection).project_state(("credit", MIGRATION)).apps
    for step in import_module(f"settlement.credit.migrations.{MIGRATION}").Migration.operations:
        step.code(apps, None)


def prepay(people, amount=DEPOSIT, reference="OLD", **terms):
    """Post a receipt to RETAIL's account, as the release did with a deposit."""
    terms = {"reference": reference, "day": date(2025, 3, 25), "amount": Decimal(amount), **terms}
    return operations.receive(people.settlement, NOW, organisation=people.retail.organisation, **terms)


def move(people, case, receipt):
    finding.move_in(actor=people.settlement, now=NOW, row=Deposit.of(case), receipt=receipt, reason="Their letter")


@pytest.fixture
def case(people):
    return accept(people, submit(people))


def test_a_deposit_taken_as_a_prepayment_is_listed_and_moving_it_makes_its_debt_owed_again(people, case):
    owe(people.retail, 1, 40_000)
    receipt = prepay(people)
    upgrade()
    assert (missing(), cover(), list(collateral_faults())) == ({case.number: DEPOSIT}, DEPOSIT, [])
    (found,) = candidates_for(Deposit.of(case))
    assert (found.receipt, found.why) == (receipt, "It is for the same amount.")
    assert found.effect == (
        "$40,000.00 of LS-000001, due 2025-03-28, is owed again. $210,000.00 is no longer a prepayment."
    )
    move(people, case, receipt)
    assert (outstanding(), books()["collateral"], missing(), cover()) == ([40_000], -DEPOSIT, {}, DEPOSIT)


def test_an_amount_alone_never_joins_an_old_deposit_and_a_new_case_or_receipt(people, case):
    prepay(people)
    upgrade()
    assert receive(people, "NEW", DEPOSIT).held_for == ""
    void_payment(actor=people.settlement, now=NOW, payment=Payment.objects.get(reference="NEW"), reason="Mistyped")
    accept(people, submit(people))
    assert "collateral" not in books()


def test_an_increase_of_a_stored_security_is_awaited_and_only_that_is_lost_if_it_is_undone(people, case):
    upgrade()
    amend(people, case, 300_000)
    receipt = receive(people, "W1", 50_000)
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    assert (books()["collateral"], missing(), cover()) == (-50_000, {case.number: DEPOSIT}, 300_000)
    void_payment(actor=people.settlement, now=NOW, payment=receipt, reason="Mistyped")
    assert cover() == DEPOSIT


def test_a_stored_deposit_that_was_reduced_and_realised_is_accounted_for_to_the_cent(people, case):
    receipt = prepay(people)
    make_move(people.retail, NOW, case, "amend")
    make_move(people.credit, NOW, case, "allow", note="From $250,000.00 to $200,000.00.\n", amount=200_000)
    make_move(people.credit, NOW, case, "realise", amount=170_000)
    owe(people.retail, 1, 30_000)
    prepay(people, 30_000, f"{case}/5", kind="realised")
    upgrade()
    assert missing() == {case.number: DEPOSIT}
    move(people, case, receipt)
    assert books() == {"bank": DEPOSIT, "collateral": -170_000, "participants": -50_000, "pool": -30_000}
    assert (missing(), list(collateral_faults())) == ({}, [])


def test_a_stored_released_deposit_is_owed_back_if_moved_or_can_be_left_and_listed_again(people, case):
    receipt, large = prepay(people), prepay(people, DEPOSIT + 1, "LARGE")
    make_move(people.credit, NOW, case, "release")
    upgrade()
    terms = {"actor": people.credit, "now": NOW, "row": Deposit.of(case), "reason": "So"}
    finding.excuse(**terms)
    assert missing() == {}
    finding.list_again(**terms)
    with refused("too_much"):
        move(people, case, large)
    move(people, case, receipt)
    assert (outstanding(), missing(), list(collateral_faults())) == ([-DEPOSIT], {}, [])


def test_money_from_before_the_ledger_needs_a_second_person_and_can_be_voided(people, case):
    upgrade()
    terms = {"now": NOW, "row": Deposit.of(case), "reason": "The bank's letter"}
    brought = {"amount": DEPOSIT, "day": date(2024, 1, 5), **terms}
    for act, given in ((finding.bring_forward, brought), (finding.excuse, terms)):
        with pytest.raises(NeedsSecondPerson):
            act(actor=people.settlement, **given)
    assert books() == {}
    finding.bring_forward(actor=replace(people.settlement, seconded_by=people.approver), **brought)
    assert (books(), missing()) == ({"bank": DEPOSIT, "collateral": -DEPOSIT}, {})
    void_payment(actor=people.settlement, now=NOW, payment=Payment.objects.get(), reason="The wrong case")
    assert (books(), missing()) == ({}, {case.number: DEPOSIT})


def test_stored_cash_that_expired_is_held_again_and_can_be_released(people, case):
    make_move(people.credit, NOW, case, "expire", expiry_date=date(2025, 4, 1))
    upgrade()
    assert (fresh(case).state, fresh(case).expiry_date, missing()) == ("held", None, {case.number: DEPOSIT})
    move(people, case, prepay(people))
    securities.release(actor=people.credit, now=NOW, case=case)
    assert outstanding() == [-DEPOSIT]


def test_a_stored_fee_is_moved_to_revenue_and_gst(people, member, organisation):
    application = submitted(Actor.of(member(organisation, Role.ADMINISTRATOR)), NOW)
    upgrade()
    move(people, application, receive(people, "W1", "157.50", payer=organisation.name))
    assert (books(), missing()) == ({"bank": Decimal("157.50"), "revenue": -150, "gst": Decimal("-7.50")}, {})


def test_staff_read_the_list_through_the_api_and_a_participant_only_its_own_deposits(people, case, api):
    prepay(people)
    (row,) = api(people.settlement.user).get("/api/v1/missing-deposits/").json()["results"]
    assert (row["account"], row["missing"], row["receipts"][0]["reference"]) == ("RETAIL", "250000.00", "OLD")
    assert api(people.retail.user).get("/api/v1/missing-deposits/").status_code == 403
    lists = [api(who.user).get("/api/v1/deposits/").json()["results"] for who in (people.retail, people.genco)]
    assert [[each["awaited"] for each in rows] for rows in lists] == [["250000.00"], []]

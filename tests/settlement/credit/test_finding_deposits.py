"""Staff move in, bring forward or excuse a deposit or fee that the ledger does not hold."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.audit.operations import change
from iso_core.errors import Conflict, NeedsSecondPerson
from settlement.credit.models import Deposit
from settlement.credit.operations import deposits, finding
from settlement.ledger.corrections import void_payment
from settlement.ledger.models import Payment
from tests.registration.applications.test_applying import submitted
from tests.settlement.checks import audited, fresh, locks, refused, undone, who_may
from tests.settlement.credit.cash import amend, books, missing
from tests.settlement.credit.deposit_rows import CENT, cash, newcomer, queued, row, seconded, stray
from tests.settlement.ledger.books import NOW, outstanding

FINDERS = {"iso_credit", "iso_settlement"}


def act(operation, actor, case, reason="Their letter", **terms):
    return operation(actor=actor, now=NOW, row=Deposit.of(case), reason=reason, **terms)


def bring_forward(actor, case, amount, **terms):
    return act(finding.bring_forward, actor, case, amount=Decimal(amount), day=date(2025, 1, 6), **terms)


def test_credit_or_settlement_staff_keep_the_list_with_a_reason_and_under_both_locks(people):
    case = cash(people.retail, "released", ended=100)
    assert who_may(people, lambda actor: act(finding.excuse, actor, case)) == FINDERS
    with refused("incomplete"):
        act(finding.excuse, people.credit, case, reason=" ")
    excuse = partial(finding.excuse, actor=people.credit, now=NOW, row=Deposit.of(case), reason="So")
    assert locks(excuse)[:2] == ["credit", "ledger"]
    with pytest.raises(Conflict, match="Nothing is missing"):
        excuse()


def test_only_a_cashier_moves_a_receipt_in_and_never_from_another_account(people):
    case, free, others = cash(people.retail), stray(people, "W1", 100), row("W2", 100, people.genco)
    with refused("forbidden"):
        act(finding.move_in, people.credit, case, receipt=free)
    with pytest.raises(Conflict, match="neither unmatched nor free"):
        act(finding.move_in, people.settlement, case, receipt=others)
    assert act(finding.move_in, people.settlement, case, receipt=free).held == 100
    assert fresh(free).held_for == case.number


def test_money_that_is_found_goes_to_the_case_then_to_what_was_realised_and_the_rest_is_owed_back(people):
    who = people.retail
    case = cash(who, is_stored=True, earlier=100, ended=20)
    row(f"{case}/1", 10, who, "2025-02-03", kind="realised")
    row(f"{case}/2", 20, who, "2025-02-10", kind="realised")
    row(f"{case}/3", 5, day="2025-02-17")
    row("SE-000099/1", 5, who, "2025-02-17", kind="realised")
    deposits.keep_queue(NOW)

    def move_in(amount):
        deposit = act(finding.move_in, people.settlement, case, receipt=stray(people, f"W{amount}", amount))
        return deposit.held, deposit.realised_found, deposit.missing, outstanding()

    with undone(), refused("too_much", r"Up to \$150.00"):
        move_in("150.01")
    assert move_in(110) == (100, 10, 40, [])
    assert (move_in(25), len(queued())) == ((100, 30, 15, [-5]), 1)
    assert (move_in(15), queued()) == ((100, 30, 0, [-5, -15]), [])
    assert books() == {"bank": 150 - 30, "collateral": -100, "participants": -20}
    corrections = Payment.objects.filter(kind="bank_entry").order_by("id").values_list("date", "amount")
    assert list(corrections) == [(date(2025, 2, 10), -10), (date(2025, 2, 10), -20)]


def test_anything_from_a_cent_to_what_is_missing_is_brought_forward_with_an_approver_and_audited(people):
    case = cash(people.retail)
    for amount in ("0", "100.01"):
        with refused("too_much"):
            bring_forward(seconded(people), case, amount)
    with pytest.raises(NeedsSecondPerson):
        bring_forward(people.credit, case, CENT)
    assert bring_forward(seconded(people), case, CENT).missing == Decimal("99.99")
    assert (books(), audited("payment.brought_forward")) == ({"bank": CENT, "collateral": -CENT}, [None])


def test_bringing_forward_asks_first_if_a_receipt_of_that_amount_names_the_case_or_was_banked_then(people):
    case = cash(people.retail)
    for fields in ({"memo": case.number}, {"day": "2025-01-06", "cleared_date": date(2025, 1, 6)}):
        with undone():
            row("TWIN", 100, **fields)
            with refused("may_be_posted"):
                bring_forward(seconded(people), case, 100)
            assert bring_forward(seconded(people), case, 100, is_other_money=True).held == 100
    row("ANOTHER AMOUNT", 99, memo=case.number)
    row("NOT NAMED", 100)
    row("REALISED", 100, people.retail, "2025-01-06", kind="realised")
    assert bring_forward(seconded(people), case, 100).held == 100


def test_excusing_cover_needs_an_approver_awaits_only_a_later_increase_and_can_be_undone(people):
    case = cash(people.retail, held=30)
    deposits.keep_queue(NOW)
    with pytest.raises(Conflict, match="not recorded as needing nothing"):
        act(finding.list_again, people.credit, case)
    with pytest.raises(NeedsSecondPerson):
        act(finding.excuse, people.settlement, case)
    act(finding.excuse, seconded(people), case)
    assert (missing(), queued(), audited("payment.deposit_excused")) == ({}, [], [None])
    amend(people, case, 150)
    assert Deposit.of(case).awaited == 50
    act(finding.list_again, people.credit, case)
    assert (missing(), len(queued()), audited("payment.deposit_listed")) == ({case.number: 70}, 1, [None])


def test_a_stored_fee_is_excused_by_one_person_or_brought_forward_with_its_gst(people, member):
    case = submitted(newcomer(member), NOW)
    change(Deposit.of(case), is_stored=True, gst=None)
    with undone():
        assert act(finding.excuse, people.credit, case).excused == Decimal("157.50")
    bring_forward(seconded(people), case, "157.50")
    assert books() == {"bank": Decimal("157.50"), "revenue": -150, "gst": Decimal("-7.50")}


def test_money_that_was_excused_and_then_found_is_listed_again_if_it_is_undone(people):
    case = cash(people.retail, ended=20)
    act(finding.excuse, seconded(people), case)
    receipt = stray(people, "W1", 60)
    assert act(finding.move_in, people.settlement, case, receipt=receipt).missing == 0
    void_payment(actor=people.settlement, now=NOW, payment=receipt, reason="Mistyped")
    assert missing() == {case.number: 60}

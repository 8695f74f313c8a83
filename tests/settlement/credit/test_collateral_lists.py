"""Which deposits and fees are awaited or missing, how far they count, and what the audit says of them."""

from decimal import Decimal

from iso_core.cases.operations import make_move
from settlement.credit.collateral import awaited_deposits, collateral_faults, limits_on_cover
from tests.registration.applications.test_applying import submitted
from tests.settlement.credit.cash import missing
from tests.settlement.credit.deposit_rows import CENT, cash, hold, newcomer, pay_in, row, security
from tests.settlement.ledger.books import NOW

FEE = Decimal("157.50")


def awaited():
    return {each.number: each.amount for each in awaited_deposits(NOW)}


def test_a_deposit_is_awaited_as_far_as_an_open_case_asks_for_more_than_has_come(people):
    who = people.retail
    cash(who, held=100)
    cash(who, held=60, earlier=40)
    cash(who, "released")
    expected = {
        cash(who, "submitted"): 100,
        cash(who, held="99.99"): CENT,
        cash(who, earlier=40): 60,
        cash(who, "amending", held=100, terms={"new_amount": 130}): 30,
        cash(who, "released", found=CENT): CENT,
    }
    assert awaited() == {case.number: amount for case, amount in expected.items()}
    assert {each.account for each in awaited_deposits(NOW)} == {f"collateral:{case}" for case in expected}


def test_a_deposit_is_missing_as_far_as_the_iso_has_relied_on_cash_that_it_neither_holds_nor_has_excused(people):
    who = people.retail
    for state in ("submitted", "rejected", "released"):
        cash(who, state)
    cash(who, held=100)
    cash(who, excused=100)
    found, nearly = (cash(who, "realised", 0, realised_found=Decimal(each)) for each in ("30", "29.99"))
    for case in (found, nearly):
        row(f"{case}/1", 30, who, kind="realised")
    expected = {
        nearly: CENT,
        cash(who): 100,
        cash(who, "submitted", is_stored=True): 100,
        cash(who, held="99.99"): CENT,
        cash(who, excused=100 - CENT): CENT,
        cash(who, "released", ended=CENT): CENT,
    }
    assert missing() == {case.number: amount for case, amount in expected.items()}


def test_201_1_3_b_a_fee_is_missing_once_it_is_acknowledged_and_is_then_owed_even_after_a_rejection(people, member):
    waiting, dropped, rejected, paid = (submitted(newcomer(member, f"Example {name}"), NOW) for name in "ABCD")
    for case in (rejected, paid):
        make_move(people.registration, NOW, case, "acknowledge")
    for case in (dropped, rejected):
        make_move(people.registration, NOW, case, "reject")
    pay_in(people, paid, "W1", FEE)
    assert (missing(), awaited()) == ({rejected.number: FEE}, {waiting.number: FEE, rejected.number: FEE})
    assert {(each.account, round(each.gst_share * FEE, 2)) for each in awaited_deposits(NOW)} == {
        ("revenue:fees", Decimal("7.50"))
    }


def test_only_a_security_whose_deposit_was_undone_is_limited_to_what_is_held_and_still_trusted(people):
    cash(people.retail, held=10)
    assert limits_on_cover() == {}
    partly, bounced = cash(people.retail, held=20, trusted=30), cash(people.retail, trusted=0)
    assert limits_on_cover() == {partly.pk: 50, bounced.pk: 0}


def test_the_audit_passes_collateral_up_to_what_is_asked_for_and_lists_a_cent_that_is_wrong(people):
    who = people.retail
    over, under, closed = cash(who, held="100.01"), cash(who, held=-CENT), cash(who, "released", held=CENT)
    hold(who, letter := security(who, form="letter_of_credit"), CENT)
    hold(who, others := cash(people.trader), CENT)
    cash(who, held=CENT)
    cash(who, "amending", held=100, terms={"new_amount": 50})
    cash(who, "amending", held=130, terms={"new_amount": 130})
    hold(who, cash(who, "released", held=100), -100)
    assert [each.partition("Example Retail Inc. for ")[2] for each in collateral_faults()] == [
        f"{over}, which is for only $100.00.",
        f"{under}, which is less than nothing.",
        f"{closed}, which is released.",
        f"{letter}, which is not a cash security.",
        f"{others}, which belongs to Example Trading LP.",
    ]

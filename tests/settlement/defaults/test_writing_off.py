"""What must come before a write-off, what it takes, and what is still open to the ISO afterwards."""

from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from iso_core.errors import NeedsSecondPerson, Refusal
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.queries import securities_to_draw
from settlement.ledger.models import OpenItem
from settlement.statements.adjustments import add_pending
from tests.conftest import on
from tests.settlement.checks import fresh, participant, refused, undone
from tests.settlement.defaults.choosing import CENT, NOW, choose, collateral, moves, said
from tests.settlement.defaults.scenes import account, assert_sound, bill_pending, bounce, paid
from tests.settlement.defaults.test_realised_money import letter
from tests.settlement.ledger.books import owe


def test_nothing_is_written_off_while_the_iso_holds_security_or_cash_for_one_not_yet_accepted(people, small):
    with undone(), refused("security_remains", "Realise its security"):
        letter(people, 1)
        choose(people, "write_off", small)
    collateral(people, 250_000, is_accepted=False)
    with refused("security_remains", "Accept or reject"):
        choose(people, "write_off", small)
    assert securities_to_draw(small.organisation) == {}


def test_a_credit_of_a_cent_that_waits_for_the_debtor_s_statement_holds_up_a_write_off(people, small):
    add_pending(NOW, people.genco.organisation, "interest", "A", "Another's credit", Decimal(-5))
    with undone(), refused("credit_remains", r"\$0.01"):
        add_pending(NOW, small.organisation, "interest", "B", "A credit", -CENT)
        choose(people, "write_off", small)
    owe(people.retail, 2, -500, due="2025-04-29")
    with undone(), refused("conflict", "Nothing is outstanding"):
        owe(people.retail, 3, -36_000, due="2025-04-29")
        choose(people, "write_off", small)
    with refused("needs_second_person", r"\$36,000.00 on LS-000001. Its unbilled charges go too.*costs.*\$0.00"):
        operations.write_off(actor=people.credit, now=NOW, case=small, note="So")


def test_no_approver_is_asked_for_what_its_documents_would_have_refused(people, small):
    terms = {"actor": people.credit, "now": NOW, "case": small, "documents": [ContentFile(b"MZ\0\0", name="bill.exe")]}
    for act in (
        lambda: operations.write_off(note="So", **terms),
        lambda: operations.add_costs(amount=Decimal(50_000), description="A lawyer", **terms),
    ):
        with pytest.raises(Refusal) as caught:
            act()
        assert not isinstance(caught.value, NeedsSecondPerson)


def test_103_7_7_a_debtor_whose_debt_is_written_off_can_still_be_suspended_and_terminated(people, small):
    choose(people, "write_off", small)
    assert (small.state, small.interest, said(small, "write_off")[:2]) == (
        "written_off",
        180,
        ["So", "$36,500.00 of LS-000001"],
    )
    choose(people, "suspend", small)
    assert participant("RETAIL").status == "suspended"
    choose(people, "terminate", small, "2025-04-15")
    assert (participant("RETAIL").status, small.state) == ("terminated", "written_off")
    assert "Total at 2025-04-15: $36,700.00" in said(small, "terminate")


def test_103_7_2_each_write_off_stops_interest_on_its_own_part_from_its_own_day(people, small):
    cheque = paid(people, 18_250, "2025-03-28", entered="2025-03-31")
    choose(people, "write_off", small, "2025-04-15")
    bounce(people, cheque, "2025-04-22")
    choose(people, "write_off", small, "2025-06-16")
    watch_payments(now=on("2025-07-02"))
    assert (fresh(small).state, fresh(small).interest) == ("written_off", 19 * 5 + 81 * 5)
    choose(people, "undo_write_off", small, "2025-07-02")
    assert (small.state, small.interest, account("bad_debts")) == ("overdue", 95 * 10, 0)
    assert "undo_write_off" in moves(small)
    choose(people, "write_off", small, "2025-07-02")
    assert small.interest == 97 * 10
    assert_sound()


def test_a_write_off_of_which_all_but_a_later_debt_is_recovered_leaves_the_default_written_off(people, small):
    choose(people, "write_off", small)
    paid(people, 36_500, "2025-04-20")
    assert [debt.status for debt in small.debts.all()] == ["late", "written_off"]
    assert (fresh(small).state, fresh(small).interest) == ("written_off", 180)


def test_a_statement_that_is_not_yet_due_is_written_off_only_if_all_that_is_left_of_it_is_charges(people, load, pool):
    watch_payments(now=on("2025-04-01"))
    statement = bill_pending(load, consumed="1").statements.get(participant_code="RETAIL").number
    for left, is_taken in ((Decimal("60.01"), False), (CENT, True), (0, False)):
        with undone():
            owed = OpenItem.objects.get(reference=statement).amount
            paid(people, owed - left, "2025-04-23", memo=statement)
            choose(people, "write_off", pool, "2025-04-23")
            assert pool.debts.filter(item__reference=statement).exists() is is_taken

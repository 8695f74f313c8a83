"""Money that came before its case is taken up, if the ledger would have matched it without doubt."""

from datetime import date
from decimal import Decimal

from iso_core.audit.models import AuditEntry
from settlement.credit.models import Deposit
from settlement.credit.operations import deposits, securities
from settlement.ledger import operations
from settlement.ledger.models import Correction
from tests.settlement.checks import fresh, undone
from tests.settlement.credit.cash import accept, amend, books, submit
from tests.settlement.credit.deposit_rows import TODAY, cash, demanded, row, stray
from tests.settlement.ledger.books import NOW, receive

FIRST = "SE-000001"


def taken_up(people, case):
    """What the ledger holds for a case once it has looked for its money."""
    deposits.expect(people.credit, NOW, case)
    return Deposit.of(case).held


def test_receipts_that_quote_the_case_are_taken_up_from_the_oldest_unless_together_they_are_too_much(people):
    receive(people, "LATER", 60, "2025-03-26", memo=FIRST)
    with undone():
        stray(people, "EARLIER", "40.01", memo=FIRST)
        assert Deposit.of(submit(people, 100)).held == 0
    stray(people, "EARLIER", 40, memo=FIRST)
    case = submit(people, 100)
    entries = AuditEntry.objects.filter(action="receipt.matched", organisation=case.organisation).order_by("id")
    assert [each.summary for each in entries] == [f"Matched EARLIER to {case}", f"Matched LATER to {case}"]
    assert books() == {"bank": 100, "collateral": -100}


def test_a_receipt_that_is_another_s_or_has_been_used_or_directed_is_left_where_it_is(people):
    who = people.retail
    case, other = cash(who, "submitted"), cash(who, "submitted")
    named = {"who": who, "memo": case.number}
    for fields in (
        named | {"who": people.genco},
        named | {"kind": "realised"},
        named | {"status": "voided"},
        named | {"unapplied": Decimal("99.99")},
        named | {"pays": "LS-000001"},
        named | {"memo": other.number},
        {"payer": "Somebody"},
        {"payer": "GENCO"},
    ):
        with undone():
            receipt = row("W1", 100, **fields)
            assert (taken_up(people, case), fresh(receipt).held_for) == (0, ""), fields
    receipt = row("W1", 100, **named)
    with undone():
        Correction.objects.create(payment=receipt, at=NOW, summary="It was moved", reason="So")
        assert taken_up(people, case) == 0
    assert taken_up(people, case) == 100


def test_an_amount_alone_is_not_enough_while_an_older_deposit_of_the_payer_s_is_missing(people):
    who = people.retail
    receipt = receive(people, "W1", 100)
    cash(people.genco)
    cash(who, "submitted", 70)
    with undone():
        assert taken_up(people, cash(who)) == 100
    with undone():
        assert taken_up(people, cash(who, amount=150, earlier=50)) == 0
    cash(who, amount=70)
    with undone():
        assert taken_up(people, cash(who, "submitted")) == 0
    assert taken_up(people, cash(who, "submitted", terms={"reference": receipt.reference})) == 100


def test_an_amount_alone_is_not_enough_if_a_prepayment_was_demanded_of_the_payer_on_its_date(people):
    who = people.retail
    receive(people, "W1", 100, "2025-03-25")
    case = cash(who, "submitted")
    for terms in ({"made": "2025-03-25"}, {"state": "met", "closed": "2025-03-25"}):
        with undone():
            demanded(who, **terms)
            assert taken_up(people, case) == 0
    demanded(who, made="2025-03-26")
    demanded(who, state="met", closed="2025-03-24")
    demanded(who, state="proposed", due_date=None)
    demanded(who, is_prepayment=False)
    demanded(people.genco)
    assert taken_up(people, case) == 100


def test_accepting_amending_and_allowing_a_change_each_take_up_what_is_on_the_account(people):
    case = submit(people, 100)

    def on_account(reference, amount):
        terms = {"reference": reference, "day": date.fromisoformat(TODAY), "amount": Decimal(amount)}
        operations.receive(people.settlement, NOW, organisation=case.organisation, memo=case.number, **terms)

    on_account("W1", 100)
    assert (Deposit.of(accept(people, case)).held, case.events.last().text) == (100, "")
    on_account("W2", 20)
    amend(people, case, 150)
    assert Deposit.of(case).held == 120
    on_account("W3", "29.99")
    securities.allow_change(actor=people.credit, now=NOW, case=case)
    assert case.events.last().text.splitlines() == [
        "From $100.00 to $150.00.",
        "The ledger does not hold $0.01 of this deposit.",
    ]

"""Staff are shown the receipts that might be a missing deposit, why, and what moving each would do."""

from settlement.credit.candidates import candidates_for, effect_of_moving
from settlement.credit.models import Deposit
from tests.settlement.credit.deposit_rows import cash, row

LONG_AGO = "2025-01-06"
NAMED, QUOTED = "Its memo names SE-000001.", "It has the reference given on the case."
SAME, NEAR = "It is for the same amount.", "It came from the payer within 10 days of the case."


def test_a_free_receipt_is_offered_for_each_clue_with_the_most_clues_first_and_then_the_oldest(people):
    retail = people.retail
    case = cash(retail, terms={"reference": "REF9"})
    row("TEN AFTER", 7, retail, "2025-04-20")
    row("TEN BEFORE", 7, retail, "2025-03-31")
    row("BY NAME", 7, payer="EXAMPLE RETAIL INC")
    row("AMOUNT", 100, day=LONG_AGO)
    row("MEMO", 7, retail, LONG_AGO, memo=f"For {case}")
    row("REF9", 7, day=LONG_AGO)
    row("BEST", 100, retail, memo=f"{case} REF9")

    row("ELEVEN AFTER", 7, retail, "2025-04-21")
    row("ELEVEN BEFORE", 7, retail, "2025-03-30")
    row("A STRANGER", 7, payer="Somebody")
    row("ANOTHER ACCOUNT", 100, people.genco)
    row("NOT A RECEIPT", 100, retail, kind="realised")
    row("VOIDED", 100, retail, status="voided")
    row("HELD", 100, retail, held_for="SE-000009")
    assert [(str(each.receipt), each.why) for each in candidates_for(Deposit.of(case))] == [
        ("BEST", f"{NAMED} {QUOTED} {SAME} {NEAR}"),
        ("AMOUNT", SAME),
        ("MEMO", NAMED),
        ("REF9", QUOTED),
        ("TEN BEFORE", NEAR),
        ("BY NAME", NEAR),
        ("TEN AFTER", NEAR),
    ]


def test_a_move_would_go_to_the_case_then_to_what_was_realised_and_the_rest_would_be_owed_back(people):
    case = cash(people.retail, amount=100, ended=20)
    row(f"{case}/1", 30, people.retail, kind="realised")
    deposit, leaves = Deposit.of(case), "It leaves the unmatched receipts."
    twice = "that was realised stops being counted twice in the bank."
    for amount, effect in {
        "60": leaves,
        "100": leaves,
        "100.01": f"{leaves} $0.01 {twice}",
        "130": f"{leaves} $30.00 {twice}",
        "150": f"{leaves} $30.00 {twice} The ISO then owes back $20.00, which a payment run pays.",
        "150.01": "It is more than is missing, so split it first.",
    }.items():
        assert effect_of_moving(deposit, row(amount, amount)) == effect
    assert effect_of_moving(deposit, row("REFUNDED", 20, people.retail, unapplied=15, set_aside=5)) == (
        "$15.00 is no longer a prepayment. Its refund of $5.00 is cancelled, or owed again if it was paid."
    )

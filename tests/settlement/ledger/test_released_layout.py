"""The layout of a bank file that a program imports from the ledger."""

from settlement.ledger.loading import RECEIPTS


def test_the_released_layout_of_receipts_has_a_numeric_amount_and_needs_no_payer_or_memo():
    assert [each.name for each in RECEIPTS.columns if each.numeric] == ["amount"]
    assert [each.name for each in RECEIPTS.columns if not each.optional] == ["reference", "date", "amount"]

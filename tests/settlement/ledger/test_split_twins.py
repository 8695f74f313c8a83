"""Whether a split receipt may be the money that staff are about to enter for an account."""

from datetime import date

from settlement.ledger.matching import banked_like
from settlement.ledger.models import Payment


def test_a_split_receipt_may_be_an_account_s_money_only_if_a_standing_part_is_its_own_or_unmatched(people):
    day, own = date(2025, 4, 10), people.retail.organisation

    def row(reference, **terms):
        return Payment.objects.create(reference=reference, date=day, amount=5, unapplied=0, **terms)

    whole, entered = row("Whole", status="split", cleared_date=day), Payment(date=day, amount=5, organisation=own)
    row("Former", kind="part", origin=whole, status="voided")
    part = row("Part", kind="part", origin=whole)
    for whose, twins in ((people.genco.organisation, []), (own, [whole]), (None, [whole])):
        Payment.objects.filter(pk=part.pk).update(organisation=whose)
        assert banked_like(entered) == twins

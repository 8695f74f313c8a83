import pytest

from iso_core.proposals.models import Proposal
from settlement.disputes.models import Dispute


@pytest.mark.slow
def test_the_demo_has_an_award_that_was_approved_and_one_that_waits(demo):
    proposals = Proposal.objects.filter(action="dispute.decide").order_by("id")
    shown = [(each.status, Dispute.objects.get(number=each.row_key).credit) for each in proposals]
    assert shown == [("approved", 2450), ("waiting", None)]

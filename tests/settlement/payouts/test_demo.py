import pytest

from settlement.ledger.models import Payment
from settlement.payouts.models import BankDetails, PaymentRun
from settlement.statements.models import Issue, Kind


@pytest.mark.slow
def test_the_demo_pays_its_months_through_runs_that_the_bank_confirms_and_leaves_one_change_waiting(demo):
    assert PaymentRun.objects.filter(status="approved").count() >= 4  # June to September at least have settled
    assert not Payment.objects.filter(kind="payout", status="standing", cleared_date=None).exclude(batch="").exists()
    assert BankDetails.objects.filter(status="waiting").count() == 1
    assert all(each.issuer_bank["account"] for each in Issue.objects.exclude(kind=Kind.PRELIMINARY))

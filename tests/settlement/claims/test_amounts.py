from decimal import Decimal

from markets.directives.operations import issue_directive
from settlement.claims.operations import approve, assess, submit_claim
from settlement.statements.models import PendingItem
from tests.conftest import SYSTEM, on
from tests.market import holding, load_month


def test_103_4_5_a_claim_pays_nothing_and_never_less_when_energy_receipts_exceed_its_costs(people, load):
    load_month(load)
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,thermal")
    asset, now = holding("GENCO", "GEN1"), on("2025-03-03")
    start, end = on("2025-02-10", "17:00"), on("2025-02-10", "19:00")
    event = issue_directive(actor=SYSTEM, now=start, kind="long_lead", asset=asset, mw=Decimal(10), end_at=end)
    case = submit_claim(actor=people.genco, now=now, asset=asset, event=event, claimed=Decimal(600), explanation="Fuel")
    assess(actor=people.settlement, now=now, case=case, allowed=Decimal(600))
    approve(actor=people.approver, now=now, case=case)
    assert (case.receipts, case.payable) == (2 * 10 * 50, 0)
    assert not PendingItem.objects.exists()

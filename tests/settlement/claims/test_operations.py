from decimal import Decimal
from functools import partial

import pytest

from iso_core.errors import Conflict, Refusal
from markets.directives.operations import issue_directive
from settlement.claims.operations import approve, assess, submit_claim
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, billed, holding, issue, load_month, volumes


@pytest.mark.parametrize(
    ("kind", "code", "paid", "last_day", "day_after"),
    [
        # Two hours of 10 MWh at $50 come off the costs. The 40th business day after February passes Good Friday.
        ("long_lead", "long_lead", 4000, "2025-04-28", "2025-04-29"),
        ("cancel_outage", "outage_cancellation", 5000, "2025-04-09", "2025-04-10"),
    ],
)
def test_103_4_5_and_6_a_claim_is_paid_and_recovered_by_consumption(
    people, load, kind, code, paid, last_day, day_after
):
    load_month(load)
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": "30"}))
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,thermal")
    asset, start = holding("GENCO", "GEN1"), on("2025-02-10", "17:00")
    event = issue_directive(
        actor=SYSTEM, now=start, kind=kind, asset=asset, mw=Decimal(10), end_at=on("2025-02-10", "19:00")
    )
    claim = partial(
        submit_claim, actor=people.genco, asset=asset, event=event, claimed=Decimal(6000), explanation="Fuel"
    )
    with pytest.raises(Refusal, match="last day"):
        claim(now=on(day_after))
    now = on(last_day)
    case = claim(now=now)
    with pytest.raises(Conflict):
        claim(now=now)
    assess(actor=people.settlement, now=now, case=case, allowed=Decimal(5000))
    approve(actor=people.approver, now=now, case=case)
    issued = issue()
    assert Decimal(billed(issued, "GENCO")["2025-02", "", f"{code}_payment"]) == -paid
    charges = [Decimal(billed(issued, who)["2025-02", "", f"{code}_charge"]) for who in ("RETAIL", "TRADER")]
    assert charges == [paid / 4, paid * 3 / 4]

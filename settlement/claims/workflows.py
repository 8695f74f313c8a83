from datetime import datetime, timedelta

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business, due_in_business_days
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.intervals import local_date
from settlement.claims.models import CostClaim

ISO, APPROVERS, OWN = (Role.ISO_SETTLEMENT,), (Role.ISO_APPROVER,), (Role.SETTLEMENT,)
DAYS = 40  # business days in 202.4(9), and calendar days in 306.5(11)


def _decision_due(case: CostClaim) -> datetime:
    """Counted from when the ISO last received something."""
    received = case.events.filter(move__in=["open", "answer"]).latest("id").at
    if case.basis == CostClaim.Basis.OUTAGE:
        return close_of_business(local_date(received) + timedelta(days=DAYS))
    return due_in_business_days(received, DAYS)


CLAIM = Workflow(
    kind="claim",
    title="Cost claim",
    prefix="CC",
    rule="103.4(5)",
    model=CostClaim,
    staff=ISO,
    members=OWN,
    states={
        "submitted": State("Submitted", Side.ISO, "Assess the costs"),
        "waiting": State("Waiting for the claimant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "assessed": State("Assessed", Side.ISO, "A second person approves the payment", roles=APPROVERS),
        "approved": closed("Approved", "good"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "assess": Move("Assess", "Assessed", ("submitted", "assessed"), ("assessed",), ISO),
        "approve": Move("Approve", "Approved for the next final statement", ("assessed",), ("approved",), APPROVERS),
        "ask": Move("Ask for information", "Information requested", ("submitted",), ("waiting",), ISO),
        "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), OWN),
        "reject": Move("Reject", "Rejected", ("submitted", "waiting", "assessed"), ("rejected",), (*ISO, *APPROVERS)),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted", "waiting"), ("withdrawn",), OWN, abandons=True),
    },
    clocks={
        "decide": Clock(
            "Decide the claim",
            "202.4(9)(3), 306.5(11)(5)",
            Side.ISO,
            ("submitted", "assessed"),
            roles=(*ISO, *APPROVERS),
            due=_decision_due,
        )
    },
)

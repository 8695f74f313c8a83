from datetime import datetime

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.intervals import local_date
from settlement.claims import rules
from settlement.claims.models import CostClaim

SETTLEMENT_STAFF = (Role.ISO_SETTLEMENT,)
APPROVERS = (Role.ISO_APPROVER,)
SETTLEMENT_USERS = (Role.SETTLEMENT,)


def _decision_due(case: CostClaim) -> datetime:
    """Return when the decision is due, counted from when the ISO last received something."""
    received = case.events.filter(move__in=["open", "answer", "supplement"]).latest("id").at
    return close_of_business(rules.last_day_to_decide(business_calendar(), case.basis, local_date(received)))


def _too_late_to_supplement(case: CostClaim, now: datetime) -> str:
    last_day = rules.last_day_to_supplement(case.hours)
    return f"The last day for a supplementary statement was {last_day}." if local_date(now) > last_day else ""


def _too_early_to_assess(case: CostClaim, now: datetime) -> str:
    is_awaited = case.state == "incomplete" and not _too_late_to_supplement(case, now)
    return "The claimant still has time for its supplementary statement." if is_awaited else ""


CLAIM = Workflow(
    kind="claim",
    title="Cost claim",
    prefix="CC",
    rule="103.4(5)",
    model=CostClaim,
    staff=SETTLEMENT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "submitted": State("Submitted", Side.ISO, "Assess the costs"),
        "waiting": State("Waiting for the claimant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "incomplete": State("Incomplete", Side.OWNER, "Give the supplementary statement", tone="warn"),
        "assessed": State("Assessed", Side.ISO, "A second person approves the payment", roles=APPROVERS),
        "approved": closed("Approved", "good"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
        "cancelled": closed("Cancelled", "bad"),
    },
    moves={
        "assess": Move(
            "Assess",
            "Assessed",
            ("submitted", "assessed", "incomplete"),
            ("assessed",),
            SETTLEMENT_STAFF,
            untimely=_too_early_to_assess,
        ),
        "supplement": Move(
            "Give a supplementary statement",
            "Supplementary statement given",
            ("incomplete", "submitted", "waiting", "assessed"),
            ("submitted",),
            SETTLEMENT_USERS,
            is_offered=lambda case: case.basis == rules.OUTAGE,
            untimely=_too_late_to_supplement,
        ),
        "approve": Move("Approve", "Approved for the next final statement", ("assessed",), ("approved",), APPROVERS),
        "ask": Move("Ask for information", "Information requested", ("submitted",), ("waiting",), SETTLEMENT_STAFF),
        "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), SETTLEMENT_USERS),
        "reject": Move(
            "Reject",
            "Rejected",
            ("submitted", "waiting", "assessed", "incomplete"),
            ("rejected",),
            (*SETTLEMENT_STAFF, *APPROVERS),
        ),
        "withdraw": Move(
            "Withdraw",
            "Withdrawn",
            ("submitted", "waiting", "incomplete"),
            ("withdrawn",),
            SETTLEMENT_USERS,
            abandons=True,
        ),
        "correct": Move(
            "Correct the costs allowed", "Corrected", ("approved", "cancelled"), ("approved",), SETTLEMENT_STAFF
        ),
        "cancel": Move("Cancel the claim", "Cancelled", ("approved",), ("cancelled",), SETTLEMENT_STAFF, abandons=True),
        "restate": Move(
            "Work out again", "Worked out again from new data", ("approved",), (), SETTLEMENT_STAFF, automatic=True
        ),
    },
    clocks={
        "decide": Clock(
            "Decide the claim",
            "202.4(9)(3), 306.5(11)(5)",
            Side.ISO,
            ("submitted", "assessed"),
            roles=(*SETTLEMENT_STAFF, *APPROVERS),
            due=_decision_due,
        ),
        "supplement": Clock(
            "Give the supplementary statement",
            "306.5(11)(3)",
            Side.OWNER,
            ("incomplete",),
            due=lambda case: close_of_business(rules.last_day_to_supplement(case.hours)),
        ),
    },
)

# Released names
from settlement.claims.rules import DAYS as DAYS

ISO = SETTLEMENT_STAFF
OWN = SETTLEMENT_USERS

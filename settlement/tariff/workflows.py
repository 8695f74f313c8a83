from datetime import date, timedelta

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.intervals import local_date, start_of
from settlement.tariff.models import (
    CapacityChange,
    Contribution,
    DemandWaiver,
    DosTransaction,
    Qualification,
    ServiceSuspension,
)

TARIFF_STAFF = (Role.ISO_SETTLEMENT,)
CUSTOMER_SETTLERS = (Role.SETTLEMENT,)
CONTROLLERS = (Role.ISO_CONTROLLER, Role.ISO_SETTLEMENT)
QUALIFICATION_DAYS = 45
_UNDECIDED = ("submitted", "waiting")


def _states(what: str) -> dict[str, State]:
    return {
        "submitted": State("Submitted", Side.ISO, f"Decide the {what}"),
        "waiting": State("Waiting for the customer", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "denied": closed("Denied", "bad"),
        "withdrawn": closed("Withdrawn"),
    }


_MOVES = {
    "deny": Move("Deny", "Denied", _UNDECIDED, ("denied",), TARIFF_STAFF),
    "ask": Move("Ask for information", "Information requested", ("submitted",), ("waiting",), TARIFF_STAFF),
    "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), CUSTOMER_SETTLERS),
    "withdraw": Move("Withdraw", "Withdrawn", _UNDECIDED, ("withdrawn",), CUSTOMER_SETTLERS, abandons=True),
}

DEMAND_WAIVER = Workflow(
    kind="demand_waiver",
    title="Peak metered demand waiver",
    prefix="PW",
    rule="Tariff 11",
    model=DemandWaiver,
    staff=TARIFF_STAFF,
    members=CUSTOMER_SETTLERS,
    states={**_states("peak waiver"), "granted": closed("Granted", "good")},
    moves={"grant": Move("Grant", "Granted", ("submitted",), ("granted",), TARIFF_STAFF), **_MOVES},
)
QUALIFICATION = Workflow(
    kind="dos_qualification",
    title="Rate DOS pre-qualification",
    prefix="DQ",
    rule="Tariff 9.2",
    model=Qualification,
    staff=TARIFF_STAFF,
    members=CUSTOMER_SETTLERS,
    states={
        **_states("request"),
        "qualified": closed("Qualified", "good"),
        "disqualified": closed("Disqualified", "bad"),
    },
    moves={
        "approve": Move("Approve", "Approved", ("submitted",), ("qualified",), TARIFF_STAFF),
        **_MOVES,
        "disqualify": Move("Disqualify", "Disqualified", ("qualified",), ("disqualified",), TARIFF_STAFF),
    },
    clocks={
        "decide": Clock(
            "Decide the pre-qualification",
            "Tariff 9.2(5)",
            Side.ISO,
            _UNDECIDED,
            due=lambda case: close_of_business(local_date(case.opened_at) + timedelta(days=QUALIFICATION_DAYS)),
        )
    },
)
TRANSACTION = Workflow(
    kind="dos_transaction",
    title="Rate DOS transaction",
    prefix="DT",
    rule="Tariff 9.4",
    model=DosTransaction,
    staff=CONTROLLERS,
    members=CUSTOMER_SETTLERS,
    states={
        "submitted": State("Submitted", Side.ISO, "Approve it if there is room on the system"),
        "approved": closed("Approved", "good"),
        "denied": closed("Denied", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), CONTROLLERS),
        "deny": Move("Deny", "Denied", ("submitted",), ("denied",), CONTROLLERS),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), CUSTOMER_SETTLERS, abandons=True),
    },
    clocks={
        "decide": Clock(
            "Decide the transaction",
            "Tariff 9.4(5)",
            Side.ISO,
            ("submitted",),
            due=lambda case: start_of(case.first_hour),
        )
    },
)
CAPACITY_CHANGE = Workflow(
    kind="capacity_change",
    title="Contract capacity change",
    prefix="CH",
    rule="Tariff 5.3",
    model=CapacityChange,
    staff=TARIFF_STAFF,
    members=CUSTOMER_SETTLERS,
    states={
        **_states("capacity change"),
        "approved": State("Approved", tone="good"),
        "applied": closed("In effect", "good"),
    },
    moves={
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), TARIFF_STAFF),
        **_MOVES,
        "apply": Move("Apply", "Took effect", ("approved",), ("applied",), TARIFF_STAFF, automatic=True),
    },
)
CONTRIBUTION = Workflow(
    kind="contribution",
    title="Generating unit owner's contribution",
    prefix="GC",
    rule="Tariff 7",
    model=Contribution,
    staff=TARIFF_STAFF,
    members=CUSTOMER_SETTLERS,
    states={
        "held": State("Held", tone="good"),
        "assessed": State("Assessed", Side.ISO, "Refund the amount assessed"),
        "refunded": closed("Refund period over", "good"),
    },
    moves={
        "refund": Move("Refund", "Refunded", ("assessed",), ("held", "refunded"), TARIFF_STAFF),
        "assess": Move(
            "Assess a year",
            "Preliminary refund assessment",
            ("held", "assessed", "refunded"),
            ("assessed",),
            TARIFF_STAFF,
        ),
    },
    clocks={
        "assess": Clock(
            "Assess the year's refund",
            "505.2(4)",
            Side.ISO,
            ("held",),
            due=lambda case: close_of_business(date(case.next_year + 1, 1, 31)),
        ),
        "refund": Clock(
            "Refund the owner's contribution",
            "Tariff 7.5(5)",
            Side.ISO,
            ("assessed",),
            due=lambda case: close_of_business(max(date(case.next_year, 2, 28), local_date(case.moved_at))),
        ),
    },
)
SUSPENSION = Workflow(
    kind="access",
    title="Suspension of system access",
    prefix="SS",
    rule="103.7(7)",
    model=ServiceSuspension,
    staff=(Role.ISO_CREDIT,),
    members=CUSTOMER_SETTLERS,
    readers=TARIFF_STAFF,
    states={"suspended": State("Suspended", tone="bad"), "restored": closed("Restored", "good")},
    moves={
        "restore": Move("Restore the service", "Suspension ended", ("suspended",), ("restored",), (Role.ISO_CREDIT,))
    },
)

# Released names
ISO, OWN = TARIFF_STAFF, CUSTOMER_SETTLERS

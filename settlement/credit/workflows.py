from datetime import datetime
from typing import Any

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from settlement.credit import models

CREDIT_STAFF = (Role.ISO_CREDIT,)
SETTLEMENT_USERS = (Role.SETTLEMENT,)
APPROVERS = (Role.ISO_APPROVER, Role.ISO_CREDIT)
HELD = ("held", "amending")
OUTSTANDING = ("sent", "defaulted")


def _due(case: Any) -> datetime:
    return close_of_business(case.due_date)


def _has_change_to_accept(case: models.Security) -> bool:
    """Return False for an expired security, unless it was recorded as expired while its renewal was waiting."""
    return case.state != "expired" or (bool(case.new_amount) and case.new_expiry_date != case.expiry_date)


LIMIT = Workflow(
    kind="limit",
    title="Unsecured credit",
    prefix="UC",
    rule="103.3(5)",
    model=models.CreditLimit,
    staff=CREDIT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "requested": State("Requested", Side.ISO, "Recommend a limit, or refuse"),
        "recommended": State("Recommended", Side.ISO, "A second person approves the limit", roles=APPROVERS),
        "granted": State("Granted", tone="good"),
        "refused": closed("Refused", "bad"),
        "withdrawn": closed("Withdrawn"),
        "ended": closed("Ended"),
    },
    moves={
        "recommend": Move("Recommend", "Recommended", ("requested",), ("recommended",), CREDIT_STAFF),
        "grant": Move("Approve", "Granted", ("recommended",), ("granted",), APPROVERS),
        "refuse": Move("Refuse", "Refused", ("requested", "recommended"), ("refused",), APPROVERS),
        "withdraw": Move(
            "Withdraw", "Withdrawn", ("requested", "recommended"), ("withdrawn",), SETTLEMENT_USERS, abandons=True
        ),
        "reduce": Move("Reduce", "Reduced", ("granted",), ("granted", "ended"), CREDIT_STAFF),
        "end": Move("End", "Ended", ("granted",), ("ended",), CREDIT_STAFF, automatic=True),
    },
)
SECURITY = Workflow(
    kind="security",
    title="Financial security",
    prefix="SE",
    rule="103.3(6)",
    model=models.Security,
    readers=(Role.ISO_APPROVER,),  # a leaver's early release waits for one
    staff=CREDIT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "submitted": State("Submitted", Side.ISO, "Accept or reject the security"),
        "held": State("Held", tone="good"),
        "amending": State("Change requested", Side.ISO, "Decide the change to the security"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
        "released": closed("Released"),
        "realised": closed("Realised in full", "bad"),
        "expired": closed("Expired", "bad"),
    },
    moves={
        "accept": Move("Accept", "Accepted", ("submitted",), ("held",), CREDIT_STAFF),
        "reject": Move("Reject", "Rejected", ("submitted",), ("rejected",), CREDIT_STAFF),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), SETTLEMENT_USERS, abandons=True),
        "amend": Move("Amend or reduce", "Change requested", ("held",), ("amending",), SETTLEMENT_USERS),
        "allow": Move(
            "Accept the change",
            "Change accepted",
            ("amending", "expired"),
            ("held", "released"),
            CREDIT_STAFF,
            is_offered=_has_change_to_accept,
        ),
        "disallow": Move("Reject the change", "Change rejected", ("amending",), ("held",), CREDIT_STAFF),
        "release": Move("Release", "Released", HELD, ("released",), CREDIT_STAFF),
        "realise": Move("Realise", "Realised", HELD, ("held", "realised"), CREDIT_STAFF, automatic=True),
        "expire": Move("Expire", "Expired", HELD, ("expired",), CREDIT_STAFF, automatic=True),
    },
    # A demand gives two business days, so security that answers one cannot wait for the usual service target.
    clocks={"decide": Clock("Accept or reject the security", "", Side.ISO, ("submitted", "amending"), business_days=1)},
)
DEMAND = Workflow(
    kind="demand",
    title="Demand for security",
    prefix="SD",
    rule="103.3(7)",
    model=models.SecurityDemand,
    staff=CREDIT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "proposed": State("To be sent", Side.ISO, "Send the demand, or drop it", tone="warn", internal=True),
        "sent": State("Demanded", Side.OWNER, "Deliver what is demanded", tone="warn"),
        "defaulted": State(
            "In default", Side.ISO, "Decide what to do about this default event (103.3(11))", tone="bad"
        ),
        "met": closed("Met", "good"),
        "withdrawn": closed("Withdrawn"),
        "dropped": State("Dropped", tone="neutral", closed=True, internal=True),
    },
    moves={
        "send": Move("Send the demand", "Demanded", ("proposed",), ("sent",), CREDIT_STAFF),
        "drop": Move("Drop", "Dropped", ("proposed",), ("dropped",), CREDIT_STAFF, abandons=True, quiet=True),
        "extend": Move("Extend", "Extended", ("sent",), (), CREDIT_STAFF),
        "meet": Move("Record as met", "Met", OUTSTANDING, ("met",), CREDIT_STAFF),
        "withdraw": Move("Withdraw", "Withdrawn", OUTSTANDING, ("withdrawn",), CREDIT_STAFF, abandons=True),
        "miss": Move(
            "Miss", "Missed, which is a default event", ("sent",), ("defaulted",), CREDIT_STAFF, automatic=True
        ),
        "clear": Move(
            "Clear",
            "Paid in time, so not a default event",
            ("defaulted", "met"),
            ("met",),
            CREDIT_STAFF,
            automatic=True,
        ),
        "find_late": Move(
            "Find late", "Paid late, which is a default event", ("met",), (), CREDIT_STAFF, automatic=True
        ),
        "reopen": Move("Reopen", "No longer met", ("met",), OUTSTANDING, CREDIT_STAFF, automatic=True),
    },
    clocks={
        "send": Clock("Send the demand, or drop it", "", Side.ISO, ("proposed",), business_days=1),
        "deliver": Clock("Deliver the security demanded", "103.3(7)(4)", Side.OWNER, ("sent",), due=_due),
    },
)
INFORMATION = Workflow(
    kind="information",
    title="Request for financial information",
    prefix="FI",
    rule="103.3(8)(1)",
    model=models.InformationRequest,
    staff=CREDIT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "requested": State("Requested", Side.OWNER, "Provide the information", tone="warn"),
        "provided": State("Provided", Side.ISO, "Review the information"),
        "closed": closed("Closed"),
    },
    moves={
        "provide": Move("Provide it", "Provided", ("requested",), ("provided",), SETTLEMENT_USERS),
        "close": Move("Close", "Closed", ("requested", "provided"), ("closed",), CREDIT_STAFF),
    },
    clocks={"provide": Clock("Provide financial information", "103.3(8)(1)", Side.OWNER, ("requested",), due=_due)},
)
ADVERSE = Workflow(
    kind="adverse",
    title="Material adverse change",
    prefix="MC",
    rule="103.3(8)",
    model=models.AdverseChange,
    staff=CREDIT_STAFF,
    members=SETTLEMENT_USERS,
    states={
        "reported": State("Reported", Side.ISO, "Determine the impact, and any remedy", tone="warn"),
        "suspended": State("Suspended", tone="bad"),
        "assessed": closed("Assessed"),
        "terminated": closed("Terminated", "bad"),
    },
    moves={
        "demand": Move("Demand security or prepayment", "Demand made", ("reported",), ("assessed",), CREDIT_STAFF),
        "close": Move("Close with no remedy", "Closed with no remedy", ("reported",), ("assessed",), CREDIT_STAFF),
        "suspend": Move("Suspend", "Registration suspended", ("reported",), ("suspended",), CREDIT_STAFF),
        "reinstate": Move("Lift the suspension", "Suspension lifted", ("suspended",), ("assessed",), CREDIT_STAFF),
        "terminate": Move(
            "Terminate", "Registration terminated", ("reported", "suspended"), ("terminated",), CREDIT_STAFF
        ),
    },
)

# Released names
ISO = CREDIT_STAFF
OWN = SETTLEMENT_USERS

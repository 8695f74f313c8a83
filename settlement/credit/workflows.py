from datetime import datetime
from typing import Any

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.errors import Conflict
from registration.participants.registrations import is_suspended_under, is_terminated, predates_registration
from settlement.credit import models
from settlement.tariff.suspended import services_to_suspend

CREDIT_STAFF = (Role.ISO_CREDIT,)
SETTLEMENT_USERS = (Role.SETTLEMENT,)
APPROVERS = (Role.ISO_APPROVER, Role.ISO_CREDIT)
HELD = ("held", "amending")
OUTSTANDING = ("sent", "defaulted")
ENDED_IN_DEFAULT = ("closed", "terminated")


def _due(case: Any) -> datetime:
    return close_of_business(case.due_date)


def _has_change_to_accept(case: models.Security) -> bool:
    """Return False for an expired security, unless it was recorded as expired while its renewal was waiting."""
    return case.state != "expired" or (bool(case.new_amount) and case.new_expiry_date != case.expiry_date)


def _on_registration(label: str, done: str, sources: tuple[str, ...], targets: tuple[str, ...]) -> Move:
    """Return a move that suspends or terminates, which a case from before the present registration cannot make."""
    return Move(
        label,
        done,
        sources,
        targets,
        CREDIT_STAFF,
        is_offered=lambda case: (
            not (is_terminated(case) or predates_registration(case) or (is_suspended_under(case) and not targets))
        ),
        otherwise=lambda: Conflict(
            "The participant is already terminated, or this case has already suspended the present registration or was "
            "opened before it.",
            rule="201.1(11)",
        ),
    )


def suspending_access(*sources: str) -> Move:
    """Return the move that suspends a system access service (103.7(7)(d)), for a case in some states.

    A case that ended in a termination is no ground once its organisation has registered again.
    """
    return Move(
        "Suspend system access",
        "System access suspended",
        sources,
        (),
        CREDIT_STAFF,
        is_offered=lambda case: (
            bool(services_to_suspend(case)) and not (case.state == "terminated" and predates_registration(case))
        ),
    )


_STATEMENT = Move("State", "Termination statement", ("terminated",), (), CREDIT_STAFF, automatic=True)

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
        "realise": Move("Realise", "Realised", HELD, (*HELD, "realised"), CREDIT_STAFF, automatic=True),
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
        "closed": closed("Closed in default", "bad"),
        "terminated": closed("Terminated", "bad"),
        "dropped": State("Dropped", tone="neutral", closed=True, internal=True),
    },
    moves={
        "send": Move("Send the demand", "Demanded", ("proposed",), ("sent",), CREDIT_STAFF),
        "drop": Move("Drop", "Dropped", ("proposed",), ("dropped",), CREDIT_STAFF, abandons=True, quiet=True),
        "extend": Move("Extend", "Extended", ("sent",), (), CREDIT_STAFF),
        "meet": Move("Record as met", "Met", OUTSTANDING, ("met",), CREDIT_STAFF),
        "withdraw": Move("Withdraw", "Withdrawn", OUTSTANDING, ("withdrawn",), CREDIT_STAFF, abandons=True),
        "suspend": _on_registration("Suspend", "Registration suspended", ("defaulted",), ()),
        "reinstate": Move(
            "Lift the suspension",
            "Suspension lifted",
            (*OUTSTANDING, "met", "withdrawn", "closed"),
            (),
            CREDIT_STAFF,
            is_offered=is_suspended_under,
        ),
        "suspend_access": suspending_access("defaulted", "terminated"),
        "terminate": _on_registration("Terminate", "Registration terminated", ("defaulted",), ("terminated",)),
        "close": Move("Close", "Closed, with the default on record", ("defaulted",), ("closed",), CREDIT_STAFF),
        "state": _STATEMENT,
        "miss": Move(
            "Miss", "Missed, which is a default event", ("sent",), ("defaulted",), CREDIT_STAFF, automatic=True
        ),
        "clear": Move(
            "Clear",
            "Paid in time, so not a default event",
            ("defaulted", "met", *ENDED_IN_DEFAULT),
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
        "suspend": _on_registration("Suspend", "Registration suspended", ("reported",), ("suspended",)),
        "reinstate": Move("Lift the suspension", "Suspension lifted", ("suspended",), ("assessed",), CREDIT_STAFF),
        "suspend_access": suspending_access("reported", "suspended", "terminated"),
        "terminate": _on_registration(
            "Terminate", "Registration terminated", ("reported", "suspended"), ("terminated",)
        ),
        "state": _STATEMENT,
        "overtake": Move(
            "Overtake",
            "Another case terminated the registration",
            ("suspended",),
            ("terminated",),
            CREDIT_STAFF,
            automatic=True,
        ),
    },
)

# Released names
ISO = CREDIT_STAFF
OWN = SETTLEMENT_USERS

from datetime import datetime

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business, due_in_business_days
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.intervals import Period, local_date
from registration.applications import models, rules

REGISTRARS, ADMINISTRATORS = (Role.ISO_REGISTRATION,), (Role.ADMINISTRATOR,)
_WITH_ISO = ("submitted", "in_review")
_EDITABLE = ("draft", "waiting")


def _outlive(sources: tuple[str, ...], target: str) -> Move:
    """Return the move by which the product closes a case whose registration has ended."""
    return Move("Close", "Closed with a registration", sources, (target,), REGISTRARS, abandons=True, automatic=True)


APPLICATION = Workflow(
    kind="application",
    title="Application",
    prefix="AP",
    rule="201.1",
    model=models.Application,
    readers=(Role.ISO_CREDIT,),  # approval waits for security
    staff=REGISTRARS,
    members=ADMINISTRATORS,
    states={
        "draft": State(
            "Draft", Side.OWNER, "Complete the details, list your assets, and submit", tone="neutral", private=True
        ),
        "submitted": State("Submitted", Side.ISO, "Acknowledge the application and its fee"),
        "in_review": State("In review", Side.ISO, "Decide the application"),
        "waiting": State("Waiting for the applicant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "approved": closed("Approved", "good"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
        "discarded": State("Discarded", tone="neutral", closed=True, private=True),
    },
    moves={
        "submit": Move("Submit", "Submitted", ("draft",), ("submitted",), ADMINISTRATORS),
        "answer": Move("Answer", "Answered", ("waiting",), ("in_review",), ADMINISTRATORS),
        "edit": Move("Edit the details", "Details saved", _EDITABLE, (), ADMINISTRATORS, quiet=True),
        "add_asset": Move("Add an asset", "Asset added", _EDITABLE, (), ADMINISTRATORS, quiet=True),
        "remove_asset": Move("Remove an asset", "Asset removed", _EDITABLE, (), ADMINISTRATORS, quiet=True),
        "acknowledge": Move(
            "Acknowledge", "Application and fee acknowledged", ("submitted",), ("in_review",), REGISTRARS
        ),
        "approve": Move("Approve", "Approved", ("in_review",), ("approved",), REGISTRARS),
        "ask": Move("Ask for information", "Information requested", ("in_review",), ("waiting",), REGISTRARS),
        "reject": Move("Reject", "Rejected", (*_WITH_ISO, "waiting"), ("rejected",), REGISTRARS),
        "withdraw": Move(
            "Withdraw", "Withdrawn", (*_WITH_ISO, "waiting"), ("withdrawn",), ADMINISTRATORS, abandons=True
        ),
        "discard": Move("Discard the draft", "Discarded", ("draft",), ("discarded",), ADMINISTRATORS, abandons=True),
    },
    clocks={
        "acknowledge": Clock(
            "Acknowledge the application", "201.1(5)(1)", Side.ISO, ("submitted",), rules.ACKNOWLEDGEMENT_DAYS
        ),
        "decide": Clock(
            "Decide the application", "201.1(5)(3)", Side.ISO, _WITH_ISO, rules.DECISION_DAYS, stopped=("waiting",)
        ),
    },
)


def _update_due(update: models.RegistrationUpdate) -> datetime:
    # A transfer is received once both parties have agreed to it.
    received_at = update.events.filter(move="consent").values_list("at", flat=True).first() or update.opened_at
    return due_in_business_days(received_at, rules.update_days(update.is_technical))


_UNDECIDED = ("submitted", "waiting")
UPDATE = Workflow(
    kind="update",
    title="Registration update",
    prefix="RU",
    rule="201.1(7)",
    model=models.RegistrationUpdate,
    readers=(Role.ISO_CREDIT,),  # a transfer waits for the transferee's security
    staff=REGISTRARS,
    members=ADMINISTRATORS,
    states={
        "submitted": State("Submitted", Side.ISO, "Process the update"),
        "offered": State(
            "Waiting for the transferee", Side.COUNTERPARTY, "Agree to take the asset, or decline", tone="warn"
        ),
        "waiting": State("Waiting for the participant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "approved": closed("Approved", "good"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
        "cancelled": closed("Cancelled"),
    },
    moves={
        "consent": Move(
            "Agree to take the asset",
            "The transferee agreed",
            ("offered",),
            ("submitted",),
            ADMINISTRATORS,
            Side.COUNTERPARTY,
        ),
        "decline": Move(
            "Decline", "The transferee declined", ("offered",), ("withdrawn",), ADMINISTRATORS, Side.COUNTERPARTY
        ),
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), REGISTRARS),
        "ask": Move("Ask for information", "Information requested", ("submitted",), ("waiting",), REGISTRARS),
        "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), ADMINISTRATORS),
        "classify": Move("Set technical requirements", "Technical requirements set", _UNDECIDED, (), REGISTRARS),
        "outlive": _outlive((*_UNDECIDED, "offered"), "rejected"),
        "reject": Move("Reject", "Rejected", (*_UNDECIDED, "offered"), ("rejected",), REGISTRARS),
        "withdraw": Move(
            "Withdraw", "Withdrawn", (*_UNDECIDED, "offered"), ("withdrawn",), ADMINISTRATORS, abandons=True
        ),
        "cancel": Move(
            "Cancel the change",
            "Change cancelled",
            ("approved",),
            ("cancelled",),
            REGISTRARS,
            abandons=True,
            is_offered=lambda case: case.change in ("retire", "transfer"),
        ),
        "lapse": Move("Lapse", "Change lapsed", ("approved",), ("cancelled",), REGISTRARS, automatic=True),
    },
    clocks={"process": Clock("Process the update", "201.1(7)(2)", Side.ISO, _UNDECIDED, due=_update_due)},
)

_HEARD = ("notified", "explained")
REVIEW = Workflow(
    kind="review",
    title="Review of standing",
    prefix="SR",
    rule="201.1(8)",
    model=models.StandingReview,
    staff=REGISTRARS,
    members=ADMINISTRATORS,
    states={
        "notified": State("Notice given", Side.OWNER, "Explain the circumstances in writing", tone="warn"),
        "explained": State("Explained", Side.ISO, "Review the explanation, and decide"),
        "suspended": State("Suspended", tone="bad"),
        "cleared": closed("In good standing", "good"),
        "terminated": closed("Terminated", "bad"),
    },
    moves={
        "explain": Move("Explain", "Explained", ("notified",), ("explained",), ADMINISTRATORS),
        "clear": Move("Close with no action", "Closed with no action", _HEARD, ("cleared",), REGISTRARS),
        "reinstate": Move("Lift the suspension", "Suspension lifted", ("suspended",), ("cleared",), REGISTRARS),
        "suspend": Move("Suspend", "Registration suspended", _HEARD, ("suspended",), REGISTRARS),
        "terminate": Move("Terminate", "Registration terminated", (*_HEARD, "suspended"), ("terminated",), REGISTRARS),
        "outlive": _outlive((*_HEARD, "suspended"), "terminated"),
    },
    clocks={
        "explain": Clock(
            "Explain to the ISO",
            "201.1(8)(1)",
            Side.OWNER,
            ("notified",),
            due=lambda case: close_of_business(case.reply_date),
        )
    },
)


def _last_settlement(termination: models.Termination) -> datetime:
    return close_of_business(business_calendar().settlement_dates(Period.of(termination.last_date)).settlement)


def _too_late_to_stay(notice: models.Termination, now: datetime) -> str:
    is_over = local_date(now) > notice.last_date
    return f"The last day, {notice.last_date}, is over. To return takes a new application." if is_over else ""


def _too_early_to_move(notice: models.Termination, now: datetime) -> str:
    is_over = local_date(now) > notice.notified_date
    return "" if is_over else f"{notice.notified_date} is not over. For another day, withdraw this notice and give one."


TERMINATION = Workflow(
    kind="termination",
    title="Voluntary termination",
    prefix="VT",
    rule="201.1(9)",
    model=models.Termination,
    staff=REGISTRARS,
    members=ADMINISTRATORS,
    states={
        "submitted": State("Notice given", Side.ISO, "Accept the notice"),
        "winding_up": State("Winding up", Side.ISO, "Complete the termination once everything owed is settled"),
        "terminated": closed("Terminated"),
        "withdrawn": closed("Withdrawn"),
        "refused": closed("Refused", "bad"),
    },
    moves={
        "accept": Move("Accept the notice", "Notice accepted", ("submitted",), ("winding_up",), REGISTRARS),
        "complete": Move(
            "Complete the termination", "Registration terminated", ("winding_up",), ("terminated",), REGISTRARS
        ),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), ADMINISTRATORS, abandons=True),
        "refuse": Move("Refuse the notice", "Notice refused", ("submitted",), ("refused",), REGISTRARS),
        "stay": Move(
            "Withdraw the notice, and stay",
            "Notice withdrawn, to stay in the pool",
            ("winding_up",),
            ("withdrawn",),
            (*ADMINISTRATORS, *REGISTRARS),
            abandons=True,
            untimely=_too_late_to_stay,
        ),
        "move_last_day": Move(
            "Move the last day", "Last day moved", ("winding_up",), (), REGISTRARS, untimely=_too_early_to_move
        ),
        "outlive": _outlive(("submitted", "winding_up"), "terminated"),
    },
    clocks={"complete": Clock("Complete the termination", "", Side.ISO, ("winding_up",), due=_last_settlement)},
)

AGENT = Workflow(
    kind="agent",
    title="Appointment of an agent",
    prefix="AG",
    rule="201.2",
    model=models.AgentAppointment,
    staff=REGISTRARS,
    members=ADMINISTRATORS,
    states={
        "submitted": State("Requested", Side.ISO, "Decide the appointment"),
        "approved": State("Approved", tone="good"),
        "ended": closed("Ended"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), REGISTRARS),
        "reject": Move("Reject", "Rejected", ("submitted",), ("rejected",), REGISTRARS),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), ADMINISTRATORS, abandons=True),
        "narrow": Move(
            "Limit its reading to its scope",
            "Reading limited to the scope",
            ("approved",),
            (),
            ADMINISTRATORS,
            is_offered=lambda case: case.can_be_narrowed,
        ),
        "reduce_scope": Move(
            "Take a scope away",
            "Scope reduced",
            ("approved",),
            (),
            ADMINISTRATORS,
            is_offered=lambda case: len(set(case.scope)) > 1,
        ),
        "end": Move(
            "End the appointment",
            "Appointment ended",
            ("approved",),
            ("ended",),
            (*ADMINISTRATORS, *REGISTRARS),
            abandons=True,
        ),
        "expire": Move("Expire", "Appointment expired", ("approved",), ("ended",), REGISTRARS, automatic=True),
        "lapse": Move(
            "Lapse", "Appointment ended with a registration", ("approved",), ("ended",), REGISTRARS, automatic=True
        ),
        "lapse_request": Move(
            "Lapse",
            "Request closed with a registration",
            ("submitted",),
            ("rejected",),
            REGISTRARS,
            abandons=True,
            automatic=True,
        ),
    },
)

_ASKERS, _PROVIDERS = (Role.SETTLEMENT, Role.TRADING), (*REGISTRARS, Role.ISO_SETTLEMENT)
RECORDS = Workflow(
    kind="records",
    title="Records request",
    prefix="RR",
    rule="103.6(3)",
    model=models.RecordsRequest,
    staff=_PROVIDERS,
    members=_ASKERS,
    scopes=(Role.SETTLEMENT,),  # what staff provide may well be statements
    states={
        "submitted": State("Requested", Side.ISO, "Provide the records"),
        "provided": closed("Provided", "good"),
        "declined": closed("Declined", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "provide": Move("Provide the records", "Records provided", ("submitted",), ("provided",), _PROVIDERS),
        "decline": Move("Decline", "Declined", ("submitted",), ("declined",), _PROVIDERS),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), _ASKERS, abandons=True),
    },
)


# Released names
ISO, OWN = REGISTRARS, ADMINISTRATORS

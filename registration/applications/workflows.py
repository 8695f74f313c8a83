from datetime import datetime

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business, due_in_business_days
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from iso_core.intervals import Period
from registration.applications import models, rules

ISO, OWN = (Role.ISO_REGISTRATION,), (Role.ADMINISTRATOR,)
_WITH_ISO = ("submitted", "in_review")
_EDITABLE = ("draft", "waiting")

APPLICATION = Workflow(
    kind="application",
    title="Application",
    prefix="AP",
    rule="201.1",
    model=models.Application,
    staff=ISO,
    members=OWN,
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
        "submit": Move("Submit", "Submitted", ("draft",), ("submitted",), OWN),
        "answer": Move("Answer", "Answered", ("waiting",), ("in_review",), OWN),
        "edit": Move("Edit the details", "Details saved", _EDITABLE, (), OWN, quiet=True),
        "add_asset": Move("Add an asset", "Asset added", _EDITABLE, (), OWN, quiet=True),
        "remove_asset": Move("Remove an asset", "Asset removed", _EDITABLE, (), OWN, quiet=True),
        "acknowledge": Move("Acknowledge", "Application and fee acknowledged", ("submitted",), ("in_review",), ISO),
        "approve": Move("Approve", "Approved", ("in_review",), ("approved",), ISO),
        "ask": Move("Ask for information", "Information requested", ("in_review",), ("waiting",), ISO),
        "reject": Move("Reject", "Rejected", (*_WITH_ISO, "waiting"), ("rejected",), ISO),
        "withdraw": Move("Withdraw", "Withdrawn", (*_WITH_ISO, "waiting"), ("withdrawn",), OWN, abandons=True),
        "discard": Move("Discard the draft", "Discarded", ("draft",), ("discarded",), OWN, abandons=True),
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
    staff=ISO,
    members=OWN,
    states={
        "submitted": State("Submitted", Side.ISO, "Process the update"),
        "offered": State(
            "Waiting for the transferee", Side.COUNTERPARTY, "Agree to take the asset, or decline", tone="warn"
        ),
        "waiting": State("Waiting for the participant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "approved": closed("Approved", "good"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "consent": Move(
            "Agree to take the asset", "The transferee agreed", ("offered",), ("submitted",), OWN, Side.COUNTERPARTY
        ),
        "decline": Move("Decline", "The transferee declined", ("offered",), ("withdrawn",), OWN, Side.COUNTERPARTY),
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), ISO),
        "ask": Move("Ask for information", "Information requested", ("submitted",), ("waiting",), ISO),
        "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), OWN),
        "classify": Move("Set technical requirements", "Technical requirements set", _UNDECIDED, (), ISO),
        "reject": Move("Reject", "Rejected", _UNDECIDED, ("rejected",), ISO),
        "withdraw": Move("Withdraw", "Withdrawn", (*_UNDECIDED, "offered"), ("withdrawn",), OWN, abandons=True),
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
    staff=ISO,
    members=OWN,
    states={
        "notified": State("Notice given", Side.OWNER, "Explain the circumstances in writing", tone="warn"),
        "explained": State("Explained", Side.ISO, "Review the explanation, and decide"),
        "suspended": State("Suspended", tone="bad"),
        "cleared": closed("In good standing", "good"),
        "terminated": closed("Terminated", "bad"),
    },
    moves={
        "explain": Move("Explain", "Explained", ("notified",), ("explained",), OWN),
        "clear": Move("Close with no action", "Closed with no action", _HEARD, ("cleared",), ISO),
        "reinstate": Move("Lift the suspension", "Suspension lifted", ("suspended",), ("cleared",), ISO),
        "suspend": Move("Suspend", "Registration suspended", _HEARD, ("suspended",), ISO),
        "terminate": Move("Terminate", "Registration terminated", (*_HEARD, "suspended"), ("terminated",), ISO),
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


TERMINATION = Workflow(
    kind="termination",
    title="Voluntary termination",
    prefix="VT",
    rule="201.1(9)",
    model=models.Termination,
    staff=ISO,
    members=OWN,
    states={
        "submitted": State("Notice given", Side.ISO, "Accept the notice, and retire the assets"),
        "winding_up": State("Winding up", Side.ISO, "Complete the termination once everything owed is settled"),
        "terminated": closed("Terminated"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "accept": Move("Accept the notice", "Notice accepted and assets retired", ("submitted",), ("winding_up",), ISO),
        "complete": Move("Complete the termination", "Registration terminated", ("winding_up",), ("terminated",), ISO),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), OWN, abandons=True),
    },
    clocks={"complete": Clock("Complete the termination", "", Side.ISO, ("winding_up",), due=_last_settlement)},
)

AGENT = Workflow(
    kind="agent",
    title="Appointment of an agent",
    prefix="AG",
    rule="201.2",
    model=models.AgentAppointment,
    staff=ISO,
    members=OWN,
    states={
        "submitted": State("Requested", Side.ISO, "Decide the appointment"),
        "approved": State("Approved", tone="good"),
        "ended": closed("Ended"),
        "rejected": closed("Rejected", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "approve": Move("Approve", "Approved", ("submitted",), ("approved",), ISO),
        "reject": Move("Reject", "Rejected", ("submitted",), ("rejected",), ISO),
        "withdraw": Move("Withdraw", "Withdrawn", ("submitted",), ("withdrawn",), OWN, abandons=True),
        "end": Move("End the appointment", "Appointment ended", ("approved",), ("ended",), (*OWN, *ISO), abandons=True),
        "expire": Move("Expire", "Appointment expired", ("approved",), ("ended",), ISO, automatic=True),
    },
)

_ASKERS, _PROVIDERS = (Role.SETTLEMENT, Role.TRADING), (*ISO, Role.ISO_SETTLEMENT)
RECORDS = Workflow(
    kind="records",
    title="Records request",
    prefix="RR",
    rule="103.6(3)",
    model=models.RecordsRequest,
    staff=_PROVIDERS,
    members=_ASKERS,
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

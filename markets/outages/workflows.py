from iso_core.accounts.roles import Role
from iso_core.cases.workflows import Move, Side, State, Workflow, closed
from iso_core.errors import Conflict, Refusal
from markets.outages.models import Outage
from markets.outages.rules import DIRECTABLE, MOTHBALL

CONTROLLERS, APPROVERS, TRADERS = (Role.ISO_CONTROLLER,), (Role.ISO_APPROVER,), (Role.TRADING,)
LIVE = ("scheduled", "revising")


def _can_be_directed(case: Outage) -> bool:
    return case.outage_type in DIRECTABLE


def _has_directive(case: Outage) -> bool:
    return case.directive_id is not None


def _has_concern(case: Outage) -> bool:
    return case.has_concern


def _no_grounds() -> Refusal:
    message = "Only a planned, delayed forced or mothball outage can be cancelled."
    return Refusal(message, code="no_grounds", rule="306.5(6)")


OUTAGE = Workflow(
    kind="outage",
    title="Outage",
    prefix="OU",
    rule="306.5",
    model=Outage,
    staff=CONTROLLERS,
    members=TRADERS,
    states={
        "scheduled": State("Scheduled", tone="good"),
        "requested": State("Consent requested", Side.ISO, "Agree to the mothball outage, or refuse"),
        "revising": State("Revision requested", Side.ISO, "Agree to the revision, or refuse"),
        "ended": closed("Ended"),
        "cancelled": closed("Cancelled"),
        "refused": closed("Refused", "bad"),
        "directed": closed("Cancelled by directive", "bad"),
    },
    moves={
        "agree": Move("Agree", "Agreed", ("requested", "revising"), ("scheduled",), CONTROLLERS),
        "refuse": Move("Refuse", "Refused", ("requested", "revising"), ("refused", "scheduled"), CONTROLLERS),
        "revise": Move("Revise", "Revised", ("scheduled",), ("scheduled", "revising"), TRADERS),
        "attest": Move("Attest", "Attested", LIVE, (), TRADERS, is_offered=lambda case: case.outage_type == MOTHBALL),
        "cancel": Move("Cancel", "Cancelled", (*LIVE, "requested"), ("cancelled",), TRADERS, abandons=True),
        "warn": Move(
            "Post an adequacy concern",
            "Adequacy concern posted",
            LIVE,
            (),
            CONTROLLERS,
            is_offered=_can_be_directed,
            otherwise=_no_grounds,
        ),
        "lift": Move(
            "Withdraw the concern",
            "Adequacy concern withdrawn",
            LIVE,
            (),
            CONTROLLERS,
            is_offered=_has_concern,
            otherwise=lambda: Conflict("No adequacy concern stands for this outage."),
        ),
        "ask": Move("Ask for a review", "Review of the outage requested", LIVE, (), CONTROLLERS, automatic=True),
        "direct": Move(
            "Direct its cancellation",
            "Cancellation directed",
            LIVE,
            ("directed",),
            APPROVERS,
            is_offered=_can_be_directed,
            otherwise=_no_grounds,
        ),
        "estimate": Move(
            "Describe the work and costs",
            "Work and costs estimated",
            ("directed",),
            (),
            TRADERS,
            is_offered=_has_directive,
        ),
        "report": Move(
            "Post the report", "Report posted", ("directed",), (), (*CONTROLLERS, *APPROVERS), is_offered=_has_directive
        ),
        "end": Move("End", "Ended", LIVE, ("ended",), CONTROLLERS, automatic=True, quiet=True),
    },
)

# Released names
ISO, OWN = CONTROLLERS, TRADERS

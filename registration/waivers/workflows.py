from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.workflows import TAKEN_OUT, Clock, Move, Side, State, Workflow, closed, taking_out
from registration.waivers.models import Waiver

COMPLIANCE_STAFF, ADMINISTRATORS = (Role.ISO_COMPLIANCE,), (Role.ADMINISTRATOR,)
GRANTED = ("granted", "changed", "on_notice", "offered", "transferring")
_UNDECIDED = ("submitted", "in_review", "waiting")

WAIVER = Workflow(
    kind="waiver",
    title="Waiver or variance",
    prefix="WV",
    rule="103.14",
    model=Waiver,
    staff=COMPLIANCE_STAFF,
    members=ADMINISTRATORS,
    states={
        "submitted": State("Submitted", Side.ISO, "Acknowledge the request"),
        "in_review": State("In review", Side.ISO, "Decide the request"),
        "waiting": State("Waiting for the requester", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "granted": State("Granted", tone="good"),
        "changed": State("Material change reported", Side.ISO, "Assess the material change", tone="warn"),
        "on_notice": State(
            "On notice", Side.ISO, "Amend or revoke once the notice has run, or withdraw it", tone="warn"
        ),
        "offered": State("Transfer offered", Side.COUNTERPARTY, "Agree to take the waiver, or decline"),
        "transferring": State("Transfer requested", Side.ISO, "Consent to the transfer, or give reasons"),
        "denied": closed("Denied", "bad"),
        "withdrawn": closed("Withdrawn"),
        "revoked": closed("Revoked", "bad"),
        "expired": closed("Expired"),
        "taken_out": TAKEN_OUT,
    },
    moves={
        "acknowledge": Move("Acknowledge", "Acknowledged", ("submitted",), ("in_review",), COMPLIANCE_STAFF),
        "decide": Move("Decide", "Decided", ("in_review",), ("granted", "denied"), COMPLIANCE_STAFF),
        "ask": Move("Ask for information", "Information requested", ("in_review",), ("waiting",), COMPLIANCE_STAFF),
        "answer": Move("Answer", "Answered", ("waiting",), ("in_review",), ADMINISTRATORS),
        "close_unanswered": Move(
            "Close it unanswered", "Closed unanswered", ("waiting",), ("withdrawn",), COMPLIANCE_STAFF, abandons=True
        ),
        "revise": Move("Revise the request", "Request revised", _UNDECIDED, (), ADMINISTRATORS),
        "withdraw": Move("Withdraw", "Withdrawn", _UNDECIDED, ("withdrawn",), ADMINISTRATORS, abandons=True),
        "confirm": Move("Leave it as it is", "Left as it is", ("changed", "on_notice"), ("granted",), COMPLIANCE_STAFF),
        "consent": Move("Consent to the transfer", "Transferred", ("transferring",), ("granted",), COMPLIANCE_STAFF),
        "refuse_transfer": Move(
            "Refuse the transfer", "Transfer refused", ("offered", "transferring"), ("granted",), COMPLIANCE_STAFF
        ),
        "amend": Move("Amend", "Amended", ("on_notice",), ("granted",), COMPLIANCE_STAFF),
        "revoke": Move("Revoke", "Revoked", ("on_notice",), ("revoked",), COMPLIANCE_STAFF),
        "require": Move("Add a milestone or report", "Milestone or report required", GRANTED, (), COMPLIANCE_STAFF),
        "give_notice": Move(
            "Give notice to amend or revoke", "Notice given", ("granted", "changed"), ("on_notice",), COMPLIANCE_STAFF
        ),
        "fulfil": Move("Report on a milestone", "Milestone or report met", GRANTED, (), ADMINISTRATORS),
        "report_change": Move(
            "Report a material change", "Material change reported", ("granted", "changed"), ("changed",), ADMINISTRATORS
        ),
        "offer": Move("Transfer", "Transfer offered", ("granted",), ("offered",), ADMINISTRATORS),
        "take": Move(
            "Agree to take it",
            "The transferee agreed",
            ("offered",),
            ("transferring",),
            ADMINISTRATORS,
            Side.COUNTERPARTY,
        ),
        "decline": Move(
            "Decline", "The transferee declined", ("offered",), ("granted",), ADMINISTRATORS, Side.COUNTERPARTY
        ),
        "expire": Move("Expire", "Expired", GRANTED, ("expired",), COMPLIANCE_STAFF, automatic=True, abandons=True),
        "take_out": taking_out((*_UNDECIDED, *GRANTED, "denied", "withdrawn", "revoked", "expired"), COMPLIANCE_STAFF),
    },
    clocks={
        "act": Clock(
            "Act on the notice", "", Side.ISO, ("on_notice",), due=lambda case: close_of_business(case.proposal_date)
        )
    },
)


# Released names
ISO, OWN = COMPLIANCE_STAFF, ADMINISTRATORS

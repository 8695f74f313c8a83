from iso_core.accounts.roles import Role
from iso_core.cases.workflows import TAKEN_OUT, Clock, Move, Side, State, Workflow, closed, taking_out
from iso_core.errors import Conflict
from settlement.disputes import rules
from settlement.disputes.models import Dispute

COUNSEL = (Role.ISO_COUNSEL,)
SETTLEMENT_USERS = (Role.SETTLEMENT,)
_OPEN = ("late", "submitted", "acknowledged", "objected", "referred")
_UNCLOSED = (*_OPEN, "decided")
_RULED_ON = ("decided", "objected", "referred", "closed", "withdrawn")

DISPUTE = Workflow(
    kind="dispute",
    title="Dispute",
    prefix="DS",
    rule="103.2",
    model=Dispute,
    staff=(*COUNSEL, Role.ISO_SETTLEMENT),
    members=SETTLEMENT_USERS,
    readers=(Role.ISO_APPROVER,),  # some of its moves wait for one
    states={
        "submitted": State("Submitted", Side.ISO, "Acknowledge it, naming who is accountable"),
        "late": State("Out of time", Side.ISO, "Admit this late dispute, or refuse it", COUNSEL, tone="warn"),
        "acknowledged": State("Acknowledged", Side.ISO, "Decide it, with reasons"),
        "decided": State("Decided", Side.OWNER, "Accept the decision, or object", tone="good"),
        "objected": State(
            "Objected to", Side.ISO, "Agree on mediation or arbitration, or close the file", COUNSEL, tone="warn"
        ),
        "referred": State("In mediation or arbitration", tone="warn"),
        "closed": closed("Closed"),
        "refused": closed("Not admitted", "bad"),
        "withdrawn": closed("Withdrawn"),
        "taken_out": TAKEN_OUT,
    },
    moves={
        "admit": Move("Admit", "Admitted", ("late",), ("submitted",), COUNSEL),
        "refuse": Move("Refuse", "Not admitted", ("late",), ("refused",), COUNSEL),
        "acknowledge": Move("Acknowledge", "Acknowledged", ("submitted",), ("acknowledged",), COUNSEL),
        "decide": Move("Decide", "Decided", ("acknowledged",), ("decided",), COUNSEL),
        "accept": Move("Accept the decision", "Decision accepted", ("decided",), ("closed",), SETTLEMENT_USERS),
        "object": Move("Object", "Objected", ("decided",), ("objected",), SETTLEMENT_USERS),
        "refer": Move("Refer it", "Referred, by agreement", ("objected",), ("referred",), COUNSEL),
        "conclude": Move("Record the result", "Concluded", ("objected", "referred"), ("closed",), COUNSEL),
        "withdraw": Move("Withdraw", "Withdrawn", _OPEN, ("withdrawn",), SETTLEMENT_USERS, abandons=True),
        "set_apart": Move(
            "Let the credit stand apart",
            "Credit marked as standing apart from the data",
            _RULED_ON,
            (),
            COUNSEL,
            is_offered=lambda case: case.stands_apart is False,
            otherwise=lambda: Conflict("Only a credit that is an advance on a calculated line can be set apart."),
        ),
        "make_advance": Move(
            "Make the credit an advance",
            "Credit marked as an advance on the correction",
            _RULED_ON,
            (),
            COUNSEL,
            is_offered=lambda case: case.stands_apart is True,
            otherwise=lambda: Conflict("Only a credit that has been marked as standing apart can be made an advance."),
        ),
        "end_stay": Move("End the stay", "Stay of the suspension ended", _UNCLOSED, (), COUNSEL, automatic=True),
        "restore_stay": Move("Restore the stay", "Suspension stayed again", _UNCLOSED, (), COUNSEL, automatic=True),
        "lapse": Move(
            "Close", "Closed, with no objection", ("decided",), ("closed",), COUNSEL, automatic=True, abandons=True
        ),
        "take_out": taking_out((*_UNCLOSED, "closed", "refused", "withdrawn"), COUNSEL),
    },
    clocks={
        "acknowledge": Clock(
            "Acknowledge the dispute",
            "103.2(4)",
            Side.ISO,
            ("submitted",),
            rules.ACKNOWLEDGEMENT_BUSINESS_DAYS,
            roles=COUNSEL,
        ),
        "decide": Clock(
            "Decide the dispute", "103.2(5)", Side.ISO, ("acknowledged",), rules.DECISION_BUSINESS_DAYS, roles=COUNSEL
        ),
        "object": Clock(
            "Accept the decision, or object", "103.2(6)", Side.OWNER, ("decided",), rules.OBJECTION_BUSINESS_DAYS
        ),
    },
)

# Released names
ISO = COUNSEL
OWN = SETTLEMENT_USERS

from iso_core.accounts.roles import Role
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from settlement.disputes.models import Dispute

ISO, OWN = (Role.ISO_COUNSEL,), (Role.SETTLEMENT,)
_OPEN = ("late", "submitted", "acknowledged", "objected", "referred")

DISPUTE = Workflow(
    kind="dispute",
    title="Dispute",
    prefix="DS",
    rule="103.2",
    model=Dispute,
    staff=(*ISO, Role.ISO_SETTLEMENT),
    members=OWN,
    states={
        "submitted": State("Submitted", Side.ISO, "Acknowledge it, naming who is accountable"),
        "late": State("Out of time", Side.ISO, "Admit this late dispute, or refuse it", ISO, tone="warn"),
        "acknowledged": State("Acknowledged", Side.ISO, "Decide it, with reasons"),
        "decided": State("Decided", Side.OWNER, "Accept the decision, or object", tone="good"),
        "objected": State(
            "Objected to", Side.ISO, "Agree on mediation or arbitration, or close the file", ISO, tone="warn"
        ),
        "referred": State("In mediation or arbitration", tone="warn"),
        "closed": closed("Closed"),
        "refused": closed("Not admitted", "bad"),
        "withdrawn": closed("Withdrawn"),
    },
    moves={
        "admit": Move("Admit", "Admitted", ("late",), ("submitted",), ISO),
        "refuse": Move("Refuse", "Not admitted", ("late",), ("refused",), ISO),
        "acknowledge": Move("Acknowledge", "Acknowledged", ("submitted",), ("acknowledged",), ISO),
        "decide": Move("Decide", "Decided", ("acknowledged",), ("decided",), ISO),
        "accept": Move("Accept the decision", "Decision accepted", ("decided",), ("closed",), OWN),
        "object": Move("Object", "Objected", ("decided",), ("objected",), OWN),
        "refer": Move("Refer it", "Referred, by agreement", ("objected",), ("referred",), ISO),
        "conclude": Move("Record the result", "Concluded", ("objected", "referred"), ("closed",), ISO),
        "withdraw": Move("Withdraw", "Withdrawn", _OPEN, ("withdrawn",), OWN, abandons=True),
        "lapse": Move(
            "Close", "Closed, with no objection", ("decided",), ("closed",), ISO, automatic=True, abandons=True
        ),
    },
    clocks={
        "acknowledge": Clock("Acknowledge the dispute", "103.2(4)", Side.ISO, ("submitted",), 10, roles=ISO),
        "decide": Clock("Decide the dispute", "103.2(5)", Side.ISO, ("acknowledged",), 30, roles=ISO),
        "object": Clock("Accept the decision, or object", "103.2(6)", Side.OWNER, ("decided",), 30),
    },
)

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import close_of_business
from iso_core.cases.workflows import Clock, Move, Side, State, Workflow, closed
from markets.compliance.models import Complaint, ComplianceCase

ANALYSTS, ADMINISTRATORS = (Role.ISO_COMPLIANCE,), (Role.ADMINISTRATOR,)
_OPEN = ("screening", "assessing", "waiting")

INQUIRY = Workflow(
    kind="compliance",
    title="Compliance case",
    prefix="CM",
    rule="103.12",
    model=ComplianceCase,
    staff=ANALYSTS,
    members=ADMINISTRATORS,
    states={
        "screening": State("Screening", Side.ISO, "Ask for information, refer it or drop it", internal=True),
        "waiting": State("Information requested", Side.OWNER, "Give the information requested", tone="warn"),
        "assessing": State("Being assessed", Side.ISO, "Assess the matter"),
        "dropped": State("Dropped", tone="neutral", closed=True, internal=True),
        "cleared": closed("No contravention suspected", "good"),
        "referred": closed("Referred", "bad"),
    },
    moves={
        "ask": Move("Request information", "Information requested", _OPEN, ("waiting",), ANALYSTS),
        "answer": Move("Answer", "Answered", ("waiting",), ("assessing",), ADMINISTRATORS),
        "refer": Move("Refer", "Referred", _OPEN, ("referred",), ANALYSTS),
        "clear": Move("Close without referral", "Closed", ("assessing", "waiting"), ("cleared",), ANALYSTS),
        "drop": Move("Drop", "Dropped", ("screening",), ("dropped",), ANALYSTS),
    },
    clocks={
        "answer": Clock(
            "Give the information requested",
            "103.12(5)",
            Side.OWNER,
            ("waiting",),
            due=lambda case: close_of_business(case.answer_due),
        )
    },
)
COMPLAINT = Workflow(
    kind="complaint",
    title="Complaint",
    prefix="CP",
    rule="103.12(7)",
    model=Complaint,
    is_hidden_from_agents=True,  # it may be about the agent, and its source is confidential
    staff=ANALYSTS,
    members=ADMINISTRATORS,
    states={
        "submitted": State("Submitted", Side.ISO, "Open an assessment, or decline"),
        "assessing": State("Being assessed", Side.ISO, "Tell the complainant the outcome"),
        "declined": closed("Declined"),
        "answered": closed("Answered", "good"),
    },
    moves={
        "accept": Move("Open an assessment", "The ISO is assessing it", ("submitted",), ("assessing",), ANALYSTS),
        "decline": Move("Decline", "Declined", ("submitted",), ("declined",), ANALYSTS),
        "conclude": Move("Give the outcome", "Outcome given", ("assessing",), ("answered",), ANALYSTS),
    },
)


# Released names
ISO, OWN = ANALYSTS, ADMINISTRATORS

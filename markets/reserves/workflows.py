"""The case in which an asset is qualified to provide a product (205.4 to 205.6, subsections 3 and 4)."""

from iso_core.accounts.roles import Role
from iso_core.cases.workflows import Move, Side, State, Workflow, closed
from markets.reserves.models import ReserveQualification

CONTROLLERS, TRADERS = (Role.ISO_CONTROLLER,), (Role.TRADING,)


QUALIFICATION = Workflow(
    kind="reserve_qualification",
    title="Reserve qualification",
    prefix="RQ",
    rule="205.4-205.6",
    model=ReserveQualification,
    staff=CONTROLLERS,
    members=TRADERS,
    states={
        "submitted": State("Submitted", Side.ISO, "Decide whether the asset qualifies"),
        "waiting": State("Waiting for the participant", Side.OWNER, "Answer the ISO's request", tone="warn"),
        "qualified": closed("Qualified", "good"),
        "denied": closed("Denied", "bad"),
        "revoked": closed("Revoked", "bad"),
    },
    moves={
        "qualify": Move("Qualify", "Qualified", ("submitted",), ("qualified",), CONTROLLERS),
        "ask": Move(
            "Ask for information or a test", "Information requested", ("submitted",), ("waiting",), CONTROLLERS
        ),
        "answer": Move("Answer", "Answered", ("waiting",), ("submitted",), TRADERS),
        "deny": Move("Deny", "Denied", ("submitted", "waiting"), ("denied",), CONTROLLERS),
        "revoke": Move("Revoke", "Revoked", ("qualified",), ("revoked",), CONTROLLERS),
    },
)

# Released names
ISO, OWN = CONTROLLERS, TRADERS

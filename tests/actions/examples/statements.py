from decimal import Decimal

from settlement.statements.adjustments import approve_adjustment, propose_adjustment
from tests.actions.harness import OWN_USERS, Ask, example
from tests.conftest import NOW
from tests.market import FEBRUARY, issue, load_month, run, volumes
from tests.settlement.statements.stored import mistyped_item


def _adjustment(people):
    participant = people.genco.organisation.participant
    return propose_adjustment(
        actor=people.settlement, now=NOW, participant=participant, amount=Decimal(40), description="Goodwill"
    )


@example("start.adjustment", may={"iso_settlement"})
def _():
    return Ask(data={"participant": "GENCO", "amount": "40.00", "description": "Goodwill"})


@example("adjustment.approve", may={"iso_approver"})
def _(people):
    return Ask(_adjustment(people))


@example("adjustment.reject", may={"iso_approver", "iso_settlement"})
def _(people):
    return Ask(_adjustment(people), {"note": "Not owed."})


@example("adjustment.cancel", may={"iso_settlement"})
def _(people):
    approve_adjustment(actor=people.approver, now=NOW, case=(case := _adjustment(people)))
    return Ask(case, {"note": "Not owed."}, owner="GENCO", is_proposed=True)


@example("statements.issue", may={"iso_settlement", "iso_approver"})
def _(load):
    load_month(load)
    return Ask(run(), {"kind": "preliminary"})


@example("statements.reconcile", may=OWN_USERS | {"settlement_agent"})
def _(load):
    load_month(load)
    own = volumes(FEBRUARY.hours[:1], {"GENCO,GEN1": "11"}).encode()
    return Ask(issue().statements.get(participant_code="GENCO"), files={"file": ("own.csv", own)})


@example("statements.recode-item", may={"iso_settlement"})
def _():
    return Ask(mistyped_item(), {"code": "records_fee"})


@example("statements.cancel-item", may={"iso_settlement"})
def _():
    return Ask(mistyped_item(), {"reason": "Raised twice."}, is_proposed=True)

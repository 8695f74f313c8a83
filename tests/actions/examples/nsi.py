"""Net settlement instructions (103.5): traders act, and only those who may read its security preview."""

from datetime import date

from iso_core.intervals import first_hour
from registration.participants.models import Participant
from settlement.nsi.models import Instruction
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.market import NSI_HEADER, prices
from tests.settlement.nsi.test_operations import propose, registered

AUGUST = range(first_hour(date(2026, 8, 1)), first_hour(date(2026, 9, 1)))
TERMS = {"name": "Deal", "seller": "GENCO", "source_asset": "GEN1", "buyer": "RETAIL", "sink_asset": "LOAD1"}
TERMS |= {"mwh": "5", "start_date": "2026-08-01", "start_he": "01", "end_date": "2026-08-31", "end_he": "24"}


@example("nsi.submit", may=TRADERS)
def _():
    return Ask(data=TERMS)


@example("nsi.preview", may={"trading", "administrator"})
def _(load):
    load("pool-prices", prices([first_hour(date(2026, 6, 1))]))
    return Ask(data=TERMS)


@example("nsi.file", may=TRADERS)
def _():
    rows = f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,5,,2026-08-01,01,2026-08-31,24\n"
    return Ask(files={"file": ("deals.csv", rows.encode())})


@example("nsi.accept", may=TRADERS)
@example("nsi.decline", may=TRADERS)
def _(people):
    return Ask(propose(people.genco, NOW, AUGUST), owner="RETAIL", people={"proposer": people.genco.user})


@example("nsi.withdraw", may=TRADERS)
def _(people):
    return Ask(propose(people.genco, NOW, AUGUST), people={"counterparty": people.retail.user})


@example("nsi.deregister", may=TRADERS | {"counterparty", "iso_credit", "iso_registration"})
def _(people):
    instruction = registered(people, NOW, hours=AUGUST)
    Participant.objects.filter(code="RETAIL").update(status="suspended")  # which gives the ISO its grounds
    terms = {"date": "2026-08-15", "he": "01", "reason": "The buyer is suspended."}
    return Ask(instruction, terms, people={"counterparty": people.retail.user})


@example("nsi.cancel", may={"iso_settlement"})
def _(load):
    load("nsis", f"{NSI_HEADER}\nDeal,GENCO,GEN1,RETAIL,LOAD1,5,,2026-08-01,01,2026-08-31,24\n")
    return Ask(Instruction.objects.get(), {"reason": "It was in the wrong file."})

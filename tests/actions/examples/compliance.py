from datetime import timedelta

from iso_core.cases.operations import make_move
from iso_core.intervals import minute_of
from markets.compliance.models import Finding
from markets.compliance.operations import accept_complaint, complain, open_inquiry
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.markets.conftest import held

NOTE = {"note": "For the reasons given."}
MATTER = {"provision": "203.1(3)", "matter": "An offer is missing."}
COMPLAINT = {"about": "A trader", "particulars": "It withholds.", "contact": "The desk"}


def _finding():
    return Finding.objects.create(holding=held("GEN1"), kind="no_offer", minute=minute_of(NOW), working="HE 13")


def _inquiry(people):
    return open_inquiry(actor=people.compliance, now=NOW, participant=held("GEN1").participant, **MATTER)


def _asked(people):
    return make_move(people.compliance, NOW, _inquiry(people), "ask", answer_due=NOW.date() + timedelta(days=7))


def _complaint(people):
    return complain(actor=people.genco, now=NOW, **COMPLAINT)


@example("findings.new", may={"iso_compliance"})
def _():
    return Ask(data={"date": "2026-06-14"})


@example("findings.pursue", may={"iso_compliance"})
def _():
    return Ask(_finding())


@example("findings.excuse", may={"iso_compliance"})
def _():
    return Ask(_finding(), {"exception": "Governor response"})


@example("start.compliance", may={"iso_compliance"})
def _():
    return Ask(data={"participant": "GENCO", **MATTER})


@example("compliance.ask", may={"iso_compliance"})
def _(people):
    return Ask(_inquiry(people), {"answer_due": "2026-06-30", **NOTE})


@example("compliance.answer", may={"administrator"})
def _(people):
    return Ask(_asked(people), NOTE)


@example("compliance.refer", may={"iso_compliance"})
def _(people):
    return Ask(_inquiry(people), {"assessment": "It did not offer.", "referred_to": "msa"})


@example("compliance.clear", may={"iso_compliance"})
def _(people):
    return Ask(_asked(people), {"assessment": "It had a reason."})


@example("compliance.drop", may={"iso_compliance"})
def _(people):
    return Ask(_inquiry(people), NOTE)


@example("start.complaint", may={"administrator"})
def _():
    return Ask(data=COMPLAINT, names_owner=False)


@example("complaint.accept", may={"iso_compliance"})
def _(people):
    return Ask(_complaint(people), {"participant": "TRADER", **MATTER})


@example("complaint.decline", may={"iso_compliance"})
def _(people):
    return Ask(_complaint(people), NOTE)


@example("complaint.conclude", may={"iso_compliance"})
def _(people):
    case = _complaint(people)
    accept_complaint(actor=people.compliance, now=NOW, case=case, participant=held("TRD-").participant, **MATTER)
    return Ask(case, NOTE)

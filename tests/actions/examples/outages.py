from markets.outages.cancelling import direct_cancellation, warn
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import set_up

NOTE = {"note": "For the reasons given."}
TERMS = {"start_date": "2026-11-02", "end_date": "2026-11-03", "mw": "100"}


@example("start.outage", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "outage_type": "planned", "nature": "Work", "contacts": "Desk", **TERMS})


@example("outage.revise", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people), TERMS)


@example("outage.agree", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people, scenes.hours(24, 48), **scenes.MOTHBALL))


@example("outage.refuse", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people, scenes.hours(24, 48), **scenes.MOTHBALL), NOTE)


@example("outage.attest", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people, **scenes.MOTHBALL), {"attested_by": "The chair"})


@example("outage.cancel", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people))


@example("outage.warn", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people), NOTE)


@example("outage.direct", may={"iso_approver"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.outage(people), {"is_urgent": True, **NOTE})


@example("outage.lift", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    case = scenes.outage(people)
    warn(actor=people.controller, now=NOW, case=case, **NOTE)
    return Ask(case, NOTE)


def _directed(people, load):
    set_up(people, load)
    case = scenes.outage(people)
    direct_cancellation(actor=people.approver, now=NOW, case=case, is_urgent=True, **NOTE)
    return case


@example("outage.estimate", may=TRADERS)
def _(people, load):
    return Ask(_directed(people, load), {"work": "The turbine's blades", "costs": "40000"})


@example("outage.report", may={"iso_controller", "iso_approver"})
def _(people, load):
    return Ask(_directed(people, load), {"circumstances": "Cold", "market_impacts": "None", "departure": "No time"})


@example("outage-submissions.new", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask()

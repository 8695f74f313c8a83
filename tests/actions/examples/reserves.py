from iso_core.cases.operations import make_move
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import set_up

NOTE = {"note": "For the reasons given."}


@example("start.reserve-qualification", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "product": "spinning", "mw": "20", "evidence": "A test"})


@example("reserve_qualification.qualify", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.application(people), {"mw": "15"})


@example("reserve_qualification.ask", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.application(people), NOTE)


@example("reserve_qualification.answer", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(make_move(people.controller, NOW, scenes.application(people), "ask"), NOTE)


@example("reserve_qualification.deny", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.application(people), NOTE)


@example("reserve_qualification.revoke", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.qualified(people), NOTE)


@example("reserve-requirements.new", may={"iso_controller"})
def _():
    terms = {"period": "on_peak", "product": "spinning", "market": "active", "mw": "20", "bid_price": "10"}
    return Ask(data={"date": "2026-06-18", **terms})


@example("reserve-offers.new", may=TRADERS)
def _(people, load):
    set_up(people, load)
    scenes.qualified(people)
    return Ask(data={"asset": "GEN1", "requirement": scenes.requirement(people).pk, "mw": "20", "price": "1"})


@example("reserve-offers.withdraw", may=TRADERS)
def _(people, load):
    set_up(people, load)
    scenes.qualified(people)
    return Ask(scenes.reserve_offer(people, scenes.requirement(people)))


@example("reserve-commitments.activate", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.commitment(people, market="standby")
    return Ask(data={"date": "2026-06-15", "product": "spinning", "mw": "10"})


@example("reserve-commitments.restate", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.commitment(people), {"mw": "10"})


@example("reserve-commitments.substitute", may=TRADERS)
def _(people, load):
    set_up(people, load)
    scenes.qualified(people, "BAT1")
    return Ask(scenes.commitment(people, ahead=3), {"asset": "BAT1", "mw": "10"})


@example("reserve-commitments.direct", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.commitment(people), {"mw": "10"})

from decimal import Decimal

from iso_core.cases.operations import make_move
from markets.reserves.delivering import activate_standby, direct_reserve
from markets.reserves.moving import move_regulating
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import held, set_up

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


@example("reserve-requirements.correct", may={"iso_controller"})
def _(people):
    return Ask(scenes.requirement(people), {"mw": "15", "reason": "The forecast fell."})


@example("reserve-requirements.cancel", may={"iso_controller"})
def _(people):
    return Ask(scenes.requirement(people), {"reason": "It was for the wrong day."})


@example("reserve-commitments.end-standby", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.commitment(people, market="standby")
    activate_standby(actor=people.controller, now=NOW, hours=scenes.hours(0), product="spinning", mw=Decimal(10))
    return Ask(data={"date": "2026-06-15", "product": "spinning"})


@example("reserve-commitments.direct-all", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.commitment(people)
    return Ask(data={"mw": "10"})


@example("reserve-commitments.direct-additional", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.commitment(people)
    return Ask(data={"asset": "GEN1", "mw": "10", "reason": "A second unit has tripped."})


@example("reserve-commitments.end-directives", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    direct_reserve(actor=people.controller, now=NOW, row=scenes.commitment(people), mw=Decimal(10))
    return Ask()


@example("reserve-commitments.move", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.qualified(people, "BAT1", "regulating")
    return Ask(scenes.commitment(people, product="regulating"), {"asset": "BAT1", "mw": "20", "reason": "Surplus"})


@example("reserve-commitments.move-back", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.qualified(people, "BAT1", "regulating")
    terms = {"row": scenes.commitment(people, product="regulating"), "asset": held("BAT1"), "mw": Decimal(20)}
    return Ask(move_regulating(actor=people.controller, now=NOW, reason="Surplus", **terms))

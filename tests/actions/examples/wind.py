from decimal import Decimal

from markets.facilities.operations import enter_telemetry
from markets.wind.operations import issue_limits
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets.conftest import held


@example("wind-limits.new", may={"iso_controller"})
def _(people, load):
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    enter_telemetry(actor=people.controller, now=NOW, asset=held("GEN1"), mw=Decimal(90), potential_mw=Decimal(200))
    return Ask(data={"room_mw": "150"})


@example("wind-limits.lift", may={"iso_controller"})
def _(people, load):
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    enter_telemetry(actor=people.controller, now=NOW, asset=held("GEN1"), mw=Decimal(90), potential_mw=Decimal(200))
    issue_limits(actor=people.controller, now=NOW)
    return Ask(data={"reason": "The readings have stopped."})


@example("wind-forecasts.new", may={*TRADERS, "iso_controller"})
def _(people, load):
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    return Ask(data={"asset": "GEN1", "date": "2026-06-16", "mw": "120"})

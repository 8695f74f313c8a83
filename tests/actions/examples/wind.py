from decimal import Decimal

from markets.facilities.operations import enter_telemetry
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.markets.conftest import held


@example("wind-limits.new", may={"iso_controller"})
def _(people, load):
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,wind\n")
    enter_telemetry(actor=people.controller, now=NOW, asset=held("GEN1"), mw=Decimal(90), potential_mw=Decimal(200))
    return Ask(data={"room_mw": "150"})

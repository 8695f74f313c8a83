from decimal import Decimal

from markets.interties.surplus import curtail_imports
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import set_up

THIS_HOUR = {"date": "2026-06-15", "he": "13"}


@example("interchange-transactions.new", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "IMP1", "date": "2026-06-17", "path": "BC", "mw": "100"}, owner="TRADER")


@example("interchange-transactions.tag", may=TRADERS | {"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.an_import(people, ahead=2), scenes.TAG, owner="TRADER")


@example("interchange-transactions.curtail", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.an_import(people), {"mw": "40", "reason": "A surplus"}, owner="TRADER")


@example("interchange-transactions.emergency", may=TRADERS | {"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "IMP1", "path": "BC", **THIS_HOUR, **scenes.TAG}, owner="TRADER")


@example("interchange-transactions.change-emergency", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.emergency_import(people), {"mw": "0", "reason": "The unit is back"}, owner="TRADER")


@example("interchange-transactions.curtail-imports", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.e_tag(people, scenes.an_import(people), minutes_ahead=30)
    return Ask(data={**THIS_HOUR, "mw": "40", "reason": "A surplus"})


@example("interchange-transactions.restore-imports", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    scenes.e_tag(people, scenes.an_import(people), minutes_ahead=30)
    curtail_imports(actor=people.controller, now=NOW, hour=scenes.THIS_HOUR, mw=Decimal(40), reason="A surplus")
    return Ask(data={**THIS_HOUR, "reason": "Demand has risen"})


@example("e-tags.refuse", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.e_tag(people, scenes.an_import(people), minutes_ahead=5), {"reason": "Too late"}, owner="TRADER")


@example("e-tags.accept", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.e_tag(people, scenes.an_import(people), minutes_ahead=5), owner="TRADER")


@example("public-transfer-limits.new", may={"iso_controller"})
def _():
    return Ask(data={"date": "2026-06-16", "direction": "import", "path": "BC", "mw": "500"})

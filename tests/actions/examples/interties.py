from tests.actions.harness import TRADERS, Ask, example
from tests.markets import scenes
from tests.markets.conftest import set_up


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


@example("e-tags.accept", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.e_tag(people, scenes.an_import(people), minutes_ahead=5), owner="TRADER")


@example("public-transfer-limits.new", may={"iso_controller"})
def _():
    return Ask(data={"date": "2026-06-16", "direction": "import", "path": "BC", "mw": "500"})

from markets.offers.surplus import open_surplus_step
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import set_up

OFFER, DAY = {"asset": "GEN1", "ramp_rate": "10", "start_up_hours": "0"}, {"date": "2026-06-18"}
WRITTEN, LISTED = {"blocks": "300 @ 10"}, {"blocks": [{"mw": "300", "price": "10"}]}


@example("offers.new", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data=OFFER | DAY | WRITTEN, api_data=OFFER | DAY | LISTED)


@example("offers.standing", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data=OFFER | WRITTEN, api_data=OFFER | LISTED)


@example("offers.file", may=TRADERS)
def _(people, load):
    set_up(people, load)
    rows = b"asset,date,he,price,mw,ramp_rate,start_up_hours\nGEN1,2026-06-18,01,10,300,10,0\n"
    return Ask(files={"file": ("offers.csv", rows)})


@example("offers.grid", may=TRADERS)
def _(people, load):
    set_up(people, load)
    edits = {f"{scenes.THIS_HOUR + 72}-blocks": "300 @ 10", "ramp_rate": "10", "start_up_hours": "0"}
    return Ask(data=edits, query="asset=GEN1&date=2026-06-18")


@example("offer-control.new", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "parties": "Example Generation Ltd.", "start_date": "2026-06-01"})


@example("offer-extensions.new", may={"iso_controller"})
def _():
    return Ask(data={"date": "2026-06-16", "until": "2026-06-15T13:30", "reason": "The portal was down."})


@example("surplus-openings.new", may={"iso_controller"})
def _():
    return Ask(data={"step": "more_exports", "reason": "Offers at $0 pass the load."})


@example("surplus-openings.close", may={"iso_controller"})
def _(people):
    return Ask(open_surplus_step(actor=people.controller, now=NOW, step="more_exports", reason="Windy."))

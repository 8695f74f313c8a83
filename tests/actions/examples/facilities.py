from tests.actions.harness import Ask, example
from tests.markets.conftest import set_up


@example("facilities.new", may={"iso_registration", "iso_controller"})
def _():
    return Ask(data={"asset": "GEN1", "maximum_mw": "300", "technology": "thermal"})


@example("telemetry.new", may={"iso_controller", "iso_compliance"})
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "mw": "120"})

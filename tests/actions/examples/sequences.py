from decimal import Decimal

from markets.dispatch.operations import enter_demand, issue_dispatches, set_load_share
from markets.interties.surplus import curtail_imports
from markets.offers.surplus import open_surplus_step
from markets.reserves.directing import direct_reserves
from markets.reserves.moving import move_regulating
from markets.sequences.operations import warn
from tests.actions.harness import Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import held, set_up

MAY = {"iso_controller"}
THIS_HOUR = {"date": "2026-06-15", "he": "13"}
WHY = {"reason": "The system needs it."}


def _short(people, load):
    set_up(people, load)("GEN1", "300 @ 10", now=scenes.BEFORE, hours=scenes.hours(0))
    enter_demand(actor=people.controller, now=NOW, mw=Decimal(320))
    issue_dispatches(actor=people.controller, now=NOW)


def _importing(people, load):
    set_up(people, load)
    scenes.e_tag(people, scenes.an_import(people), 30)


def _regulating(people, load):
    set_up(people, load)
    scenes.qualified(people, "BAT1", "regulating")
    return scenes.commitment(people, product="regulating")


@example("shortfall.warn", may=MAY)
def _():
    return Ask(data={"text": "Supply is short.", "alert": "2"})


@example("shortfall.withdraw-warning", may=MAY)
def _(people):
    warn(actor=people.controller, now=NOW, text="Supply is short.")
    return Ask()


@example("shortfall.direct-reserve", may=MAY)
def _(people, load):
    set_up(people, load)
    scenes.commitment(people)
    return Ask(data={"mw": "10"})


@example("shortfall.direct-additional-reserve", may=MAY)
def _(people, load):
    set_up(people, load)
    scenes.commitment(people)
    return Ask(data={"asset": "GEN1", "mw": "10", **WHY})


@example("shortfall.end-reserve", may=MAY)
def _(people, load):
    set_up(people, load)
    scenes.commitment(people)
    direct_reserves(actor=people.controller, now=NOW, mw=Decimal(10))
    return Ask()


@example("shortfall.set-limit", may=MAY)
def _():
    return Ask(data={**THIS_HOUR, "direction": "import", "path": "BC", "mw": "500"})


@example("shortfall.emergency-import", may=MAY)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "IMP1", "path": "BC", **THIS_HOUR, **scenes.TAG})


@example("shortfall.end-emergency-imports", may=MAY)
def _(people, load):
    set_up(people, load)
    scenes.emergency_import(people)
    return Ask(data=WHY)


@example("shortfall.direct-long-lead", may=MAY)
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "mw": "100", "end_at": "2026-06-15T20:00"})


@example("shortfall.cancel-long-lead", may=MAY)
def _(people, load):
    set_up(people, load)
    scenes.directive(people, "long_lead")
    return Ask()


@example("shortfall.direct-above-maximum", may=MAY)
def _(people, load):
    _short(people, load)
    return Ask(data={"asset": "GEN1", "mw": "10"})


@example("shortfall.end-above-maximum", may=MAY)
def _(people, load):
    _short(people, load)
    scenes.directive(people, "above_maximum")
    return Ask(data={"asset": "GEN1"})


@example("shortfall.recall", may=MAY)
def _(load):
    scenes.opportunity_service(load, "RETAIL", 10)
    return Ask(data={"mw": "10"})


@example("shortfall.shed", may=MAY)
def _(people):
    set_load_share(actor=people.controller, now=NOW, organisation=people.retail.organisation, mw=Decimal(100))
    return Ask(data={"mw": "10", "owners": [people.retail.organisation.reference]})


@example("shortfall.dispatch", may=MAY)
@example("surplus.dispatch", may=MAY)
def _(people, load):
    scenes.ready_to_dispatch(people, load)
    return Ask()


@example("surplus.curtail-imports", may=MAY)
def _(people, load):
    _importing(people, load)
    return Ask(data={**THIS_HOUR, "mw": "40", **WHY})


@example("surplus.restore-imports", may=MAY)
def _(people, load):
    _importing(people, load)
    curtail_imports(actor=people.controller, now=NOW, hour=scenes.THIS_HOUR, mw=Decimal(40), **WHY)
    return Ask(data=THIS_HOUR | WHY)


@example("surplus.open-step", may=MAY)
def _():
    return Ask(data={"step": "more_exports", **WHY})


@example("surplus.close-step", may=MAY)
def _(people):
    open_surplus_step(actor=people.controller, now=NOW, step="more_exports", **WHY)
    return Ask(data={"step": "more_exports"})


@example("surplus.move-regulating", may=MAY)
def _(people, load):
    return Ask(data={"commitment": str(_regulating(people, load).pk), "asset": "BAT1", "mw": "20", **WHY})


@example("surplus.return-regulating", may=MAY)
def _(people, load):
    row = _regulating(people, load)
    move_regulating(actor=people.controller, now=NOW, row=row, asset=held("BAT1"), mw=Decimal(20), **WHY)
    return Ask()

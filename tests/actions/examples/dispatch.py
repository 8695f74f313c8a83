from datetime import timedelta
from decimal import Decimal

from markets.directives.operations import declare
from markets.dispatch.alarms import watch
from markets.dispatch.operations import enter_demand, issue_dispatches, propose, set_following
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes


@example("console.issue", may={"iso_controller"})
def _(people, load):
    scenes.ready_to_dispatch(people, load)
    return Ask(data={"seen": propose(NOW).digest})


@example("console.follow", may={"iso_controller"})
def _():
    return Ask(data={"is_on": "yes"})


@example("dispatches.new", may={"iso_controller"})
def _(people, load):
    scenes.ready_to_dispatch(people, load)
    return Ask()


@example("dispatches.acknowledge", may=TRADERS)
def _(people, load):
    scenes.ready_to_dispatch(people, load)
    return Ask(issue_dispatches(actor=people.controller, now=NOW)[0])


@example("dispatches.end-dispatch-down", may={"iso_controller"})
def _(people, load):
    scenes.ready_to_dispatch(people, load)
    load("rates", "name,effective_from,value\ngas_price,2026-01-01,0.5\n")
    issue_dispatches(actor=people.controller, now=NOW)
    declare(actor=people.controller, now=NOW, kind="limited", reasons="A fire", expected_end_at=NOW + timedelta(days=1))
    return Ask()


@example("demand.new", may={"iso_controller"})
def _():
    return Ask(data={"mw": "100"})


@example("demand.confirm", may={"iso_controller"})
@example("demand.reject", may={"iso_controller"})
def _(people):
    return Ask(enter_demand(actor=people.controller, now=NOW, mw=Decimal(0)), {"reason": "Checked with the field."})


@example("alarms.answer", may={"iso_controller"})
def _(people):
    set_following(actor=people.controller, now=NOW, is_on=True)
    return Ask(watch(now=NOW).alarms[0], {"reason": "The feed is being set up."})


@example("load-shares.new", may={"iso_controller"})
def _(people):
    return Ask(data={"organisation": people.retail.organisation.reference, "mw": "100"})

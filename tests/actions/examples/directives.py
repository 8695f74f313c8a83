from datetime import timedelta

from markets.directives.operations import declare
from tests.actions.harness import TRADERS, Ask, example
from tests.conftest import NOW
from tests.markets import scenes
from tests.markets.conftest import set_up


@example("directives.new", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(data={"asset": "GEN1", "kind": "must_run", "mw": "50"})


@example("directives.end", may={"iso_controller"})
def _(people, load):
    set_up(people, load)
    return Ask(scenes.directive(people))


@example("directives.acknowledge", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.directive(people))


@example("directives.unable", may=TRADERS)
def _(people, load):
    set_up(people, load)
    return Ask(scenes.directive(people), {"inability": "A pump has failed."})


@example("public-declarations.new", may={"iso_controller", "iso_approver"})
def _():
    return Ask(data={"kind": "limited", "reasons": "A fire", "expected_end_at": "2026-06-16T12:00"})


@example("public-declarations.end", may={"iso_controller", "iso_approver"})
def _(people):
    terms = {"kind": "limited", "reasons": "A fire", "expected_end_at": NOW + timedelta(days=1)}
    return Ask(declare(actor=people.controller, now=NOW, **terms))


@example("public-market-notices.new", may={"iso_controller", "iso_approver"})
def _():
    return Ask(data={"title": "Tight supply", "text": "It is cold."})

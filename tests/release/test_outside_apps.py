"""What an app of somebody else's declared in the first release's terms means what it meant then."""

from dataclasses import replace

import pytest
from django import forms

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import ACTIONS, Attempt
from iso_core.cases import declaring
from iso_core.cases.doors import Doors, Opening, offered_openings
from iso_core.cases.forms import CaseForm
from iso_core.cases.workflows import WORKFLOWS
from iso_core.desks.released import as_action
from iso_core.desks.sections import Act
from iso_core.web.access import allow
from iso_portal import checks
from iso_portal.routes import all_routes
from tests.conftest import NOW

TRADERS = allow(Role.TRADING)


class PowerForm(CaseForm):
    """It gives its operation another keyword than its field's name, as it could without saying so."""

    kw = forms.IntegerField()

    def __init__(self, *args, actor, case=None, **options):
        super().__init__(*args, actor=actor, case=case, **options)
        self.heading = f"Power of {case}"

    def clean(self):
        return {"mw": self.cleaned_data["kw"] / 1000}


def set_power(*, actor, now, mw):
    return mw


@pytest.fixture
def registries():
    """Take back whatever a test declares."""
    all_routes()
    kept = [(each, dict(each)) for each in (ACTIONS, WORKFLOWS, declaring._DECLARED)]
    yield
    for registry, before in kept:
        registry.clear()
        registry.update(before)


def test_a_form_that_the_check_cannot_follow_is_warned_of_and_does_not_stop_the_site(registries):
    ACTIONS["outside.new"] = as_action(Act("new", "Set", TRADERS, set_power, PowerForm))
    assert [(each.id, each.is_serious()) for each in checks.check_declarations()] == [("iso_portal.W001", False)] * 2


def test_a_form_is_given_its_row_as_case(people):
    action = as_action(Act("set", "Set", TRADERS, set_power, PowerForm))
    assert PowerForm(**action.options_for(Attempt(people.genco, NOW, "GEN1"))).heading == "Power of GEN1"


@pytest.mark.parametrize("unlisted", [{"is_hidden": lambda actor: True}, {"is_offered": lambda actor: False}])
def test_an_opening_that_is_left_off_the_list_can_still_be_reached_by_a_link(registries, people, unlisted):
    workflow = replace(WORKFLOWS["dispute"], kind="outside", prefix="OUT")
    Doors(workflow, "outside", (Opening("outside", "Ask", "", TRADERS, PowerForm, set_power, **unlisted),))
    assert "outside" not in [opening.name for _, opening in offered_openings(people.genco)]
    action = ACTIONS["start.outside"]
    attempt = action.begin(people.genco, NOW)
    form = PowerForm({"kw": 5000}, actor=people.genco)
    assert form.is_valid()
    action.perform(attempt, form)
    assert attempt.result == 5

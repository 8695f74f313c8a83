"""What is declared wrongly is found at start-up."""

from dataclasses import dataclass, replace
from functools import partial

import pytest
from django import forms

from iso_core import registry
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import MARKET, PUBLIC, owned_by
from iso_core.actions.declaring import Action
from iso_core.actions.subjects import Row
from iso_core.desks.forms import HoursForm
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.tables import Table
from iso_portal import checks
from iso_portal.routes import all_routes
from registration.participants.models import Holding
from settlement.runs.rules.codes import CODES

TRADERS = allow(Role.TRADING)


class LimitForm(HoursForm):
    mw = forms.IntegerField()


def faults(operation, model=None, **more):
    return list(checks.action_faults(Action("limit", "Limit", TRADERS, operation, LimitForm, **more), model))


def test_the_product_passes_its_own_check_with_no_database():
    assert [error.msg for error in checks.check_declarations()] == []


def test_a_form_must_give_what_its_operation_needs_and_nothing_else():
    assert faults(lambda *, actor, now, hours, mw: None) == []
    assert faults(partial(lambda *, actor, now, hours, mw, path: None, path="BC")) == []
    assert faults(lambda *, actor, now, hours, megawatts: None) == [
        "The action .limit gives “mw”, which its operation does not take.",
        "The action .limit does not give “megawatts”, which its operation needs.",
    ]


def test_an_operation_that_takes_any_keyword_is_given_only_its_models_fields():
    assert faults(lambda *, actor, now, hours, **fields: None, Holding) == [
        "The action .limit gives “mw”, which its operation does not take."
    ]


def test_an_action_of_participants_on_a_row_must_name_an_owner_that_resolves():
    def operation(*, actor, now, row, hours, mw): ...

    on = Row(lambda actor: Holding.objects.all(), MARKET)
    assert "does not say who owns its row" in faults(operation, on=on)[0]
    assert "does not resolve" in faults(operation, on=on, owners=("participant__company",))[0]
    assert faults(operation, on=on, owners=("participant__organisation",)) == []


@dataclass
class Held:
    holding: Holding | None

    @property
    def asset(self) -> "Holding":
        return self.holding


@pytest.mark.parametrize(
    ("path", "is_sound"),
    [("holding__asset__code", True), ("asset__spans", True), ("holding__asset__cod", False), ("holdings", False)],
)
def test_a_column_must_resolve(path, is_sound):
    table = type("T", (Table,), {"row_type": Held, "whose": PUBLIC, "code": columns.Column(accessor=path)})
    assert (list(checks.table_faults(table)) == []) == is_sound


def test_a_table_must_say_whose_rows_it_holds():
    (silent,) = checks.table_faults(type("T", (Table,), {"row_type": Held}))
    (mistyped,) = checks.table_faults(type("T", (Table,), {"row_type": Held, "whose": owned_by("holding__owner")}))
    assert "does not declare" in silent and "“holding__owner”" in mistyped


def test_a_route_must_declare_its_rows_and_its_action():
    routes = {(route.method, route.path): route for route in all_routes()}
    reading, writing = routes["GET", "/api/v1/disputes/"], routes["POST", "/api/v1/outages/"]
    assert list(checks.route_faults(replace(reading, whose=None))) == [
        "GET /api/v1/disputes/ does not declare whose rows it holds."
    ]
    assert list(checks.route_faults(replace(writing, action=None))) == [
        "POST /api/v1/outages/ is not a declared action."
    ]
    assert list(checks.repeats([reading, reading])) == ["GET /api/v1/disputes/ is declared more than once."]


def test_a_line_code_cannot_be_defined_twice():
    before, original = list(registry.REPEATED_NAMES), CODES["trading_charge"]
    try:
        CODES["trading_charge"] = replace(original, title="Something else")
        found = [error.msg for error in checks.check_declarations() if error.id == "iso_portal.E003"]
    finally:
        CODES["trading_charge"], registry.REPEATED_NAMES[:] = original, before
    assert found == ["The name “trading_charge” is given to more than one line code."]

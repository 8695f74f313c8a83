"""A filter whose value cannot be read is an error, and never an answer that ignores it."""

from decimal import Decimal

import django_filters
import pytest

from iso_core.accounts.roles import STAFF
from iso_core.desks.sections import all_sections
from iso_core.web.filters import FlagFilter
from iso_portal.routes import all_routes
from markets.dispatch.operations import enter_demand
from settlement.disputes.operations import dispute_in_writing
from tests.conftest import NOW, SYSTEM
from tests.iso_core.api.conftest import STRICT, error_of


@pytest.fixture
def disputer(people, api):
    terms = dict.fromkeys(("basis", "solution", "informal_efforts", "contact", "signatory"), "Stated")
    dispute_in_writing(actor=people.genco, now=NOW, matter="rule", is_officer=True, **terms)
    return api(people.genco.user)


@pytest.mark.parametrize(
    "query",
    ["open=maybe", "state=opne", "page_size=0", "page_size=-1", "page_size=ten", "open=true&open=false", "state=%FF"],
)
def test_a_value_that_cannot_be_read_is_refused_by_name(disputer, query):
    response = disputer.get(f"/api/v1/disputes/?{query}")
    assert error_of(response) == (400, "invalid")
    assert response.json()["error"]["details"][0].startswith(query.partition("=")[0] + ": ")


def test_a_value_that_can_be_read_filters(disputer):
    def count(query):
        return len(disputer.get(f"/api/v1/disputes/?{query}", headers=STRICT).json()["results"])

    state = disputer.get("/api/v1/disputes/").json()["results"][0]["state"]
    assert [count(f"open={value}") for value in ("true", "True", "1", "", "false", "0")] == [1, 1, 1, 1, 0, 0]
    assert count(f"state={state}&page_size=") == 1


def test_a_page_size_over_the_limit_is_refused_only_if_the_request_is_strict(disputer):
    assert disputer.get("/api/v1/disputes/?page_size=1001").status_code == 200
    assert error_of(disputer.get("/api/v1/disputes/?page_size=1001", headers=STRICT)) == (400, "invalid")
    assert disputer.get("/api/v1/disputes/?page_size=1000", headers=STRICT).status_code == 200


@pytest.mark.slow
def test_every_flag_and_state_of_every_list_refuses_nonsense(staff, api):
    client = api(staff(*STAFF))
    lists = [route for route in all_routes() if route.method == "GET" and route.view.actions["get"] == "list"]
    asked = [
        f"{route.path}?{name}=maybe"
        for route in lists
        for name, each in getattr(getattr(route.endpoint, "filterset_class", None), "base_filters", {}).items()
        if isinstance(each, django_filters.BooleanFilter | django_filters.ChoiceFilter) or name == "state"
    ]
    assert "/api/v1/notices/?unread=maybe" in asked
    assert [url for url in asked if client.get(url).status_code != 400] == []


def test_a_page_says_that_it_cannot_read_a_flag_and_shows_no_rows(people, client):
    enter_demand(actor=SYSTEM, now=NOW, mw=Decimal(100))
    client.force_login(people.controller.user)
    chosen, unread = (client.get(f"/demand/?is_forecast={value}") for value in ("0", "maybe"))
    assert (len(chosen.context["listing"].table.rows), len(unread.context["listing"].table.rows)) == (1, 0)
    assert '<option value="false" selected>' in chosen.text
    assert "Enter true or false" in unread.text


def test_every_desk_s_flags_are_of_the_kind_that_a_page_can_check():
    filters = [desk.filters for section in all_sections() for desk in section.desks if desk.filters]
    flags = [f for each in filters for f in each.base_filters.values() if isinstance(f, django_filters.BooleanFilter)]
    assert flags
    assert all(isinstance(flag, FlagFilter) for flag in flags)

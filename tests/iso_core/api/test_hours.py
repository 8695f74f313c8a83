import pytest

from iso_core.actions.declaring import all_actions
from iso_core.api.forms import serializer_for
from iso_core.desks.forms import HoursForm
from tests.iso_core.api.conftest import LIMIT, OFFER, STRICT, error_of

LIMITS = "/api/v1/transfer-limits/"


def hours(client, url):
    return sorted(row["he"] for row in client.get(url).json()["results"])


@pytest.mark.parametrize(("who", "url", "body"), [("genco", "/api/v1/offers/", OFFER), ("controller", LIMITS, LIMIT)])
@pytest.mark.parametrize("he", ["07", "7", 7])
def test_he_means_that_one_hour(market, api, who, url, body, he):
    client = api(getattr(market, who).user)
    assert client.post(url, body | {"he": he}, headers=STRICT).status_code == 201
    assert hours(client, url) == ["07"]


@pytest.mark.parametrize(
    "named", [{"he": "07", "first_he": "07"}, {"he": "07", "last_he": "09"}, {"he": "25"}, {"he": 0}, {"he": None}]
)
def test_an_he_that_is_doubtful_is_refused(market, api, named):
    client = api(market.controller.user)
    response = client.post(LIMITS, LIMIT | named)
    assert error_of(response) == (400, "invalid")
    assert response.json()["error"]["details"][0].startswith("he: ")
    assert hours(client, LIMITS) == []


@pytest.mark.parametrize(("named", "count"), [({}, 24), ({"first_he": "07", "last_he": "09"}, 3)])
def test_without_he_it_is_the_span_or_the_whole_day(market, api, named, count):
    assert len(api(market.controller.user).post(LIMITS, LIMIT | named).json()["results"]) == count


def test_every_route_that_takes_several_hours_takes_he():
    forms = {action.form for action in all_actions() if issubclass(action.form, HoursForm)}
    assert len(forms) >= 5
    assert all("he" in serializer_for(form)().fields for form in forms)


def test_a_page_shows_a_linked_hour_as_its_first_and_last(market, client):
    client.force_login(market.controller.user)
    form = client.get("/transfer-limits/new/?he=07").context["form"]
    assert ("he" in form.fields, form["first_he"].value(), form["last_he"].value()) == (False, "07", "07")

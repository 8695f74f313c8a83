"""Unknown fields and parameters are named in a header, and refused if the request is strict or they are plain slips."""

import re
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import RequestFactory
from drf_spectacular.generators import SchemaGenerator

from iso_core.api.inputs import inputs_of
from iso_core.api.models import Answer
from iso_core.api.names import is_near_miss
from iso_core.api.unknown import is_strict
from iso_core.rates.models import Rate
from iso_portal.routes import all_routes
from markets.offers.models import Offer
from settlement.nsi.models import Instruction
from tests.iso_core.api.conftest import LIMIT, OFFER, STRICT, error_of
from tests.market import RATES

LIMITS, INSTRUCTIONS = "/api/v1/transfer-limits/", "/api/v1/net-settlement-instructions/"
TERMS = {"name": "Deal", "seller": "GENCO", "source_asset": "GEN1", "buyer": "RETAIL", "sink_asset": "LOAD1"}
TERMS |= {"mwh": "5", "start_date": "2025-06-01", "start_he": "01", "end_date": "2025-06-30", "end_he": "24"}


def rates_file(**more):
    return {"kind": "rates", "file": SimpleUploadedFile("rates.csv", RATES.encode()), **more}


def test_unknown_fields_at_any_level_are_named_and_the_request_goes_on(market, api):
    body = OFFER | {"colour": "red", "blocks": [{"price": "9", "mw": "300", "size": 1}]}
    response = api(market.genco.user).post("/api/v1/offers/?sort=1", body)
    assert (response.status_code, response["Unknown-Fields"]) == (201, "blocks.0.size, colour, ?sort")
    assert "Preference-Applied" not in response


def test_a_strict_request_with_an_unknown_field_is_refused_and_stores_nothing(market, api):
    body = OFFER | {"available": "300", "blocks": [{"price": "9", "mw": "300", "size": 1}]}
    response = api(market.genco.user).post("/api/v1/offers/", body, headers=STRICT | {"Idempotency-Key": "a"})
    assert error_of(response) == (400, "unknown_field")
    assert response.json()["error"]["details"] == [
        "blocks.0.size: There is no such field.",
        "available: There is no such field. Did you mean “available_mw”?",
    ]
    assert response["Preference-Applied"] == "handling=strict"
    assert not Offer.objects.exists()
    assert not Answer.objects.exists()


def test_a_sound_strict_request_is_told_that_it_was_strict(market, api):
    response = api(market.genco.user).post("/api/v1/offers/", OFFER, headers=STRICT)
    assert (response.status_code, response["Preference-Applied"]) == (201, "handling=strict")
    assert "Unknown-Fields" not in response
    assert "Prefer" in response["Vary"]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ('respond-async, Handling = "strict"; x=1', True),
        ("handling=lenient, handling=strict", False),
        ('x="a, handling=strict"', False),
        ("", False),
    ],
)
def test_prefer_is_read_as_rfc_7240_says(header, expected):
    assert is_strict(RequestFactory().get("/", headers={"Prefer": header})) == expected


def test_replace_for_replaces_is_refused_even_if_the_request_is_not_strict(market, api):
    client = api(market.retail.user)
    number = client.post(INSTRUCTIONS, TERMS).json()["number"]
    response = client.post(INSTRUCTIONS, TERMS | {"name": "Second", "replace": number})
    assert error_of(response) == (400, "unknown_field")
    assert response.json()["error"]["details"] == ["replace: There is no such field. Did you mean “replaces”?"]
    assert Instruction.objects.count() == 1


@pytest.mark.parametrize("more", [{"replace": ""}, {"replace": "X", "replaces": ""}, {"replacement_of": "X"}])
def test_a_name_that_is_not_plainly_a_slip_that_matters_is_only_named(market, api, more):
    response = api(market.retail.user).post(INSTRUCTIONS, TERMS | more)
    assert (response.status_code, response["Unknown-Fields"]) == (201, next(iter(more)))


@pytest.mark.parametrize(
    ("more", "status"),
    [
        ({"blocks": [{"price": "9", "mw": "300", "flexibel": False}]}, 400),
        ({"blocks": [{"price": "9", "mw": "300", "flexibel": True}]}, 201),  # which is the default
        ({"start_he": "07"}, 400),
        ({"Service": "dds"}, 400),
        ({"notes": "Only a remark"}, 201),
    ],
)
def test_a_slip_is_refused_only_if_it_would_change_what_is_done(market, api, more, status):
    assert api(market.genco.user).post("/api/v1/offers/", OFFER | more).status_code == status


@pytest.mark.parametrize(
    ("sent", "name", "expected"),
    [
        *[(sent, "replaces", True) for sent in ("Replaces", "replaced", "repalces", "relaces", "repllaces")],
        *[("dryRun", "dry_run", True), ("day", "days", True), ("documents[0]", "documents", True)],
        *[("rate", "date", False), ("status", "state", False), ("start_at", "start_he", False)],
        *[("address2", "address", False), ("", "note", False), ("replacing", "replaces", False)],
    ],
)
def test_a_near_miss_is_one_slip_and_no_more(sent, name, expected):
    assert is_near_miss(sent, name) == expected


@pytest.mark.parametrize(("query", "more"), [("?dry_run=true", {}), ("", {"dry-run": "true"})])
def test_a_misplaced_dry_run_does_not_load_the_file(people, api, query, more):
    response = api(people.settlement.user).post(f"/api/v1/loads/{query}", rates_file(**more), format="multipart")
    assert error_of(response) == (400, "unknown_field")
    assert not Rate.objects.exists()


def test_unknown_multipart_fields_and_files_are_named_or_refused(people, api):
    def send(**headers):
        body = rates_file(colour="red", cover=SimpleUploadedFile("cover.txt", b"Hello"))
        return api(people.settlement.user).post("/api/v1/loads/", body, format="multipart", headers=headers)

    assert (error_of(send(**STRICT)), Rate.objects.count()) == ((400, "unknown_field"), 0)
    assert (send()["Unknown-Fields"], Rate.objects.count()) == ("colour, cover", 1)


@pytest.mark.parametrize(
    ("body", "kind", "named"),
    [
        ('{"ids": [1]}', "application/json", "ids"),
        ("ids=1", "application/x-www-form-urlencoded", "ids"),
        ("[1]", "application/json", "*"),
        ("only the first", "text/plain", "*"),
    ],
)
@pytest.mark.parametrize(("method", "url"), [("POST", "/api/v1/notices/read/"), ("GET", "/api/v1/notices/")])
def test_a_body_sent_to_a_route_that_takes_none_is_named_or_refused(people, api, method, url, body, kind, named):
    client = api(people.genco.user)
    lenient = client.generic(method, url, body, kind)
    assert (lenient.status_code < 300, lenient["Unknown-Fields"]) == (True, named)
    assert error_of(client.generic(method, url, body, kind, headers=STRICT)) == (400, "unknown_field")
    assert client.generic(method, url, "{}", "application/json", headers=STRICT).status_code < 300


def test_a_replay_names_and_refuses_unknown_fields_as_a_first_request_does(market, api):
    client, body, key = api(market.controller.user), LIMIT | {"colour": "red"}, {"Idempotency-Key": "once"}
    client.post(LIMITS, body, headers=key)
    again = client.post(LIMITS, body, headers=key)
    assert (again["Idempotent-Replayed"], again["Unknown-Fields"]) == ("true", "colour")
    assert error_of(client.post(LIMITS, body, headers=key | STRICT)) == (400, "unknown_field")


def test_the_header_is_short_ascii_whatever_the_names_are(market, api):
    names = ["a,b\r\nc: d", "größe", "", "𝒳" * 5000, *(f"extra_{n}" for n in range(900))]
    client, body = api(market.controller.user), LIMIT | dict.fromkeys(names, 1)
    header = client.post(LIMITS, body)["Unknown-Fields"]
    *listed, rest = header.split(", ")
    assert re.fullmatch("[ -~]{1,1000}", header)
    assert [unquote(each) for each in listed[:4]] == [*names[:2], '""', "𝒳" * 60 + "..."]
    assert len(listed) + int(rest.removeprefix("+")) == len(names)
    assert client.post(LIMITS, body, headers=STRICT).json()["error"]["details"][50:] == ["There are 854 more."]


def test_an_unknown_parameter_is_named_or_refused_with_a_suggestion(people, api):
    client, url = api(people.genco.user), "/api/v1/statements/?peroid=2025-02&kind=final&page_size=5&format=json"
    assert (client.get(url).status_code, client.get(url)["Unknown-Fields"]) == (200, "?peroid")
    assert client.get(url, headers=STRICT).json()["error"]["details"] == [
        "?peroid: There is no such parameter. Did you mean “period”?"
    ]


def test_nobody_learns_a_route_s_fields_before_they_are_let_in(client, db):
    assert error_of(client.get("/api/v1/statements/?x=1", headers=STRICT)) == (401, "not_authenticated")


@pytest.mark.slow
def test_every_route_takes_just_what_the_schema_says_and_describes_the_headers(db):
    schema = SchemaGenerator().get_schema(public=True)
    operations = {
        (re.sub(r"([A-Z]+-)?\{\w+\}", "{}", path), method.upper()): operation
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }
    routes = [route for route in all_routes() if route.method]
    assert len(routes) == len(operations)
    for route in routes:
        operation = operations[re.sub(r"([A-Z]+-)?\{\w+\}", "{}", route.path), route.method]
        endpoint = route.endpoint(**route.view.initkwargs)
        endpoint.action, endpoint.kwargs = route.view.actions[route.method.lower()], {}
        endpoint.request, endpoint.format_kwarg = SimpleNamespace(method=route.method), None
        inputs = inputs_of(endpoint)
        bodies = [each["schema"] for each in operation.get("requestBody", {}).get("content", {}).values()]
        body = schema["components"]["schemas"][bodies[0]["$ref"].split("/")[-1]]["properties"] if bodies else {}
        assert inputs.fields.keys() == body.keys(), route.path
        assert inputs.parameters.keys() == {p["name"] for p in operation["parameters"] if p["in"] == "query"}, (
            route.path
        )
        assert "Prefer" in [each["name"] for each in operation["parameters"]]
        for response in operation["responses"].values():
            assert {"Unknown-Fields", "Preference-Applied"} <= response["headers"].keys()
    assert {"Unknown-Fields", "Preference-Applied"} <= schema["components"]["headers"].keys()

"""Whatever goes wrong under /api/, the answer names the cause in the API's one shape."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from iso_core.rates.models import Rate
from tests.conftest import on
from tests.iso_core.api.conftest import LIMIT, error_of
from tests.market import RATES

LIMITS = "/api/v1/transfer-limits/"


@pytest.fixture(autouse=True)
def _the_day_before(time_machine):
    time_machine.move_to(on("2025-02-09"))


def with_more(text):
    """Return a valid body with some more JSON at its end."""
    return json.dumps(LIMIT).encode()[:-1] + b", " + text + b"}"


BODIES = {
    "very deep": (b"[" * 100_000, 400, "parse_error", "nested"),
    "deep": (with_more(b'"x": ' + b"[" * 500 + b"]" * 500), 400, "parse_error", "nested"),
    "large": (with_more(b'"x": "' + b"a" * 3_000_000 + b'"'), 413, "too_large", "2,621,440 bytes"),
    "many fields": (with_more(b",".join(b'"x%d": 1' % n for n in range(1000))), 400, "too_many_fields", "1,000"),
    "a list": (b"[]", 400, "invalid", "JSON object"),
    "null": (b"null", 400, "invalid", "JSON object"),
    "NaN": (with_more(b'"x": NaN'), 400, "parse_error", "NaN"),
    "overflow": (with_more(b'"x": 1e999'), 400, "parse_error", "1e999"),
    "repeated key": (with_more(b'"mw": "500"'), 400, "parse_error", "“mw” is given more than once"),
    "bad UTF-8": (with_more(b'"x": "\xe9"'), 400, "parse_error", "not UTF-8"),
    "surrogate in a value": (with_more(b'"x": ["\\ud800"]'), 400, "parse_error", "lone surrogate"),
    "surrogate in a key": (with_more(b'"\\udc00": 1, "\\udc00": 1'), 400, "parse_error", "lone surrogate"),
    "cut short": (b'{"mw": ', 400, "parse_error", "JSON parse error"),
}


@pytest.mark.parametrize("name", BODIES)
def test_a_body_that_cannot_be_read_is_refused_with_its_cause(staff, api, name):
    body, status, code, cause = BODIES[name]
    client = api(staff("iso_controller"))
    for headers in ({}, {"Idempotency-Key": "a"}):
        response = client.post(LIMITS, body, content_type="application/json", headers=headers)
        assert error_of(response) == (status, code)
        assert cause in str(response.json())
    assert client.get(LIMITS).json()["results"] == []


def test_a_pair_of_surrogates_is_one_character(staff, api):
    response = api(staff("iso_controller")).post(
        LIMITS, with_more(b'"\\ud83d\\ude00": 1'), content_type="application/json"
    )
    assert (response.status_code, response["Unknown-Fields"]) == (201, "%F0%9F%98%80")


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (lambda: {f"x{n}": "1" for n in range(1001)}, (400, "too_many_fields")),
        (lambda: {"file": [SimpleUploadedFile("a.csv", b"a") for _ in range(101)]}, (400, "too_many_fields")),
        (lambda: {"file": [SimpleUploadedFile("a.csv", RATES.encode()) for _ in range(2)]}, (400, "invalid")),
        (lambda: {"encoding": "a" * 3_000_000}, (413, "too_large")),
        (lambda: {"encoding": b"caf\xe9"}, (400, "invalid")),
    ],
    ids=["many fields", "many files", "two files for one", "large", "bad UTF-8"],
)
def test_a_multipart_body_that_cannot_be_read_is_refused(staff, api, more, expected):
    body = {"kind": "rates", "file": SimpleUploadedFile("rates.csv", RATES.encode()), **more()}
    assert error_of(api(staff()).post("/api/v1/loads/", body, format="multipart")) == expected
    assert not Rate.objects.exists()


def test_too_many_parameters_are_refused(client, db):
    assert error_of(client.get("/api/v1/public/rates/?" + "a&" * 1001)) == (400, "too_many_fields")


def test_a_post_without_its_slash_is_sent_on_as_a_post(staff, api):
    client = api(staff("iso_controller"))
    moved = client.post(LIMITS.rstrip("/"), LIMIT)
    assert (error_of(moved), moved["Location"]) == ((308, "moved"), LIMITS)
    assert client.post(LIMITS.rstrip("/"), LIMIT, follow=True).status_code == 201
    assert client.get(LIMITS.rstrip("/")).status_code == 301


def test_a_page_s_post_without_its_slash_stays_a_post_too(client, db):
    response = client.post("/rates/set")
    assert (response.status_code, response["Location"]) == (308, "/rates/set/")


def test_a_chunked_body_that_the_server_has_not_read_is_refused(staff, api, client):
    unread = {"headers": {"Transfer-Encoding": "chunked"}, "CONTENT_LENGTH": ""}
    assert error_of(api(staff("iso_controller")).post("/api/v1/wind-limits/", **unread)) == (411, "length_required")
    assert client.post("/rates/set/", **unread).status_code == 411


def test_a_fault_of_ours_is_logged_once_and_answered_in_the_same_shape(client, db, caplog):
    def broken(*arguments):
        raise RuntimeError("A secret of the database")

    client.raise_request_exception = False
    with connection.execute_wrapper(broken):
        response = client.get("/api/v1/public/rates/")
    assert error_of(response) == (500, "server_error")
    assert "secret" not in response.text
    assert response["X-Request-ID"]
    assert [bool(each.exc_info) for each in caplog.records if each.levelname == "ERROR"] == [True]


def test_what_fails_before_any_route_has_the_same_shape(client, db):
    assert error_of(client.get("/api/v2/offers/")) == (404, "not_found")
    assert error_of(client.get("/api/v1/offers/", headers={"Host": "not a name"})) == (400, "bad_request")


def test_a_post_that_is_sent_on_to_https_stays_a_post(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    moved = client.post(LIMITS)
    assert (error_of(moved), moved["Location"]) == ((308, "moved"), f"https://testserver{LIMITS}")
    assert client.get(LIMITS).status_code == 301

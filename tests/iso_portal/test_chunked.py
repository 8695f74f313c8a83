"""A chunked body, sent through the web server that `serve` runs."""

import json
import os
import socket
from http.client import HTTPResponse
from io import BytesIO

import pytest
import requests
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import connection
from django.utils import timezone

from benchmarks.site import with_database
from iso_core.intervals import date_and_he, hour_of
from iso_core.rates.models import Rate
from iso_portal.servers import bodies, services
from markets.wind.models import SystemLimit
from tests.iso_portal.processes import eventually
from tests.market import RATES
from tests.markets.wind.test_limits import READINGS, set_up


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def port(transactional_db):
    """The port of a real web server on the test's database."""
    with services.listen("127.0.0.1", 0) as spare:
        port = spare.getsockname()[1]
    url = with_database(os.environ["DATABASE_URL"], connection.settings_dict["NAME"])
    server = services.start(services.web_command("127.0.0.1", port, 1), os.environ | {"DATABASE_URL": url})
    try:
        eventually(lambda: is_listening(port))
        yield port
    finally:
        services.stop(server)


def in_pieces(body):
    return (body[start : start + 7] for start in range(0, len(body), 7))


@pytest.mark.slow
def test_a_chunked_body_is_read_in_full_or_refused(port, people, load, staff, api):
    set_up(load)
    now = timezone.now()
    day, he = date_and_he(hour_of(now))
    load("telemetry", READINGS + "\n".join(f"W{n},{day},{he},{now.minute},100,150" for n in "123"))
    user = staff("iso_controller", "iso_settlement")
    TOTP.activate(user, generate_totp_secret())  # the real server takes no staff token without a second factor
    asked = api(user).get("/api/v1/wind-limits/")
    token = asked.wsgi_request.headers["Authorization"]
    site, headers = f"http://127.0.0.1:{port}/api/v1", {"Authorization": token, "Content-Type": "application/json"}

    with socket.create_connection(("127.0.0.1", port), timeout=90) as cut_short:
        head = "POST /api/v1/wind-limits/ HTTP/1.1\r\nHost: 127.0.0.1\r\nTransfer-Encoding: chunked\r\n"
        cut_short.sendall(
            f"{head}Authorization: {token}\r\nContent-Type: application/json\r\n\r\n2\r\n{{}}\r\n".encode()
        )
        cut_short.shutdown(socket.SHUT_WR)
        with HTTPResponse(cut_short) as refused:
            refused.begin()
            assert (refused.status, json.load(refused)["error"]["code"]) == (411, "length_required")
    assert not SystemLimit.objects.exists()

    made = requests.post(f"{site}/wind-limits/", in_pieces(b'{"room_mw": "5"}'), headers=headers, timeout=90)
    assert made.request.headers["Transfer-Encoding"] == "chunked"
    assert (made.status_code, SystemLimit.objects.get().room_mw) == (201, 5)

    form = requests.Request("POST", site, data={"kind": "rates"}, files={"file": ("rates.csv", RATES)}).prepare()
    headers["Content-Type"] = form.headers["Content-Type"]
    loaded = requests.post(f"{site}/loads/", in_pieces(form.body), headers=headers, timeout=90)
    assert (loaded.status_code, Rate.objects.count()) == (201, 1)


@pytest.mark.parametrize(("extra", "is_given"), [(0, True), (1, False)])
def test_a_chunked_body_over_the_limit_is_given_no_length(extra, is_given):
    body = BytesIO(bytes(bodies.MOST_CHUNKED_BYTES + extra))
    environ = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": True, "wsgi.input": body}
    passed_on = bodies.reading_chunked_bodies(lambda environ, start_response: environ)(environ, None)
    assert ("CONTENT_LENGTH" in passed_on, "HTTP_TRANSFER_ENCODING" in passed_on) == (is_given, not is_given)

import json
import logging
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.management import call_command
from prometheus_client.parser import text_string_to_metric_families

from iso_core.jobs.models import Schedule
from iso_core.jobs.tasks import tick
from iso_core.notices.mail import send_or_keep, send_waiting_mail
from iso_portal.logs import JsonFormatter
from tests.conftest import NOW
from tests.market import issue, load_month


@pytest.mark.parametrize("environment", [{}, {"SITE_URL": "https://portal.example"}])
def test_the_deployment_check_is_clean(portal, environment):
    checked = portal("check", "--deploy", "--fail-level", "WARNING", **environment)
    assert checked.returncode == 0, checked.stderr


def test_the_schema_is_the_committed_one(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "openapi.yml")
    is_same = (tmp_path / "openapi.yml").read_text() == (Path(__file__).parents[2] / "docs/openapi.yml").read_text()
    assert is_same, "The API has changed. Run `make schema`, and check that the difference breaks no client."


def test_logs_are_json_with_the_request_s_id_and_no_secrets(client, db, caplog):
    caplog.set_level(logging.INFO)
    caplog.handler.setFormatter(JsonFormatter())
    response = client.get(
        "/api/v1/statements/?q=private", headers={"X-Request-ID": "proxy-123", "Authorization": "Bearer s3cret"}
    )
    logging.getLogger("test").error("postgres://iso:s3cret@db/ Bearer s3cret /accounts/password/reset/key/s3cret/")
    entries = [json.loads(line) for line in caplog.text.splitlines()]
    assert response["X-Request-ID"] == "proxy-123"
    assert {"request_id": "proxy-123", "route": "api-statements-list", "status": 401}.items() <= entries[0].items()
    assert "s3cret" not in caplog.text and "private" not in caplog.text


def test_metrics_need_their_token_and_count_what_is_overdue(client, load, settings):
    load_month(load)
    issue()  # two of the three statements have something to pay, long ago
    Schedule.objects.create(name="work", due_at=NOW, last_run_at=NOW)
    later = NOW + timedelta(hours=1)
    Schedule.objects.create(name="follow demand", due_at=later, last_run_at=later)  # which hides no stopped scheduler
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METRICS_TOKEN = "scraper"
    tick.app.control.purge()
    for _ in range(3):
        tick.delay()  # and there is no worker
    text = client.get("/metrics", headers={"Authorization": "Bearer scraper"}).text
    tick.app.control.purge()
    gauges = {
        each.name.removeprefix("iso_portal_"): each.samples[0].value for each in text_string_to_metric_families(text)
    }
    assert {
        "redis_up": 1,
        "queue_depth": 3,
        "dispatch_worker_up": 0,
        "deadlines_overdue": 2,
        "last_tick_timestamp_seconds": NOW.timestamp(),
    }.items() <= gauges.items()


def test_a_link_that_the_mail_server_did_not_take_is_sent_once_later(db, monkeypatch, mailoutbox):
    def refuse(*arguments):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr("iso_core.notices.mail.send_mail", refuse)
        send_or_keep("someone@example.com", "Your link", "Here")
    for _ in range(2):
        send_waiting_mail(now=NOW)
    assert [each.subject for each in mailoutbox] == ["Your link"]

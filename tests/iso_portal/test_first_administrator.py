"""From `create_administrator` to signing in."""

import os
import re
from unittest.mock import patch
from urllib.parse import urlsplit

import pytest
from django.core.management import call_command

from iso_core.errors import Conflict
from tests.conftest import PASSWORD

CHOSEN = {"password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture(autouse=True)
def _own_home(db, settings, tmp_path):
    settings.HOME, settings.SITE_URL = tmp_path, "http://127.0.0.1:8000"


def serve(*flags):
    """Run `serve` up to the point at which it starts its services, and return the address that they are given."""
    module = "iso_portal.management.commands.serve"
    with patch.dict(os.environ), patch(f"{module}.services.supervise"), patch(f"{module}.connections"):
        os.environ.pop("SITE_URL", None)
        call_command("serve", *flags)
        return os.environ["SITE_URL"]


def link(capsys):
    call_command("create_administrator", "first@example.com")
    return re.search(r"http\S+", capsys.readouterr().out)[0]


def test_the_link_is_to_where_this_home_was_last_served(capsys, settings, monkeypatch):
    monkeypatch.delenv("SITE_URL", raising=False)
    served = serve("--port", "0")
    assert serve("--only", "worker") == served
    settings.SITE_URL = "http://127.0.0.1:8000"
    assert link(capsys).startswith(f"{served}/accounts/")
    monkeypatch.setenv("SITE_URL", "https://portal.example/")
    assert link(capsys).startswith("https://portal.example/accounts/")


def test_choosing_a_password_leads_to_signing_in_and_no_further_link_is_printed(client, capsys):
    form = client.get(urlsplit(link(capsys)).path, follow=True)
    after = client.post(form.request["PATH_INFO"], CHOSEN, follow=True)
    assert 'href="/accounts/login/"' in after.text.partition("<main")[2].partition("</main>")[0]
    with pytest.raises(Conflict, match="already has an account"):
        link(capsys)


def test_mail_about_an_account_is_from_the_iso_and_not_from_a_host_name(client, staff, settings, mailoutbox):
    settings.ISO_NAME, known = "Power & Light Pool", staff().email
    client.post("/accounts/password/reset/", {"email": known})
    for address in ("new@example.com", known):
        client.post("/accounts/signup/", {"email": address, "name": "A Person", **CHOSEN})
    assert len(mailoutbox) == 3
    for each in mailoutbox:
        assert "for Power & Light Pool" in each.body and "/accounts/" in each.body
        assert "testserver" not in re.sub(r"http\S+", "", each.subject + each.body)

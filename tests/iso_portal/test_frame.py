"""What surrounds every page: navigation, the content security policy and the error pages."""

import re
from pathlib import Path

import pytest
from django.conf import settings
from django.contrib.staticfiles import finders
from django.test import Client
from django.views.defaults import server_error

from iso_core.accounts.roles import Role
from iso_core.web.components import icon
from iso_portal.navigation import ENTRIES


def sidebar(client):
    groups = client.get("/public/calendar/").context["navigation"].groups
    return {link.entry.label for _, links in groups for link in links}


def test_navigation_offers_only_what_the_actor_may_open(client, member, organisation):
    watched = {"Settlement calendar", "API tokens", "Audit trail"}
    assert sidebar(client) & watched == {"Settlement calendar"}
    client.force_login(member(organisation, Role.READ_ONLY))
    assert sidebar(client) & watched == {"Settlement calendar", "API tokens"}
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    assert sidebar(client) & watched == watched


def test_every_navigation_entry_has_an_icon_that_exists():
    assert all(icon(entry.icon).startswith("<svg") for entry in ENTRIES)


def test_the_policy_allows_no_inline_or_outside_code(client, db):
    policy = client.get("/public/calendar/")["Content-Security-Policy"]
    assert "script-src 'self';" in policy
    assert "style-src 'self';" in policy


def test_no_template_has_script_or_style_that_the_policy_would_block():
    inline = re.compile(r"<style|\sstyle=|\son[a-z]+=[\"']|hx-on|<script(?![^>]*\ssrc=)")
    templates = list(Path(settings.TEMPLATES[0]["DIRS"][0]).rglob("*.html"))
    assert templates
    assert [path.name for path in templates if "email" not in str(path) and inline.search(path.read_text())] == []


def test_every_asset_of_a_page_is_installed(client, db):
    assets = re.findall(r'"/static/([^"]+)"', client.get("/public/calendar/").text)
    assert "chartjs/chart.js" in assets
    assert [asset for asset in assets if not finders.find(asset)] == []


@pytest.mark.parametrize("is_demo", [True, False])
def test_only_the_demo_has_a_ribbon(client, db, settings, is_demo):
    settings.DEMO = is_demo
    assert ("is invented" in client.get("/public/calendar/").text) == is_demo


def test_a_forbidden_page_names_the_role_that_it_needs(client, staff):
    client.force_login(staff(Role.ISO_AUDITOR))
    response = client.get("/calendar/change/")
    assert response.status_code == 403
    assert "This needs the ISO settlement or ISO administrator role." in response.text


def test_a_missing_page_and_an_expired_form_explain_themselves(db):
    client = Client(enforce_csrf_checks=True)
    assert "Page not found" in client.get("/nowhere/").text
    assert "That form has expired" in client.post("/accounts/login/").text


def test_the_server_error_page_needs_no_database(rf):
    assert "Something went wrong" in server_error(rf.get("/")).text

import os
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.acts import sign_in
from tests.conftest import on


@pytest.fixture
def browser(transactional_db, monkeypatch):
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Browser tests need Chromium on the PATH.")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in the test's thread
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        from django.db import connections

        connections.close_all()


def _is_fault(message):
    """Chromium also logs an error for a page that rightly answers with a refusal."""
    is_refusal = re.match(r"Failed to load resource: .* status of 4\d\d", message.text)
    if is_refusal and "/static/" not in message.location["url"]:
        return False
    return message.type == "error" or "Content Security Policy" in message.text


@pytest.fixture
def page(browser, live_server):
    """A page that fails its test on any console error, missing static file or breach of the content security policy."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: _is_fault(message) and faults.append(message.text))
    yield page
    assert faults == []


@pytest.fixture
def visit(page, live_server, time_machine):
    """visit(day, user, path) signs someone in on a day."""

    def visit(day, user, path):
        time_machine.move_to(on(day))
        sign_in(page, live_server, user)
        page.goto(live_server.url + path)

    return visit

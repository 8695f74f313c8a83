"""One page of every route that the demo's roles can reach by links, checked whole in each theme."""

from collections import deque

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.urls import resolve

from benchmarks.crawling import FILES
from tests.browser.acts import sign_in
from tests.conftest import PASSWORD

ROLES = [
    "",
    "retailer",
    "applicant",
    "generator",
    "controller",
    "customer",
    "settlement",
    "approver",
    "credit",
    "registration",
    "compliance",
    "counsel",
    "auditor",
    "agent",
    "admin",
]
THEMES = ["light", "dark"]
# Colours that are still fading from one theme to the other would be judged half way.
SETTLED = "document.getAnimations().filter(each => each instanceof CSSTransition).forEach(each => each.finish())"
# Only the findings leave the browser, because sending all that passed takes as long as the check.
FINDINGS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    // Swagger UI writes its own headings and landmarks, so there only what is serious counts.
    .filter(each => !document.querySelector(".swagger-ui") || ["serious", "critical"].includes(each.impact))
    .map(each => [each.impact, each.id, each.nodes[0].html.slice(0, 90), each.nodes[0].failureSummary])"""


def faults_of(page):
    """Return what axe finds on the page in each theme, and whether the page is wider than the screen."""
    found = ["wider than the screen"] if page.evaluate("document.documentElement.scrollWidth > innerWidth") else []
    page.evaluate(AXE_SCRIPT)
    for theme in THEMES:
        page.emulate_media(color_scheme=theme)
        page.evaluate(SETTLED)
        found += [(theme, *each) for each in page.evaluate(FINDINGS)]
    return [(page.url, each) for each in found]


def test_axe_notices_text_that_is_too_faint_in_only_one_theme(page, live_server):
    page.goto(f"{live_server.url}/accounts/login/")
    for theme, colour in {"light": "#eee", "dark": "#222"}.items():
        page.evaluate("colour => document.querySelector('h1').style.color = colour", colour)
        assert [(each[0], each[2]) for _, each in faults_of(page)] == [(theme, "color-contrast")]


@pytest.mark.django_db(transaction=True)
def test_every_page_passes_axe_and_fits_a_phone(page, live_server, demo):
    page.set_viewport_size({"width": 390, "height": 800})
    seen, faults = set(), []
    for role in ROLES:
        page.context.clear_cookies()
        page.goto(f"{live_server.url}/accounts/login/")
        if role:
            page.locator(f"button[value={role}]").click()
            page.wait_for_url(f"{live_server.url}/")
        waiting = deque(["/", "/cases/", "/cases/new/"] if role else ["/accounts/login/", "/public/prices/"])
        while waiting:
            path = waiting.popleft()
            if (status := page.goto(live_server.url + path).status) != 200:
                faults.append((path, role, status, page.inner_text("main")[:200]))
            for target in page.eval_on_selector_all(
                "a[href^='/']", "links => [...new Set(links.map(each => each.pathname))]"
            ):
                name = resolve(target).view_name
                key = (name, target[:9] if name == "cases:detail" else "")  # each kind of case has its own page
                if key not in seen and not any(part in target for part in FILES):
                    seen.add(key)
                    waiting.append(target)
            faults += faults_of(page)
    assert len(seen) > 80
    assert not faults, "\n".join(map(str, faults))


def test_pages_that_no_link_leads_straight_to_pass_too(page, live_server, staff):
    page.set_viewport_size({"width": 390, "height": 800})
    faults = []
    sign_in(page, live_server, staff())
    for path, shown in {
        "/api/v1/public/docs/": ".opblock",
        "/accounts/reauthenticate/": "[type=password]",
        "/accounts/2fa/totp/activate/": "main img",
        "/nowhere/": "text=Page not found",
        "/users/invite/": "text=This needs the",
    }.items():
        page.goto(live_server.url + path)
        page.locator(shown).first.wait_for()
        faults += faults_of(page)
        if shown == "[type=password]":
            page.fill(shown, PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")
    assert not faults, "\n".join(map(str, faults))

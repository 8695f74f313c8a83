"""One page of every route that the demo's roles can reach by links."""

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
    "admin",
]
# Later rows are like the first, and axe takes long over each.
SHORTEN = "document.querySelectorAll('tbody tr:nth-child(n+5), option:nth-child(n+5)').forEach(each => each.remove())"
# Only the findings leave the browser, because sending all that passed takes as long as the check.
FINDINGS = """async part => (await axe.run(part, {resultTypes: ["violations"]})).violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => [each.id, each.nodes[0].html.slice(0, 90)])"""


def faults_of(page, part="html"):
    is_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    page.evaluate(SHORTEN)
    page.evaluate(AXE_SCRIPT)
    found = [*page.evaluate(FINDINGS, part), *(["wider than the screen"] if is_wide else [])]
    return [(page.url, each) for each in found]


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
            assert page.goto(live_server.url + path).status == 200, (role, path)
            for target in page.eval_on_selector_all(
                "a[href^='/']", "links => [...new Set(links.map(each => each.pathname))]"
            ):
                name = resolve(target).view_name
                key = (name, target[:9] if name == "cases:detail" else "")  # each kind of case has its own page
                if key not in seen and not any(part in target for part in FILES):
                    seen.add(key)
                    waiting.append(target)
            # A role's frame is the same on every page.
            faults += faults_of(page, "main" if role and path != "/" else "html")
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
        page.evaluate("document.querySelectorAll('.opblock-tag-section').forEach((each, n) => n > 2 && each.remove())")
        faults += faults_of(page)
        if shown == "[type=password]":
            page.fill(shown, PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")
    assert not faults, "\n".join(map(str, faults))

"""One page of every route that the demo's roles can reach by links."""

from collections import deque
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

from benchmarks.crawling import FILES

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
OPTIONS = {"resultTypes": ["violations"]}


@pytest.mark.django_db(transaction=True)
def test_every_page_passes_axe_and_fits_a_phone(page, live_server, demo):
    page.set_viewport_size({"width": 390, "height": 800})
    axe, seen, faults = Axe(), set(), []
    for role in ROLES:
        page.context.clear_cookies()
        page.goto(f"{live_server.url}/accounts/login/")
        if role:
            page.locator(f"button[value={role}]").click()
            page.wait_for_url(f"{live_server.url}/")
        waiting = deque(["/", "/cases/", "/cases/new/"] if role else ["/accounts/login/", "/public/prices/"])
        while waiting:
            path = waiting.popleft()
            status = page.goto(live_server.url + path).status
            if status != 200 or page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                faults.append((role, path, status, "not served, or wider than the screen"))
            for link in page.eval_on_selector_all("a[href^='/']", "links => links.map(each => each.href)"):
                target = urlsplit(link).path
                name = resolve(target).view_name
                key = (name, target[:9] if name == "cases:detail" else "")  # each kind of case has its own page
                if key not in seen and not any(part in target for part in FILES):
                    seen.add(key)
                    waiting.append(target)
            page.evaluate(SHORTEN)
            part = "main" if role and path != "/" else None  # a role's frame is the same on every page
            found = axe.run(page, part, options=OPTIONS).response["violations"]
            serious = [each for each in found if each["impact"] in ("serious", "critical")]
            faults += [(path, each["id"], each["nodes"][0]["html"][:90]) for each in serious]
    assert len(seen) > 80
    assert not faults, "\n".join(map(str, faults))

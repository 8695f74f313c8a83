"""The grid is sent for the day that it showed."""

import re
from datetime import date, timedelta
from html import unescape

from iso_core.intervals import date_and_he, hours_between
from markets.offers.models import Offer
from tests.conftest import on

DAY = date(2025, 2, 10)


def test_a_grid_opened_before_midnight_and_sent_after_it_changes_the_day_that_it_showed(
    offer, people, client, time_machine
):
    for day in (DAY, DAY + timedelta(days=1)):
        offer("GEN1", "300 @ 10", hours=hours_between(day, day))
    before = Offer.objects.latest("id").pk
    time_machine.move_to(on(str(DAY - timedelta(days=1)), "23:55"))
    client.force_login(people.genco.user)
    page = client.get("/offers/grid/?asset=GEN1")  # which shows tomorrow
    grid = page.context["form"]
    fields = [field for form in (grid, *(each.form for each in grid.hours)) for field in form]
    sent = {name: field.value() or "" for field in fields for name in (field.html_name, field.html_initial_name)}
    address = re.search(r'<form method="post" class="stack"(?: action="(.*?)")?', page.text)[1] or "?asset=GEN1"
    time_machine.move_to(on(str(DAY), "00:05"))
    client.post(f"/offers/grid/{unescape(address)}", sent | {f"{grid.hours[17].hour}-blocks": "300 @ 7"})
    assert [date_and_he(each.hour) for each in Offer.objects.filter(pk__gt=before)] == [(DAY, "18")]

"""A page never shows one day, hour or line when its address asks for another."""

import pytest

from settlement.statements.models import Kind
from tests.market import FEBRUARY, issue, load_month, prices

LINE = "/statements/FS-000002/lines/1/"


@pytest.fixture
def reader(people, load, client):
    load_month(load)
    issue(kind=Kind.PRELIMINARY)
    load("pool-prices", prices(FEBRUARY.hours[:1], "60"))
    issue()
    client.force_login(people.retail.user)
    return client


def test_a_day_or_hour_that_the_line_does_not_have_is_refused_by_name(reader):
    for query, hour in (("", "01"), ("date=&he=", "01"), ("date=2025-02-03&he=07", "07"), ("he=7", "07")):
        assert reader.get(f"{LINE}?{query}").context["chosen_hour"].he == hour
    for name, value in (("date", "2025-03-01"), ("date", "soon"), ("he", "25"), ("he", "02*")):
        answer = reader.get(LINE, {name: value})
        assert answer.status_code == 400 and f"“{value}”" in answer.text


def test_a_line_that_did_not_change_is_named_and_no_other_is_shown_in_its_place(reader):
    first = reader.get("/statements/FS-000002/changes/").context["chosen"]
    assert reader.get("/statements/FS-000002/changes/", {"line": first.key}).context["chosen"].key == first.key
    answer = reader.get("/statements/FS-000002/changes/?line=other")
    assert answer.context["chosen"] is None and "“other” is not among the lines that changed" in answer.text

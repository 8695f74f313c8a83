from datetime import UTC, datetime

import pytest

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from tests.conftest import SYSTEM


@pytest.fixture(autouse=True)
def _entries(organisation):
    evening = datetime(2021, 2, 10, 3, tzinfo=UTC)  # still 9 February in Alberta
    changes = {"gst_number": ["OLD1", "NEW2"]}
    record(SYSTEM, evening, "organisation.changed", "Our change", organisation, organisation, changes)
    other = Organisation.objects.create(name="Rival Ltd.")
    record(SYSTEM, datetime(2021, 2, 10, 18, tzinfo=UTC), "user.rival_secret", "Their change", other, other)


def summaries(client, query):
    return [row.record.summary for row in client.get(f"/audit/?{query}").context["listing"].table.rows]


def test_an_administrator_sees_their_own_organisations_changes_and_nothing_of_anothers(client, member, organisation):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    page, export = client.get("/audit/").text, client.get("/audit/?export=csv").text
    assert "<del>OLD1</del>" in page
    assert "<ins>NEW2</ins>" in page
    assert "2021-02-09T20:00:00-07:00,Test,organisation.changed,Our change; gst number: 'OLD1' to 'NEW2'" in export
    assert "rival" not in (page + export).lower()


def test_other_members_cannot_open_the_trail(client, member, organisation):
    client.force_login(member(organisation, Role.SETTLEMENT))
    assert client.get("/audit/").status_code == 403


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("since=2021-02-09&until=2021-02-09", ["Our change"]),
        ("action=user.rival_secret", ["Their change"]),
        ("q=new2", ["Our change"]),
        ("q=%00", []),
    ],
)
def test_staff_filter_by_albertas_days_by_action_and_by_changed_value(client, staff, query, found):
    client.force_login(staff(Role.ISO_AUDITOR))
    assert summaries(client, query) == found


def test_a_mistyped_filter_is_named_and_exports_nothing(client, staff):
    client.force_login(staff(Role.ISO_AUDITOR))
    page = client.get("/audit/?since=2021-02-30&export=csv").text
    assert "Enter a real date" in page
    assert "Our change" not in page


def test_the_api_gives_an_administrator_their_own_trail_by_albertas_days(api, member, organisation):
    client = api(member(organisation, Role.ADMINISTRATOR))
    (entry,) = client.get("/api/v1/audit-trail/?to_date=2021-02-10").json()["results"]
    assert (entry["summary"], entry["changes"]) == ("Our change", {"gst_number": ["OLD1", "NEW2"]})
    assert client.get("/api/v1/audit-trail/?from_date=2021-02-10&action=organisation.changed").json()["results"] == []
    assert api(member(organisation, Role.SETTLEMENT)).get("/api/v1/audit-trail/").status_code == 403

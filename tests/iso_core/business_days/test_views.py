from datetime import UTC, date, datetime

import pytest
from icalendar import Calendar

from iso_core.accounts.roles import Role
from iso_core.business_days.models import DayOverride
from iso_core.proposals.models import Proposal

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _evening_of_22_january_2026(time_machine):
    time_machine.move_to(datetime(2026, 1, 23, 3, tzinfo=UTC))


def feed(client):
    events = Calendar.from_ical(client.get("/public/calendar/settlement.ics").content).events
    return {str(event["uid"]): event.start for event in events}


def change(client, day, is_business_day):
    data = {"day": day, "is_business_day": is_business_day, "reason": "Day of mourning"}
    return client.post("/calendar/change/", data, follow=True)


def test_103_4_20_2_anyone_sees_every_settlement_date_of_this_year_and_next(client):
    response = client.get("/public/calendar/")
    periods = [str(period) for year in response.context["years"] for period, _ in year.periods]
    assert (periods[0], periods[-1], len(periods)) == ("2025-12", "2027-12", 25)
    # Business days from Friday 2 January 2026: the 5th is the 8th, the 15th the 22nd and the 20th the 29th.
    assert all(f'datetime="2026-01-{day}"' in response.text for day in ("08", "22", "29"))
    assert "Family Day" in response.text


def test_a_date_is_next_until_its_day_ends_in_alberta(client):
    upcoming = client.get("/public/calendar/").context["upcoming"]
    assert [(event.kind, event.date) for event in upcoming] == [
        ("final", date(2026, 1, 22)),
        ("settlement", date(2026, 1, 29)),
        ("preliminary", date(2026, 2, 6)),
    ]


def test_closing_a_day_moves_later_dates_in_the_feed_under_the_same_uids(client, staff):
    before = feed(client)
    client.force_login(staff(Role.ISO_SETTLEMENT))
    assert "Day of mourning" in change(client, "2026-01-26", "no").text
    after = feed(client)
    assert (len(before), after.keys()) == (75, before.keys())
    assert {uid: day for uid, day in after.items() if day != before[uid]} == {
        "2025-12-settlement@iso-portal": date(2026, 1, 30)
    }


def test_a_day_that_has_passed_changes_only_once_an_approver_has_seen_what_moves(client, staff):
    approver = staff(Role.ISO_APPROVER)
    client.force_login(staff(Role.ISO_SETTLEMENT))
    change(client, "2026-01-21", "no")
    proposal = Proposal.objects.get()
    assert not DayOverride.objects.exists()
    assert proposal.because.endswith(
        "relied on. The final statement date for December 2025 moves from 2026-01-22 to 2026-01-23. "
        "The settlement date for December 2025 moves from 2026-01-29 to 2026-01-30."
    )
    client.force_login(approver)
    client.post(f"/proposals/{proposal}/approve/")
    assert DayOverride.objects.get().date == date(2026, 1, 21)


def test_today_in_alberta_can_be_closed_without_an_approver(client, staff):
    client.force_login(staff(Role.ISO_SETTLEMENT))
    change(client, "2026-01-22", "no")
    assert DayOverride.objects.get().date == date(2026, 1, 22)


def test_closing_a_closed_day_is_refused_on_the_form(client, staff):
    client.force_login(staff(Role.ISO_SETTLEMENT))
    assert "already a non-business day" in change(client, "2026-01-25", "no").text
    assert not DayOverride.objects.exists()


def test_a_participant_cannot_change_the_calendar(client, member, organisation):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    assert change(client, "2026-01-26", "no").status_code == 403
    assert not DayOverride.objects.exists()


def test_the_api_gives_a_years_dates_and_holidays(client, db):
    found = client.get("/api/v1/public/calendar/?year=2021").json()
    # February 2021's business days 5, 15 and 20 skip Family Day, on the 15th.
    january = {"period": "2021-01", "preliminary": "2021-02-05", "final": "2021-02-22", "settlement": "2021-03-01"}
    assert (found["periods"][0], len(found["periods"])) == (january, 12)
    assert {"date": "2021-02-15", "reason": "Family Day", "is_business_day": False} in found["special_days"]
    assert client.get("/api/v1/public/calendar/?year=99999").status_code == 400

"""The monthly submission of outage plans. GENCO and TRADER have source assets, and RETAIL has none."""

from datetime import date

import pytest
from django.urls import reverse

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import hours_between
from markets.outages.submissions import ask_for_outage_plans, submit_outage_plans
from registration.participants.models import Participant
from tests.conftest import on


def owing(day):
    ask_for_outage_plans(now=on(day))
    rows = Deadline.objects.filter(rule="306.5(3)(2)", closed_at=None)
    return sorted((each.organisation.participant.code, each.due_at) for each in rows)


def test_306_5_3_2_each_holder_of_a_source_owes_a_submission_by_the_first_of_the_month(offer, people):
    due = on("2024-12-01", "17:00")
    assert owing("2024-11-16") == []
    assert owing("2024-11-17") == owing("2024-11-18") == [("GENCO", due), ("TRADER", due)]
    assert submit_outage_plans(actor=people.genco, now=on("2024-11-20")).outages == "None is planned."
    assert owing("2024-11-21") == [("TRADER", due)]
    assert submit_outage_plans(actor=people.trader, now=on("2024-12-03")).due_date == date(2024, 12, 1)
    assert Deadline.objects.get(missed_at=due).organisation == people.trader.organisation
    assert len(owing("2024-12-20")) == 2
    Participant.objects.filter(code="TRADER").update(status="terminated")
    assert owing("2024-12-21") == [("GENCO", on("2025-01-01", "17:00"))]
    with pytest.raises(Refusal, match="source asset"):
        submit_outage_plans(actor=people.retail, now=on("2024-12-21"))


def test_306_5_3_2_it_holds_the_next_24_months_and_no_other_participant_reads_it(report, people, client, time_machine):
    near, far = report(), report(hours=hours_between(date(2026, 11, 20), date(2026, 11, 21)))
    time_machine.move_to(on("2024-11-20"))
    client.force_login(people.genco.user)
    url = reverse("outages:outage-submissions-new")
    assert near.number in client.get(url).text
    listed = client.post(url, follow=True).text
    assert near.number in listed and far.number not in listed
    client.force_login(people.trader.user)
    assert near.number not in client.get(reverse("outages:outage-submissions")).text

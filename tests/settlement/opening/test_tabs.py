"""What the lists of Going live offer, and what the pages of things brought in say."""

import pytest
from django.urls import reverse

from iso_core.cases.models import Case
from registration.applications.models import StandingReview
from tests.conftest import on
from tests.iso_core.people.helpers import browser
from tests.market import ASSETS, issue, load_month
from tests.settlement.opening.scenes_of_cases import DISPUTE, WAIVER, file_of, take_over

FILES = {
    "statuses": "participant,status\nGENCO,active\n",
    "agents": "participant,agent,scope\nRETAIL,GENCO,settlement\n",
}


@pytest.mark.parametrize("kind", FILES)
def test_taking_a_row_out_asks_first_and_is_offered_only_until_the_first_issue(people, load, kind):
    load_month(load)
    load(kind, FILES[kind])
    client, address = browser(people.registration), reverse(f"opening:opening-{kind}")
    assert 'data-confirm="Take out? ' in client.get(address).text
    issue()
    assert "Take out" not in client.get(address).text


def test_a_list_leads_to_its_upload_only_for_those_who_can_load_it(people):
    address, upload = reverse("opening:opening-statuses"), f"{reverse('loads:new')}?kind=statuses"
    assert upload in browser(people.registration).get(address).text
    assert upload not in browser(people.settlement).get(address).text


@pytest.mark.parametrize(
    ("kind", "row", "reader"), [("disputes", DISPUTE, "counsel"), ("waivers", WAIVER, "compliance")]
)
def test_a_list_links_to_a_case_only_for_those_who_can_open_it(people, staff, load, kind, row, reader):
    take_over(load)
    load(kind, file_of(row))
    listed, case = reverse(f"opening:opening-{kind}"), Case.objects.get()
    for role, can_open in ((f"iso_{reader}", True), ("iso_auditor", True), ("iso_administrator", False)):
        client = browser(staff(role))
        shown = client.get(listed).text
        assert case.number in shown and (f'href="{case.get_absolute_url()}"' in shown) == can_open
        assert (client.get(case.get_absolute_url()).status_code == 200) == can_open


def test_a_suspension_that_was_brought_in_asks_for_no_explanation(people, load):
    load("assets", ASSETS)
    load("statuses", "participant,status,suspended_date\nGENCO,suspended,2026-04-02\n")
    page = browser(people.registration).get(StandingReview.objects.get().get_absolute_url()).text
    assert "Lift the suspension" in page and "Explanation due by" not in page


@pytest.mark.parametrize(
    ("day", "said"), [("2025-08-20", "The last day to dispute it is 20 Aug 2025"), ("2025-08-21", "admits it")]
)
def test_the_form_that_disputes_an_earlier_bill_gives_its_own_figure_and_says_if_it_is_late(
    people, load, time_machine, day, said
):
    take_over(load)
    time_machine.move_to(on(day))
    address, figure = (
        reverse("cases:new-earlier-bill"),
        {"period": "2025-02", "asset": "LOAD1", "code": "energy_purchased"},
    )
    page = browser(people.retail).get(address, figure).text
    assert "was billed at $336,000.00" in page and said in page
    assert "was billed at" not in browser(people.genco).get(address, figure).text
    assert "was billed at" not in browser(people.retail).get(address, figure | {"period": "soon"}).text

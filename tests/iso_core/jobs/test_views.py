import pytest

from iso_core.jobs.models import Job
from tests.conftest import NOW

POLL = {"HX-Request": "true"}


@pytest.fixture
def watched(client, staff):
    """watched(**fields) is the address of a job, whose user is signed in."""
    user = staff()
    client.force_login(user)
    return lambda **fields: Job.objects.create(title="Settle", user=user, created_at=NOW, **fields).get_absolute_url()


def test_a_job_under_way_is_polled_for_its_progress(client, watched, monkeypatch):
    monkeypatch.setattr("iso_core.jobs.views.progress_of", lambda job: (40, "Pricing energy"))
    url = watched(attempts=1)
    assert f'hx-get="{url}"' in client.get(url).text
    piece = client.get(url, headers=POLL).text
    assert 'value="40" aria-label="Pricing energy"' in piece
    assert "<html" not in piece


def test_a_job_that_no_worker_takes_up_says_so(client, watched, time_machine):
    url = watched()
    time_machine.move_to(NOW)
    assert "No worker has taken this up" not in client.get(url).text
    time_machine.shift(60)
    assert "No worker has taken this up" in client.get(url).text


def test_a_finished_job_leads_to_its_result_with_its_message(client, watched):
    url = watched(status=Job.Status.DONE, result_url="/public/calendar/", message="Settled it.")
    assert client.get(url, headers=POLL)["HX-Refresh"] == "true"
    response = client.get(url, follow=True)
    assert response.redirect_chain == [("/public/calendar/", 302)]
    assert "Settled it." in response.text


def test_a_refused_job_shows_each_fault(client, watched):
    page = client.get(watched(status=Job.Status.REFUSED, message="There are gaps.", details=["GEN1 lacks a day."])).text
    assert "There are gaps." in page
    assert "<li>GEN1 lacks a day.</li>" in page


def test_somebody_elses_job_is_not_found(client, watched, member, organisation):
    url = watched()
    client.force_login(member(organisation))
    assert client.get(url).status_code == 404


def test_polling_after_the_session_ends_reloads_the_whole_page(client, watched):
    url = watched()
    client.logout()
    assert client.get(url, headers=POLL)["HX-Refresh"] == "true"

import pytest

from iso_core.jobs.models import Job
from tests.browser.acts import sign_in
from tests.conftest import NOW

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_finished_job_s_page_stops_polling_so_that_a_slow_result_is_asked_for_once(page, live_server, staff):
    sign_in(page, live_server, user := staff())
    job = Job.objects.create(kind="settle", title="Settling", user=user, created_at=NOW)
    page.clock.install()
    page.goto(address := live_server.url + job.get_absolute_url())
    # An answer of 204 leaves the page as it is, as does a result that has yet to arrive.
    page.route(
        address, lambda route: route.fulfill(status=204) if route.request.is_navigation_request() else route.continue_()
    )
    with page.expect_response(lambda response: response.status == 204):
        Job.objects.update(status=Job.Status.DONE, result_url="/")
    page.evaluate("() => { window.polls = 0; document.addEventListener('htmx:beforeSend', () => window.polls++) }")
    page.clock.run_for(5000)
    assert page.evaluate("window.polls") == 0

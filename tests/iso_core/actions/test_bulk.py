"""Acting on many rows at once, from a list or by API."""

import re
from dataclasses import replace
from decimal import Decimal
from html import unescape
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from iso_core.accounts.roles import Role
from iso_core.actions.declaring import Action
from iso_core.audit.models import AuditEntry
from iso_core.cases.declaring import all_case_actions
from iso_core.cases.models import Case
from iso_core.deadlines.models import Deadline
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from iso_core.notices.queries import unread_count
from iso_core.proposals.models import Proposal
from registration.waivers.operations import request_waiver
from settlement.credit.models import CreditFile, SecurityDemand
from settlement.credit.operations.monitoring import recalculate
from settlement.statements.models import Adjustment
from tests.conftest import NOW
from tests.iso_core.people.helpers import browser
from tests.iso_core.proposals.conftest import guarded  # noqa: F401
from tests.registration.waivers.test_operations import REQUEST

BULK = "/api/v1/bulk-actions/"
WHY = {"note": "As agreed."}


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(NOW)


def owes(actor, amount):
    """Give an organisation an obligation that nothing covers."""
    CreditFile.objects.update_or_create(organisation=actor.organisation, defaults={"other": Decimal(amount)})


@pytest.fixture
def proposed(people):
    """The numbers of three proposed demands: $100 from GENCO, $200 from RETAIL and $300 from TRADER."""
    for actor, amount in ((people.genco, 100), (people.retail, 200), (people.trader, 300)):
        owes(actor, amount)
    recalculate(now=NOW)
    return list(SecurityDemand.objects.order_by("amount").values_list("number", flat=True))


def states():
    return list(SecurityDemand.objects.order_by("amount").values_list("state", flat=True))


def review(client, address, action, *ticked, **filters):
    return client.get(address, {"bulk": action, "tick": ticked, "scope": "ticked" if ticked else "all", **filters})


def confirm(client, page, **entries):
    """Send the form of a review or a report, as a browser would."""
    address, form = re.search(r'<form[^>]* action="(/bulk/[^"]*)"(.*?)</form>', page.text, re.DOTALL).groups()
    hidden = {name: unescape(value) for name, value in re.findall(r'hidden" name="(\w+)" value="([^"]*)"', form)}
    return client.post(unescape(address), hidden | entries, follow=True)


def offered(page):
    bar = re.search(r'<select id="bulk-action".*?</select>', page.text, re.DOTALL)
    return dict(re.findall(r'value="([\w.]+)">[^<]*\((\d+)\)', bar[0])) if bar else {}


def outcomes(response):
    return [(each["outcome"], each["error"] and each["error"]["code"]) for each in response.json()["results"]]


@pytest.mark.parametrize("address", ["/queue/", "/cases/"])
def test_all_proposed_demands_are_reviewed_and_then_sent_each_for_its_own_amount(people, proposed, address):
    client = browser(people.credit)
    listed = client.get(address)
    assert offered(listed) == {"cases.assign": "3", "demand.send": "3", "demand.drop": "3"}
    assert sorted(re.findall(r'name="tick" value="([^"]+)" aria-label="Tick ', listed.text)) == sorted(proposed)
    page = review(client, address, "demand.send")
    assert all(words in page.text for words in ("done to 3 rows", "becomes “Demanded”", "$100.00", "$300.00"))
    assert states() == ["proposed"] * 3
    assert "is done for 3 rows" in confirm(client, page, **WHY).text
    assert states() == ["sent"] * 3
    told = Notice.objects.get(event="demand.send", organisation=people.retail.organisation)
    assert "Deliver $200.00" in told.body and "As agreed." in told.body
    assert AuditEntry.objects.filter(action="demand.send", user=people.credit.user).count() == 3


def test_all_that_match_keeps_to_the_filter_and_leads_back_to_it(people, proposed):
    client = browser(people.credit)
    answer = confirm(client, review(client, "/cases/", "demand.drop", q="RETAIL"), **WHY)
    assert (states(), answer.redirect_chain) == (["proposed", "dropped", "proposed"], [("/cases/?q=RETAIL", 302)])


def test_a_note_that_the_move_needs_is_asked_for_before_any_row_is_done(people, proposed):
    client = browser(people.credit)
    again = confirm(client, review(client, "/cases/", "demand.drop", *proposed[:2]))
    assert "This field is required" in again.text and states() == ["proposed"] * 3
    confirm(client, again, **WHY)
    assert states() == ["dropped", "dropped", "proposed"]


def test_103_3_7_3_a_row_that_its_operation_refuses_is_reported_and_the_rest_are_done(people, proposed):
    client = browser(people.credit)
    page = review(client, "/cases/", "demand.send")
    owes(people.retail, 0)
    report = confirm(client, page).text
    assert "Done: 2 of 3" in report and "is covered now" in report
    assert states() == ["sent", "proposed", "sent"]


def test_a_demand_whose_amount_has_changed_since_the_review_is_not_sent(people, proposed):
    client = browser(people.credit)
    page = review(client, "/cases/", "demand.send")
    owes(people.trader, 9000)
    recalculate(now=NOW)
    assert "changed since you reviewed it" in confirm(client, page).text
    assert states() == ["sent", "sent", "proposed"]


def test_sending_the_review_twice_does_nothing_twice(people, proposed):
    client = browser(people.credit)
    page = review(client, "/cases/", "demand.send")
    confirm(client, page)
    assert "Done: 0 of 3" in confirm(client, page).text
    assert Notice.objects.filter(event="demand.send").count() == 3


def test_a_long_action_pauses_and_carries_on_with_the_same_note(people, proposed, monkeypatch):
    monkeypatch.setattr("iso_core.actions.bulk.operations.SECONDS_AT_A_TIME", 0)
    client = browser(people.credit)
    page = confirm(client, review(client, "/cases/", "demand.drop"), note='Say "no".')
    assert "2 still to do" in page.text and states().count("dropped") == 1
    confirm(client, confirm(client, page))
    assert [each.events.get(move="drop").text for each in Case.objects.all()] == ['Say "no".'] * 3


def test_cases_are_assigned_with_their_deadlines_but_only_to_somebody_who_works_them(people, proposed, staff, api):
    client, colleague = browser(people.credit), staff(Role.ISO_CREDIT)
    page = review(client, "/queue/", "cases.assign", *proposed[:2])
    assert f'value="{colleague.email}"' in page.text
    confirm(client, page, assignee=colleague.email)
    assert set(Deadline.objects.filter(assignee=colleague).values_list("subject", flat=True)) == set(proposed[:2])
    both = api(staff(Role.ISO_CREDIT, Role.ISO_COUNSEL))
    answer = both.post(BULK, {"action": "cases.assign", "rows": proposed[2:], "assignee": people.counsel.user.email})
    assert outcomes(answer) == [("refused", "invalid")]


def test_the_api_previews_and_then_reports_each_row(people, proposed, api):
    system, asked = api(people.credit.user), {"action": "demand.drop", "rows": [*proposed[:2], proposed[0], "SD-9"]}
    preview = system.post(BULK, asked | {"preview": True})
    assert outcomes(preview) == [("ready", None), ("ready", None), ("refused", "not_found")]
    assert preview.json()["results"][1]["terms"]["Amount"] == "$200.00" and states() == ["proposed"] * 3
    answer = system.post(BULK, asked | WHY | {"seen": preview.json()["seen"]})
    assert outcomes(answer) == [("done", None), ("done", None), ("refused", "not_found")]


def test_the_api_refuses_the_whole_request_if_it_is_unsound(people, proposed, api):
    system = api(people.credit.user)
    for body, code in (
        ({"action": "demand.extend"}, "not_in_bulk"),  # it needs a date for each
        ({"action": "demand.reinstate", **WHY}, "not_in_bulk"),  # it could be done twice
        ({"action": "bulk.act"}, "not_in_bulk"),
        ({"action": "demand.drop"}, "invalid"),
        ({"action": "cases.assign", **WHY}, "invalid"),
        ({"action": "demand.send", "rows": []}, "invalid"),
        ({"action": "demand.send", "rows": [f"SD-{n}" for n in range(1001)]}, "too_many_rows"),
    ):
        answer = system.post(BULK, {"rows": proposed} | body)
        assert (answer.status_code, answer.json()["error"]["code"]) == (400, code), body
    assert states() == ["proposed"] * 3


def test_somebody_without_the_moves_role_is_neither_offered_it_nor_let_through(people, proposed, api):
    asked = {"action": "demand.drop", "rows": proposed, **WHY}
    for actor in (people.auditor, people.genco):
        client = browser(actor)
        assert offered(client.get("/cases/")) == {}
        assert "This needs the" in review(client, "/cases/", "demand.drop", *proposed).text
        assert client.post("/bulk/", asked | {"rows": " ".join(proposed)}).status_code == 403
        assert api(actor.user).post(BULK, asked).status_code == 403
    assert states() == ["proposed"] * 3


def test_103_1_another_participants_case_is_neither_shown_nor_moved(people):
    own, other = (
        request_waiver(actor=actor, now=NOW, **REQUEST | {"facility": name})
        for actor, name in ((people.genco, "Ours"), (people.retail, "Secret plant"))
    )
    client = browser(people.genco)
    assert offered(client.get("/cases/")) == {"waiver.withdraw": "1"}
    page = review(client, "/cases/", "waiver.withdraw", own.number, other.number)
    report = confirm(client, page, rows=f"{own} {other}", seen="")
    assert "1 will be left out" in page.text and "Secret plant" not in page.text + report.text
    assert list(Case.objects.filter(state="withdrawn").values_list("number", flat=True)) == [own.number]


def test_each_row_of_a_move_that_needs_a_second_person_becomes_a_proposal(people, proposed, monkeypatch):
    moves = next(each.moves for each in all_case_actions() if each.workflow.kind == "demand")
    monkeypatch.setitem(moves, "drop", replace(moves["drop"], approvers=(Role.ISO_APPROVER,)))
    client = browser(people.credit)
    page = review(client, "/cases/", "demand.drop")
    assert "Each then waits for a second person" in page.text
    assert "Waiting for a second person: 3" in confirm(client, page, **WHY).text
    assert (states(), Proposal.objects.count()) == (["proposed"] * 3, 3)


def test_proposals_are_approved_together_but_never_by_their_proposer(guarded, people, staff, api):  # noqa: F811
    both = staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER)
    for amount in ("1250.00", "75.00"):
        api(both).post("/api/guarded/", {"participant": "GENCO", "amount": amount, "description": "Meter test"})
    asked = {"action": "proposals.approve", "rows": list(Proposal.objects.values_list("number", flat=True))}
    assert outcomes(api(both).post(BULK, asked)) == [("refused", "second_person")] * 2
    client = browser(people.approver)
    for address in ("/proposals/", "/queue/"):
        assert offered(client.get(address)) == {"proposals.approve": "2", "proposals.reject": "2"}
    page = review(client, "/proposals/", "proposals.approve")
    assert "$1,250.00" in page.text
    confirm(client, page)
    assert sorted(Adjustment.objects.values_list("amount", flat=True)) == [75, 1250]


def test_the_notices_that_match_a_search_are_marked_as_read(people, api):
    notify(NOW, *(Message("test", subject, people.genco.organisation) for subject in ("Red 1", "Red 2", "Blue")))
    client = browser(people.genco)
    assert offered(client.get("/inbox/")) == {"notices.read": "3"}
    confirm(client, review(client, "/inbox/", "notices.read", q="red"))
    assert unread_count(people.genco) == 1
    asked = {"action": "notices.read", "rows": [Notice.objects.latest("id").pk, "x", "9" * 30]}
    assert outcomes(api(people.retail.user).post(BULK, asked)) == [("refused", "not_found")] * 3


def test_a_review_with_no_rows_says_so_and_leads_back_only_to_the_portal(people, proposed):
    client = browser(people.credit)
    assert "tick at least one row" in client.get("/cases/?bulk=demand.send&scope=ticked", follow=True).text
    page = client.get("/bulk/?back=//elsewhere.example/")
    assert "No rows are selected" in page.text and page.context["cancel"] == "/queue/"


def test_a_fault_in_one_row_undoes_only_that_row(people, proposed, api, monkeypatch):
    take = Action.take

    def fail_after_the_second(action, actor, now, row, given):
        result = take(action, actor, now, row, given)
        if str(row) == proposed[1]:
            raise ZeroDivisionError
        return result

    monkeypatch.setattr(Action, "take", fail_after_the_second)
    answer = api(people.credit.user).post(BULK, {"action": "demand.drop", "rows": proposed, **WHY})
    assert outcomes(answer) == [("done", None), ("refused", "failed"), ("done", None)]
    assert states() == ["dropped", "proposed", "dropped"]


def test_the_bar_costs_no_query_for_each_row(people):
    client, counts = browser(people.compliance), []
    for _ in range(3):
        request_waiver(actor=people.genco, now=NOW, **REQUEST)
        with CaptureQueriesContext(connection) as queries:
            assert offered(client.get("/queue/"))
        counts.append(len(queries))
    assert counts[1] == counts[2]


@pytest.mark.django_db(transaction=True)
def test_each_row_commits_and_gives_back_its_locks_before_the_next(people, proposed, api, monkeypatch):
    begin, held = Action.begin, []

    def watched(action, actor, now, key=None):
        if action.key == "demand.send":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_current_xact_id_if_assigned()")
                held.append(cursor.fetchone()[0])
        return begin(action, actor, now, key)

    monkeypatch.setattr(Action, "begin", watched)
    system, asked = api(people.credit.user), {"action": "demand.send", "rows": proposed[:2]}
    first, replay = (system.post(BULK, asked, headers={"Idempotency-Key": "once"}) for _ in range(2))
    assert outcomes(first) == outcomes(replay) == [("done", None)] * 2
    SecurityDemand.objects.update(state="proposed", cover_needed=None)
    browser(people.credit).post("/bulk/", {"action": "demand.send", "rows": " ".join(proposed[1:])})
    assert held == [None] * 4  # no row begins in a transaction in which an earlier one wrote


def test_staff_see_whom_each_proposed_demand_concerns_and_its_participant_sees_none(people, proposed, api):
    credit, genco = browser(people.credit), people.genco.organisation
    for page in (credit.get("/"), credit.get("/queue/", {"sort": "organisation"})):
        assert genco.with_id in page.text
    found = credit.get("/queue/", {"q": "GENCO"}).text
    assert [number in found for number in proposed] == [True, False, False]
    assert genco.with_id in review(credit, "/queue/", "demand.send").text
    assert api(people.genco.user).get("/api/v1/deadlines/").json()["results"] == []
    assert proposed[0] not in browser(people.genco).get("/queue/", {"view": "all"}).text


def test_an_upgrade_names_whom_the_deadlines_of_internal_cases_concern(people, proposed):
    Deadline.objects.update(concerns=None)
    import_module("iso_core.cases.migrations.0002_name_whom_deadlines_concern").name_organisations(apps, None)
    deadline = Deadline.objects.get(subject=proposed[0])
    assert (deadline.organisation, deadline.concerns) == (None, people.genco.organisation)

"""Waivers and variances that are brought in. Files are loaded on 15 June 2026."""

from datetime import date

import pytest
from django.urls import reverse

from iso_core.cases.operations import make_move
from iso_core.cases.queries import cases
from iso_core.deadlines.operations import open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.files import FileRefused
from iso_core.intervals import local_date
from iso_core.notices.models import Notice
from registration.waivers import operations
from registration.waivers.models import Waiver
from settlement.opening.cases import take_out
from tests.conftest import NOW, on
from tests.market import issue, load_month
from tests.settlement.opening.scenes_of_cases import WAIVER, file_of

NO_TERMS = {"effective_date": "", "expiry_date": ""}
REQUEST = WAIVER | NO_TERMS | {"state": "In review", "state_date": "2026-06-10", "grounds": "(g), a"}


def clocks():
    return [(each.title, local_date(each.due_at)) for each in open_deadlines("WV-000001").order_by("due_at")]


def test_a_grant_comes_in_quietly_with_its_milestones_and_expires_after_its_last_day(people, load, client, api):
    notices = Notice.objects.count()
    row = WAIVER | {"milestones": "2026-06-01 Report; in writing; 2026-09-30 Relay fitted", "conditions": "Below 50 MW"}
    outcome = load("waivers", file_of(row))
    assert outcome.totals == [("Granted", "1"), ("Milestones and reports", "2")]
    assert outcome.warnings == ["W-4 is overdue: “Report; in writing” was due on 2026-06-01."]
    assert Notice.objects.count() == notices
    case = Waiver.objects.get()
    operations.fulfil(actor=people.genco, now=NOW, case=case, obligation=case.obligations.first(), note="Sent")
    assert clocks() == [("Relay fitted", date(2026, 9, 30))]

    shown = api(people.genco.user).get(f"/api/v1/waivers/{case}/").json()
    assert (shown["earlier_reference"], shown["outcome"], shown["conditions"]) == ("W-4", "whole", "Below 50 MW")
    client.force_login(people.compliance.user)
    assert "W-4" in client.get(reverse("opening:opening-waivers")).text
    assert "Brought in from the earlier system" in client.get(case.get_absolute_url()).text
    for day, state in (("2026-12-31", "granted"), ("2027-01-01", "expired")):
        operations.expire_waivers(now=on(day))
        assert Waiver.objects.get().state == state
    assert not load("waivers", file_of(row)).changes_something


def test_a_notice_that_was_given_elsewhere_runs_to_its_own_date(people, load):
    notice = {"state": "on_notice", "state_date": "2026-06-05", "proposal": "revoke", "proposal_date": "2026-06-22"}
    load("waivers", file_of(WAIVER | notice))
    assert clocks() == [("Act on the notice", date(2026, 6, 22))]
    with pytest.raises(Refusal, match="runs until 2026-06-22"):
        operations.revoke(actor=people.compliance, now=NOW, case=Waiver.objects.get(), note="Breach")
    operations.revoke(actor=people.compliance, now=on("2026-06-22"), case=Waiver.objects.get(), note="Breach")
    assert Waiver.objects.values_list("state", "expiry_date").get() == ("revoked", date(2026, 6, 21))


def test_an_open_request_is_decided_here(people, load):
    load("waivers", file_of(REQUEST))
    case = Waiver.objects.get()
    assert (case.grounds, case.outcome, clocks()) == (["a", "g"], "", [("Decide the request", date(2026, 6, 24))])
    terms = {"outcome": "whole", "criteria": ["b"], "note": "So", "effective_date": date(2026, 7, 1)}
    operations.decide(actor=people.compliance, now=NOW, case=case, **terms)
    assert (case.state, clocks()) == ("granted", [])


def test_a_transfer_that_was_offered_elsewhere_is_completed_here(people, load):
    load("waivers", file_of(WAIVER | {"state": "offered", "state_date": "2026-06-10", "transferee": "TRADER"}))
    case = make_move(people.trader, NOW, Waiver.objects.get(), "take")
    operations.settle_transfer(actor=people.compliance, now=NOW, case=case, move="consent")
    assert Waiver.objects.get().organisation == people.trader.organisation


def test_a_waiver_is_corrected_or_taken_out_only_until_the_first_issue(people, load):
    ended = load("waivers", file_of(WAIVER | {"expiry_date": "2025-12-31", "milestones": "2026-08-01 Wrong"}))
    assert ended.warnings == ["W-4 ended on 2025-12-31, and will close as expired."]
    operations.expire_waivers(now=NOW)
    assert load("waivers", file_of(WAIVER | {"milestones": "2026-08-04 Right"})).replaced == 1
    case = Waiver.objects.get()
    assert (case.state, case.obligations.count(), clocks()) == ("granted", 1, [("Right", date(2026, 8, 4))])
    take_out(actor=people.compliance, now=NOW, row=case, reason="It was a draft")
    assert clocks() == [] and not cases(people.genco).exists()

    load("waivers", file_of(WAIVER))
    load_month(load)
    issue()
    assert load("waivers", file_of(WAIVER)).unchanged == 1
    with pytest.raises(Conflict, match="Amend or revoke a waiver from its page"):
        load("waivers", file_of(WAIVER | {"expiry_date": ""}))


def test_a_file_is_refused_whole_with_the_cause_of_each_fault(people, load):
    faults = [
        (WAIVER | {"section": "103.4"}, "can be waived or varied"),
        (WAIVER | {"effective_date": ""}, "needs an effective date"),
        (WAIVER | {"expiry_date": "2024-02-29"}, "before it takes effect"),
        (WAIVER | {"outcome": "Granted in part"}, "which part"),
        (WAIVER | {"outcome": "denied"}, "must be one of"),
        (WAIVER | {"criteria": "a z"}, "one or more of"),
        (WAIVER | {"milestones": "Report by June"}, "a date and a title"),
        (WAIVER | {"milestones": "2026-08-01 A; 9/30/2026 B"}, "a date and a title"),
        (WAIVER | {"proposal": "amend"}, "empty in any other"),
        (WAIVER | {"state": "offered", "state_date": "2026-06-10"}, "it is needed"),
        (WAIVER | {"state": "offered", "state_date": "2026-06-10", "transferee": "GENCO"}, "its holder"),
        (REQUEST | {"grounds": ""}, "at least one ground"),
        (REQUEST | {"conditions": "Some"}, "has no terms"),
    ]
    with pytest.raises(FileRefused) as refusal:
        load("waivers", file_of(*(row | {"reference": f"R{at}"} for at, (row, _) in enumerate(faults))))
    for at, (line, (_, cause)) in enumerate(zip(refusal.value.details, faults, strict=True), 2):
        assert line.startswith(f"Row {at}, column ") and cause in line
    assert not Waiver.objects.exists()

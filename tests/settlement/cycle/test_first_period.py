"""Months before the first period are never issued, and none from it on is missed."""

import pytest
from django.urls import reverse

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import Period
from iso_core.notices.models import Notice
from registration.participants.hooks import termination_blockers
from registration.participants.models import Participant, Renewal
from registration.participants.renewal import renew_in_january
from settlement.cycle.models import Blockage, Preparation
from settlement.cycle.operations import approve_finals, prepare_finals
from settlement.cycle.queries import open_periods, unissued_periods
from settlement.statements.models import Issue, Kind
from settlement.statements.operations import request_issue
from settlement.tariff import statements as tariff
from tests.conftest import NOW, SYSTEM, on
from tests.market import ASSETS, FEBRUARY, begin_with, issue, load_month, run, volumes
from tests.settlement.cycle.scenes import APRIL, MARCH, day, kinds, tick

SERVICE = "point,participant,rate,contract_mw,substation_fraction,start_date\nP1,RETAIL,DTS,10,1,2024-01-01\n"


def waiting():
    return sorted(set(Deadline.objects.filter(closed_at=None).values_list("subject", flat=True)))


def test_the_scheduler_leaves_a_month_before_the_first_period_alone(people, load):
    load_month(load)
    load("services", SERVICE)
    begin_with(MARCH)
    tick(FEBRUARY, 16)
    tariff.run_tariff_calendar(now=day(FEBRUARY, 16))
    assert (kinds(FEBRUARY), waiting(), Blockage.objects.count(), Preparation.objects.count()) == ([], [], 0, 0)
    assert [each.dates.period for each in open_periods(day(FEBRUARY, 16).date())] == [MARCH]


def test_an_earlier_month_can_be_settled_but_issued_by_no_route(people, load, client):
    load_month(load)
    load("services", SERVICE)
    digest = prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY).digest
    begin_with(MARCH)
    settled = run()
    for route in (
        issue,
        lambda: issue(kind=Kind.PRELIMINARY),
        lambda: request_issue(actor=people.settlement, now=NOW, run=settled, kind=Kind.PRELIMINARY),
        lambda: prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY),
        lambda: approve_finals(actor=people.approver, now=NOW, period=FEBRUARY, seen_digest=digest),
        lambda: tariff.approve_tariff(actor=people.approver, now=NOW, period=FEBRUARY, seen_digest=""),
        lambda: tariff.issue_tariff(actor=SYSTEM, now=NOW, period=FEBRUARY, override=True),
    ):
        with pytest.raises(Refusal, match="2025-02 is before the first period that is billed here, 2025-03"):
            route()
    assert not Issue.objects.exists()
    client.force_login(people.approver.user)
    page = client.get(settled.get_absolute_url()).text
    assert "Billing here begins with March 2025" in page
    assert reverse("statements:issue", args=[settled.pk]) not in page
    page = client.get(reverse("tariff:billing"), {"period": "2025-02"}).text
    assert "before the first period" in page
    assert reverse("tariff:approve", args=[FEBRUARY]) not in page


def test_naming_the_first_period_withdraws_what_was_begun_for_earlier_months(people, load):
    load("services", SERVICE)
    tick(FEBRUARY, 1)
    tariff.run_tariff_calendar(now=day(FEBRUARY, 1))
    load_month(load, consumed="1")
    prepare_finals(actor=people.settlement, now=day(FEBRUARY, 1), period=FEBRUARY)
    assert waiting() == ["2025-02", "tariff 2025-02"]
    begin_with(MARCH)
    tick(FEBRUARY, 2)
    tariff.run_tariff_calendar(now=day(FEBRUARY, 2))
    assert (waiting(), Blockage.objects.count(), Preparation.objects.count()) == ([], 0, 0)


def test_no_month_from_the_first_period_on_is_missed_however_long_the_scheduler_was_off(load):
    load_month(load, APRIL)
    load("services", SERVICE)
    begin_with(FEBRUARY)
    months = [FEBRUARY.shifted(count) for count in range(16)]  # to May 2026
    assert unissued_periods(NOW.date()) == tariff.unissued_periods(NOW.date()) == months
    issue(APRIL)
    assert unissued_periods(NOW.date()) == [each for each in months if each != APRIL]


def test_a_load_of_past_months_warns_until_a_first_period_is_named(load):
    load("assets", ASSETS)

    def warning(period):
        return "".join(load("volumes", volumes(period.hours[:1], {"GENCO,GEN1": 1}), dry_run=True).warnings)

    assert "2026-05 will be billed: the scheduler" in warning(Period(2026, 5))
    assert "setup --first-period" in warning(FEBRUARY)
    assert "scheduler" not in warning(FEBRUARY)  # it begins with last month
    assert warning(Period(2026, 6)) == ""
    begin_with(Period(2026, 5))
    assert warning(FEBRUARY) == ""
    assert "Opening data is then fixed" in warning(Period(2026, 5))


def test_an_installation_that_already_bills_is_not_warned_each_month(load):
    load_month(load)
    issue()
    assert load("volumes", volumes(Period(2026, 5).hours[:1], {"GENCO,GEN1": 1})).warnings == []


def test_a_year_whose_fees_the_earlier_system_billed_is_not_renewed_here(people):
    begin_with(Period(2025, 1))
    renew_in_january(now=on("2025-01-02"))
    assert not Renewal.objects.exists()
    assert not Notice.objects.filter(event="registration.renewed").exists()
    renew_in_january(now=on("2026-01-02"))
    assert Renewal.objects.filter(year=2026).count() == 3


def test_a_leaver_does_not_wait_for_statements_that_can_never_be_issued(people):
    leaver = Participant.objects.get(code="GENCO")
    leaver.last_date = FEBRUARY.last_date

    def blockers():
        return [each for answer in termination_blockers(NOW, leaver) for each in answer if "final statement" in each]

    assert blockers()
    begin_with(MARCH)
    assert blockers() == []

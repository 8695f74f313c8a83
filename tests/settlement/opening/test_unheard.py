"""Before an issue, staff see who would not hear of it."""

from datetime import date
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from iso_core.accounts.models import Delegation, User
from iso_core.accounts.roles import Role
from iso_core.notices.models import Delivery, Notice
from settlement.cycle.operations import prepare_finals, run_calendar
from settlement.statements.models import Issue
from settlement.statements.unheard import due_a_statement, unreachable
from settlement.tariff.statements import run_tariff_calendar
from tests.conftest import NOW, SYSTEM, on
from tests.iso_core.people.helpers import browser
from tests.market import ASSET_HEADER, ASSETS, FEBRUARY, issue, load_month, organisation_of, run
from tests.settlement.cycle.test_first_period import SERVICE
from tests.settlement.tariff.conftest import readings


def unheard(period=FEBRUARY):
    return [each.known_as for each in unreachable(date(2025, 3, 7)).filter(due_a_statement(period))]


def test_a_user_or_a_billing_email_hears_and_one_with_no_statement_is_not_listed(load, member):
    load("assets", ASSETS, f"{ASSET_HEADER}\nOld,OLD1,Sink,Retired,Gone Ltd.,GONE,load\n")
    assert unheard() == ["GENCO", "RETAIL", "TRADER"]
    load("contacts", "participant,email\nGENCO,a@example.com\n")
    member(organisation_of("RETAIL"), Role.TRADING)
    assert unheard() == ["TRADER"]
    User.objects.update(is_active=False)
    assert unheard() == ["RETAIL", "TRADER"]


@pytest.mark.parametrize(
    ("scope", "end_date", "has_user", "hears"),
    [
        ("settlement", None, True, True),
        ("read_only", None, True, True),
        ("trading", None, True, False),
        ("settlement", date(2025, 3, 6), True, False),
        ("settlement", None, False, False),
    ],
)
def test_an_agent_counts_only_if_it_is_told(load, member, organisation, scope, end_date, has_user, hears):
    load_month(load)
    terms = {"roles": [scope], "start_date": date(2020, 1, 1), "end_date": end_date}
    Delegation.objects.create(principal=organisation_of("GENCO"), principal_code="GENCO", agent=organisation, **terms)
    if has_user:
        member(organisation, Role.TRADING)
    assert ("GENCO" not in unheard()) is hears
    issue(now=on("2025-03-07"))
    assert Delivery.objects.filter(notice__event="statement.issued").exists() is hears


def test_a_leaver_is_listed_while_it_can_get_a_later_basis(load):
    load_month(load)
    load("statuses", "participant,status,last_date\nRETAIL,terminated,2025-02-28\n")
    issue()
    assert ["RETAIL" in unheard(FEBRUARY.shifted(months)) for months in range(6)] == [True, False] * 3


def test_the_pages_that_lead_to_an_issue_warn_until_everybody_would_hear(load, staff, api, time_machine):
    load_month(load)
    time_machine.move_to(now := on("2025-03-19"))
    a_run, user = run(), staff(Role.ISO_SETTLEMENT)
    prepare_finals(actor=SYSTEM, now=now, period=FEBRUARY)
    client, listed = browser(user), reverse("opening:unheard-participants")
    pages = [
        reverse("cycle:periods"),
        reverse("cycle:approval", args=[FEBRUARY]),
        reverse("statements:issue", args=[a_run.pk]),
    ]
    load("contacts", "participant,email\nGENCO,a@example.com\n")
    for page in pages:
        assert "2 participants would not hear of the statements for February 2025" in client.get(page).text
    assert "Example Retail Inc." in client.get(listed).text
    assert client.get(listed, {"export": "csv"}).text.splitlines()[1].startswith("RETAIL,Example Retail Inc.")
    rows = api(user).get("/api/v1/unheard-participants/?period=2025-02").json()["results"]
    assert sorted(each["participant"] for each in rows) == ["RETAIL", "TRADER"]
    load("contacts", "participant,email\nRETAIL,r@example.com\nTRADER,t@example.com\n")
    assert not any("would not hear of" in client.get(page).text for page in pages)


def test_the_scheduler_tells_staff_once_before_each_kind_of_statement_goes_out(load):
    load_month(load)
    warnings = Notice.objects.filter(event="statements.unheard").order_by("id")
    run_calendar(now=on("2025-03-03"))
    assert "GENCO, RETAIL, TRADER" in warnings.get().body and not Issue.objects.exists()
    for day in ("07", "10", "19", "20"):
        run_calendar(now=on(f"2025-03-{day}", "18:00"))
    assert [each.reference for each in warnings.all()] == ["2025-02 preliminary", "2025-02 final"]


def test_the_command_warns_on_standard_error(load, time_machine):
    load_month(load)
    time_machine.move_to(NOW)
    call_command("issue", "2025-02", "final", stdout=StringIO(), stderr=(warned := StringIO()))
    assert "Nobody is told of 3 statements" in warned.getvalue()


def test_the_page_and_the_scheduler_warn_before_statements_of_account(load, staff, time_machine):
    load_month(load)
    load("services", SERVICE)
    load("point-readings", readings("P1", 10))
    warnings = Notice.objects.filter(event="statements.unheard")
    for day in ("03", "19", "20"):
        run_tariff_calendar(now=on(f"2025-03-{day}"))
    assert warnings.get().subject.endswith("statements of account for February 2025")
    assert "RETAIL" in warnings.get().body and "GENCO" not in warnings.get().body
    time_machine.move_to(on("2025-03-20"))
    client = browser(staff(Role.ISO_SETTLEMENT))
    assert "1 participant would not hear" in client.get(reverse("tariff:billing")).text
    load("contacts", "participant,email\nRETAIL,r@example.com\n")
    assert "would not hear of" not in client.get(reverse("tariff:billing")).text

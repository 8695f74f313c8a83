"""Setting up: the ISO's details, the first period, and the list of what is missing."""

import re
from datetime import date

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.installation.models import Installation
from iso_core.installation.queries import first_period, iso_details
from iso_core.loads.kinds import KINDS
from iso_core.loads.models import Load
from iso_core.notices.models import Notice
from iso_core.people.invitation_mail import send_invitations
from iso_core.people.models import Invitation
from iso_core.proposals.models import Proposal
from iso_core.proposals.operations import approve
from registration.participants.models import Participant
from settlement.credit.models.securities import payment_instructions
from settlement.cycle.models import Blockage, Imbalance, Preparation
from settlement.cycle.operations import prepare_finals, run_calendar
from settlement.opening.setup.details import set_bank_account, set_details
from settlement.opening.setup.files import opening_kinds, skip_file
from settlement.opening.setup.first_period import set_first_period
from settlement.opening.setup.mail_server import send_test_message, set_mail_server
from settlement.opening.setup.steps import setup_for
from settlement.statements.models import BilledElsewhere, Issue, Kind
from tests.conftest import NOW, PASSWORD, SYSTEM, on
from tests.market import ASSETS, FEBRUARY, issue, load_month, run
from tests.settlement.credit.cash import accept, submit
from tests.settlement.opening.setting_up import BANK, DETAILS, SERVER, WIDGETS

JANUARY, MARCH = FEBRUARY.shifted(-1), FEBRUARY.shifted(1)
RATES = "name,effective_from,value\ntrading_charge,2025-02-01,0.5\nprime_percent,2025-02-01,4\n"
RATES += "bank_rate_percent,2025-02-01,3\n"


@pytest.fixture
def widgets():
    KINDS[WIDGETS.name] = WIDGETS
    yield
    KINDS.pop(WIDGETS.name)


def missing():
    return [step.key for step in setup_for(SYSTEM, date(2025, 3, 1)).missing]


def step(key):
    return next(each for each in setup_for(SYSTEM, date(2025, 3, 1)).steps if each.key == key)


def begin(period):
    return set_first_period(actor=SYSTEM, now=NOW, period=period)


def bill_elsewhere(period):
    BilledElsewhere.objects.create(participant=Participant.objects.first(), period=period, code="dds_charge", amount=1)


def page(client, actor, url="/going-live/setup/"):
    client.force_login(actor.user)
    response = client.get(url)
    assert response.status_code == 200
    return response.text


def test_stored_details_take_the_place_of_the_settings_on_a_statement(load, settings):
    settings.ISO_ADDRESS, settings.ISO_BANK_NAME, settings.ISO_BANK_ACCOUNT = "Old Street", "Old Bank", "7777777"
    set_details(actor=SYSTEM, now=NOW, **DETAILS)
    set_bank_account(actor=SYSTEM, now=NOW, **BANK)
    load_month(load)
    made = issue()
    printed = (made.issuer_name, made.issuer_address, made.issuer_gst_number)
    assert printed == ("Example Pool", "1 Example Street\nCalgary", "123456789RT0001")
    assert made.issuer_bank == {**BANK, "holder": "Example Pool", "account": "1000001"}
    assert "Example Bank, institution 999, transit 54321, account 1000001" in payment_instructions(1, "X")
    assert not Notice.objects.filter(event="statements.no_iso_details").exists()
    assert AuditEntry.objects.get(action="setup.details").changes["address"][0] == "Old Street"


def test_a_detail_that_is_left_out_stays_and_one_that_is_emptied_goes_back_to_its_setting(db, settings):
    settings.ISO_ADDRESS = "Old Street"
    set_details(actor=SYSTEM, now=NOW, **DETAILS)
    assert set_details(actor=SYSTEM, now=NOW, address="")[:3] == ("Example Pool", "Old Street", "123456789RT0001")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--gst-number", "12345"], "nine digits, RT"),
        (["--bank", "B", "--institution", "9", "--transit", "54321", "--account", "1000001"], "has 3 digits"),
        (["--bank", "B"], "Give --institution and --transit and --account"),
        (["--none", "volumes"], "not a kind of opening file"),
    ],
)
def test_a_command_with_one_bad_part_stores_nothing(db, flags, cause):
    with pytest.raises(Refusal, match=cause):
        call_command("setup", "--first-period", "2025-02", "--name", "Example Pool", *flags)
    assert not Installation.objects.exists()


def test_once_statements_are_out_the_bank_account_changes_only_when_an_approver_agrees(people, load, api):
    administrator = api(people.administrator.user)
    assert administrator.post("/api/v1/setup/bank-account/", BANK).status_code == 200
    load_month(load)
    issue()
    assert administrator.post("/api/v1/setup/bank-account/", BANK).status_code == 200
    assert administrator.post("/api/v1/setup/bank-account/", BANK | {"account": "2000002"}).status_code == 202
    assert iso_details().bank_account == "1000001"
    proposal = Proposal.objects.get()
    assert (
        "account 2000002. Until now: Example Bank, institution 999, transit 54321, account 1000001" in proposal.because
    )
    approve(actor=people.approver, now=proposal.proposed_at, proposal=proposal)
    assert iso_details().bank_account == "2000002"
    assert Notice.objects.filter(event="setup.bank_account").count() == 1


@pytest.mark.parametrize("kind", [Kind.PRELIMINARY, Kind.FINAL])
def test_statements_with_no_address_are_warned_of_before_and_at_their_issue(people, load, client, capsys, kind):
    set_details(actor=SYSTEM, now=NOW, gst_number="123456789RT0001")
    load_month(load)
    run = prepare_finals(actor=people.settlement, now=NOW, period=FEBRUARY).run
    before = [reverse("cycle:periods"), reverse("cycle:approval", args=[FEBRUARY])]
    for url in [*before, reverse("statements:issue", args=[run.pk])]:
        assert "will give no address for the ISO" in page(client, people.approver, url)
    call_command("issue", "2025-02", kind)
    out, err = capsys.readouterr()
    assert "Issued 3" in out and "February 2025 give no address for the ISO" in err
    assert Notice.objects.get(event="statements.no_iso_details").url == "/going-live/setup/"


def test_naming_the_first_period_cancels_what_the_scheduler_began_for_earlier_months(people, load):
    load_month(load, consumed="5")  # which is out of balance, and so is not issued
    now = on("2025-03-19")
    run_calendar(now=now)
    Blockage.objects.bulk_create(Blockage(period=each, reasons=["No readings."]) for each in (JANUARY, MARCH))
    kept = {("2025-02", "close"), ("2025-03", "final"), ("tariff 2025-03", "issue")}
    for subject, key in [*kept, ("tariff 2025-02", "issue")]:
        set_deadline(now, subject, key, title="Do it", due_at=now, roles=[Role.ISO_SETTLEMENT], url="/")
    waiting = Deadline.objects.filter(closed_at=None, subject__contains="2025-0").values_list("subject", "key")
    assert {("2025-02", key) for key in ("preliminary", "approval", "final", "imbalance")} <= set(waiting.all())
    begin(MARCH)
    assert set(waiting.all()) == kept
    assert not (Preparation.objects.exists() or Imbalance.objects.exists())
    assert [each.period for each in Blockage.objects.all()] == [MARCH]
    begin(FEBRUARY)
    run_calendar(now=now)
    assert ("2025-02", "final") in set(waiting.all())


def test_once_statements_are_out_only_their_earliest_month_can_be_the_first_period(load):
    load_month(load)
    issue()
    assert (begin(FEBRUARY), begin(FEBRUARY)) == (True, False)
    for other in (JANUARY, MARCH, None):
        with pytest.raises(Conflict, match="issued here for February 2025"):
            begin(other)
    assert (first_period(), AuditEntry.objects.filter(action="setup.first_period").count()) == (FEBRUARY, 1)


def test_a_first_period_that_is_named_after_the_first_issue_brings_in_no_opening_data(load):
    load_month(load)
    bill_elsewhere(JANUARY)
    assert begin(JANUARY) and begin(None)
    issue()
    with pytest.raises(Conflict, match="January 2025 would become opening data"):
        begin(FEBRUARY)


def test_the_command_needs_only_the_first_period_and_lists_the_rest(db, capsys):
    call_command("setup", "--first-period", "2025-02")
    call_command("setup", "--first-period", "2025-02")
    out = capsys.readouterr().out
    assert "February 2025 is the first month that is billed here. Nothing changed." in out
    assert "no address or GST number" in out and "--first-period" not in out


def test_home_leads_to_the_set_up_page_until_nothing_is_missing(client, staff, load, widgets):
    first = Actor.of(staff(Role.ISO_ADMINISTRATOR))
    assert missing() == [
        "details",
        "bank-account",
        "mail",
        "staff",
        "first-period",
        "rates",
        "assets",
        *opening_kinds(),
    ]
    assert 'href="/going-live/setup/"' in page(client, first, "/").partition("<main")[2]
    shown = page(client, first)
    assert "/users/invite/?roles=iso_approver" in shown and "For ISO credit" in shown and "?kind=widgets" not in shown
    assert f'href="{reverse("opening:parallel-run")}">Open the parallel run' in shown
    assert re.search('value="iso_approver"[^>]* checked', page(client, first, "/users/invite/?roles=iso_approver"))
    assert "Continue setting up" not in page(client, Actor.of(staff(Role.ISO_CONTROLLER)), "/")

    client.force_login(first.user)
    for name, entered in [
        ("details", DETAILS),
        ("bank-account", BANK),
        ("mail-server", SERVER),
        ("test-mail", {"address": "me@example.com"}),
        ("first-period", {"period": "2025-02"}),
        *(("skip-file", {"kind": kind}) for kind in opening_kinds()),
    ]:
        assert client.post(f"/going-live/setup/{name}/", entered).status_code == 302
    staff(Role.ISO_SETTLEMENT, Role.ISO_REGISTRATION, Role.ISO_CREDIT, Role.ISO_APPROVER)
    load("rates", RATES)
    load("assets", ASSETS)
    assert missing() == ["staff"] and "cannot approve their own work" in step("staff").summary
    staff(Role.ISO_APPROVER)
    assert "ready to bill February 2025" in page(client, first)
    assert "Continue setting up" not in page(client, first, "/")
    client.post("/going-live/setup/expect-file/", {"kind": "widgets"})
    assert missing() == ["widgets"]


def test_the_trading_charge_must_reach_back_to_the_months_that_get_a_later_basis_here(load):
    load("assets", ASSETS)
    load("rates", RATES)
    begin(FEBRUARY)
    bill_elsewhere(FEBRUARY.shifted(-5))
    assert "rates" not in missing()
    bill_elsewhere(FEBRUARY.shifted(-4))
    assert "rates" in missing()
    assert ("Energy market trading charge", "None is in force on 1 Oct 2024") in step("rates").facts


def test_a_file_s_last_control_totals_are_shown_to_those_who_may_read_it(people, client, api, widgets):
    assert ">Open the contacts<" in page(client, people.registration)
    shown = page(client, people.credit)
    assert "?kind=widgets" in shown and reverse("loads:template", args=["widgets"]) in shown
    with pytest.raises(Forbidden):
        skip_file(actor=people.registration, now=NOW, kind="widgets")
    for total in ("1,111", "2,222"):
        Load.objects.create(kind="widgets", file_name="w.csv", loaded_at=NOW, outcome={"totals": [["Held", total]]})
    shown = page(client, people.credit)
    assert "2,222" in shown and "1,111" not in shown
    assert "2,222" not in page(client, people.administrator)
    last = api(people.credit.user).get("/api/v1/setup/").json()["steps"][-1]
    assert (last["key"], last["status"], last["facts"]) == ("widgets", "done", [["Held", "2,222"]])
    with pytest.raises(Conflict, match="loaded already"):
        skip_file(actor=people.credit, now=NOW, kind="widgets")


def test_an_installation_that_has_issued_with_no_first_period_is_asked_only_for_what_statements_print(
    people, load, client, widgets
):
    load_month(load)
    issue()
    assert missing() == ["details", "bank-account"]
    assert "no address or GST number" in page(client, people.administrator, "/")
    assert "Widgets held" not in page(client, people.administrator)


def test_a_change_of_mail_server_needs_a_new_test_and_once_live_is_announced(people, load):
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER)
    send_test_message(actor=SYSTEM, now=NOW, address="me@example.com")
    load_month(load)
    issue()
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER)
    assert step("mail").status == "done"
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER, port=2525)
    assert (step("mail").status, Notice.objects.filter(event="setup.mail_server").count()) == ("not_needed", 1)


def test_a_lone_administrator_gets_a_settler_and_an_approver_from_pages_alone(staff, client, mailoutbox):
    first = staff(Role.ISO_ADMINISTRATOR)
    for name, roles in (("ann", ["iso_settlement", "iso_registration", "iso_credit"]), ("bob", ["iso_approver"])):
        client.force_login(first)
        client.post("/users/invite/", {"name": name, "email": f"{name}@example.com", "roles": roles})
        assert f"{name}@example.com (invited)" in client.get("/going-live/setup/").text and "staff" in missing()
        client.logout()
        send_invitations(now=timezone.now())
        link = re.search(r"/invitations/\S+", mailoutbox[-1].body)[0]
        client.post(f"{link}accept/", {"name": name, "password": PASSWORD, "password_again": PASSWORD})
    assert "staff" not in missing()


def test_a_list_quotes_a_new_bank_account_from_the_next_request_on(people, api):
    accept(people, submit(people))
    for account in ("1000001", "2000002"):
        set_bank_account(actor=SYSTEM, now=NOW, **BANK | {"account": account})
        assert account in api(people.credit.user).get("/api/v1/securities/").json()["results"][0]["how_to_pay"]


def test_a_role_that_somebody_is_invited_to_is_not_offered_again(staff, client):
    client.force_login(staff(Role.ISO_ADMINISTRATOR))
    roles = ["iso_settlement", "iso_registration", "iso_credit"]
    client.post("/users/invite/", {"name": "Ann", "email": "ann@example.com", "roles": roles})
    assert step("staff").vacant_roles == [Role.ISO_APPROVER]
    client.post("/users/invite/", {"name": "Bob", "email": "bob@example.com", "roles": ["iso_approver"]})
    assert "staff" in missing() and "have yet to accept" in step("staff").summary


@pytest.mark.parametrize("fate", [{"expires_at": on("2025-02-27")}, {"is_refused": True}])
def test_a_role_is_offered_again_if_its_invitation_has_expired_or_was_not_delivered(staff, client, fate):
    client.force_login(staff(Role.ISO_ADMINISTRATOR))
    staff(Role.ISO_SETTLEMENT, Role.ISO_REGISTRATION, Role.ISO_CREDIT)
    client.post("/users/invite/", {"name": "Bob", "email": "bob@example.com", "roles": ["iso_approver"]})
    assert Invitation.objects.update(awaits_mail=False, **fate) == 1
    assert step("staff").vacant_roles == [Role.ISO_APPROVER] and "have yet to accept" not in step("staff").summary


def test_the_scheduler_holds_the_first_statements_until_staff_have_answered_for_each_opening_file(people, load):
    load_month(load)
    begin(FEBRUARY)
    for kind in opening_kinds().keys() - {"balances"}:
        skip_file(actor=SYSTEM, now=NOW, kind=kind)
    for day in ("07", "10"):  # business days 5 and 6
        run_calendar(now=on(f"2025-03-{day}", "12:00"))
    assert not Issue.objects.exists()
    assert "Balances brought forward" in Notice.objects.get(event="cycle.blocked").body
    assert Deadline.objects.filter(subject="2025-02", key="preliminary", closed_at=None).exists()
    load("balances", "participant,reference,due_date,amount\nRETAIL,A-1,2025-03-28,1050\n")
    run_calendar(now=on("2025-03-10", "12:10"))
    assert Issue.objects.get().kind == Kind.PRELIMINARY and not Blockage.objects.exists()


def test_the_scheduler_does_not_wait_for_opening_files_where_there_is_nobody_to_tell(load):
    load_month(load)
    begin(FEBRUARY)
    run_calendar(now=on("2025-03-07", "12:00"))
    assert Issue.objects.get().kind == Kind.PRELIMINARY


def test_the_pages_that_lead_to_the_first_issue_name_the_opening_files_that_it_would_shut_out(people, load, client):
    load_month(load)
    paths = ["/cycle/", reverse("statements:issue", args=[run().pk])]
    assert "have not been loaded" not in page(client, people.settlement, "/cycle/")  # no take-over has been declared
    begin(FEBRUARY)
    skip_file(actor=SYSTEM, now=NOW, kind="securities")
    for path in paths:
        shown = page(client, people.settlement, path)
        assert "Balances brought forward" in shown and "Security already held" not in shown
    issue()
    assert "have not been loaded" not in page(client, people.settlement, "/cycle/")


def test_home_has_no_month_overdue_in_an_empty_portal_and_at_most_four_after_a_first_period_long_past(
    staff, load, client, time_machine
):
    time_machine.move_to(NOW)  # in June 2026, the 17th month from February 2025
    first = Actor.of(staff(Role.ISO_ADMINISTRATOR))
    assert "Overdue" not in page(client, first, "/")
    load("assets", ASSETS)
    begin(FEBRUARY)
    shown = page(client, first, "/")
    assert "May 2025" in shown and "June 2025" not in shown and "has 13 later months" in shown

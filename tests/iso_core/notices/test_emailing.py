"""Which notices are e-mailed, to whom, and how many to an e-mail."""

import ssl
from datetime import timedelta
from decimal import Decimal
from smtplib import SMTPRecipientsRefused, SMTPServerDisconnected
from unittest.mock import patch

import pytest
from django.core import mail
from django.core.mail import EmailMessage

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import Role
from iso_core.cases.operations import open_case
from iso_core.deadlines.operations import watch_deadlines
from iso_core.intervals import Period
from iso_core.jobs import schedules
from iso_core.notices.mail import send_waiting_mail
from iso_core.notices.models import Delivery, Notice
from iso_core.notices.operations import Message, notify, send_emails
from iso_core.notices.queries import unread_count
from iso_core.people.telling import tell_administrators
from settlement.credit.models import SecurityDemand
from settlement.credit.operations.demands import demand
from settlement.credit.workflows import DEMAND
from settlement.statements.models import Kind
from tests.conftest import NOW, SYSTEM, on
from tests.market import begin_with, issue, load_month, organisation_of

JULY = Period.parse("2026-07")  # NOW is in June
BILLING = "payables@example.com"


def tick(seconds=0):
    """Do what the scheduler does about notices, so many seconds after NOW."""
    with patch.object(schedules, "_schedules", {"send e-mail": schedules._schedules["send e-mail"]}):
        schedules.run_due(now=NOW + timedelta(seconds=seconds))


def for_staff(count, event="demand.open", first=0):
    numbers = range(first, first + count)
    return [Message(event, f"Matter {n}.", None, [Role.ISO_CREDIT], url=f"/cases/{n}/") for n in numbers]


def mail_to(address):
    return [each for each in mail.outbox if each.to[0].lower() == address]


def billed_at(organisation, address=BILLING):
    organisation.billing_email = address
    organisation.save()
    return organisation


@pytest.fixture
def analyst(staff):
    return staff(Role.ISO_CREDIT)


def test_before_the_first_period_staff_are_mailed_and_participants_only_have_their_inbox(analyst, member, organisation):
    begin_with(JULY)
    user = member(billed_at(organisation))
    notify(NOW, Message("statement.issued", "Yours", organisation), *for_staff(1))
    send_emails(now=NOW)
    send_emails(now=on("2026-07-01"))
    assert [each.to for each in mail.outbox] == [[analyst.email]]
    assert unread_count(Actor.of(user)) == 1


def test_mail_starts_at_albertas_midnight_with_nothing_stale_even_if_the_scheduler_was_stopped(member, organisation):
    member(organisation)
    notify(on("2026-06-30", "23:59"), Message("test", "Stale", organisation))
    begin_with(JULY)
    notify(on("2026-07-01", "00:00"), Message("test", "Fresh", organisation))
    send_emails(now=on("2026-07-01", "00:01"))
    assert [each.subject for each in mail.outbox] == ["[ISO Portal] Fresh"]
    assert not Delivery.objects.filter(emailed_at=None).exists()


def test_a_warning_about_bank_details_waits_for_the_first_period_and_is_then_mailed(member, organisation):
    begin_with(JULY)
    user = member(organisation)
    notify(NOW, Message("bank_details.requested", "New bank details", organisation))
    tick()
    assert mail.outbox == []
    send_emails(now=on("2026-07-01", "00:00"))
    assert [each.to for each in mail.outbox] == [[user.email]]


def test_a_scheduler_that_is_run_once_or_seldom_sends_what_waits_each_time(analyst):
    for count, seconds in enumerate((0, 60, 86_400), start=1):
        notify(NOW, *for_staff(3))
        tick(seconds)
        assert len(mail.outbox) == count


def test_a_change_to_the_isos_bank_account_is_mailed_at_the_next_tick(analyst):
    tick(-10)
    notify(NOW, *for_staff(1, "setup.bank_account"))
    tick()
    assert len(mail.outbox) == 1


@pytest.mark.parametrize(
    "failure",
    [SMTPRecipientsRefused({BILLING: (421, b"Shutting down")}), ssl.SSLCertVerificationError("It has expired")],
)
def test_a_server_that_is_closing_down_or_untrusted_is_not_taken_for_a_bad_address(organisation, failure):
    notify(NOW, Message("invoice.issued", "Invoice", billed_at(organisation)))
    with patch.object(EmailMessage, "send", side_effect=failure), pytest.raises(OSError):
        send_emails(now=NOW)
    send_emails(now=NOW)
    assert len(mail_to(BILLING)) == 1


def test_a_contact_address_is_not_mailed_before_the_first_period(organisation):
    begin_with(JULY)
    organisation.contact_email = "contact@example.com"
    for now, subject in ((NOW, "Early"), (on("2026-07-01"), "Live")):
        tell_administrators(now, organisation, "user.invited", subject, "The ISO did this.")
        send_waiting_mail(now=now)
    assert [each.subject for each in mail.outbox] == ["[ISO Portal] Live"]


def test_a_lone_notice_is_mailed_with_its_subject_its_body_and_its_link(member, organisation, settings):
    member(organisation)
    notify(NOW, Message("test", "Answer by noon", organisation, body="It matters.", url="/queue/", reference="X-1"))
    send_emails(now=NOW)
    (sent,) = mail.outbox
    assert sent.subject == "[ISO Portal] Answer by noon"
    assert sent.body == f"Answer by noon\n\nFor Example Power Ltd.\n\nIt matters.\n\n{settings.SITE_URL}/queue/"


def test_600_notices_of_one_kind_make_one_email_that_lists_25_and_leads_to_the_inbox(analyst, settings):
    notify(NOW, *for_staff(600), *for_staff(1, "cycle.blocked"))
    send_emails(now=NOW)
    send_emails(now=NOW)
    many, other = mail.outbox
    assert (many.subject, other.subject) == ("[ISO Portal] Matter 0. (and 599 more like it)", "[ISO Portal] Matter 0.")
    assert [n for n in range(600) if f"{settings.SITE_URL}/cases/{n}/" in many.body] == list(range(25))
    assert "575 more" in many.body and f"{settings.SITE_URL}/inbox/" in many.body


def test_ticks_that_fall_across_a_long_job_make_one_email(analyst):
    tick(-10)
    for step in range(20):
        notify(NOW, *for_staff(1, first=step))  # a job keeps the time at which it began
        tick(step * 50)
    assert mail.outbox == []
    tick(19 * 50 + 50)
    assert mail.outbox == []
    tick(19 * 50 + 60)
    assert [each.subject for each in mail.outbox] == ["[ISO Portal] Matter 0. (and 19 more like it)"]


def test_notices_that_never_stop_coming_are_mailed_after_half_an_hour(analyst):
    tick(-10)
    for step in range(37):
        assert mail.outbox == []
        notify(NOW, *for_staff(1, first=step))
        tick(step * 50)
    assert len(mail.outbox) == 1


def test_an_urgent_notice_goes_at_the_first_tick_and_ahead_of_a_full_batch(analyst, monkeypatch):
    tick(-10)
    monkeypatch.setattr("iso_core.notices.operations.EMAILS_AT_A_TIME", 1)
    notify(NOW, *for_staff(2))
    tick()
    tick(50)
    notify(NOW, *for_staff(1, "directive.issued", first=7))
    tick(60)
    assert [each.subject for each in mail.outbox] == ["[ISO Portal] Matter 7."]
    tick(70)
    assert len(mail.outbox) == 2


def test_a_server_that_fails_midway_loses_nothing_and_repeats_nothing(analyst, staff):
    colleague, send = staff(Role.ISO_CREDIT), EmailMessage.send

    def fail_after_one(message, **options):
        if mail.outbox:
            raise SMTPServerDisconnected
        return send(message, **options)

    notify(NOW, *for_staff(3))
    with patch.object(EmailMessage, "send", fail_after_one), pytest.raises(SMTPServerDisconnected):
        send_emails(now=NOW)
    send_emails(now=NOW)
    assert sorted(each.to[0] for each in mail.outbox) == sorted([analyst.email, colleague.email])
    assert all(each.body.count("Matter") == 3 for each in mail.outbox)


def test_103_1_an_email_leaves_out_each_notice_that_its_reader_can_no_longer_open(member, organisation):
    agent = member(organisation)
    kept, lost = (Organisation.objects.create(name=name) for name in ("Kept", "Lost"))
    for each in (kept, lost):
        terms = {"roles": [Role.READ_ONLY], "start_date": NOW.date()}
        Delegation.objects.create(principal=each, principal_code=each.name, agent=organisation, **terms)
    notify(NOW, *(Message("test", f"About {each}", each) for each in (lost, kept, organisation)))
    Delegation.objects.filter(principal=lost).delete()
    send_emails(now=NOW)
    (sent,) = mail_to(agent.email)
    assert "For Kept" in sent.body and "For Example Power" in sent.body
    assert "Lost" not in sent.subject + sent.body and "You have 2 notices" in sent.body


def test_with_nothing_to_mail_a_tick_costs_one_query(db, django_assert_num_queries):
    work, _ = schedules._schedules["send e-mail"]
    with django_assert_num_queries(1):
        work(now=NOW)


def test_a_proposed_demand_makes_one_notice_which_says_when_it_is_due_and_a_miss_is_still_told(analyst, organisation):
    case = SecurityDemand(organisation=organisation, title="Security", ground="shortfall", amount=Decimal(5))
    open_case(SYSTEM, NOW, DEMAND, case)  # on a Monday, with one business day to send it
    watch_deadlines(now=NOW + timedelta(minutes=1))
    assert "It is due at 2026-06-16" in Notice.objects.get().body
    watch_deadlines(now=on("2026-06-17"))
    assert Notice.objects.latest("id").event == "deadline.missed"


def test_a_billing_address_with_no_users_gets_the_amount_due_date_reference_and_a_way_in(load):
    load_month(load)
    retailer = billed_at(organisation_of("RETAIL"))
    issue()
    send_emails(now=NOW)
    statement, (sent,) = retailer.statements.get(), mail_to(BILLING)
    for words in (f"${statement.total:,}", str(statement.due_date), statement.number, "invite you", retailer.reference):
        assert words in sent.body


def test_a_billing_address_hears_of_a_demand_once_it_is_sent_and_is_reminded(analyst, organisation):
    terms = {"ground": "shortfall", "amount": Decimal(1200), "note": ""}
    case = demand(actor=Actor.of(analyst), now=NOW, organisation=billed_at(organisation), **terms)
    watch_deadlines(now=NOW)
    send_emails(now=NOW)
    sent, reminder = mail_to(BILLING)
    assert "$1,200.00 by close of business on 2026-06-17" in sent.body and f"Reference: {case}" in sent.body
    assert "Due soon: Deliver the security" in reminder.subject


def test_a_billing_address_hears_nothing_that_is_not_about_money(organisation):
    events = ("complaint.message", "directive.issued", "user.invited", "deadline.near")
    notify(NOW, *(Message(event, "Private", billed_at(organisation)) for event in events))
    send_emails(now=NOW)
    assert mail.outbox == []


@pytest.mark.parametrize("role", [Role.SETTLEMENT, Role.TRADING])
def test_a_billing_address_that_is_also_a_users_is_mailed_once_whatever_their_role(member, organisation, role):
    user = member(organisation, role)
    notify(NOW, Message("payment.remitted", "Paid", billed_at(organisation, user.email.upper()), [Role.SETTLEMENT]))
    send_emails(now=NOW)
    assert [each.subject for each in mail.outbox] == ["[ISO Portal] Paid"]


@pytest.mark.parametrize(("address", "mailed"), [("new@example.com", [["new@example.com"]]), ("", [])])
def test_mail_that_waited_goes_to_the_billing_address_as_it_then_is(organisation, address, mailed):
    notify(NOW, Message("invoice.issued", "Invoice", billed_at(organisation)))
    billed_at(organisation, address)
    send_emails(now=NOW)
    send_emails(now=NOW)
    assert [each.to for each in mail.outbox] == mailed
    assert not Delivery.objects.filter(emailed_at=None).exists()


def test_each_further_billing_address_is_mailed_once_even_if_another_is_taken_away(member, organisation):
    user = member(organisation)
    organisation.billing_copies = ["copy@example.com", user.email, "Copy@example.com"]
    notify(NOW, Message("invoice.issued", "Invoice", billed_at(organisation)))
    billed_at(organisation, "")
    send_emails(now=NOW)
    send_emails(now=NOW)
    assert sorted(each.to[0] for each in mail.outbox) == ["copy@example.com", user.email]


def test_a_billing_address_has_no_inbox_so_its_list_is_never_cut_short(db):
    affiliates = [Organisation.objects.create(name=f"Affiliate {n}", billing_email=BILLING) for n in range(30)]
    notify(NOW, *(Message("invoice.issued", "Invoice", each, body=f"{each} owes $1.") for each in affiliates))
    send_emails(now=NOW)
    (sent,) = mail.outbox
    assert all(f"{each} owes $1." in sent.body for each in affiliates)


def test_the_subject_names_the_final_statement_that_shares_an_email_with_its_preliminary(load):
    load_month(load)
    billed_at(organisation_of("RETAIL"))
    issue(kind=Kind.PRELIMINARY)
    issue(kind=Kind.FINAL)
    send_emails(now=NOW)
    (sent,) = mail_to(BILLING)
    for kind in ("Preliminary", "Final"):
        assert f"{kind} power pool statement for February 2025" in sent.subject

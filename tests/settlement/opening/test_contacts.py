"""Loading contacts, and inviting them."""

import re
import smtplib
from datetime import timedelta

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone

from iso_core.accounts.models import Membership, User
from iso_core.audit.models import AuditEntry
from iso_core.errors import Forbidden, Refusal
from iso_core.files import Source
from iso_core.intervals import Period, local_date
from iso_core.loads.operations import load_files
from iso_core.notices.mail import send_waiting_mail
from iso_core.notices.models import Notice, WaitingMail
from iso_core.notices.operations import send_emails
from iso_core.people import invitation_mail, invitations, membership
from iso_core.people.contacts import contacts_at, invite_contact, invite_contacts
from iso_core.people.invitation_mail import send_invitations
from iso_core.people.models import Contact, Invitation
from registration.applications.operations import updating
from settlement.opening.contacts import take_out_contact
from settlement.opening.setup.mail_server import set_mail_server
from tests.conftest import NOW, SYSTEM
from tests.iso_core.people.helpers import CHOSEN, browser, told
from tests.market import ASSET_HEADER, ASSETS, begin_with, issue, load_month, organisation_of
from tests.settlement.opening.setting_up import SERVER

BARE = "participant,email\n"
FULL = """participant,email,name,roles,billing_email,address,gst_number,gst_exempt
GENCO,Pat <PAT@genco.example>,Pat Example,Administrator,bills@genco.example,"1 Plant Road
Exampleton AB",123456789 rt 0001,no
GENCO,sam@genco.example,Sam Example,"trading; Read only",,,,
RETAIL,lee@retail.example,,settlement,,,,yes
"""


@pytest.fixture
def market(load):
    load("assets", ASSETS)


def states(now=NOW):
    return {(each.organisation.known_as, each.email): each.state for each in contacts_at(now)}


def hearers(code):
    return organisation_of(code).billing_addresses


def test_every_bare_row_hears_of_statements_and_can_be_invited_and_loading_sends_nothing(market, load):
    load("contacts", f"{BARE}GENCO,A@example.com\ngenco,b@example.com\n")
    assert (organisation_of("GENCO").billing_email, hearers("GENCO")) == (
        "a@example.com",
        ["a@example.com", "b@example.com"],
    )
    assert states() == {("GENCO", "a@example.com"): "not_invited", ("GENCO", "b@example.com"): "not_invited"}
    assert not any(model.objects.exists() for model in (Invitation, Notice, WaitingMail, User))


def test_a_full_file_gives_details_and_people_and_a_second_time_changes_nothing(market, load):
    totals = dict(load("contacts", FULL).totals)
    genco = organisation_of("GENCO")
    assert (genco.address, genco.gst_number) == ("1 Plant Road\nExampleton AB", "123456789RT0001")
    assert (hearers("GENCO"), hearers("RETAIL")) == (["bills@genco.example"], ["lee@retail.example"])
    assert organisation_of("RETAIL").gst_exempt
    assert dict(Contact.objects.values_list("email", "roles")) == {
        "pat@genco.example": ["administrator"],
        "sam@genco.example": ["read_only", "trading"],
        "lee@retail.example": ["settlement"],
    }
    assert (totals["Participants"], totals["People to invite"]) == ("2", "3")
    assert not load("contacts", FULL).changes_something


def test_a_file_of_billing_addresses_alone_makes_nobody_a_contact(market, load):
    load("contacts", "Participant ID,Billing E-mail\nGENCO,a@example.com; b@example.com\n")
    assert (hearers("GENCO"), states()) == (["a@example.com", "b@example.com"], {})


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("NOBODY,a@example.com,,", "no participant has this ID"),
        ("GENCO,a at example.com,,", "not an e-mail address"),
        ("GENCO,a@example.com,iso_approver,", "one or more of read_only"),
        ("GENCO,,trading,", "needs an address"),
        ("GENCO,a@example.com,,12345", "nine digits"),
        ("GENCO,,,123456789RT0001\nGENCO,,,123456789RT0002", "an earlier row gives"),
    ],
)
def test_a_bad_row_refuses_the_whole_file(market, load, rows, cause):
    with pytest.raises(Refusal) as refused:
        load("contacts", f"participant,email,roles,gst_number\nRETAIL,r@example.com,,\n{rows}\n")
    assert cause in refused.value.details[0]
    assert (hearers("RETAIL"), states()) == ([], {})


def test_a_corrected_address_replaces_the_mistaken_one_and_withdraws_its_invitation(market, load):
    load("contacts", f"{BARE}GENCO,typo@example.com\nRETAIL,r@example.com\n")
    invite_contacts(actor=SYSTEM, now=NOW)
    outcome = load("contacts", f"{BARE}GENCO,right@example.com\n")
    assert outcome.side_effects == ["Takes out 1 person: typo@example.com at GENCO"]
    assert hearers("GENCO") == ["right@example.com"]
    assert states() == {("GENCO", "right@example.com"): "not_invited", ("RETAIL", "r@example.com"): "sending"}
    assert Invitation.objects.get(email="typo@example.com").status == "withdrawn"


def test_a_contact_that_is_taken_out_hears_no_more(market, load):
    load("contacts", f"{BARE}GENCO,a@example.com\nGENCO,b@example.com\n")
    take_out_contact(actor=SYSTEM, now=NOW, row=Contact.objects.get(email="a@example.com"))
    assert (organisation_of("GENCO").billing_email, list(states())) == ("b@example.com", [("GENCO", "b@example.com")])


def test_after_the_first_issue_a_file_fills_blanks_and_overwrites_nothing(load):
    load_month(load)
    header = "participant,email,address,gst_exempt\n"
    load("contacts", f"{header}GENCO,a@example.com,1 Old Road,\n")
    issue()
    later = f"{header}GENCO,b@example.com,2 New Road,yes\nRETAIL,r@example.com,3 Town Road,\n"
    (warning,) = load("contacts", later).warnings
    genco = organisation_of("GENCO")
    assert (hearers("GENCO"), genco.address, genco.gst_exempt) == (["a@example.com"], "1 Old Road", False)
    assert (hearers("RETAIL"), organisation_of("RETAIL").address) == (["r@example.com"], "3 Town Road")
    assert "GENCO's address, GENCO's exemption from GST, GENCO's billing e-mail" in warning
    assert len(states()) == 3 and not load("contacts", later).changes_something


def test_somebody_at_several_participants_gets_one_email_before_the_first_period_and_only_once(people, load):
    now = timezone.now()
    begin_with(Period.of(local_date(now)).shifted(2))
    load("contacts", f"{BARE}GENCO,both@example.com\nRETAIL,both@example.com\nTRADER,t@example.com\n")
    staff = browser(people.registration)
    assert "3 contacts at 2 addresses" in staff.get(reverse("opening:opening-contacts-invite-all")).text
    for _ in range(2):
        assert staff.post(reverse("opening:opening-contacts-invite-all"), {"role": "trading"}).status_code == 302
        send_invitations(now=now)
    assert sorted(each.to[0] for each in mail.outbox) == ["both@example.com", "t@example.com"]
    assert told(people.genco) == ["user.invited"]
    assert AuditEntry.objects.filter(action="user.invited", user=people.registration.user).count() == 3

    first, second = re.findall(r"http://[^/]+(/\S+)", mail.outbox[0].body)
    browser().post(f"{first}accept/", CHOSEN)
    person = browser(User.objects.get(email="both@example.com"))
    person.post(person.get(second).url)
    held = Membership.objects.filter(user__email="both@example.com")
    assert sorted(held.values_list("organisation__participant__code", "roles")) == [
        ("GENCO", ["trading"]),
        ("RETAIL", ["trading"]),
    ]
    assert list(states(now).values()) == ["accepted", "accepted", "invited"]
    page = staff.get(reverse("opening:opening-contacts"), {"state": "invited"}).text
    assert "t@example.com" in page and "both@example.com" not in page


def test_invitations_outlast_a_mail_server_that_is_down_and_a_refused_address_shows(market, load, monkeypatch):
    load("contacts", f"{BARE}GENCO,gone@example.com\nRETAIL,r@example.com\n")
    invite_contacts(actor=SYSTEM, now=NOW)

    def down(*args, **options):
        raise smtplib.SMTPServerDisconnected

    monkeypatch.setattr(invitation_mail, "try_address", down)
    with pytest.raises(OSError):
        send_invitations(now=NOW)
    later = NOW + timedelta(days=8)
    assert list(states(later).values()) == ["sending", "sending"]
    monkeypatch.setattr(invitation_mail, "try_address", lambda address, *_, **__: address != "gone@example.com")
    send_invitations(now=later)
    assert list(states(later).values()) == ["refused", "invited"]

    expired = later + timedelta(days=7)
    assert list(states(expired).values()) == ["refused", "expired"]
    assert invite_contacts(actor=SYSTEM, now=expired) == []
    assert [each.email for each in invite_contacts(actor=SYSTEM, now=expired, again=True)] == ["r@example.com"]
    invite_contact(actor=SYSTEM, now=expired, row=Contact.objects.get(email="gone@example.com"))
    assert (list(states(expired).values()), Invitation.objects.count()) == (["sending", "sending"], 2)


def test_a_program_invites_those_it_chooses_and_choosing_nobody_is_not_choosing_everybody(people, load, api):
    load("contacts", FULL)
    system, route = api(people.registration.user), "/api/v1/opening-contacts/invite-all/"
    assert [system.post(route, {"only": only}).status_code for only in ([], ["NOBODY"])] == [400, 400]
    sent = system.post(route, {"only": ["retail", "sam@genco.example"]}).json()["results"]
    assert [(each["email"], each["state"]) for each in sent] == [
        ("sam@genco.example", "sending"),
        ("lee@retail.example", "sending"),
    ]
    (left,) = system.get("/api/v1/opening-contacts/?state=not_invited").json()["results"]
    assert (left["participant"], left["email"], left["roles"]) == ("GENCO", "pat@genco.example", "Administrator")
    assert len(system.post(route, {}).json()["results"]) == 1


def test_staff_can_neither_load_nor_invite_their_own_mailbox(people, load, tmp_path):
    (file := tmp_path / "own.csv").write_text(f"{BARE}GENCO,{people.registration.user.email.replace('@', '+x@')}\n")
    with pytest.raises(Refusal) as refused:
        load_files(actor=people.registration, now=NOW, kind="contacts", sources=[Source(file.name, file)])
    assert "your own address" in refused.value.details[0]
    load("contacts", file)
    assert invite_contacts(actor=people.registration, now=NOW) == []
    with pytest.raises(Forbidden):
        invite_contact(actor=people.registration, now=NOW, row=Contact.objects.get())


def test_with_no_administrator_the_billing_address_is_told_who_else_was_invited(market, load):
    load("contacts", FULL)
    invite_contacts(actor=SYSTEM, now=NOW)
    send_waiting_mail(now=NOW)
    (letter,) = mail.outbox
    assert letter.to == ["bills@genco.example"] and "pat@genco.example was invited as Administrator." in letter.body


def test_before_the_first_period_only_those_whom_staff_invite_are_mailed(market, load):
    begin_with(Period.of(local_date(NOW)).shifted(1))
    load("contacts", FULL)
    invite_contacts(actor=SYSTEM, now=NOW, only=["sam@genco.example"])
    send_invitations(now=NOW)
    send_waiting_mail(now=NOW)
    assert [each.to for each in mail.outbox] == [["sam@genco.example"]]


def test_with_no_billing_email_given_somebody_who_sees_to_settlement_hears_before_a_trader(market, load):
    load("contacts", "participant,email,roles\nGENCO,t@example.com,trading\nGENCO,s@example.com,settlement\n")
    assert hearers("GENCO") == ["s@example.com"]


def test_a_user_who_is_removed_stops_being_a_billing_address(people, load, member):
    clerk = member(organisation_of("GENCO"), "settlement")
    load("contacts", f"{BARE}GENCO,{clerk.email}\nGENCO,b@example.com\nRETAIL,{clerk.email}\n")
    membership.end_membership(actor=people.genco, now=NOW, membership=clerk.memberships.get())
    assert (hearers("GENCO"), hearers("RETAIL")) == (["b@example.com"], [clerk.email])
    assert AuditEntry.objects.filter(summary=f"{clerk.email} no longer gets the billing e-mail").exists()


@pytest.mark.parametrize("roles", ["", "settlement"])
def test_loading_the_file_again_does_not_send_statements_to_somebody_who_was_removed(people, load, member, roles):
    file = f"participant,email,roles\nGENCO,pat@example.com,{roles}\n"
    load("contacts", file)
    invite_contacts(actor=SYSTEM, now=NOW)
    pat = member(organisation_of("GENCO"), "settlement")
    User.objects.filter(pk=pat.pk).update(email="pat@example.com")
    Invitation.objects.update(status=Invitation.Status.ACCEPTED, accepted_by=pat)
    membership.end_membership(actor=people.genco, now=NOW, membership=Membership.objects.get(user=pat))
    outcome = load("contacts", file)
    assert (hearers("GENCO"), outcome.changes_something) == ([], False)
    assert "pat@example.com at GENCO" in outcome.warnings[0]


def test_staff_are_warned_before_they_invite_everybody_with_no_mail_server(people, settings):
    client, address = browser(people.registration), reverse("opening:opening-contacts-invite-all")
    settings.FALLBACK_EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    assert re.search(r'class="alert warn"(?:(?!</div>).)*no mail server', client.get(address).text, re.DOTALL)
    set_mail_server(actor=SYSTEM, now=NOW, **SERVER)
    assert "no mail server" not in client.get(address).text


def test_loaded_contacts_are_mailed_their_own_final_statements_though_nobody_is_a_user(load):
    load_month(load)
    load("contacts", f"{BARE}GENCO,g@example.com\nRETAIL,r@example.com\n")
    numbers = dict(issue().statements.values_list("participant_code", "number"))
    send_emails(now=NOW)
    told_of = {each.to[0]: [code for code in numbers if numbers[code] in each.body] for each in mail.outbox}
    assert told_of == {"g@example.com": ["GENCO"], "r@example.com": ["RETAIL"]}


def test_approving_a_change_of_other_details_does_not_bring_back_a_billing_address(people, load):
    load("contacts", f"{BARE}GENCO,a@example.com\nGENCO,b@example.com\n")
    as_shown = {"billing_email": "a@example.com", "billing_copies": ["b@example.com"]}
    change = updating.Change.DETAILS
    case = updating.request_update(actor=people.genco, now=NOW, change=change, name="Renamed Ltd.", **as_shown)
    take_out_contact(actor=SYSTEM, now=NOW, row=Contact.objects.get(email="a@example.com"))
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    assert hearers("GENCO") == ["b@example.com"]


def test_a_withdrawn_invitation_is_sent_again_only_if_staff_ask(market, load):
    load("contacts", f"{BARE}GENCO,a@example.com\n")
    invite_contacts(actor=SYSTEM, now=NOW)
    invitations.withdraw(actor=SYSTEM, now=NOW, invitation=Invitation.objects.get())
    assert invite_contacts(actor=SYSTEM, now=NOW, again=True) == []
    assert len(invite_contacts(actor=SYSTEM, now=NOW, withdrawn=True)) == 1
    assert states() == {("GENCO", "a@example.com"): "sending"}


def test_staff_and_the_participant_change_the_billing_email_and_leaving_it_out_keeps_it(people, load, api):
    load("contacts", f"{BARE}GENCO,a@example.com\nGENCO,b@example.com\n")
    case = updating.request_update(actor=people.genco, now=NOW, change=updating.Change.DETAILS, name="Renamed Ltd.")
    updating.approve_update(actor=people.registration, now=NOW, case=case)
    system, route = api(people.settlement.user), "/api/v1/participants/GENCO/billing/"
    named = {"name": "Renamed Ltd."}
    assert system.post(route, {**named, "billing_email": "c@example.com"}).json()["billing_copies"] == ["b@example.com"]
    assert system.post(route, {**named, "billing_copies": ["nonsense"]}).status_code == 400
    assert (
        "c@example.com, b@example.com" in browser(people.genco).get(reverse("participants:detail", args=["GENCO"])).text
    )

    asked = api(people.genco.user).post("/api/v1/registration-updates/details/", {**named, "billing_copies": []}).json()
    api(people.registration.user).post(f"/api/v1/registration-updates/{asked['number']}/approve/", {})
    assert hearers("GENCO") == ["c@example.com"]


def test_loading_and_inviting_make_no_query_for_each_row(load, django_assert_max_num_queries):
    codes = [f"P{number}" for number in range(60)]
    load("assets", "\n".join([ASSET_HEADER, *(f"A,A{code},Sink,Active,Co {code},{code},load" for code in codes)]))
    with django_assert_max_num_queries(40):
        load("contacts", BARE + "".join(f"{code},{code}@example.com\n" for code in codes))
        assert len(invite_contacts(actor=SYSTEM, now=NOW)) == 60

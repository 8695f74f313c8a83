from datetime import timedelta
from smtplib import SMTPRecipientsRefused, SMTPServerDisconnected
from unittest.mock import patch

import pytest
from allauth.account.models import EmailAddress
from django.db import IntegrityError, transaction
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import User
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict, Forbidden
from iso_core.people import invitations, membership
from iso_core.people.invitation_mail import send_invitations
from iso_core.people.models import Invitation
from iso_core.people.released import invite_user, set_roles
from iso_core.people.users import create_user
from registration.applications.models import Application
from tests.conftest import NOW, PASSWORD, SYSTEM
from tests.iso_core.people.helpers import (
    CHOSEN,
    also_in,
    browser,
    invite,
    link_to,
    mail_to,
    system_of,
    told,
)

NEW = "new@example.com"


def sign_up(email):
    browser().post(
        "/accounts/signup/",
        {"name": "X", "email": email, "password1": "a squatter's words", "password2": "a squatter's words"},
    )
    return User.objects.get(email=email)


def join(address=NEW, **changes):
    client = browser()
    return client.post(client.get(link_to(address)).url, CHOSEN | changes)


def test_an_invited_user_chooses_a_password_and_loses_everything_on_removal(cast, client, api):
    browser(cast.north).post("/users/invite/", {"name": "Pat", "email": "New@Example.com", "roles": ["trading"]})
    assert not User.objects.filter(email=NEW).exists()
    shown = client.get(link_to(NEW), follow=True).text
    assert all(words in shown for words in ("North Power", "Trading", cast.north.user.email))
    join()
    client.post("/accounts/login/", {"login": NEW, "password": PASSWORD})
    user = User.objects.get(email=NEW)
    assert (user.name, user.organisation, user.roles) == ("Pat New", cast.north.organisation, ["trading"])
    assert told(cast.north) == ["user.added"]
    system = api(user)
    assert (client.get("/statements/").status_code, system.get("/api/v1/statements/").status_code) == (200, 200)
    membership.remove_user(actor=cast.north, now=NOW, user=user)
    assert (client.get("/statements/").status_code, system.get("/api/v1/statements/").status_code) == (403, 401)


@pytest.mark.parametrize(
    "changes", [{"password": "short", "password_again": "short"}, {"password_again": "another long one"}]
)
def test_a_weak_or_mistyped_password_makes_no_account(cast, changes):
    invite(cast.north, NEW)
    assert join(**changes).context["form"].errors
    assert not User.objects.filter(email=NEW).exists()


def test_an_application_does_not_land_in_the_organisation_of_a_stranger_who_invited_the_applicant(cast):
    applicant = User.objects.create(email=NEW, name="Pat")
    browser(cast.north).post("/users/invite/", {"name": "Pat", "email": NEW, "roles": ["administrator"]})
    browser(applicant).post("/cases/new/application/", {"name": "Pat Solar"})
    assert Application.objects.get().organisation.name == "Pat Solar"


def test_an_invitation_does_not_keep_an_address_from_its_owner(cast):
    invite(cast.north, NEW)
    invite(cast.south, NEW)
    assert sign_up(NEW).roles == []


def test_the_inviter_sees_the_same_whether_or_not_the_address_has_an_account(cast):
    page, system = browser(cast.north), system_of(cast.north)
    seen = []
    for email in (NEW, cast.south.user.email, cast.approver.user.email):
        sent = {"name": "Pat", "email": email, "roles": ["trading"]}
        answer = system.post("/api/v1/users/", sent)
        assert (answer.status_code, answer.json()) == (201, {"id": -Invitation.objects.latest("id").pk, **sent})
        browser().post(f"{link_to(email)}decline/")
        said = [str(each) for each in page.post("/users/invite/", sent, follow=True).context["messages"]]
        listed = [(each["name"], each["status"]) for each in system.get("/api/v1/invitations/").json()["results"][:2]]
        declined_by = AuditEntry.objects.filter(action="invitation.declined").latest("id").actor_name
        seen.append(repr([said, listed, declined_by]).replace(email, "ADDRESS"))
    assert len(set(seen)) == 1
    assert [each["id"] for each in system.get("/api/v1/users/").json()["results"]] == [cast.north.user.pk]


def test_joining_voids_the_password_of_whoever_signed_up_with_the_address_unverified(cast):
    assert not EmailAddress.objects.get(user=sign_up(NEW)).verified
    invite(cast.administrator, NEW, Role.ISO_CREDIT)
    join()
    user = User.objects.get(email=NEW)
    assert (user.check_password("a squatter's words"), user.check_password(PASSWORD)) == (False, True)


def test_a_link_never_sets_the_password_of_an_existing_account(cast):
    invitation, link = invite(cast.north, cast.south.user.email), link_to(cast.south.user.email)
    assert "Sign in to accept" in browser().get(link).text
    assert "already has an account" in browser().post(f"{link}accept/", CHOSEN).text
    assert "for another address" in browser(cast.east).get(link).text
    assert browser(cast.south).get(link).url == f"/organisations/invitations/{invitation.pk}/accept/"
    assert cast.south.user.memberships.count() == 1


def test_an_invitation_expires_after_seven_days_and_resending_replaces_its_link(cast, time_machine):
    time_machine.move_to(NOW, tick=False)
    invitation, old = invite(cast.north, NEW), link_to(NEW)
    time_machine.shift(timedelta(days=7, seconds=-1))
    assert browser().get(old).status_code == 302
    time_machine.shift(1)
    assert "has expired" in browser().post(f"{old}accept/", CHOSEN).text
    assert system_of(cast.north).get("/api/v1/invitations/").json()["results"][0]["status"] == "expired"
    browser(cast.north).post(f"/users/invitations/{invitation.pk}/resend/")
    assert browser().get(old).status_code == 409
    assert join().url == "/accounts/login/"
    assert "already been accepted" in browser().get(link_to(NEW)).text


def test_a_withdrawn_invitation_cannot_be_accepted_and_the_address_can_be_invited_again(cast):
    invitation, link = invite(cast.north, NEW), link_to(NEW)
    with pytest.raises(Conflict, match="already been invited"):
        invite(cast.north, NEW)
    invitations.withdraw(actor=cast.north, now=NOW, invitation=invitation)
    assert "already been withdrawn" in browser().post(f"{link}accept/", CHOSEN).text
    assert invite(cast.north, NEW).status == "waiting"


@pytest.mark.parametrize("roles", [[], ["trading"]], ids=["removed", "demoted"])
def test_invitations_lapse_with_their_senders_authority(cast, member, roles):
    second = Actor.of(member(cast.north.organisation, Role.ADMINISTRATOR))
    theirs, others = invite(second, NEW), invite(cast.north, "other@example.com")
    if roles:
        set_roles(actor=cast.north, now=NOW, user=second.user, roles=roles)
    else:
        membership.remove_user(actor=cast.north, now=NOW, user=second.user)
    assert dict(Invitation.objects.values_list("id", "status")) == {theirs.pk: "withdrawn", others.pk: "waiting"}


def test_nobody_is_both_staff_and_a_member(cast):
    for person, inviter, role in (
        (cast.credit, cast.north, Role.TRADING),
        (cast.north, cast.administrator, Role.ISO_CREDIT),
    ):
        with pytest.raises(Conflict, match="Nobody is both"):
            also_in(person, inviter, role)
    with pytest.raises(Forbidden):
        membership.found_organisation(actor=cast.credit, now=NOW, name="Moonlight Ltd.")


def test_the_id_that_the_users_route_gives_names_the_invitee_before_and_after_they_accept(cast):
    system = system_of(cast.north)
    key = system.post("/api/v1/users/", {"name": "Pat", "email": NEW, "roles": ["trading"]}).json()["id"]
    assert system.post(f"/api/v1/users/{key}/roles/", {"roles": ["settlement"]}).json()["roles"] == ["settlement"]
    assert system_of(cast.south).get(f"/api/v1/users/{key}/").status_code == 404
    join()
    joined = {"id": User.objects.get(email=NEW).pk, "email": NEW, "name": "Pat New", "roles": ["settlement"]}
    assert system.get(f"/api/v1/users/{key}/").json() == joined
    assert system.post(f"/api/v1/users/{key}/remove/").json() == joined | {"roles": []}


def test_the_user_that_invite_user_returns_can_be_removed_but_never_stored(cast):
    given = {"organisation": cast.north.organisation, "email": NEW, "name": "Pat", "roles": [Role.TRADING]}
    user = invite_user(actor=cast.north, now=NOW, **given)
    assert {name: getattr(user, name) for name in given} == given
    with pytest.raises(IntegrityError), transaction.atomic():
        user.save()
    membership.remove_user(actor=cast.north, now=NOW, user=user)
    assert Invitation.objects.get().status == "withdrawn"


def test_an_account_that_awaits_its_invitation_still_gets_a_link_to_choose_a_password(organisation, client):
    user = create_user(actor=SYSTEM, now=NOW, email=NEW, name="Pat", roles=[Role.TRADING], organisation=organisation)
    User.objects.update(awaits_invitation=True)
    client.post(client.get(link_to(NEW)).url, {"password1": PASSWORD, "password2": PASSWORD})
    user.refresh_from_db()
    assert (user.check_password(PASSWORD), len(mail_to(NEW))) == (True, 1)


@pytest.mark.parametrize("bad_address", [SMTPRecipientsRefused({}), ValueError("Invalid address")])
def test_invitations_wait_for_the_mail_server_but_not_for_a_bad_address(cast, bad_address):
    for email in ("a@example.com", "b@example.com"):
        invite(cast.north, email)
    waiting = Invitation.objects.filter(awaits_mail=True)
    with patch("django.core.mail.EmailMessage.send", side_effect=[SMTPServerDisconnected, bad_address, 1]) as send:
        with pytest.raises(SMTPServerDisconnected):
            send_invitations(now=NOW)
        assert waiting.count() == 2
        send_invitations(now=NOW)
    assert (waiting.count(), send.call_count) == (0, 3)


@pytest.mark.parametrize("change", ["resend", "amend"])
@pytest.mark.parametrize(("leaver", "status"), [("first", "waiting"), ("second", "withdrawn")])
def test_an_invitation_rests_on_whoever_last_sent_or_changed_it(cast, member, change, leaver, status):
    first, second = (Actor.of(member(cast.north.organisation, Role.ADMINISTRATOR)) for _ in range(2))
    invitation = invite(first, "pat@example.com", Role.READ_ONLY)
    if change == "resend":
        browser(second).post(f"/users/invitations/{invitation.pk}/resend/")
    else:
        browser(second).post(f"/users/-{invitation.pk}/roles/", {"roles": ["administrator"]})
    browser(cast.north).post(f"/users/{(first if leaver == 'first' else second).user.pk}/remove/")
    invitation.refresh_from_db()
    assert invitation.status == status


def test_home_shows_an_invitation_for_as_long_as_it_can_be_answered(cast, member, time_machine):
    newcomer = member(cast.east.organisation)
    browser(cast.east).post(f"/users/{newcomer.pk}/remove/")
    links = {
        person: f"/organisations/invitations/{invite(cast.north, person.email).pk}/accept/"
        for person in (newcomer, cast.south.user)
    }
    assert [link in browser(person).get("/").text for person, link in links.items()] == [True, True]
    time_machine.move_to(timezone.now() + timedelta(days=7))
    assert [link in browser(person).get("/").text for person, link in links.items()] == [False, False]

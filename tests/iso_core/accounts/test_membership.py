import re
from smtplib import SMTPRecipientsRefused, SMTPServerDisconnected
from unittest.mock import patch

import pytest
from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.core.management import call_command

from iso_core.accounts.models import User
from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden, Refusal
from iso_core.people import membership
from tests.conftest import NOW, PASSWORD, SYSTEM


def choose_password(client, text):
    form = client.get(re.search(r"/accounts/\S+", text)[0]).url
    client.post(form, {"password1": PASSWORD, "password2": PASSWORD})


def test_an_invited_user_chooses_a_password_and_loses_everything_on_removal(people, client, api, mailoutbox):
    user = membership.invite_user(
        actor=people.retail,
        now=NOW,
        organisation=people.retail.organisation,
        email="New@Example.com",
        name="New",
        roles=[Role.TRADING],
    )
    membership.send_invitations(now=NOW)
    choose_password(client, mailoutbox[0].body)
    client.post("/accounts/login/", {"login": "new@example.com", "password": PASSWORD})
    system = api(user)
    assert (client.get("/statements/").status_code, system.get("/api/v1/statements/").status_code) == (200, 200)
    membership.remove_user(actor=people.retail, now=NOW, user=user)
    assert (client.get("/statements/").status_code, system.get("/api/v1/statements/").status_code) == (403, 401)


def test_an_invitation_voids_the_password_of_whoever_signed_up_with_the_address_unverified(people, client):
    client.post(
        "/accounts/signup/", {"name": "X", "email": "a@example.com", "password1": PASSWORD, "password2": PASSWORD}
    )
    assert not EmailAddress.objects.get(email="a@example.com").verified
    membership.invite_user(
        actor=people.administrator, now=NOW, organisation=None, email="a@example.com", name="A", roles=[Role.ISO_CREDIT]
    )
    assert not User.objects.get(email="a@example.com").check_password(PASSWORD)


def test_an_administrator_keeps_to_their_own_organisation_which_keeps_an_administrator(people):
    with pytest.raises(Forbidden):
        membership.set_roles(actor=people.retail, now=NOW, user=people.genco.user, roles=[Role.READ_ONLY])
    with pytest.raises(Refusal, match="Choose one or more"):
        membership.set_roles(actor=people.retail, now=NOW, user=people.retail.user, roles=[Role.ISO_APPROVER])
    with pytest.raises(Refusal, match="only administrator"):
        membership.remove_user(actor=people.retail, now=NOW, user=people.retail.user)


def test_the_first_administrator_must_set_up_totp_and_is_then_asked_for_it(db, client, settings, capsys):
    settings.STAFF_NEED_TOTP = True
    call_command("create_administrator", "first@example.com")
    choose_password(client, capsys.readouterr().out)
    credentials = {"login": "first@example.com", "password": PASSWORD}
    client.post("/accounts/login/", credentials)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    page = client.get("/users/", follow=True)
    assert page.request["PATH_INFO"] == "/accounts/2fa/totp/activate/"
    code = format_hotp_value(hotp_value(page.context["form"].secret, list(yield_hotp_counters_from_time())[1]))
    assert client.post("/accounts/2fa/totp/activate/", {"code": code}, follow=True).status_code == 200
    assert client.get("/users/").status_code == 200
    client.logout()
    assert client.post("/accounts/login/", credentials).url == "/accounts/2fa/authenticate/"


@pytest.mark.parametrize("bad_address", [SMTPRecipientsRefused({}), ValueError("Invalid address")])
def test_invitations_wait_for_the_mail_server_but_not_for_a_bad_address(organisation, bad_address):
    for email in ("a@example.com", "b@example.com"):
        membership.invite_user(
            actor=SYSTEM, now=NOW, organisation=organisation, email=email, name="New", roles=[Role.TRADING]
        )
    waiting = User.objects.filter(awaits_invitation=True)
    with patch("django.core.mail.EmailMessage.send", side_effect=[SMTPServerDisconnected, bad_address, 1]) as send:
        with pytest.raises(SMTPServerDisconnected):
            membership.send_invitations(now=NOW)
        assert waiting.count() == 2
        membership.send_invitations(now=NOW)
    assert (waiting.count(), send.call_count) == (0, 3)

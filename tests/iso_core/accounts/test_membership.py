import re

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.core.management import call_command

from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden, Refusal
from iso_core.people import membership
from iso_core.people.released import set_roles
from tests.conftest import NOW, PASSWORD


def choose_password(client, text):
    form = client.get(re.search(r"/accounts/\S+", text)[0]).url
    client.post(form, {"password1": PASSWORD, "password2": PASSWORD})


def test_an_administrator_keeps_to_their_own_organisation_which_keeps_an_administrator(people):
    with pytest.raises(Forbidden):
        set_roles(actor=people.retail, now=NOW, user=people.genco.user, roles=[Role.READ_ONLY])
    with pytest.raises(Refusal, match="Choose one or more"):
        set_roles(actor=people.retail, now=NOW, user=people.retail.user, roles=[Role.ISO_APPROVER])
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

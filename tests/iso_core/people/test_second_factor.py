from datetime import date
from importlib import import_module

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command

from iso_core import encryption
from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Organisation
from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden, Refusal
from iso_core.people import second_factor
from iso_core.people.released import reset_second_factor
from tests.conftest import NOW, PASSWORD
from tests.iso_core.people.helpers import (
    SECRET,
    also_in,
    browser,
    code_of,
    mail_to,
    present_code,
    set_up_app,
    system_of,
    told,
)

POLICY = "/api/v1/organisations/second-factor/"


def is_sent_to_set_up(client):
    return client.get("/inbox/").get("Location") == "/accounts/2fa/totp/activate/"


def require(administrator):
    set_up_app(administrator)
    assert system_of(administrator).post(POLICY, {"is_required": True}).json()["requires_second_factor"]


def sign_in_with(person, code):
    client = browser()
    client.post("/accounts/login/", {"login": person.user.email, "password": PASSWORD})
    return client.post("/accounts/2fa/authenticate/", {"code": code})


@pytest.mark.parametrize(
    ("setting", "bound", "free"),
    [("STAFF_NEED_TOTP", "credit", "north"), ("PARTICIPANTS_NEED_TOTP", "north", "credit")],
)
def test_the_isos_requirement_holds_for_pages_and_tokens(cast, settings, setting, bound, free):
    setattr(settings, setting, True)
    person = getattr(cast, bound)
    system = system_of(person)
    assert code_of(system.get("/api/v1/notices/")) == "second_factor_required"
    assert (is_sent_to_set_up(browser(person)), is_sent_to_set_up(browser(getattr(cast, free)))) == (True, False)
    set_up_app(person)
    assert (system.get("/api/v1/notices/").status_code, is_sent_to_set_up(browser(person))) == (200, False)


def test_an_organisations_requirement_holds_while_a_person_acts_for_it_and_lets_them_switch_away(cast):
    there = also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    require(cast.south)
    assert [system_of(each).get("/api/v1/notices/").status_code for each in (cast.north, there)] == [200, 403]
    client = browser(cast.north)
    for actor, is_bound in ((cast.south, True), (cast.north, False)):
        client.post(f"/organisations/{actor.organisation.reference}/switch/")
        assert is_sent_to_set_up(client) == is_bound


def test_an_organisations_requirement_holds_for_its_agents_users(cast):
    terms = {"principal_code": "SOUTH", "roles": ["trading"], "start_date": date(2000, 1, 1)}
    Delegation.objects.create(principal=cast.south.organisation, agent=cast.north.organisation, **terms)
    require(cast.south)
    system, client = system_of(cast.north), browser(cast.north)
    assert system.get("/api/v1/notices/").status_code == 200
    assert code_of(system.get("/api/v1/notices/", headers={"Acting-For": "SOUTH"})) == "second_factor_required"
    client.post("/act-for/", {"principal": "SOUTH"})
    assert is_sent_to_set_up(client)


def test_the_requirement_neither_shuts_its_author_out_nor_ends_by_omission(cast):
    system = system_of(cast.north)
    assert code_of(system.post(POLICY, {"is_required": True})) == "no_second_factor"
    require(cast.north)
    assert code_of(system.post(POLICY, {})) == "invalid"
    browser(cast.north).post("/users/second-factor/", {"is_required": "False"})
    assert not Organisation.objects.filter(requires_second_factor=True).exists()


def test_only_the_iso_resets_someone_who_also_belongs_elsewhere_and_everyone_is_told(cast, member):
    trader = Actor.of(member(cast.north.organisation))
    also_in(trader, cast.south)
    set_up_app(trader)
    for administrator in (cast.north, cast.south):
        with pytest.raises(Forbidden, match="only the ISO"):
            reset_second_factor(actor=administrator, now=NOW, user=trader.user)
    assert Authenticator.objects.exists()
    reset_second_factor(actor=cast.registration, now=NOW, user=trader.user)
    assert not Authenticator.objects.exists()
    assert [told(each)[-1] for each in (cast.north, cast.south)] == ["user.second_factor_reset"] * 2
    assert "removed your authenticator" in mail_to(trader.user.email)[-1]


def test_an_administrators_token_cannot_remove_its_own_users_second_factor(cast):
    set_up_app(cast.north)
    assert system_of(cast.north).post(f"/api/v1/users/{cast.north.user.pk}/reset/").status_code == 403


def test_a_new_secret_is_in_clear_neither_with_its_authenticator_nor_in_the_session(cast, client):
    client.post("/accounts/login/", {"login": cast.north.user.email, "password": PASSWORD})
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    client.post("/accounts/2fa/totp/activate/", {"code": present_code(secret)})
    stored = {name: value for each in Authenticator.objects.all() for name, value in each.data.items()}
    assert encryption.decrypt(stored["secret"]) == secret
    assert secret not in repr([stored, Session.objects.get().get_decoded()])
    assert encryption.decrypt(stored["seed"]) not in stored["seed"]


def test_secrets_stored_in_clear_are_migrated_and_still_sign_in(cast):
    user, seed = cast.north.user, "ab" * 40
    Authenticator.objects.create(user=user, type="totp", data={"secret": SECRET})
    codes = RecoveryCodes(
        Authenticator.objects.create(user=user, type="recovery_codes", data={"seed": seed, "used_mask": 1})
    ).generate_codes()
    session = browser(user).session
    session["mfa.totp.secret"] = SECRET
    session.save()
    import_module("iso_core.people.migrations.0002_encrypt_authenticators").encrypt(apps, None)
    kept = Session.objects.get().get_decoded()
    stored = repr([list(Authenticator.objects.values_list("data")), kept])
    assert (SECRET in stored, seed in stored, kept["_auth_user_id"]) == (False, False, str(user.pk))
    assert [sign_in_with(cast.north, code).status_code for code in (present_code(), codes[1], codes[0])] == [
        302,
        302,
        200,
    ]


def test_the_key_is_rotated_by_a_fallback_and_rekey(cast, settings):
    set_up_app(cast.north)
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "a new key", [settings.SECRET_KEY]
    assert encryption.warning_of_unreadable() == ""
    call_command("rekey")
    settings.SECRET_KEY_FALLBACKS = []
    assert sign_in_with(cast.north, present_code()).url == "/"


def test_a_lost_key_lets_nobody_in_says_so_and_has_a_way_back(cast, settings):
    set_up_app(cast.north)
    settings.SECRET_KEY = "a new key"
    set_up_app(cast.south)
    assert "key has changed" in sign_in_with(cast.north, present_code()).text
    second_factor.warn_of_unreadable(now=NOW)
    assert told(cast.administrator) == ["secrets.unreadable"]
    with pytest.raises((Refusal, CommandError), match="cannot read 1 of"):
        call_command("rekey")
    call_command("rekey", "--reset-authenticators")
    assert Authenticator.objects.get().user == cast.south.user
    assert "removed your authenticator" in mail_to(cast.north.user.email)[0]

import re

from django.utils import timezone

from iso_core.accounts.credentials import use_token
from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role
from tests.conftest import PASSWORD

NEW_PASSWORD = "another long test password"


def sign_in(client, user, password):
    return client.post("/accounts/login/", {"login": user.email, "password": password})


def issue(client, *roles):
    return client.post("/tokens/new/", {"name": "Billing import", "roles": roles, "days": 30})


def secret_in(response):
    return re.search(r'id="secret">([^<]+)', response.text)[1]


def test_signing_in_needs_the_password_and_signing_out_ends_it(client, member, organisation):
    user = member(organisation)
    assert "not correct" in sign_in(client, user, "wrong").text
    assert sign_in(client, user, PASSWORD).url == "/"
    assert client.get("/tokens/").status_code == 200
    client.post("/accounts/logout/")
    assert client.get("/tokens/").url == "/accounts/login/?next=/tokens/"


def test_a_changed_password_replaces_the_old_one(client, member, organisation):
    user = member(organisation)
    client.force_login(user)
    assert "Current Password" in client.get("/accounts/password/change/").text
    client.post(
        "/accounts/password/change/", {"oldpassword": PASSWORD, "password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    )
    user.refresh_from_db()
    assert user.check_password(NEW_PASSWORD)


def test_a_reset_link_sets_a_new_password_once(client, member, organisation, mailoutbox):
    user = member(organisation)
    client.post("/accounts/password/reset/", {"email": user.email})
    link = re.search(r"/accounts/password/reset/key/\S+", mailoutbox[0].body)[0]
    client.post(client.get(link).url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}, follow=True)
    user.refresh_from_db()
    assert user.check_password(NEW_PASSWORD)
    assert "link was invalid" in client.get(link, follow=True).text


def test_a_reset_does_not_reveal_whether_an_address_has_an_account(client, db, mailoutbox):
    response = client.post("/accounts/password/reset/", {"email": "nobody@example.com"})
    assert (response.url, mailoutbox) == ("/accounts/password/reset/done/", [])


def test_a_tokens_secret_is_shown_once_and_works_until_revoked(client, member, organisation):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    response = issue(client, Role.READ_ONLY)
    secret = secret_in(response)
    assert response["Cache-Control"] == "no-store"
    assert use_token(now=timezone.now(), secret=secret).roles == {Role.READ_ONLY}
    listed = client.get("/tokens/").text
    assert secret not in listed
    assert "csrfmiddlewaretoken" in listed.partition("<tbody>")[2]

    assert "Revoked Billing import" in client.post(f"/tokens/{Token.objects.get().pk}/revoke/", follow=True).text
    assert use_token(now=timezone.now(), secret=secret) is None


def test_a_token_cannot_have_a_role_that_its_user_lacks(client, member, organisation):
    client.force_login(member(organisation, Role.SETTLEMENT))
    assert issue(client, Role.READ_ONLY).status_code == 403
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    assert "not one of the available choices" in issue(client, Role.ISO_APPROVER).text
    assert not Token.objects.exists()


def test_a_colleagues_token_can_be_neither_seen_nor_revoked(client, member, organisation):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    issue(client, Role.READ_ONLY)
    client.force_login(member(organisation))
    assert "Billing import" not in client.get("/tokens/").text
    assert client.post(f"/tokens/{Token.objects.get().pk}/revoke/").status_code == 404


def test_sign_in_is_throttled_after_five_wrong_passwords(client, member, organisation):
    user = member(organisation)
    for _ in range(5):
        sign_in(client, user, "wrong")
    assert "Too many failed login attempts" in sign_in(client, user, PASSWORD).text


def test_reloading_the_secrets_page_issues_no_second_token_unless_the_person_says_so(client, member, organisation):
    client.force_login(member(organisation, Role.ADMINISTRATOR))
    sent = {"name": "Billing import", "roles": [Role.READ_ONLY], "days": 30}
    for count in (1, 2):
        secret = secret_in(client.post("/tokens/new/", sent))
        reloaded = client.post("/tokens/new/", sent).text
        assert Token.objects.count() == count
        assert "already issued Billing import" in reloaded
        assert secret not in reloaded
        sent |= dict(re.findall(r'type="hidden" name="(\w+)" value="(\w+)"', reloaded))


def test_the_users_page_offers_to_invite_staff_only_to_their_administrator(client, staff):
    for role, may_invite in ((Role.ISO_REGISTRATION, False), (Role.ISO_ADMINISTRATOR, True)):
        client.force_login(staff(role))
        assert (client.get("/users/invite/").status_code == 200) == may_invite
        assert ('href="/users/invite/"' in client.get("/users/").text) == may_invite

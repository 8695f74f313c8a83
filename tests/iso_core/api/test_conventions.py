from datetime import timedelta

import pytest
from django.utils import timezone

from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role
from iso_core.api.models import Answer

NEW = {"name": "Back office", "roles": ["read_only"], "days": 30}


@pytest.fixture
def user(member, organisation):
    return member(organisation, Role.ADMINISTRATOR)


def test_a_session_is_no_credential_for_the_api(client, user):
    client.force_login(user)
    response = client.get("/api/v1/statements/")
    assert (response.status_code, response.json()["error"]["code"]) == (401, "not_authenticated")


def test_a_token_is_stored_only_as_a_hash(api, user):
    secret = api(user).post("/api/v1/tokens/", NEW, headers={"Idempotency-Key": "a"}).json()["secret"]
    assert secret not in str([*Token.objects.values(), *Answer.objects.values()])


@pytest.mark.parametrize("end", ["expires_at", "revoked_at"])
def test_an_expired_or_revoked_token_is_refused(api, user, end):
    client = api(user)
    assert client.get("/api/v1/statements/").status_code == 200
    Token.objects.update(**{end: timezone.now() - timedelta(seconds=1)})
    assert client.get("/api/v1/statements/").status_code == 401


def test_a_token_cannot_gain_a_role(api, user):
    response = api(user, Role.READ_ONLY).post("/api/v1/tokens/", NEW | {"roles": ["settlement"]})
    assert (response.status_code, response.json()["error"]["code"]) == (403, "forbidden")


def test_a_repeated_post_replays_its_answer_and_another_body_is_refused(api, user):
    client, key = api(user), {"Idempotency-Key": "once"}
    first, again = (client.post("/api/v1/tokens/", NEW, headers=key) for _ in range(2))
    assert (again.status_code, again.json()["id"]) == (201, first.json()["id"])
    assert Token.objects.filter(name="Back office").count() == 1
    other = client.post("/api/v1/tokens/", NEW | {"days": 5}, headers=key)
    assert (other.status_code, other.json()["error"]["code"]) == (409, "idempotency_key_reused")


def test_an_invalid_body_names_each_field(api, user):
    error = api(user).post("/api/v1/tokens/", {"days": 0}).json()["error"]
    assert error["code"] == "invalid"
    assert {detail.split(":")[0] for detail in error["details"]} == {"name", "roles", "days"}


def test_an_unknown_route_has_the_same_error_shape(client, db):
    assert client.get("/api/v1/public/nothing/").json()["error"]["code"] == "not_found"


def test_the_schema_is_open(client, db):
    assert "/api/v1/statements/{number}/" in client.get("/api/v1/schema/?format=json").json()["paths"]
    assert client.get("/api/v1/public/docs/").status_code == 200


def test_too_many_requests_in_a_minute_are_told_when_to_retry(api, user, settings, time_machine):
    time_machine.move_to(timezone.now().replace(second=20) + timedelta(days=9), tick=False)
    settings.API_REQUESTS_PER_MINUTE, client = 2, api(user)
    *allowed, refused = (client.get("/api/v1/statements/") for _ in range(3))
    assert [each.status_code for each in allowed] == [200, 200]
    assert (refused.status_code, refused["Retry-After"], refused.json()["error"]["code"]) == (429, "40", "throttled")

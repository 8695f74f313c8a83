from datetime import timedelta

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role
from tests.conftest import NOW
from tests.iso_core.people.helpers import (
    browser,
    code_of,
    system_of,
    system_with,
)


def issue_by(system, **terms):
    issued = system.post("/api/v1/tokens/", {"name": "Child", "roles": ["administrator"], **terms}).json()
    return issued, system_with(issued["secret"])


def works(*systems):
    return [each.get("/api/v1/tokens/").status_code == 200 for each in systems]


def test_a_token_cannot_outlive_the_one_that_issued_it(cast, time_machine):
    time_machine.move_to(NOW, tick=False)
    _, child = issue_by(system_of(cast.north, days=1), days=366)
    time_machine.shift(timedelta(days=1, seconds=-1))
    assert works(child) == [True]
    time_machine.shift(1)
    assert works(child) == [False]


def test_a_token_lasts_ninety_days_unless_the_request_says(cast):
    token = Token.objects.get(pk=issue_by(system_of(cast.north, days=366))[0]["id"])
    assert token.expires_at - token.created_at == timedelta(days=90)


def test_a_token_cannot_outrank_the_one_that_issued_it(staff):
    system = system_of(Actor.of(staff(Role.ISO_CREDIT, Role.ISO_APPROVER)), Role.ISO_CREDIT)
    assert code_of(system.post("/api/v1/tokens/", {"name": "More", "roles": ["iso_approver"]})) == "bad_roles"


def test_revoking_a_token_revokes_what_it_issued_and_nothing_else(cast):
    parent, unrelated = system_of(cast.north), system_of(cast.north)
    issued, child = issue_by(parent)
    _, grandchild = issue_by(child)
    assert code_of(grandchild.post(f"/api/v1/tokens/{issued['issued_by']}/revoke/")) == "issued_this_token"
    browser(cast.north).post(f"/tokens/{issued['issued_by']}/revoke/")
    assert works(parent, child, grandchild, unrelated) == [False, False, False, True]


def test_rotation_changes_only_the_secret_and_the_old_one_works_until_the_new_is_used(cast):
    old = system_of(cast.north)
    before = Token.objects.values("id", "roles", "expires_at").get()
    lost = system_with(old.post("/api/v1/token-rotations/").json()["secret"])
    key = {"Idempotency-Key": "a"}
    new = system_with(old.post("/api/v1/token-rotations/", headers=key).json()["secret"])
    assert old.post("/api/v1/token-rotations/", headers=key).json()["secret"] is None
    assert works(lost, old, new, old) == [False, True, True, False]
    assert Token.objects.values("id", "roles", "expires_at").get() == before


def test_an_id_that_is_not_a_number_is_not_found(cast):
    system = system_of(cast.north)
    for route in ("tokens/x/revoke", "invitations/x/resend", "received-invitations/x/accept", "users/x/remove"):
        assert system.post(f"/api/v1/{route}/").status_code == 404

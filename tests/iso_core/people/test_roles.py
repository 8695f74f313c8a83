import pytest
from django.utils import timezone

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import Role
from iso_core.errors import Forbidden, NeedsSecondPerson
from iso_core.people import invitations, membership
from iso_core.people.models import Invitation
from iso_core.people.released import set_roles
from iso_core.people.users import create_user
from iso_core.proposals.models import Proposal
from tests.conftest import NOW, SYSTEM
from tests.iso_core.people.helpers import (
    CHOSEN,
    browser,
    code_of,
    invite,
    link_to,
    mail_to,
    system_of,
    told,
)

APPROVER = {"name": "Pat", "email": "pat@example.com", "roles": ["iso_approver"]}


@pytest.fixture
def second(cast, staff):
    return Actor.of(staff(Role.ISO_ADMINISTRATOR))


def approve(person):
    return browser(person).post(f"/proposals/{Proposal.objects.get().number}/approve/")


def roles_of(person):
    return User.objects.get(pk=person.user.pk).roles


def test_nobody_raises_their_own_roles_but_anybody_may_lower_them(cast, member):
    admin = cast.administrator
    sent = {"roles": ["iso_administrator", "iso_settlement"]}
    assert browser(admin).post(f"/users/{admin.user.pk}/roles/", sent).status_code == 403
    assert roles_of(admin) == ["iso_administrator"]
    member(cast.north.organisation, Role.ADMINISTRATOR)
    set_roles(actor=cast.north, now=NOW, user=cast.north.user, roles=[Role.TRADING])
    assert roles_of(cast.north) == ["trading"]


def test_an_administrator_cannot_invite_or_create_an_alias_of_their_own_address(cast):
    alias = cast.administrator.user.email.replace("@", "+approver@").upper()
    with pytest.raises(Forbidden, match="own roles"):
        invite(cast.administrator, alias, Role.ISO_SETTLEMENT)
    with pytest.raises(Forbidden, match="own roles"):
        create_user(actor=cast.administrator, now=NOW, email=alias, name="Me", roles=[Role.ISO_SETTLEMENT])


def test_an_inviter_cannot_accept_their_own_invitation(cast):
    invitation, link = invite(cast.administrator, "other@example.com", Role.ISO_CREDIT), link_to("other@example.com")
    assert browser(cast.administrator).post(f"{link}accept/", CHOSEN).status_code == 403
    User.objects.filter(pk=cast.administrator.user.pk).update(email="other@example.com")
    with pytest.raises(Forbidden, match="made themselves"):
        invitations.accept(actor=cast.administrator, now=timezone.now(), invitation=invitation)


def test_inviting_an_approver_waits_for_a_second_administrator(cast, second):
    browser(cast.administrator).post("/users/invite/", APPROVER)
    assert approve(cast.administrator).status_code == 403
    assert not Invitation.objects.exists()
    approve(second)
    assert (Invitation.objects.get().roles, told(cast.auditor)) == (["iso_approver"], [])


@pytest.mark.parametrize("role", ["iso_approver", "iso_administrator"])
def test_a_guarded_role_waits_for_a_second_administrator_however_it_is_given(cast, second, role):
    browser(cast.administrator).post(f"/users/{cast.credit.user.pk}/roles/", {"roles": [role]})
    assert roles_of(cast.credit) == ["iso_credit"]
    approve(second)
    assert roles_of(cast.credit) == [role]
    invitee = invite(cast.administrator, "pat@example.com", Role.ISO_CREDIT).as_user()
    with pytest.raises(NeedsSecondPerson):
        set_roles(actor=cast.administrator, now=NOW, user=invitee, roles=[role])
    with pytest.raises(NeedsSecondPerson):
        create_user(actor=cast.administrator, now=NOW, email="sam@example.com", name="Sam", roles=[role])


def test_other_staff_roles_need_no_second_administrator(cast, second):
    set_roles(actor=cast.administrator, now=NOW, user=cast.approver.user, roles=["iso_approver", "iso_credit"])
    assert roles_of(cast.approver) == ["iso_approver", "iso_credit"]


def test_with_no_second_administrator_it_is_done_and_auditors_and_approvers_are_told(cast):
    browser(cast.administrator).post("/users/invite/", APPROVER)
    assert Invitation.objects.exists()
    assert [told(each) for each in (cast.auditor, cast.approver, cast.credit)] == [["user.unseconded"]] * 2 + [[]]


def test_whoever_gains_the_role_cannot_be_the_second_administrator(cast, second, staff):
    third = staff(Role.ISO_ADMINISTRATOR)
    browser(cast.administrator).post(
        f"/users/{second.user.pk}/roles/", {"roles": ["iso_administrator", "iso_approver"]}
    )
    assert approve(second).status_code == 403
    approve(third)
    assert "iso_approver" in roles_of(second)


def test_removing_the_other_administrator_is_told_to_the_auditor(cast, second):
    membership.remove_user(actor=cast.administrator, now=NOW, user=second.user)
    assert told(cast.auditor) == ["user.removed"]


def test_a_token_cannot_change_staff_nor_approve_a_change_nor_reset_for_the_iso(cast, second, member):
    system, analyst = system_of(cast.administrator), cast.credit.user.pk
    trader = member(cast.north.organisation).pk
    for route in ("", f"{analyst}/roles/", f"{analyst}/remove/", f"{analyst}/reset/", f"{trader}/reset/"):
        assert code_of(system.post(f"/api/v1/users/{route}", APPROVER | {"roles": ["iso_counsel"]})) == "needs_sign_in"
    browser(second).post("/users/invite/", APPROVER)
    assert code_of(system.post(f"/api/v1/proposals/{Proposal.objects.get().number}/approve/")) == "needs_sign_in"
    assert system.post(f"/api/v1/users/{trader}/roles/", {"roles": ["trading"]}).status_code == 200


def test_an_organisation_is_told_of_what_staff_do_to_its_users(cast):
    officer, own = browser(cast.registration), cast.north.organisation
    officer.post(f"/users/invite/{own.reference}/", APPROVER | {"roles": ["trading"]})
    browser().post(f"{link_to('pat@example.com')}accept/", CHOSEN)
    key = User.objects.get(email="pat@example.com").pk
    for step in ("roles", "reset", "remove"):
        officer.post(f"/users/{key}/{step}/", {"roles": ["settlement"]})
    create_user(actor=SYSTEM, now=NOW, email="sam@example.com", name="Sam", roles=[Role.TRADING], organisation=own)
    events = ["invited", "added", "changed", "second_factor_reset", "removed", "added"]
    assert (told(cast.north), told(cast.south)) == ([f"user.{event}" for event in events], [])


def test_an_organisation_with_no_administrator_is_told_at_its_contact_address(cast):
    loaded = Organisation.objects.create(name="Loaded Ltd.", contact_email="office@example.com")
    browser(cast.registration).post(f"/users/invite/{loaded.reference}/", APPROVER | {"roles": ["administrator"]})
    assert "pat@example.com was invited as Administrator" in mail_to("office@example.com")[0]

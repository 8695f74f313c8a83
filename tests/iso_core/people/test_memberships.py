from datetime import date

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Delegation, Membership, User
from iso_core.accounts.queries import actor_in, principals, users_with_roles
from iso_core.accounts.roles import Role
from iso_core.errors import Refusal
from iso_core.notices.operations import Message, notify
from iso_core.people import membership
from iso_core.people.models import Invitation
from registration.applications.models import Application
from registration.participants.models import Participant
from tests.conftest import NOW, at_once
from tests.iso_core.people.helpers import (
    also_in,
    browser,
    code_of,
    hidden_fields,
    invite,
    system_of,
    told,
)

TODAY = date(2026, 6, 15)


def appoint(agent, principal, *roles):
    terms = {"principal_code": "EAST", "roles": list(roles), "start_date": date(2000, 1, 1)}
    return Delegation.objects.create(principal=principal.organisation, agent=agent.organisation, **terms)


def switch(client, actor):
    return client.post(f"/organisations/{actor.organisation.reference}/switch/")


def acting(client):
    actor = client.get("/organisations/").wsgi_request.actor
    return actor.organisation, set(actor.roles), actor.is_agent


def test_each_session_chooses_an_organisation_and_has_only_the_roles_held_there(cast):
    also_in(cast.north, cast.south, Role.TRADING)
    one, other = browser(cast.north), browser(cast.north)
    assert "Switch to South Power" in one.get("/").text
    switch(one, cast.south)
    assert acting(one) == (cast.south.organisation, {"trading", "read_only"}, False)
    assert acting(other)[0] == cast.north.organisation
    assert (one.get("/users/invite/").status_code, other.get("/users/invite/").status_code) == (403, 200)
    assert switch(one, cast.east).status_code == 404


@pytest.mark.parametrize("change", ["switched", "removed"])
def test_a_form_opened_for_one_organisation_is_not_carried_out_for_another(cast, member, change):
    also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    client = browser(cast.north)
    form = hidden_fields(client.get("/users/invite/")) | {"name": "Pat", "email": "pat@example.com", "roles": "trading"}
    if change == "switched":
        switch(client, cast.south)
    else:
        member(cast.north.organisation, Role.ADMINISTRATOR)
        membership.remove_user(actor=cast.north, now=NOW, user=cast.north.user)
    assert client.post("/users/invite/", form).status_code == 409
    assert not Invitation.objects.filter(email="pat@example.com").exists()
    if change == "switched":
        switch(client, cast.north)
        client.post("/users/invite/", form)
        assert Invitation.objects.get(email="pat@example.com").organisation == cast.north.organisation


def test_a_session_whose_membership_has_ended_does_nothing_for_the_one_that_it_falls_back_to(cast):
    also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    client = browser(cast.north)
    switch(client, cast.south)
    membership.remove_user(actor=cast.south, now=NOW, user=cast.north.user)
    assert client.post("/users/invite/", {"name": "P", "email": "p@example.com", "roles": "trading"}).status_code == 403
    assert acting(client)[0] == cast.north.organisation


def test_a_token_belongs_to_one_membership_and_dies_with_it(cast):
    there = also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    first, second = system_of(cast.north), system_of(there)
    assert [len(each.get("/api/v1/users/").json()["results"]) for each in (first, second)] == [1, 2]
    assert len(system_of(cast.south).get("/api/v1/tokens/").json()["results"]) == 2
    membership.remove_user(actor=cast.south, now=NOW, user=cast.north.user)
    also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    assert [each.get("/api/v1/users/").status_code for each in (first, second)] == [200, 401]


def test_an_administrator_sees_and_sets_only_the_roles_held_in_their_own_organisation(cast):
    also_in(cast.north, cast.south, Role.TRADING)
    system, user = system_of(cast.south), cast.north.user
    assert {each["id"]: each["roles"] for each in system.get("/api/v1/users/").json()["results"]}[user.pk] == [
        "trading"
    ]
    assert "North Power" not in browser(cast.south).get("/users/").text
    system.post(f"/api/v1/users/{user.pk}/roles/", {"roles": ["settlement"]})
    assert system.post(f"/api/v1/users/{user.pk}-{user.organisation_id}/remove/").status_code == 404
    assert list(user.memberships.order_by("id").values_list("roles", flat=True)) == [["administrator"], ["settlement"]]


def test_notices_and_agency_follow_a_further_membership(cast):
    there, user = also_in(cast.north, cast.south, Role.TRADING), cast.north.user
    delegation = appoint(cast.south, cast.east, "trading", "settlement")
    notify(
        NOW, *(Message(f"for.{role}", "S", cast.south.organisation, [role]) for role in (Role.TRADING, Role.SETTLEMENT))
    )
    assert told(cast.north) == ["for.trading"]
    east = cast.east.organisation
    assert (user.pk, {"trading", "read_only"}) in users_with_roles({east.pk}, TODAY)[east.pk]
    assert list(principals(user, TODAY)) == [delegation]
    # Being the administrator of North gives nothing at the agent's principal.
    for agent in (actor_in(user, east, TODAY), Actor.of(user).acting_for(delegation)):
        assert (agent.roles, agent.is_agent, agent.own_organisation) == (
            {"trading", "read_only"},
            True,
            there.organisation,
        )
    assert not Actor("Built", user, there.organisation, there.roles).is_agent
    assert Actor("Built", user, east, there.roles).is_agent
    client = browser(user)
    client.post("/act-for/", {"principal": "EAST"})
    assert acting(client) == (east, {"trading", "read_only"}, True)
    client.post("/act-for/")
    assert acting(client)[0] == there.organisation


def test_a_token_cannot_use_the_agency_of_another_membership(cast):
    there = also_in(cast.north, cast.south, Role.ADMINISTRATOR)
    appoint(cast.south, cast.east, "trading")
    answers = [system_of(each).get("/api/v1/notices/", headers={"Acting-For": "EAST"}) for each in (cast.north, there)]
    assert [each.status_code for each in answers] == [403, 200]


def test_a_users_own_fields_and_their_memberships_cannot_disagree(cast):
    user, east = cast.north.user, cast.east.organisation
    also_in(cast.north, cast.south, Role.TRADING)
    User.objects.filter(pk=user.pk).update(organisation=east, roles=["settlement"])
    held = [(east.pk, ["settlement"]), (cast.south.organisation.pk, ["trading"])]
    assert list(user.memberships.order_by("-is_first").values_list("organisation", "roles")) == held
    for write in (
        lambda: user.memberships.filter(is_first=True).update(roles=["administrator"]),
        lambda: user.memberships.filter(is_first=True).delete(),
        lambda: User.objects.filter(pk=user.pk).update(organisation=None, roles=["iso_approver"]),
        lambda: Membership.objects.create(user=cast.approver.user, organisation=east, roles=["trading"]),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            write()


def test_someone_who_founded_an_organisation_by_mistake_leaves_it_and_their_next_becomes_their_first(cast):
    also_in(cast.north, cast.south, Role.TRADING)
    system, client = system_of(cast.north), browser(cast.north)
    client.post(f"/organisations/{cast.north.organisation.reference}/leave/")
    user = User.objects.get(pk=cast.north.user.pk)
    assert (user.organisation, user.roles, user.memberships.count()) == (cast.south.organisation, ["trading"], 1)
    assert system.get("/api/v1/users/").status_code == 401
    client.post(f"/organisations/{cast.south.organisation.reference}/leave/")
    assert acting(client) == (None, set(), False)
    assert told(cast.south) == ["user.added", "user.left"]


@pytest.mark.parametrize("tie", ["user", "registration", "agency", "application"])
def test_the_last_administrator_hands_over_before_leaving_users_or_business(cast, member, tie):
    own = cast.north.organisation
    {
        "user": lambda: member(own),
        "registration": lambda: Participant.objects.create(code="NORTH", organisation=own),
        "agency": lambda: appoint(cast.north, cast.east, "trading"),
        "application": lambda: browser(cast.north).post("/cases/new/application/", {"name": "North Power"}),
    }[tie]()
    system, address = system_of(cast.north), f"/api/v1/organisations/{own.reference}/leave/"
    assert code_of(system.post(address)) == "last_administrator"
    member(own, Role.ADMINISTRATOR)
    assert system.post(address).json()["roles"] == []


def test_a_member_applies_for_another_organisation_and_keeps_the_first(cast):
    client = browser(cast.north)
    client.post(client.post("/organisation/new/?apply", {"name": "North Wind"}).url, {"name": "North Wind"})
    assert Application.objects.get().organisation.name == "North Wind"
    assert [each.organisation.name for each in cast.north.user.memberships.order_by("id")] == [
        "North Power",
        "North Wind",
    ]


def test_a_token_with_fewer_roles_than_its_user_cannot_see_to_their_own_affairs(cast):
    also_in(cast.north, cast.east)
    invitation, narrow = invite(cast.south, cast.north.user.email), system_of(cast.north, Role.TRADING)
    assert narrow.post(f"/api/v1/received-invitations/{invitation.pk}/accept/").status_code == 404
    assert [each["name"] for each in narrow.get("/api/v1/organisations/").json()["results"]] == ["North Power"]
    for route in ("organisations/", f"organisations/{cast.north.organisation.reference}/leave/", "address-changes/"):
        assert code_of(narrow.post(f"/api/v1/{route}", {"name": "X", "email": "x@example.com"})) == "needs_sign_in"
    assert (
        system_of(cast.north).post(f"/api/v1/organisations/{cast.east.organisation.reference}/leave/").status_code
        == 403
    )


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_of_two_administrators_who_leave_at_once_one_stays(cast, member):
    own = cast.north.organisation
    member(own)
    leavers = [cast.north, Actor.of(member(own, Role.ADMINISTRATOR))]
    acts = [
        lambda each=each: membership.leave(actor=each, now=NOW, membership=each.user.memberships.get())
        for each in leavers
    ]
    assert sum(isinstance(each, Refusal) for each in at_once(*acts)) == 1
    assert own.memberships.filter(roles=["administrator"]).count() == 1


@pytest.mark.slow
def test_the_demo_has_a_person_in_two_organisations_and_a_waiting_invitation(demo):
    analyst = User.objects.get(email="retailer@demo.example")
    assert analyst.memberships.count() == 2
    assert "You are invited" in browser(analyst).get("/organisations/").text


def test_201_1_3_the_application_form_names_the_organisation_that_it_is_for(cast):
    page = browser(cast.north).get(reverse("cases:new-application"))
    assert page.context["title"] == "Apply for North Power to be a pool participant"
    assert "Your organisations" in page.context["intro"]

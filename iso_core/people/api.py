from copy import copy
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from drf_spectacular.utils import OpenApiParameter
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts.models import Membership, User
from iso_core.accounts.queries import USERS, memberships, users
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import serializer_for
from iso_core.people import actions, forms, queries, subjects
from iso_core.people.models import Invitation

# The schema's names for these two requests are released.
_INVITATION_REQUEST = type("AccountsInvitationSerializer", (serializer_for(forms.InvitationForm),), {"__doc__": " "})
_ROLES_REQUEST = type("AccountsRolesSerializer", (serializer_for(forms.RolesForm),), {"__doc__": " "})


class UserSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "email", "name", "roles"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """Return the user with their roles in the caller's organisation, which need not be their first."""
        return {**super().to_representation(instance), "roles": getattr(instance, "roles_here", instance.roles)}


def _user_of(membership: Membership) -> User:
    user: Any = copy(membership.user)
    user.roles_here = membership.roles
    return user


class Users(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Your organisation's users. Its administrator invites and removes them, and sets their roles.

    Somebody who is only invited is not listed, and has a negative ID. That ID goes on naming them once they accept.
    """

    access = actions.any_role
    create_access = actions.INVITE.access
    whose = USERS
    serializer_class = UserSerializer

    def get_queryset(self) -> QuerySet[User]:
        here = memberships(self.actor).filter(user=OuterRef("pk")).order_by("-is_first").values("roles")[:1]
        return users(self.actor).annotate(roles_here=Subquery(here))

    def get_object(self) -> User:
        return _user_of(subjects.MEMBERSHIP.find(self.actor, self.kwargs["pk"]))

    @serves(actions.INVITE, schema={"request": _INVITATION_REQUEST})
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.result.as_user(), 201)

    @serves(actions.SET_ROLES, schema={"request": _ROLES_REQUEST})
    def roles(self, request: Request, **_: Any) -> Response:
        return self.show(_user_of(self.attempt.row))

    @serves(actions.REMOVE)
    def remove(self, request: Request, **_: Any) -> Response:
        return self.show(_user_of(self.attempt.row))

    @serves(actions.RESET)
    def reset(self, request: Request, **_: Any) -> Response:
        return self.show(_user_of(self.attempt.row))


class InvitationSerializer(serializers.ModelSerializer):
    organisation = serializers.CharField(source="place")
    invited_by = serializers.CharField(source="inviter_name")
    status = serializers.SerializerMethodField(help_text="waiting, expired, accepted, declined or withdrawn.")

    class Meta:
        model = Invitation
        fields = ["id", "organisation", "email", "name", "roles", "invited_by", "invited_at", "expires_at", "status"]

    def get_status(self, invitation: Invitation) -> str:
        return invitation.standing(self.context["view"].now)


class Invitations(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """The invitations that your organisation has sent."""

    access = actions.invitation_readers
    whose = queries.INVITATIONS
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        return queries.invitations(self.actor)

    @serves(actions.INVITE, schema={"request": _INVITATION_REQUEST})
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.result, 201)

    @serves(actions.RESEND)
    def resend(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)

    @serves(actions.WITHDRAW)
    def withdraw(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


class ReceivedInvitations(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """The invitations to your own address. Only a token that has all of your roles sees and answers them."""

    access = actions.any_role
    whose = queries.RECEIVED
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        return queries.received(self.actor)

    @serves(actions.ACCEPT)
    def accept(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)

    @serves(actions.DECLINE)
    def decline(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


class OwnOrganisationSerializer(serializers.ModelSerializer):
    reference = serializers.CharField(source="organisation.reference")
    name = serializers.CharField(source="organisation.name")
    requires_second_factor = serializers.BooleanField(source="organisation.requires_second_factor")

    class Meta:
        model = Membership
        fields = ["reference", "name", "roles", "requires_second_factor"]


class Organisations(mixins.ListModelMixin, Endpoint):
    """The organisations that you belong to. A token acts for only the one in which it was issued."""

    access = actions.any_role
    whose = queries.OWN_MEMBERSHIPS
    serializer_class = OwnOrganisationSerializer
    ordering = "id"
    lookup_field = "reference"

    def get_queryset(self) -> QuerySet[Membership]:
        return queries.own_memberships(self.actor)

    @serves(actions.FOUND)
    def create(self, request: Request) -> Response:
        founder = self.attempt.result
        return self.show(founder.user.memberships.get(organisation=founder.organisation), 201)

    @serves(actions.LEAVE, schema={"parameters": [OpenApiParameter("reference", str, "path")]})
    def leave(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)

    @serves(actions.REQUIRE_SECOND_FACTOR, url_path="second-factor")
    def second_factor(self, request: Request) -> Response:
        return self.show(self.get_queryset().get(organisation=self.attempt.result))


class AddressChangeSerializer(serializers.Serializer):
    email = serializers.EmailField(help_text="Where the link was sent.")


class AddressChanges(Endpoint):
    """Asking for a new e-mail address. You confirm it in a browser, so a token alone cannot take over your sign-in."""

    access = actions.any_role
    whose = queries.OWN_MEMBERSHIPS
    serializer_class = AddressChangeSerializer

    @serves(actions.CHANGE_ADDRESS)
    def create(self, request: Request) -> Response:
        return self.show(self.attempt.given, 201)

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts import queries
from iso_core.accounts.models import Token, User
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.api.endpoints import Endpoint
from iso_core.api.forms import cleaned, serializer_for
from iso_core.people import membership, tokens, users
from iso_core.people.forms import InvitationForm, RolesForm
from iso_core.web.access import allow


class TokenSerializer(serializers.ModelSerializer):
    user = serializers.EmailField(source="user.email")

    class Meta:
        model = Token
        fields = ["id", "name", "prefix", "user", "roles", "created_at", "expires_at", "revoked_at", "last_used_at"]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(allow_null=True, help_text="Given once. A replayed answer has null.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class NewTokenSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), min_length=1)
    days = serializers.IntegerField(min_value=1, max_value=tokens.MAX_TOKEN_DAYS, default=90)


class Tokens(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """API tokens. The first one comes from the API tokens page; after that a system can rotate its own."""

    access = allow(*MEMBERS, *STAFF)
    create_access = allow(*tokens.TOKEN_ISSUERS)
    serializer_class = TokenSerializer
    unrepeatable = ("secret",)

    def get_queryset(self) -> QuerySet[Token]:
        return queries.tokens(self.actor)

    @extend_schema(request=NewTokenSerializer, responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        token, secret = tokens.issue_token(actor=self.actor, now=self.now, **self.valid(NewTokenSerializer))
        return Response({**TokenSerializer(token).data, "secret": secret}, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, **_: Any) -> Response:
        token = self.get_object()
        tokens.revoke_token(actor=self.actor, now=self.now, token=token)
        return self.show(token)


class UserSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "email", "name", "roles"]


class Users(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """Your organisation's users. Its administrator invites and removes them, and sets their roles."""

    access = allow(*MEMBERS, *STAFF)
    create_access = allow(*users.ADMINISTRATORS)
    serializer_class = UserSerializer

    def get_queryset(self) -> QuerySet[User]:
        return queries.users(self.actor)

    @extend_schema(request=serializer_for(InvitationForm))
    def create(self, request: Request) -> Response:
        given = cleaned(request, InvitationForm, organisation=self.actor.organisation)
        return self.show(
            membership.invite_user(actor=self.actor, now=self.now, organisation=self.actor.organisation, **given), 201
        )

    @extend_schema(request=serializer_for(RolesForm))
    @action(detail=True, methods=["post"], access=create_access)
    def roles(self, request: Request, **_: Any) -> Response:
        user = self.get_object()
        membership.set_roles(
            actor=self.actor, now=self.now, user=user, **cleaned(request, RolesForm, organisation=user.organisation)
        )
        return self.show(user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], access=create_access)
    def remove(self, request: Request, **_: Any) -> Response:
        user = self.get_object()
        membership.remove_user(actor=self.actor, now=self.now, user=user)
        return self.show(user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], access=create_access)
    def reset(self, request: Request, **_: Any) -> Response:
        """Remove a user's authenticator, so that they can set up a new one."""
        user = self.get_object()
        membership.reset_second_factor(actor=self.actor, now=self.now, user=user)
        return self.show(user)

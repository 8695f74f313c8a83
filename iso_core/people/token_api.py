from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from iso_core.accounts import queries
from iso_core.accounts.models import Token
from iso_core.accounts.roles import Role
from iso_core.actions.api import serves
from iso_core.api.endpoints import Endpoint
from iso_core.people import actions
from iso_core.people.tokens import MAX_TOKEN_DAYS


class TokenSerializer(serializers.ModelSerializer):
    user = serializers.EmailField(source="user.email")
    issued_by = serializers.IntegerField(source="issued_by_id", allow_null=True, help_text="The token that issued it.")

    class Meta:
        model = Token
        fields = [
            "id",
            "name",
            "prefix",
            "user",
            "roles",
            "created_at",
            "expires_at",
            "revoked_at",
            "last_used_at",
            "issued_by",
        ]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(allow_null=True, help_text="Given once. A replayed answer has null.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class NewTokenSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), min_length=1)
    days = serializers.IntegerField(min_value=1, max_value=MAX_TOKEN_DAYS, default=90)
    newest_seen = serializers.IntegerField(
        required=False, allow_null=True, help_text="The ID of your newest token. A later one of this name is a repeat."
    )


def _with_secret(token: Token, secret: str) -> Response:
    return Response({**TokenSerializer(token).data, "secret": secret}, 201)


class Tokens(mixins.ListModelMixin, mixins.RetrieveModelMixin, Endpoint):
    """API tokens. The first comes from the API tokens page. One that a token issues expires and is revoked with it."""

    access = actions.any_role
    create_access = actions.ISSUE_TOKEN.access
    whose = queries.TOKENS
    serializer_class = TokenSerializer
    unrepeatable = ("secret",)

    def get_queryset(self) -> QuerySet[Token]:
        return queries.tokens(self.actor)

    @serves(actions.ISSUE_TOKEN, responses={201: IssuedTokenSerializer}, schema={"request": NewTokenSerializer})
    def create(self, request: Request) -> Response:
        return _with_secret(*self.attempt.result)

    @serves(actions.REVOKE_TOKEN)
    def revoke(self, request: Request, **_: Any) -> Response:
        return self.show(self.attempt.row)


class TokenRotations(Endpoint):
    """A new secret for the token that asks."""

    access = actions.any_role
    whose = queries.TOKENS
    serializer_class = IssuedTokenSerializer
    unrepeatable = ("secret",)

    @serves(actions.ROTATE_TOKEN, responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        return _with_secret(*self.attempt.result)

"""The API knows its callers by token alone; a browser's session counts for nothing here."""

from typing import Any

from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from iso_core.accounts.actors import STRANGER, Actor
from iso_core.accounts.credentials import require_second_factor, use_token
from iso_core.accounts.queries import delegation_from
from iso_core.errors import Forbidden
from iso_core.intervals import local_date


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Actor] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if not scheme:
            return None
        actor = use_token(now=timezone.now(), secret=secret.strip()) if scheme.lower() == "bearer" else None
        if actor is None:
            raise AuthenticationFailed(
                "The token is unknown, expired or revoked. Send it as 'Authorization: Bearer TOKEN'."
            )
        if code := request.headers.get("Acting-For", "").strip().upper():
            delegation = delegation_from(code, actor.user, local_date(timezone.now()), through=actor.organisation)
            if delegation is None:
                raise Forbidden("You are not that participant's agent today.", code="not_an_agent", rule="201.2")
            actor = actor.acting_for(delegation)
            require_second_factor(actor)
        return actor.user, actor

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def actor_of(request: Request) -> Actor:
    return request.auth if isinstance(request.auth, Actor) else STRANGER


class DeclaredAccess(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        access = view.access
        if getattr(view, "action", None) == "create" and view.create_access:
            access = view.create_access
        self.message = access.explanation_for(actor_of(request))
        return bool(access.admits(actor_of(request)))

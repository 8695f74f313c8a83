"""Every page declares who may use it, and a page that does not is closed to all."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django_htmx.middleware import HtmxDetails

from iso_core.accounts.actors import STRANGER, Actor
from iso_core.accounts.models import User
from iso_core.accounts.queries import memberships_of, principals
from iso_core.accounts.roles import Role, role_names
from iso_core.errors import Forbidden
from iso_core.intervals import local_date

MEMBERSHIP = "membership"  # in the session: which of their organisations a person has switched to
PRINCIPAL = "principal"  # in the session: the organisation that an agent's user is acting for
View = TypeVar("View", bound=Callable[..., Any])


class Request(HttpRequest):
    """What a page's view is given: the actor and the time, ready to pass to operations and queries."""

    actor: Actor
    now: datetime
    htmx: HtmxDetails


@dataclass(frozen=True)
class Access:
    """Who may use a route: anyone, anyone signed in (no roles listed), or those with one of `roles`.

    With `scopes`, an agent is let in only if it may read what its principal keeps for one of those roles.
    """

    roles: tuple[Role, ...] = ()
    public: bool = False
    scopes: tuple[Role, ...] = ()

    def admits(self, actor: Actor) -> bool:
        return self.public or (self._has_role(actor) and (not self.scopes or actor.may_read(*self.scopes)))

    def within(self, *scopes: Role) -> "Access":
        """Return the same access, closed to an agent whose appointment has none of these roles."""
        return replace(self, scopes=scopes)

    def explanation_for(self, actor: Actor) -> str:
        """Return why an actor is turned away."""
        if self._has_role(actor):
            return f"An agent needs the {role_names(self.scopes, ' or ')} scope for this. Ask your principal."
        return self.explanation

    def _has_role(self, actor: Actor) -> bool:
        return actor.has(*self.roles) if self.roles else actor.user is not None

    @property
    def explanation(self) -> str:
        return f"This needs the {role_names(self.roles, ' or ')} role."

    def __call__(self, view: View) -> View:
        view.access = self  # type: ignore[attr-defined]
        return view


public = Access(public=True)
signed_in = Access()


def allow(role: Role, *roles: Role) -> Access:
    """Decorate a view with the roles that may open it. Its queries still decide which rows they see."""
    return Access((role, *roles))


def declared_access(view: Callable[..., Any]) -> Access | None:
    """What a page, or the class behind an API route, has declared."""
    of_action = getattr(view, "initkwargs", {}).get("access")
    return cast(Access | None, of_action or getattr(getattr(view, "cls", view), "access", None))


def act_as(request: Request, actor: Actor) -> None:
    """Make the session's later requests act in the actor's membership, and for its principal if it is an agent."""
    own, principal = actor.own_organisation, actor.organisation if actor.is_agent else None
    request.session.update({MEMBERSHIP: own and own.pk, PRINCIPAL: principal and principal.pk})


def _follow_session(request: Request, user: User) -> None:
    """Set the request's actor to the membership and the principal that the session has chosen, while those last."""
    if (chosen := request.session.get(MEMBERSHIP)) and chosen != user.organisation_id:
        if membership := memberships_of(user).filter(organisation=chosen).first():
            request.actor = Actor.of_member(user, membership.organisation)
        else:
            _forget(request, "You no longer belong to that organisation.", MEMBERSHIP, PRINCIPAL)
    if chosen := request.session.get(PRINCIPAL):
        appointments = principals(user, local_date(request.now), through=request.actor.organisation)
        if delegation := appointments.filter(principal=chosen).first():
            request.actor = request.actor.acting_for(delegation)
        else:
            _forget(request, "Your appointment as agent has ended.", PRINCIPAL)


def _forget(request: Request, because: str, *choices: str) -> None:
    for choice in choices:
        request.session.pop(choice, None)
    # What was meant for one organisation must not be done for another. Signing out is for none.
    if request.method == "POST" and not request.path.startswith("/accounts/"):
        raise PermissionDenied(because)


class AccessMiddleware:
    def __init__(self, get_response: Callable[[Request], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponseBase:
        request.now = timezone.now()
        request.actor = Actor.of(request.user) if request.user.is_authenticated else STRANGER
        if request.actor.user:
            _follow_session(request, request.actor.user)
        return self.get_response(request)

    def process_view(self, request: Request, view: Callable[..., Any], *_: object) -> HttpResponseBase | None:
        access = declared_access(view)
        if access is None:
            raise PermissionDenied("This page has not declared who may use it.")
        if hasattr(view, "cls") or access.admits(request.actor):  # the API checks its own, by token
            return None
        if request.actor.user is None:
            return redirect_to_login(request.get_full_path())
        raise PermissionDenied(access.explanation_for(request.actor))

    def process_exception(self, request: Request, error: Exception) -> None:
        if isinstance(error, Forbidden):
            raise PermissionDenied(error.message) from error

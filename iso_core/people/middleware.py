"""What every page asks of a signed-in person: their second factor, and a form meant for whom they are acting for."""

from collections.abc import Callable

from allauth.account.authentication import get_authentication_records
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html

from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import demand_for_second_factor, has_second_factor
from iso_core.accounts.models import User
from iso_core.web.access import Request

Handler = Callable[[Request], HttpResponseBase]

OPENED_FOR = "opened_for"  # the hidden field in which a form says for whom it was opened
# These concern the person, whomever they act for, and let them switch away from an organisation or leave it.
_PERSONAL = ("/accounts/", "/act-for/", "/organisations/", "/invitations/")
_SESSIONLESS = ("/public/", "/api/", "/healthz")
_SET_UP_HERE = "app_set_up_here"  # in the session: its user set up their authenticator app in it
_CSRF_FIELD = b'<input type="hidden" name="csrfmiddlewaretoken"'


def second_factor_required(get_response: Handler) -> Handler:
    """Send a person who must have an authenticator app to set one up, or to sign in again if they gave no code."""

    def middleware(request: Request) -> HttpResponseBase:
        if (user := request.actor.user) is None or request.path.startswith(_SESSIONLESS):
            return get_response(request)
        if request.path == reverse("mfa_activate_totp") and not has_second_factor(user):
            response = get_response(request)
            request.session[_SET_UP_HERE] = has_second_factor(user)
            return response
        demand = demand_for_second_factor(request.actor)
        return (demand and _turn_away(request, user, demand)) or get_response(request)

    return middleware


def _turn_away(request: Request, user: User, demand: str) -> HttpResponse | None:
    """Return where to send somebody of whom a second factor is demanded, or None if they can go on."""
    if not has_second_factor(user):
        if request.path.startswith(_PERSONAL):
            return None
        messages.warning(request, f"{demand} Set one up to go on.")
        return redirect("mfa_activate_totp")
    methods = {each["method"] for each in get_authentication_records(request, user)}
    if not methods or "mfa" in methods or request.session.get(_SET_UP_HERE):
        return None
    logout(request)  # the session was opened with a password alone, and the app was then set up somewhere else
    messages.warning(request, f"{demand} Sign in again, and give its code.")
    return redirect_to_login(request.get_full_path())


def forms_keep_their_organisation(get_response: Handler) -> Handler:
    """Mark each form with the organisation that it was opened for, and refuse it if that has since changed.

    The mark goes in beside the CSRF field, which every form that writes must have, so no template can leave it out.
    """

    def middleware(request: Request) -> HttpResponseBase:
        if request.actor.user is None or request.path.startswith("/api/"):
            return get_response(request)
        mark = _mark_of(request.actor)
        is_checked = request.method == "POST" and not request.path.startswith(_PERSONAL)
        if is_checked and request.POST.get(OPENED_FOR, mark) != mark:
            return render(request, "people/switched.html", status=409)
        response = get_response(request)
        if isinstance(response, HttpResponse) and response.get("Content-Type", "").startswith("text/html"):
            field = format_html('<input type="hidden" name="{}" value="{}">', OPENED_FOR, mark).encode()
            response.content = response.content.replace(_CSRF_FIELD, field + _CSRF_FIELD)
        return response

    return middleware


def _mark_of(actor: Actor) -> str:
    return "_".join(str(each.pk if each else 0) for each in (actor.own_organisation, actor.organisation))

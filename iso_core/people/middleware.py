"""What every page asks of a signed-in person: their second factor, and a form meant for whom they are acting for."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import format_html

from iso_core.accounts.actors import Actor
from iso_core.accounts.credentials import unmet_second_factor
from iso_core.web.access import Request

Handler = Callable[[Request], HttpResponseBase]

OPENED_FOR = "opened_for"  # the hidden field in which a form says for whom it was opened
# These concern the person, whomever they act for, and let them switch away from an organisation or leave it.
_PERSONAL = ("/accounts/", "/act-for/", "/organisations/", "/invitations/")
_SESSIONLESS = ("/public/", "/api/", "/healthz")
_CSRF_FIELD = b'<input type="hidden" name="csrfmiddlewaretoken"'


def second_factor_required(get_response: Handler) -> Handler:
    """Send a person who must have an authenticator app, and has none, to set one up."""

    def middleware(request: Request) -> HttpResponseBase:
        if not request.path.startswith(_PERSONAL + _SESSIONLESS) and (demand := unmet_second_factor(request.actor)):
            messages.warning(request, f"{demand} Set one up to go on.")
            return redirect("mfa_activate_totp")
        return get_response(request)

    return middleware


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

from collections.abc import Callable

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from iso_core.web.access import Request

Handler = Callable[[Request], HttpResponseBase]


def second_factor_required(get_response: Handler) -> Handler:
    """Staff who have no authenticator app can do nothing but set one up."""

    def middleware(request: Request) -> HttpResponseBase:
        is_open = request.path.startswith(("/accounts/", "/public/", "/api/", "/healthz"))
        is_checked = settings.STAFF_NEED_TOTP and request.actor.is_staff and not is_open
        if is_checked and not is_mfa_enabled(request.user, [Authenticator.Type.TOTP]):
            messages.warning(request, "ISO staff must use an authenticator app. Set one up to go on.")
            return redirect("mfa_activate_totp")
        return get_response(request)

    return middleware

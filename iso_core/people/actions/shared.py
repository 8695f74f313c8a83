"""Who may use the pages about people, and how a page goes on when it changes whom they act for."""

from django.http import HttpResponse
from django.utils.http import url_has_allowed_host_and_scheme

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.declaring import Attempt
from iso_core.people import (
    authority,
)
from iso_core.web.access import Request, act_as, allow
from iso_core.web.forms import done

any_role = allow(*MEMBERS, *STAFF)
administrators = allow(*authority.ADMINISTRATORS)
invitation_readers = allow(*authority.ADMINISTRATORS, Role.ISO_AUDITOR)


def go_on_as_result(request: Request, attempt: Attempt) -> HttpResponse:
    """Act as the result from now on, and go to the page that the form names as `next`, or else home."""
    act_as(request, attempt.result)
    wanted = request.POST.get("next", "")
    then = wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "home"
    return done(request, then, f"You are now acting for {attempt.result.organisation or 'the ISO'}")

"""What holds for every request: the content security policy, a body that is whole, and the shape of a failure."""

import json
from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.web.failures import error_body, failure_body, is_for_api

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class Answered(Exception):
    """Ends a view early with a response, as a table does when it is asked for as CSV."""

    def __init__(self, response: HttpResponse) -> None:
        self.response = response


class KeepMethodMiddleware:
    """Makes a 301 a 308 if a client would follow it by turning its POST into a GET.

    It goes before Django's middleware that redirects to HTTPS, and to an address with its final slash.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if response.status_code == 301 and request.method not in ("GET", "HEAD"):
            response.status_code = 308
            if is_for_api(request):
                message = f"Nothing was done. Send the same request to {response['Location']}"
                _reword(response, error_body("moved", message))
        return response


class PageMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        has_no_length = "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length")
        response = _length_required(request) if has_no_length else self.get_response(request)
        if is_for_api(request) and response.status_code >= 400 and "text/html" in response.get("Content-Type", ""):
            _reword(response, failure_body(response.status_code))
        if "HX-Request" in request.headers and response.get("Location", "").startswith(reverse("account_login")):
            # The session has ended. Left to follow the redirect, htmx would put the sign-in page inside this one.
            response = HttpResponseClientRefresh()
        response.headers.setdefault("Content-Security-Policy", POLICY)
        # Pages hold confidential figures (103.1), which must not outlast signing out in any cache.
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    def process_view(self, request: HttpRequest, *_: object) -> None:
        # PostgreSQL cannot look for text with a NUL in it. The API says the same in its own shape.
        if "\0" in request.path and not is_for_api(request):
            raise Http404

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Answered):
            return error.response
        if isinstance(error, Refusal) and not isinstance(error, Forbidden):
            return render(
                request, "refused.html", {"refused": error}, status=409 if isinstance(error, Conflict) else 400
            )
        return None


def _length_required(request: HttpRequest) -> HttpResponse:
    """Return the refusal of a chunked body that the server has not read whole, and that Django would take as empty."""
    if is_for_api(request):
        message = "The chunked body could not be read in full. Send it with a Content-Length. Nothing was done."
        return JsonResponse(error_body("length_required", message), status=411)
    return HttpResponse(render_to_string("400.html"), status=411)


def _reword(response: HttpResponseBase, body: dict[str, Any]) -> None:
    """Replace a response's page with JSON."""
    if isinstance(response, HttpResponse):
        response.content = json.dumps(body)
        response["Content-Type"], response["Content-Length"] = "application/json", len(response.content)

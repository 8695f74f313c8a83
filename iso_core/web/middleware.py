"""What holds for every page: the content security policy, and answers that a view gives by raising."""

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from iso_core.errors import Conflict, Forbidden, Refusal

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class Answered(Exception):
    """Ends a view early with a response, as a table does when it is asked for as CSV."""

    def __init__(self, response: HttpResponse) -> None:
        self.response = response


class PageMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if "HX-Request" in request.headers and response.get("Location", "").startswith(reverse("account_login")):
            # The session has ended. Left to follow the redirect, htmx would put the sign-in page inside this one.
            response = HttpResponseClientRefresh()
        response.headers.setdefault("Content-Security-Policy", POLICY)
        # Pages hold confidential figures (103.1), which must not outlast signing out in any cache.
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    def process_view(self, request: HttpRequest, *_: object) -> None:
        # PostgreSQL cannot look for text with a NUL in it. The API says the same in its own shape.
        if "\0" in request.path and not request.path.startswith("/api/"):
            raise Http404

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Answered):
            return error.response
        if isinstance(error, Refusal) and not isinstance(error, Forbidden):
            return render(
                request, "refused.html", {"refused": error}, status=409 if isinstance(error, Conflict) else 400
            )
        return None

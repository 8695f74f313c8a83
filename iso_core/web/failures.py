"""The API's one shape of error, for its own refusals and for requests that fail before or outside a route."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest

# By status: the code and message that take the place of an error page.
_FAILURES = {
    400: ("bad_request", "The request is malformed, or was sent to a host name that this portal does not answer to."),
    403: ("forbidden", "That is not allowed. Send a token, and no browser session."),
    404: ("not_found", "There is no such route; see /api/v1/schema/."),
    500: (
        "server_error",
        "The fault is ours, and it has been logged under this answer's X-Request-ID. "
        "Check whether a POST took effect before you repeat it, unless it had an Idempotency-Key.",
    ),
}


def is_for_api(request: HttpRequest) -> bool:
    """Return whether a request is addressed to the API, and so is answered in JSON."""
    return request.path_info.startswith("/api/")


def error_body(code: str, message: str, rule: str = "", details: Iterable[str] = ()) -> dict[str, Any]:
    """Return an error as the API gives it."""
    return {"error": {"code": code, "message": message, "rule": rule, "details": list(details)}}


def failure_body(status: int) -> dict[str, Any]:
    """Return the API's error in place of the error page that has this status."""
    code, message = _FAILURES.get(status, _FAILURES[500 if status >= 500 else 400])
    return error_body(code, message)

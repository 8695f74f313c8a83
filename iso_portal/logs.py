"""Logs as a JSON object to a line, each with the ID of the request or task that it belongs to."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest
from django.http.response import HttpResponseBase

current_id: ContextVar[str] = ContextVar("current_id", default="")
logger = logging.getLogger("iso_portal.requests")
# What comes before a secret, and the secret: tokens, passwords in addresses, and the keys in e-mailed links.
_SECRETS = re.compile(
    r"(Bearer\s+|password=|/reset/key/|/confirm-email/)[^\s'\"]+|(://[^\s:/@]*:)[^\s@]+(?=@)", re.IGNORECASE
)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        texts = {
            "message": record.getMessage(),
            "error": self.formatException(record.exc_info) if record.exc_info else "",
        }
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            # Django logs a refused request after the middleware has returned.
            "request_id": current_id.get() or getattr(getattr(record, "request", None), "id", ""),
            **{
                name: _SECRETS.sub(lambda found: f"{found[1] or found[2]}[hidden]", text)
                for name, text in texts.items()
            },
            **getattr(record, "fields", {}),
        }
        return json.dumps({name: value for name, value in entry.items() if value != ""})


def request_ids(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    """Keeps a proxy's `X-Request-ID`, or makes one. A request is logged by its route, which holds nobody's data."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        given, started = request.headers.get("X-Request-ID", ""), time.perf_counter()
        request_id = given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex
        request.id = request_id  # type: ignore[attr-defined]
        token = current_id.set(request_id)
        try:
            response = get_response(request)
            fields = {
                "method": request.method,
                "route": request.resolver_match.view_name if request.resolver_match else "",
                "status": response.status_code,
                "milliseconds": round((time.perf_counter() - started) * 1000),
            }
            logger.info("Request", extra={"fields": fields})
        finally:
            current_id.reset(token)
        response["X-Request-ID"] = request_id
        return response

    return middleware

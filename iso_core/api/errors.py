"""Every error leaves the API in one shape: {"error": {"code", "message", "rule", "details"}}."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.web.access import public
from iso_core.web.failures import error_body, failure_body

_NOT_FOUND = "There is no such thing, or it is not yours to see."


class FaultSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Stable, for programs to test.")
    message = serializers.CharField()
    rule = serializers.CharField(allow_blank=True, help_text="The section of the rules that was broken, if any.")
    details = serializers.ListField(child=serializers.CharField(), help_text="One sentence for each separate fault.")


class ErrorSerializer(serializers.Serializer):
    error = FaultSerializer()


def _faults(detail: Any, path: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _faults(inner, path if name == "non_field_errors" else f"{path}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, f"{path}.{index}".lstrip(".") if isinstance(inner, dict) else path)
    else:
        yield f"{path}: {detail}" if path else str(detail)


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    """Return the answer to an error that a route raised, or None if it is a fault of ours."""
    if isinstance(error, RequestDataTooBig):
        message = f"The body is over {settings.DATA_UPLOAD_MAX_MEMORY_SIZE:,} bytes, not counting any files."
        return Response(error_body("too_large", message), 413)
    if isinstance(error, TooManyFieldsSent | TooManyFilesSent):
        fields, files = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS, settings.DATA_UPLOAD_MAX_NUMBER_FILES
        message = f"A request has at most {fields:,} fields, {fields:,} parameters and {files:,} files."
        return Response(error_body("too_many_fields", message), 400)
    if isinstance(error, Refusal):
        status = 403 if isinstance(error, Forbidden) else 409 if isinstance(error, Conflict) else 400
        return Response(error_body(error.code, error.message, error.rule, error.details), status)
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        response.data = error_body("invalid", "The request is not valid.", details=list(_faults(error.detail)))
    elif isinstance(error, Http404):
        response.data = error_body("not_found", _NOT_FOUND)
    elif isinstance(error, PermissionDenied | exceptions.PermissionDenied):
        response.data = error_body("forbidden", str(error))
    elif isinstance(error, exceptions.APIException):
        response.data = error_body(error.default_code, str(error.detail))
    return response


@public
@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    """Answer an address under /api/v1/ that no route has."""
    return JsonResponse(failure_body(404), status=404)

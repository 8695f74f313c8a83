"""Comparing a request with what its route takes, which is what the OpenAPI schema says that it takes."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from django.http import QueryDict
from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request

from iso_core.api.forms import serializer_for
from iso_core.api.parsers import JsonObjectParser
from iso_core.api.schema import schema_of
from iso_core.api.unknown import UNREAD_BODY, Fields, Unknown, unknown_fields, unknown_parameters

_NOT_TEXT = re.compile("[\ufffd\ud800-\udfff]")  # Django puts U+FFFD in place of bytes that it cannot decode


@dataclass(frozen=True)
class Inputs:
    """The body's fields and the query parameters that one method of a route takes."""

    fields: Fields
    parameters: Mapping[str, bool]  # whether each can be given several times


_KNOWN: dict[tuple[type, str], Inputs] = {}


def inputs_of(endpoint: Any) -> Inputs:
    """Return what the route that an endpoint is serving takes."""
    key = (type(endpoint), endpoint.action)
    if key not in _KNOWN:
        schema = schema_of(endpoint)
        action = getattr(getattr(endpoint, endpoint.action), "action", None)
        body = serializer_for(action.form)() if action else schema.body_serializer()
        _KNOWN[key] = Inputs(dict(body.fields) if body else {}, schema.query_parameters())
    return _KNOWN[key]


def unknown_inputs(request: Request, inputs: Inputs) -> list[Unknown]:
    """Return all that a request has and its route does not take. Raise an error if the body cannot be read."""
    body: Any = request.data if inputs.fields else _needless_body(request)
    query = request.query_params.copy()
    if query.get("format") == "json":  # the framework takes this on every route
        del query["format"]
    left_out = {name: field for name, field in inputs.fields.items() if name not in (body or ())}
    in_body = [UNREAD_BODY] if body is None else unknown_fields(body, inputs.fields)
    return [*in_body, *unknown_parameters(query, inputs.parameters, left_out)]


def check_values(request: Request, inputs: Inputs) -> None:
    """Refuse a parameter or multipart field that is not UTF-8, or has two values where only one would be read."""
    repeatable = [name for name, is_list in inputs.parameters.items() if is_list]
    faults = _value_faults(request.query_params, inputs.parameters, repeatable)
    if inputs.fields and isinstance(request.data, QueryDict):
        lists = [name for name, field in inputs.fields.items() if isinstance(field, serializers.ListField)]
        faults |= _value_faults(request.data, inputs.fields, lists)
    if faults:
        raise serializers.ValidationError(faults)


def _value_faults(sent: QueryDict, names: Collection[str], repeatable: Collection[str]) -> dict[str, str]:
    faults = {}
    for name in names:
        values = sent.getlist(name)
        if name not in repeatable and len(set(values)) > 1:
            faults[name] = "This is given more than once, and takes one value."
        elif any(isinstance(value, str) and _NOT_TEXT.search(value) for value in values):
            faults[name] = "This is not UTF-8 text."
    return faults


def _needless_body(request: Request) -> Mapping[str, Any] | None:
    """Return the body sent to a route that takes none, only so as to name its fields. None if it cannot be read."""
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        return None
    request.parsers = [JsonObjectParser(), MultiPartParser(), FormParser()]
    try:
        return cast(Mapping[str, Any], request.data)
    except (APIException, SuspiciousOperation):
        return None

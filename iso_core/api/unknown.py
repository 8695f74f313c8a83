"""Fields and parameters that a route does not have: finding them, naming them in a header, and refusing them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote
from urllib.request import parse_http_list

from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.utils.cache import patch_vary_headers
from rest_framework import serializers

from iso_core.api.names import closest, is_near_miss, shortened
from iso_core.errors import Refusal

HEADER = "Unknown-Fields"
STRICT = "handling=strict"
LONGEST_HEADER = 1000
MOST_DETAILS = 50
_REMARKS = ("note", "reason")  # as free text, these only say why something is done

Fields = Mapping[str, serializers.Field]


@dataclass(frozen=True)
class Unknown:
    """Something that was sent and is not read. A `mistake` is refused even if the caller has not asked for that."""

    label: str  # as the header has it
    detail: str  # as an error has it
    is_mistake: bool = False


UNREAD_BODY = Unknown("*", "This route takes no body, and one was sent.")


def is_strict(request: HttpRequest) -> bool:
    """Return whether a request has `Prefer: handling=strict`. Of two `handling`s the first counts (RFC 7240)."""
    for preference in parse_http_list(request.headers.get("Prefer", "")):
        name, _, value = preference.partition(";")[0].lower().partition("=")
        if name.strip() == "handling":
            return value.strip().strip('"') == "strict"
    return False


def unknown_parameters(query: QueryDict, names: Collection[str], left_out: Fields | None = None) -> Iterator[Unknown]:
    """Yield each query parameter that is not among `names`. `left_out` are the fields that the body could have had."""
    for sent, value in query.items():
        if sent in names:
            continue
        label, shown = f"?{_encoded(sent)}", f"?{shortened(sent)}"
        if left_out and sent in left_out:
            detail = f"{shown}: This is a field of the body, and is not read from the address."
            yield Unknown(label, detail, _would_matter(sent, left_out[sent], value))
        else:
            yield Unknown(label, f"{shown}: There is no such parameter.{_suggestion(closest(sent, names))}")


def unknown_fields(body: Mapping[str, Any], fields: Fields, path: str = "") -> Iterator[Unknown]:
    """Yield each of a body's fields, at any level, that is not among `fields`."""
    for sent, value in body.items():
        if sent in fields:
            yield from _unknown_within(value, fields[sent], f"{path}{sent}.")
        elif not (isinstance(body, QueryDict) and _is_list_item(sent, body, fields)):
            left_out = [name for name in fields if name not in body]
            missed = [name for name in left_out if is_near_miss(sent, name)]
            meant = closest(sent, missed or left_out) or closest(sent, fields)
            detail = f"{path}{shortened(sent)}: There is no such field.{_suggestion(meant)}"
            is_mistake = any(_would_matter(name, fields[name], value) for name in missed)
            yield Unknown(path + _encoded(sent), detail, is_mistake)


def refuse_unknown(request: HttpRequest, found: Sequence[Unknown]) -> None:
    """Refuse a strict request that has anything unknown, and any request that has a plain mistake."""
    refused = [each.detail for each in found if each.is_mistake or is_strict(request)]
    if refused:
        more = [f"There are {len(refused) - MOST_DETAILS:,} more."] if len(refused) > MOST_DETAILS else []
        message = "The request has something that this route does not take. Nothing was done."
        raise Refusal(message, code="unknown_field", details=[*refused[:MOST_DETAILS], *more])


def report_unknown(request: HttpRequest, response: HttpResponseBase, found: Sequence[Unknown]) -> None:
    """Add the headers that name what was unknown, and say that strict handling was applied."""
    patch_vary_headers(response, ["Prefer"])
    if is_strict(request):
        response["Preference-Applied"] = STRICT
    if found:
        response[HEADER] = _listed([each.label for each in found])


def _unknown_within(value: Any, field: serializers.Field, path: str) -> Iterator[Unknown]:
    if isinstance(field, serializers.Serializer) and isinstance(value, dict):
        yield from unknown_fields(value, field.fields, path)
    elif isinstance(child := getattr(field, "child", None), serializers.Serializer) and isinstance(value, list):
        for index, item in enumerate(value):
            yield from _unknown_within(item, child, f"{path}{index}.")


def _is_list_item(sent: str, body: QueryDict, fields: Fields) -> bool:
    """Return whether a multipart name such as `roles[0]` is read as part of a list. A file so named is not."""
    found = re.fullmatch(r"(\w+)\[[0-9]{1,9}\]", sent)
    field = fields.get(found[1]) if found and found[1] not in body else None
    return isinstance(field, serializers.ListField) and not isinstance(field.child, serializers.FileField)


def _would_matter(name: str, field: serializers.Field, value: Any) -> bool:
    """Return whether giving an optional field this value would do anything but what leaving it out does."""
    if field.required or value in (None, ""):  # a required field that is missing has an error of its own
        return False
    if name in _REMARKS and isinstance(field, serializers.CharField):
        return False
    return field.default is serializers.empty or bool(value != field.default)


def _suggestion(name: str) -> str:
    return f" Did you mean “{name}”?" if name else ""


def _encoded(name: str) -> str:
    return quote(shortened(name), safe="[]", errors="replace") or '""'


def _listed(labels: Sequence[str]) -> str:
    """Return as many labels as fit a header, and then "+N" for the number of the rest."""
    room = LONGEST_HEADER - len(f"+{len(labels)}")
    for count, label in enumerate(labels):
        if (room := room - len(label) - len(", ")) < 0:
            return ", ".join([*labels[:count], f"+{len(labels) - count}"])
    return ", ".join(labels)

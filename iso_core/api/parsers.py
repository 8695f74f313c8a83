"""Reading a JSON body, which has to be one object that can mean only one thing."""

import json
import math
import re
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import TooManyFieldsSent
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.parsers import JSONParser, get_encoding

from iso_core.api.names import shortened

MOST_LEVELS = 20
_TOO_DEEP = f"The JSON is nested more than {MOST_LEVELS} levels deep."
_SURROGATE = re.compile("[\ud800-\udfff]")


class JsonObjectParser(JSONParser):
    """Refuses what Python's reader lets through: a repeated key, NaN, half a character, and any size or depth."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """Return the body's object, or raise an error that names what is wrong with it."""
        encoding = get_encoding(parser_context or {})
        try:
            text = stream.read().decode(encoding)
            body = json.loads(text, object_pairs_hook=_object, parse_constant=_finite, parse_float=_finite)
        except UnicodeDecodeError as error:
            raise ParseError(f"The body is not {encoding.upper()} text, at byte {error.start + 1}.") from error
        except RecursionError as error:
            raise ParseError(_TOO_DEEP) from error
        except ValueError as error:
            raise ParseError(f"JSON parse error - {error}") from error
        if not isinstance(body, dict):
            raise ValidationError(['The body must be a JSON object, such as {"name": "value"}.'])
        if _count_fields(body, level=1) > settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:
            raise TooManyFieldsSent
        return body


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        _check_text(key)
        if key in found:
            raise ParseError(f"The key “{shortened(key)}” is given more than once in one object.")
        found[key] = value
    return found


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ParseError(f"{shortened(text)} is not a number that JSON can carry.")
    return number


def _check_text(text: str) -> None:
    if found := _SURROGATE.search(text):
        raise ParseError(f"The JSON has a lone surrogate, \\u{ord(found[0]):04x}, which is half of a character.")


def _count_fields(value: Any, level: int) -> int:
    """Return how many keys a value has at all levels, checking its depth and its text on the way."""
    if isinstance(value, str):
        _check_text(value)
    if not isinstance(value, dict | list):
        return 0
    if level > MOST_LEVELS:
        raise ParseError(_TOO_DEEP)
    if isinstance(value, list):
        return sum(_count_fields(each, level + 1) for each in value)
    return len(value) + sum(_count_fields(each, level + 1) for each in value.values())

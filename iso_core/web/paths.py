"""Following a path such as "holding__asset__code" through types, to learn before any row exists whether it resolves."""

import sys
from collections.abc import Collection
from functools import cached_property
from inspect import get_annotations, isfunction
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model
from django.utils.functional import cached_property as django_cached_property

_MISSING = object()


def resolves(row_type: type, path: str, annotated: Collection[str] = ()) -> bool:
    """Return whether rows of a type have the path. Past a step whose type is not stated, it is taken on trust."""
    first, *rest = path.replace(".", "__").split("__")
    if first in annotated:
        return True
    found: Any = row_type
    for name in (first, *rest):
        found = _step(found, name)
        if not isinstance(found, type):
            break
    return found is not _MISSING


def _step(owner: type, name: str) -> Any:
    """Return the type of an attribute, None if that is unknown, or `_MISSING` if there is no such attribute."""
    if issubclass(owner, Model):
        try:
            return owner._meta.get_field(name).related_model or object
        except FieldDoesNotExist:
            pass
    for base in owner.__mro__:
        if name in get_annotations(base):
            return _stated(get_annotations(base)[name], base.__module__)
    member = getattr(owner, name, _MISSING)
    if isinstance(member, property):
        member = member.fget
    elif isinstance(member, cached_property | django_cached_property):
        member = member.func
    if isfunction(member):
        return _stated(get_annotations(member).get("return"), member.__module__)
    return member if member is _MISSING else None


def _stated(annotation: Any, module: str) -> type | None:
    if isinstance(annotation, str):
        annotation = getattr(sys.modules[module], annotation, None)
    if get_origin(annotation) in (Union, UnionType):
        kinds = [each for each in get_args(annotation) if each is not NoneType]
        annotation = kinds[0] if len(kinds) == 1 else None
    return annotation if isinstance(annotation, type) and annotation is not Any else None

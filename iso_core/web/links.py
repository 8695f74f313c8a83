"""Addresses of pages, and whether an actor may open them."""

from functools import lru_cache
from typing import Any, cast
from urllib.parse import urlsplit

from django.db.models import Model
from django.shortcuts import resolve_url
from django.urls import NoReverseMatch, Resolver404, resolve, reverse

from iso_core.accounts.actors import Actor
from iso_core.web.access import declared_access


def address(to: str | Model, *arguments: object) -> str:
    """The address of a URL name with its arguments, of a row with `get_absolute_url`, or of an address."""
    if isinstance(to, str) and to.startswith(("/", "?", "#")):
        return to
    return resolve_url(cast(Any, to), *arguments)


def may_open(actor: Actor, url: str) -> bool:
    """Return whether the view at `url` admits the actor now. An address with no view, such as "?page=2", does."""
    view = _view_at(urlsplit(url).path)
    if is_offered := getattr(view, "is_offered", None):
        return bool(is_offered(actor))
    return view is None or ((access := declared_access(view)) is not None and access.admits(actor))


@lru_cache(maxsize=1024)
def _view_at(path: str) -> Any:
    try:
        return resolve(path).func
    except Resolver404:
        return None


def open_address(actor: Actor, url_name: str) -> str | None:
    """The address of a page, if there is such a page and it admits the actor."""
    try:
        url = reverse(url_name)
    except NoReverseMatch:
        return None
    return url if may_open(actor, url) else None

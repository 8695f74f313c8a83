"""Every address that the site answers, with what it declares: who may use it, whose rows it holds, and its action."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.urls import URLPattern, URLResolver, get_resolver

from iso_core.accounts.whose import Whose
from iso_core.actions.declaring import Action
from iso_core.web.access import Access, declared_access


@dataclass(frozen=True)
class Route:
    """A page, which has no `method`, or one method of an API route."""

    path: str
    name: str
    view: Any
    method: str
    access: Access | None
    action: Action | None
    whose: Whose | None = None

    @property
    def endpoint(self) -> Any:
        """The class behind an API route, or None for a page."""
        return getattr(self.view, "cls", None)

    @property
    def parameters(self) -> list[str]:
        return re.findall(r"\{(\w+)\}", self.path)


def all_routes() -> list[Route]:
    """Return the site's routes, in the order of their addresses."""
    return sorted(_routes(get_resolver().url_patterns, "/", ""), key=lambda route: (route.path, route.method))


def _routes(patterns: Sequence[URLPattern | URLResolver], path: str, namespace: str) -> Iterator[Route]:
    for each in patterns:
        whole = path + _readable(str(each.pattern))
        if isinstance(each, URLResolver):
            yield from _routes(each.url_patterns, whole, namespace + (f"{each.namespace}:" if each.namespace else ""))
            continue
        view, name = each.callback, f"{namespace}{each.name}" if each.name else ""
        if not hasattr(view, "actions"):
            yield Route(whole, name, view, "", declared_access(view), getattr(view, "action", None))
        for method, handler_name in getattr(view, "actions", {}).items():
            if method != "head":  # the framework adds this beside GET, on first use
                yield _api_route(whole, name, view, method.upper(), handler_name)


def _api_route(path: str, name: str, view: Any, method: str, handler_name: str) -> Route:
    access = (handler_name == "create" and view.cls.create_access) or declared_access(view)
    action = getattr(getattr(view.cls, handler_name), "action", None)
    return Route(path, name, view, method, access, action, view.cls.whose)


def _readable(pattern: str) -> str:
    """Return a URL pattern with each parameter as {name}, after any prefix that a number must have."""
    parameter = r"\(\?P<(\w+)>([A-Z]+-)?[^)]*\)|<(?:\w+:)?(\w+)>"
    return re.sub(parameter, r"\2{\1\3}", pattern).removeprefix("^").removesuffix("$")

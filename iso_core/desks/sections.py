"""A desk is a list and the forms that change it. An app's `desks` module declares them; pages and API routes follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils.module_loading import autodiscover_modules
from django_filters import FilterSet
from rest_framework.serializers import Field

from iso_core.accounts.actors import Actor
from iso_core.cases.forms import CaseForm
from iso_core.web.access import Access
from iso_core.web.charts import Chart
from iso_core.web.tables import Table


@dataclass(frozen=True)
class Act:
    """A form, and the operation that takes `actor`, `now` and its fields; with `on`, also the `row` that it is for.

    `on` says which rows it is offered for. The operation returns the row that it made, or with `many` a list of them;
    `returns` is their table, if that is not the desk's. An act named "new" is the API's POST to the list itself.
    """

    name: str
    title: str
    access: Access
    operation: Callable[..., Any]
    form: type[CaseForm] = CaseForm
    intro: str = ""
    on: Callable[[Any], bool] | None = None
    many: bool = False
    returns: type[Table] | None = None
    done: Callable[[Any], str] = lambda result: "Saved."

    def take(self, actor: Actor, now: datetime, row: Any, given: dict[str, Any]) -> Any:
        return self.operation(actor=actor, now=now, **given, **({"row": row} if row else {}))


@dataclass(frozen=True)
class Desk:
    """`route` is its name in the API. The table's columns are the API's fields, with any of `api_fields`."""

    route: str
    title: str
    intro: str
    access: Access
    rows: Callable[[Actor], QuerySet[Any]]
    table: type[Table]
    acts: Sequence[Act] = ()
    filters: type[FilterSet] | None = None
    search: Sequence[str] = ()
    links: Sequence[tuple[str, str]] = ()
    api_fields: Mapping[str, Field] = field(default_factory=dict)

    @property
    def slug(self) -> str:
        return self.route.replace("/", "-")

    @property
    def acts_route(self) -> str:
        """Everything under public/ is open to all, so a public desk's acts are outside it."""
        return self.route.removeprefix("public/")


@dataclass(frozen=True)
class Report:
    """A public table that is worked out when it is asked for, with a chart above it."""

    route: str
    title: str
    intro: str
    rows: Callable[[datetime], Sequence[Any]]
    table: type[Table]
    chart: Callable[[Any], Chart]

    @property
    def slug(self) -> str:
        return self.route.replace("/", "-")


class Section:
    """Desks and pages that share a row of tabs, a URL namespace and one entry in the sidebar."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.tabs: list[tuple[str, str]] = []
        self.desks: list[Desk] = []
        self.reports: list[Report] = []
        self.pages: list[tuple[str, str, Callable[..., Any]]] = []
        SECTIONS[name] = self

    def add(self, tab: str, desk: Desk) -> None:
        self.desks.append(desk)
        self.tabs.append((tab, f"{self.name}:{desk.slug}"))

    def report(self, tab: str, report: Report) -> None:
        self.reports.append(report)
        self.tabs.append((tab, f"{self.name}:{report.slug}"))

    def page(self, tab: str, name: str, route: str, view: Callable[..., Any]) -> None:
        """A page with a view of its own, at the whole address `route`. With no `tab`, only links lead to it."""
        self.pages.append((route, name, view))
        if tab:
            self.tabs.append((tab, f"{self.name}:{name}"))


SECTIONS: dict[str, Section] = {}


def all_sections() -> list[Section]:
    autodiscover_modules("desks")
    return list(SECTIONS.values())

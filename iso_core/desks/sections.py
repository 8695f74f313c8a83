"""A desk is a list and the forms that change it. An app's `desks` module declares them; pages and API routes follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils.module_loading import autodiscover_modules
from django_filters import FilterSet
from rest_framework.serializers import Field

from iso_core.accounts.actors import Actor
from iso_core.accounts.whose import Whose
from iso_core.actions.declaring import Action, declare
from iso_core.actions.subjects import EACH_ROW, Row
from iso_core.desks.released import as_action
from iso_core.registry import Registry
from iso_core.web.access import Access
from iso_core.web.charts import Chart
from iso_core.web.tables import Table


@dataclass(frozen=True)
class Desk:
    """A list and its actions. The table says whose rows they are, and its columns are the API's fields.

    `route` is its name in the API, where the action named "new" is the POST to the list itself. An action's operation
    returns the row that it made or changed. `file_kind` names the kind of file that fills it, if one does.
    With `starts_now`, the page lists rows from the running `hour` on, until a `DayFilter` is given a day.
    """

    route: str
    title: str
    intro: str
    access: Access
    rows: Callable[[Actor], QuerySet[Any]]
    table: type[Table]
    acts: Sequence[Action] = ()
    filters: type[FilterSet] | None = None
    search: Sequence[str] = ()
    links: Sequence[tuple[str, str]] = ()
    api_fields: Mapping[str, Field] = field(default_factory=dict)
    file_kind: str = ""
    starts_now: bool = False

    @property
    def slug(self) -> str:
        return self.route.replace("/", "-")

    @property
    def acts_route(self) -> str:
        """The route of its actions. Everything under public/ is open to all, so a public desk's are outside it."""
        return self.route.removeprefix("public/")

    @property
    def whose(self) -> Whose | None:
        return getattr(self.table, "whose", None)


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


def _placed(action: Action, desk: Desk, url_name: str) -> Action:
    """Return an action as it is on a desk: done to that desk's rows, and leading back to it."""
    action = as_action(action)
    if action.on is not EACH_ROW:
        return replace(action, page=replace(action.page, back=url_name))
    heading = action.page.heading or f"{action.title}: {{row}}"
    look = replace(action.page, heading=heading, back=url_name, is_button=not action.form.base_fields)
    return replace(action, on=Row(desk.rows, desk.whose), page=look)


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
        """Add a desk as a tab, and declare its actions."""
        url_name = f"{self.name}:{desk.slug}"
        actions = [declare(desk.slug, _placed(action, desk, url_name)) for action in desk.acts]
        self.desks.append(replace(desk, acts=actions))
        self.tabs.append((tab, url_name))

    def report(self, tab: str, report: Report) -> None:
        self.reports.append(report)
        self.tabs.append((tab, f"{self.name}:{report.slug}"))

    def page(self, tab: str, name: str, route: str, view: Callable[..., Any]) -> None:
        """A page with a view of its own, at the whole address `route`. With no `tab`, only links lead to it."""
        self.pages.append((route, name, view))
        if tab:
            self.tabs.append((tab, f"{self.name}:{name}"))


SECTIONS: Registry[Section] = Registry("section")


def all_sections() -> list[Section]:
    """Return every section that the installed apps declare."""
    autodiscover_modules("desks")
    return list(SECTIONS.values())


# Released names
from iso_core.desks.released import Act as Act

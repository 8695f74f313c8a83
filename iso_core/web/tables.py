"""Lists that search, filter, sort, page and export, whether their rows are a queryset or plain objects."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import unescape
from typing import Any, ClassVar

import django_tables2 as tables
from django import forms
from django.db.models import Model, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import slugify
from django_filters import FilterSet
from django_tables2.columns import BoundColumn

from iso_core.accounts.whose import Whose
from iso_core.web.access import Request
from iso_core.web.columns import NumberColumn
from iso_core.web.downloads import csv_response
from iso_core.web.middleware import Answered
from iso_core.web.paging import CappedPaginator


class Table(tables.Table):
    """A list's columns, what its rows are, and whose. `listing` shows only the rows that `whose` lets the actor read.

    The system check follows every column from `row_type`. `annotated` names what a query adds to each row.
    """

    row_type: ClassVar[type | None] = None
    annotated: ClassVar[tuple[str, ...]] = ()
    whose: ClassVar[Whose | None] = None
    selection: Any = None  # on a list whose rows can be acted on in bulk, its tick boxes and bar


class SearchForm(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)


@dataclass(frozen=True)
class Listing:
    """One page of a table and its controls, for the `table` tag."""

    request: Request
    table: Table
    name: str
    controls: Sequence[forms.BaseForm]
    empty: str
    hint: str
    export: bool

    def _url(self, without: Iterable[str] = (), **changes: object) -> str:
        query = self.request.GET.copy()
        for key in (*without, self.table.prefixed_page_field):
            query.pop(key, None)
        for key, value in changes.items():
            query[self.table.prefix + key] = str(value)
        return f"?{query.urlencode()}"

    @property
    def fields(self) -> list[forms.BoundField]:
        return [field for form in self.controls for field in form.visible_fields()]

    def _is_control(self, key: str) -> bool:
        # A widget in several parts, such as a range, adds a suffix to its field's name.
        return any(key == field.html_name or key.startswith(f"{field.html_name}_") for field in self.fields)

    @property
    def is_filtered(self) -> bool:
        return any(value and self._is_control(key) for key, value in self.request.GET.items())

    @property
    def kept(self) -> list[tuple[str, str]]:
        """The parameters that filtering must carry along: the sorting, and those of the rest of the page."""
        others = (key for key in self.request.GET if not self._is_control(key))
        page = self.table.prefixed_page_field
        return [(key, value) for key in others if key != page for value in self.request.GET.getlist(key)]

    @property
    def clear_url(self) -> str:
        return self._url(without=filter(self._is_control, self.request.GET))

    @property
    def export_url(self) -> str:
        return self._url(export="csv")

    @property
    def headings(self) -> Iterator[tuple[BoundColumn, str, str]]:
        """Each column, the address that sorts by it, and the way that it is sorted now."""
        for column in self.table.columns:
            direction = "descending" if column.order_by_alias.is_descending else "ascending"
            url = self._url(sort=column.order_by_alias.next) if column.orderable else ""
            yield column, url, direction if column.is_ordered else ""

    @property
    def body(self) -> SafeString:
        """Return the page's rows as HTML, as the `table` tag shows them."""
        return render_to_string("ui/table_rows.html", {"table": self.table})

    @property
    def pages(self) -> list[tuple[int | str, str]]:
        """Page numbers with their addresses; an ellipsis has none."""
        numbers = self.table.paginator.get_elided_page_range(self.table.page.number, on_each_side=1, on_ends=1)
        return [(number, self._url(page=number) if isinstance(number, int) else "") for number in numbers]


def listing(
    request: Request,
    table_class: type[Table],
    rows: Iterable[Any],
    *,
    name: str,
    search: Sequence[str] = (),
    filters: type[FilterSet] | None = None,
    form: forms.BaseForm | None = None,
    empty: str = "Nothing here yet",
    hint: str = "",
    prefix: str = "",
    per_page: int = 50,
    exclude: Sequence[str] = (),
    export: bool = True,
    owner: Model | None = None,
) -> Listing:
    """Search, filter, sort and page `rows` as the request asks. A request for CSV is answered from here.

    `name` labels the table and its file. `search` lists the fields that the search box looks in. `filters` needs a
    queryset; for other rows, filter them yourself and pass the bound `form` to have it shown. `empty` and `hint` say
    that there is nothing, and what to do about it. Each of several tables on a page needs its own `prefix`.
    `owner` is the organisation that all of the rows belong to, for a table that is `of_one_owner`.
    """
    if whose := getattr(table_class, "whose", None):
        rows = whose.visible(request.actor, rows, owner)
    controls: list[forms.BaseForm] = []
    if search:
        box = SearchForm(request.GET, prefix=prefix or None)
        controls.append(box)
        rows = _searched(rows, search, box.cleaned_data["q"].split() if box.is_valid() else [])
    if filters:
        chosen = filters(request.GET, queryset=rows, request=request, prefix=prefix or None)
        controls.append(chosen.form)
        rows = chosen.qs
    if form:
        controls.append(form)
    is_sound = not any(control.errors for control in controls)
    if not is_sound:
        rows = []  # rows that ignore a mistyped filter would pass for an answer

    data = rows if isinstance(rows, QuerySet) else list(rows)
    table = table_class(data, prefix=f"{prefix}-" if prefix else "", exclude=exclude)
    table.request = request
    _sort(table, request.GET.get(table.prefixed_order_by_field, ""))
    if export and is_sound and request.GET.get(f"{table.prefix}export") == "csv":
        raise Answered(_as_csv(table, name))
    number = request.GET.get(table.prefixed_page_field, "")
    table.paginator = CappedPaginator(table.rows, per_page, table.data.data, number)
    table.page = table.paginator.get_page(number)
    return Listing(request, table, name, controls, empty, hint, export)


def list_page(
    request: Request,
    table_class: type[Table],
    rows: Iterable[Any],
    *,
    title: str,
    intro: str = "",
    actions: Sequence[tuple[str, str]] = (),
    crumbs: Sequence[tuple[object, str | Model]] = (),
    template: str = "ui/list_page.html",
    context: Mapping[str, object] | None = None,
    selection: Callable[[Listing], object] | None = None,
    **options: Any,
) -> HttpResponse:
    """Return a page of one table. `actions` are (label, URL name), the main one last; `options` go to `listing`.

    `selection`, from `iso_core.actions.bulk.views.selecting`, lets its rows be acted on in bulk.
    """
    shown = listing(request, table_class, rows, **{"name": title, **options})
    if selection:
        shown.table.selection = selection(shown)
    page = {"title": title, "intro": intro, "actions": actions, "crumbs": crumbs, "listing": shown}
    return render(request, template, {**page, **(context or {})})


def _searched(rows: Iterable[Any], fields: Sequence[str], words: Sequence[str]) -> Iterable[Any]:
    """The rows in which every word is found, each in any of the fields."""
    if isinstance(rows, QuerySet):
        return rows.filter(
            *(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR) for word in words)
        )

    def matches(row: object) -> bool:
        text = " ".join(str(tables.A(field).resolve(row, quiet=True) or "") for field in fields).casefold()
        return all(word.casefold() in text for word in words)

    return [row for row in rows if matches(row)] if words else rows


def _sort(table: Table, asked: str) -> None:
    column = asked.removeprefix("-")
    if column in table.columns.names() and table.columns[column].orderable:
        table.order_by = [asked]
    rows = table.data.data
    # PostgreSQL may return ties in a different order for each page, and so repeat some rows and skip others.
    if isinstance(rows, QuerySet) and rows.query.order_by and not (rows.query.values_select or rows.query.combinator):
        table.data.data = rows if rows.query.is_sliced else rows.order_by(*rows.query.order_by, "pk")


def _as_csv(table: Table, name: str) -> HttpResponse:
    for column in table.columns.iterall():
        # A figure stays a plain decimal even where the table has its own way of showing it.
        if isinstance(column.column, NumberColumn) and not hasattr(table, f"value_{column.name}"):
            column.value = column.column.value
    header, *rows = (
        [unescape(strip_tags(cell)).strip() if isinstance(cell, SafeString) else cell for cell in row]
        for row in table.as_values()
    )
    return csv_response(f"{slugify(name)}.csv", header, rows)

"""Columns that show a value as the rest of the portal does, and export it plain.

Every column takes django-tables2's options, so any of them links with `linkify=`.
"""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet, Sum
from django_tables2.columns import BoundColumn

from iso_core.accounts.models import Organisation
from iso_core.intervals import describe_hour, local_date
from iso_core.money import ENERGY_PLACES, MONEY_PLACES
from iso_core.web import formats
from iso_core.web.components import badge


class Column(tables.Column):
    """Text. `css` is a class for its heading and cells, such as "nowrap", "mono" or "wide-only"."""

    css = ""

    def __init__(self, verbose_name: str | None = None, *, css: str = "", **options: Any) -> None:
        classes = {"class": f"{self.css} {css}".strip()}
        options.setdefault("attrs", {"th": classes, "td": classes, "tf": classes})
        super().__init__(verbose_name=verbose_name, **options)

    def value(self, value: object) -> object:
        return value


class LinkColumn(Column):
    """Text that links to its row's `get_absolute_url`, or to wherever `linkify` says."""

    css = "key"

    def __init__(self, verbose_name: str | None = None, **options: Any) -> None:
        super().__init__(verbose_name, **{"linkify": lambda record: record.get_absolute_url(), **options})


class OrganisationColumn(Column):
    """An organisation as "Name (ID)", with one query for the whole table. It sorts by, and exports, the name alone."""

    def __init__(self, verbose_name: str | None = "Organisation", **options: Any) -> None:
        options.setdefault("order_by", f"{options.get('accessor', 'organisation')}__name")
        super().__init__(verbose_name, **options)

    def render(self, value: Organisation, table: Any) -> str:
        if not hasattr(table, "participant_ids"):
            table.participant_ids = dict(Organisation.objects.values_list("pk", "participant__code"))
        return f"{value.name} ({table.participant_ids.get(value.pk) or value.reference})"

    def value(self, value: Any) -> str:
        return str(value)


class NumberColumn(Column):
    """A right-aligned figure. `total` sums all of the filtered rows, not only those on the page."""

    css = "num"
    places = 0

    def __init__(
        self, verbose_name: str | None = None, *, places: int | None = None, total: bool = False, **options: Any
    ) -> None:
        if total:
            options["footer"] = _total
        super().__init__(verbose_name, **{"initial_sort_descending": True, **options})
        self.places = self.places if places is None else places

    def render(self, value: Decimal) -> str:
        return formats.number(value, self.places)


def _total(table: tables.Table, bound_column: BoundColumn) -> str:
    """Return a column's sum over every page. PostgreSQL adds up a field or an annotation, so no row is fetched."""
    rows, accessor = table.data.data, tables.A(bound_column.accessor)
    if isinstance(rows, QuerySet):
        stored = {field.name for field in rows.model._meta.concrete_fields}
        if accessor in stored or accessor in rows.query.annotations:
            return bound_column.column.render(rows.aggregate(all_pages=Sum(accessor))["all_pages"] or 0)
    values = (accessor.resolve(row, quiet=True) for row in rows)
    return bound_column.column.render(sum(value for value in values if value is not None))


class MoneyColumn(NumberColumn):
    places = MONEY_PLACES

    def render(self, value: Decimal) -> str:
        return formats.money(value)


class EnergyColumn(NumberColumn):
    places = ENERGY_PLACES


class CountColumn(NumberColumn):
    """A whole number."""


class PowerColumn(EnergyColumn):
    def render(self, value: Decimal) -> str:
        return formats.power(value)


class FlagColumn(Column):
    def render(self, value: bool) -> str:
        return "Yes" if value else "No"


class RateColumn(NumberColumn):
    def render(self, value: Decimal) -> str:
        return formats.rate(value)


class DateColumn(Column):
    css = "nowrap"

    def render(self, value: date) -> str:
        return formats.day(value)

    def value(self, value: object) -> object:
        return local_date(value) if isinstance(value, datetime) else value


class MomentColumn(Column):
    css = "nowrap"

    def render(self, value: datetime) -> str:
        return formats.moment(value)


class IntervalColumn(Column):
    """An interval's number, as its date and HE."""

    css = "nowrap"

    def render(self, value: int) -> str:
        return formats.interval(value)

    def value(self, value: Any) -> str:
        return describe_hour(value)


class BadgeColumn(Column):
    """A status. `tones` maps a stored value, or the words shown for it, to a tone."""

    def __init__(self, verbose_name: str | None = None, *, tones: Mapping[Any, str] | None = None, **options: Any):
        super().__init__(verbose_name, **options)
        self.tones = tones or {}

    def render(self, value: object, record: object, bound_column: BoundColumn) -> str:
        stored = tables.A(bound_column.accessor).resolve(record, quiet=True)
        words = ("Yes" if value else "No") if isinstance(value, bool) else value
        return badge(words, self.tones.get(stored) or self.tones.get(words, ""))


class ActionsColumn(tables.TemplateColumn):
    """Buttons at the end of a row, from template code that is given `record`. Neither sorted nor exported."""

    def __init__(self, template_code: str) -> None:
        attrs = {"th": {"class": "row-actions"}, "td": {"class": "row-actions"}}
        super().__init__(template_code, verbose_name="Actions", orderable=False, exclude_from_export=True, attrs=attrs)

    def render(self, record: Any, table: Any, value: Any, bound_column: Any, **more: Any) -> str:
        """Return the row's buttons. The override only keeps a released name."""
        return super().render(record, table, value, bound_column, **more)

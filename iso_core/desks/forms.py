"""Forms and filters that name hours. The forms give their operation `hour` or `hours` in place of dates and HEs."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.actions.forms import ActionForm
from iso_core.errors import Refusal
from iso_core.intervals import ONE_DAY, first_hour, hour_at
from iso_core.loads.forms import ReadingForm, readable
from iso_core.web.fields import DateField, HourEndingField
from iso_core.web.filters import DateFilter


def _hour(day: date, he: str) -> int:
    try:
        return hour_at(day, he)
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message) from refusal


def _hours(first_day: date, first_he: str, last_day: date, last_he: str) -> range:
    """Return the hours between two, both included. An empty HE stands for that end of its day."""
    hours = range(_hour(first_day, first_he or "01"), _hour(last_day, last_he or "24") + 1)
    if not hours:
        raise forms.ValidationError("The last hour is before the first.")
    return hours


class HourForm(ActionForm):
    date = DateField()
    he = HourEndingField(label="Hour ending")
    combines = {"hour": ("date", "he")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            given["hour"] = _hour(given.pop("date"), given.pop("he"))
        return given


class HoursForm(ActionForm):
    """Some hours of one day; by default all of them. A program can name one hour as `he`, which pages do not show."""

    date = DateField()
    he = HourEndingField(label="Hour ending", required=False, help_text="One hour, in place of a first and a last.")
    first_he = HourEndingField(label="From hour ending", required=False, help_text="Leave empty for the first.")
    last_he = HourEndingField(label="To hour ending", required=False, help_text="Leave empty for the last.")
    combines = {"hours": ("date", "he", "first_he", "last_he")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.data.get(self.add_prefix("he")):
            del self.fields["he"]
        if not self.is_bound and (linked := self.initial.get("he")):
            self.initial = {"first_he": linked, "last_he": linked, **self.initial}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("he") and (given.get("first_he") or given.get("last_he")):
            self.add_error("he", "Name one hour with he, or several with first_he and last_he, but not both.")
        if not self.errors:
            day, only = given.pop("date"), given.pop("he", "")
            given["hours"] = _hours(day, given.pop("first_he") or only, day, given.pop("last_he") or only)
        return given


class SpanForm(ActionForm):
    """Hours over any number of days, both ends included."""

    start_date = DateField(label="From")
    start_he = HourEndingField(label="First hour ending", required=False, help_text="Leave empty for the day's first.")
    end_date = DateField(label="To")
    end_he = HourEndingField(label="Last hour ending", required=False, help_text="Leave empty for the day's last.")
    combines = {"hours": ("start_date", "start_he", "end_date", "end_he")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            given["hours"] = _hours(*(given.pop(name) for name in ("start_date", "start_he", "end_date", "end_he")))
        return given


class FileForm(ActionForm, ReadingForm):
    pass


def from_file(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Return an operation that takes a `FileForm`'s fields, and gives `operation` its `source` and `options`."""

    def read(
        *, actor: Actor, now: datetime, file: Any, date_order: str = "", decimal: str = "", encoding: str = ""
    ) -> Any:
        given = {"file": file, "date_order": date_order, "decimal": decimal, "encoding": encoding}
        with readable(given) as (source, options):
            return operation(actor=actor, now=now, source=source, options=options)

    return read


class DayFilter(django_filters.FilterSet):
    """For rows that have an `hour`."""

    date = DateFilter(label="Day", method="on_day")

    def on_day(self, rows: QuerySet[Any], name: str, day: Any) -> QuerySet[Any]:
        return rows.filter(hour__gte=first_hour(day), hour__lt=first_hour(day + ONE_DAY))

"""Fields and columns that the markets' desks share."""

from collections import Counter
from typing import Any

import django_filters
from django import forms

from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm
from iso_core.desks.forms import DayFilter
from iso_core.web import columns
from iso_core.web.access import allow
from iso_core.web.fields import FigureField
from iso_core.web.tables import Table
from markets.facilities.layouts import MOST_MW
from registration.participants.queries import holdings

readers = allow(*MEMBERS, *STAFF)
staff = allow(*STAFF)
traders = allow(Role.TRADING)
controllers = allow(Role.ISO_CONTROLLER)


class PowerField(FigureField):
    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label=label, places=4, **{"unit": "MW", "min_value": 0, "max_value": MOST_MW, **options})


class MomentField(forms.DateTimeField):
    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label=label, **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 2000 <= value.year <= 2190:
            raise forms.ValidationError("Enter a time from 2000 to 2190.")


class AssetForm(CaseForm):
    """`asset` is cleaned to a holding. Staff name one with two holders as PARTICIPANT/ASSET."""

    asset = Pick(label="Asset")
    only: dict[str, object] = {"facility__isnull": False}

    def prepare(self) -> None:
        rows = list(holdings(self.actor).prefetch_related(None).filter(**self.only).exclude(status="retired"))
        holders = Counter(each.asset.code for each in rows)
        keys = [str(each) if holders[each.asset.code] > 1 else each.asset.code for each in rows]
        self.offer("asset", ((key, f"{key} {each.asset.name}", each) for key, each in zip(keys, rows, strict=True)))
        self.fields = {"asset": self.fields.pop("asset"), **self.fields}


class HeldTable(Table):
    participant = columns.Column(accessor="holding__participant__code", verbose_name="Participant")
    asset = columns.Column("Asset", accessor="holding__asset__code", css="key")


class AssetFilter(django_filters.FilterSet):
    asset = django_filters.CharFilter("holding__asset__code", lookup_expr="iexact", label="Asset")


class AssetDayFilter(AssetFilter, DayFilter):
    pass

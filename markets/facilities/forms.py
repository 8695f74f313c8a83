"""The fields and forms that the markets share, and the forms of facilities and their readings."""

from collections import Counter
from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from iso_core.actions.forms import ActionForm, Pick
from iso_core.intervals import local_date
from iso_core.web.fields import FigureField
from markets.facilities.layouts import MOST_MW
from markets.facilities.models import Facility
from registration.participants.queries import holdings
from registration.participants.rules import span_on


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


class AssetForm(ActionForm):
    """`asset` is cleaned to a holding. Staff name one with two holders as PARTICIPANT/ASSET.

    The ID alone also does for an asset that changes hands, and means whoever holds it on `day`.
    """

    asset = Pick(label="Asset")
    only: dict[str, object] = {"facility__isnull": False}

    def prepare(self) -> None:
        rows = list(holdings(self.actor).prefetch_related(None).filter(**self.only).exclude(status="retired"))
        holders = Counter(each.asset.code for each in rows)
        keys = [str(each) if holders[each.asset.code] > 1 else each.asset.code for each in rows]
        choices = [(key, f"{key} {each.asset.name}", each) for key, each in zip(keys, rows, strict=True)]
        if holders[code := str(self.data.get("asset"))] > 1:
            day = self.day()
            held = [each for each in rows if each.asset.code == code and span_on(each.spans, day)]
            choices += [(code, f"{code} {held[0].asset.name}", held[0])] if len(held) == 1 else []
        self.offer("asset", choices)
        self.fields = {"asset": self.fields.pop("asset"), **self.fields}

    def day(self) -> date:
        """Return the day that the form is about."""
        return local_date(timezone.now())


class FacilityForm(AssetForm):
    only = {}
    maximum_mw = PowerField("Maximum capability")
    technology = forms.ChoiceField(choices=Facility.Technology.choices)
    area = forms.CharField(max_length=40, required=False, help_text="Decides who may be dispatched down; 204.2(2).")
    is_commissioning = forms.BooleanField(label="Being commissioned or tested", required=False)
    is_limit_exempt = forms.BooleanField(label="Exempt from wind and solar limits", required=False)


class TelemetryForm(AssetForm):
    mw = PowerField("Output", min_value=-MOST_MW)
    potential_mw = PowerField("Potential, for wind and solar", required=False)
    start_at = MomentField("Minute", required=False, help_text="Leave empty for now.")

    def day(self) -> date:
        with suppress(forms.ValidationError):
            if start_at := self.fields["start_at"].clean(self["start_at"].data):
                return local_date(start_at)
        return super().day()


# Released names
from markets.facilities.access import controllers as controllers
from markets.facilities.access import readers as readers
from markets.facilities.access import staff as staff
from markets.facilities.access import traders as traders
from markets.facilities.filters import AssetDayFilter as AssetDayFilter
from markets.facilities.filters import AssetFilter as AssetFilter
from markets.facilities.tables import HeldTable as HeldTable

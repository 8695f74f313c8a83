"""Form fields for the values that many forms ask for."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from iso_core.errors import Refusal
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, Period
from iso_core.money import ENERGY_PLACES, MONEY_PLACES
from iso_core.web.formats import day

FIRST_DATE, LAST_DATE = date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)


class DateField(forms.DateField):
    """A date from `earliest` to `latest`, which by default are the limits of what the portal can settle."""

    def __init__(self, *, earliest: date = FIRST_DATE, latest: date = LAST_DATE, **options: Any) -> None:
        options.setdefault("error_messages", {"invalid": "Enter a real date, as YYYY-MM-DD."})
        super().__init__(input_formats=["%Y-%m-%d"], **options)
        message = f"Enter a date from {day(earliest)} to {day(latest)}."
        self.validators += [MinValueValidator(earliest, message), MaxValueValidator(latest, message)]
        self.widget.attrs.update(min=earliest.isoformat(), max=latest.isoformat())


class PeriodField(forms.Field):
    """A settlement period, cleaned to a `Period`. With `periods` it is a list to choose from, and only those pass."""

    def __init__(self, *, periods: Iterable[Period] | None = None, **options: Any) -> None:
        self.periods = None if periods is None else list(periods)
        if self.periods is None:
            options.setdefault("widget", forms.TextInput({"type": "month", "placeholder": "YYYY-MM"}))
        else:
            blank = [] if options.get("required", True) else [("", "Any")]
            choices = blank + [(str(period), period.name) for period in self.periods]
            options.setdefault("widget", forms.Select(choices=choices))
        super().__init__(**options)

    def to_python(self, value: object) -> Period | None:
        if value in self.empty_values:
            return None
        try:
            period = Period.parse(str(value))
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message, code=refusal.code) from refusal
        if self.periods is not None and period not in self.periods:
            raise forms.ValidationError(f"{period.name} is not one of the periods offered.", code="invalid_choice")
        return period


class HourEndingField(forms.RegexField):
    """Cleaned to two digits, with a star for the repeated hour."""

    def __init__(self, **options: Any) -> None:
        messages = {"invalid": "Enter an hour ending from 01 to 24, or 02*."}
        super().__init__(r"^(0?[1-9]|1[0-9]|2[0-4]|0?2\*)$", strip=True, error_messages=messages, **options)

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        return text and text.zfill(3 if "*" in text else 2)


class FlagField(forms.NullBooleanField):
    """True, false, or None if it is left empty. Django's own field takes anything else for None too."""

    widget = forms.Select(choices=[("", "Any"), ("true", "Yes"), ("false", "No")])
    _VALUES = {"true": True, "1": True, "false": False, "0": False, "": None}

    def to_python(self, value: object) -> Any:
        text = "" if value is None else str(value).strip().lower()
        if text not in self._VALUES:
            raise forms.ValidationError("Enter true or false, or leave it empty.", code="invalid")
        return self._VALUES[text]

    def prepare_value(self, value: object) -> object:
        """Return the choice that a page shows as selected."""
        return {True: "true", False: "false", None: ""}[self._VALUES.get(str(value).strip().lower())]


class FigureField(forms.DecimalField):
    """A decimal that may be pasted as a page shows it, with commas between thousands and a real minus sign."""

    def __init__(self, *, places: int, unit: str = "", **options: Any) -> None:
        options.setdefault("widget", forms.TextInput({"inputmode": "decimal", "class": "figure"}))
        options.setdefault("max_digits", 12 + places)
        super().__init__(decimal_places=places, **options)
        self.unit = unit

    def to_python(self, value: object) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        text = value.strip().replace("−", "-").replace("$", "", 1)
        # A comma anywhere else may be a decimal comma, and reading "1,50" as 150 would be wrong a hundredfold.
        if re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", text):
            text = text.replace(",", "")
        return super().to_python(text)


class MoneyField(FigureField):
    def __init__(self, **options: Any) -> None:
        super().__init__(places=MONEY_PLACES, unit=options.pop("unit", "$"), **options)


class EnergyField(FigureField):
    def __init__(self, **options: Any) -> None:
        super().__init__(places=ENERGY_PLACES, unit=options.pop("unit", "MWh"), **options)

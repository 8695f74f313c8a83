"""The forms of limits and forecasts."""

from contextlib import suppress
from datetime import date

from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.desks.forms import HoursForm
from markets.facilities.forms import AssetForm, PowerField
from markets.facilities.layouts import MOST_MW
from markets.wind.potential import VARIABLE


class RoomForm(ActionForm):
    room_mw = PowerField(
        "Room in the next 20 minutes",
        min_value=-MOST_MW,
        required=False,
        help_text="What other assets can ramp down, plus the change in load and interchange. It stands for an hour.",
    )
    works_out_room = forms.TypedChoiceField(
        label="While no estimate stands",
        choices=[("", "As before"), ("yes", "Work the room out from dispatch"), ("no", "Allow 130 MW")],
        coerce=lambda answer: answer == "yes",
        empty_value=None,
        required=False,
    )


class LiftForm(ActionForm):
    reason = forms.CharField(max_length=300)


class ForecastForm(AssetForm, HoursForm):
    only = {"facility__technology__in": VARIABLE}
    mw = PowerField("Potential", help_text="The mean that it could make in each of those hours, with no limit.")

    def day(self) -> date:
        with suppress(forms.ValidationError):
            return self.fields["date"].clean(self["date"].data)
        return super().day()

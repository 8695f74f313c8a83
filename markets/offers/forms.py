from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from django import forms
from rest_framework import serializers

from iso_core.actions.forms import ActionForm
from iso_core.desks.forms import HoursForm
from iso_core.intervals import ONE_DAY, date_and_he, hour_of, hours_between, local_date, start_of
from iso_core.web.fields import DateField, FigureField
from markets.facilities.forms import AssetForm, MomentField, PowerField
from markets.facilities.layouts import MOST_MW
from markets.facilities.queries import facilities
from markets.offers.models import SERVICES, Offer, SurplusOpening
from markets.offers.operations import Entry
from markets.offers.queries import offers_in
from markets.offers.rules import MOST_BLOCKS, REASONS, TWO_HOURS, OfferedBlock, noon_gate, parse_blocks
from registration.participants.models import Holding

BLOCKS_HELP = "Each block's own MW and its price, such as: 200 @ 0 inflexible; 150 @ 35.50"


class BlockSerializer(serializers.Serializer):
    price = serializers.DecimalField(8, 2)
    mw = serializers.DecimalField(10, 4, min_value=0, max_value=MOST_MW, help_text="Not the running total.")
    flexible = serializers.BooleanField(default=True)


class BlocksField(forms.Field):
    """Written out on a page, and a list of objects in the API. Left empty it is None, and "none" is no blocks."""

    def api_field(self, **options: Any) -> serializers.Field:
        return BlockSerializer(many=True, max_length=50, required=self.required)  # type: ignore[call-arg]

    def clean(self, value: Any) -> list[OfferedBlock] | None:
        if isinstance(value, list):
            return [OfferedBlock(**block) for block in value]
        text = (super().clean(value) or "").strip()
        try:
            return [] if text.lower() == "none" else parse_blocks(text) or None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class HourTermsForm(forms.Form):
    blocks = BlocksField(required=False, help_text=BLOCKS_HELP)
    available_mw = PowerField("Available capability", required=False)
    minimum_stable_mw = PowerField("Minimum stable generation", required=False)
    reason = forms.ChoiceField(label="Operational reason", choices=[("", ""), *REASONS], required=False)


class ConstraintsForm(forms.Form):
    ramp_rate = PowerField("Ramp rate", unit="MW a minute", required=False)
    start_up_hours = FigureField(
        label="Start-up time", places=2, unit="hours", min_value=0, max_value=999, required=False
    )
    note = forms.CharField(max_length=300, required=False)


class StartedField(forms.NullBooleanField):
    def api_field(self, **options: Any) -> serializers.Field:
        return serializers.BooleanField(allow_null=True, **options)


class StandingForm(ConstraintsForm, HourTermsForm, AssetForm):
    is_started = StartedField(
        label="Synchronized by then",
        required=False,
        widget=forms.Select(choices=[("", "As before"), (True, "Yes"), (False, "No")]),
        help_text="An asset that takes over an hour to start is dispatched only if it is.",
    )


class OfferForm(StandingForm, HoursForm):
    service = forms.ChoiceField(choices=SERVICES, required=False)
    field_order = ["date", "first_he", "last_he", "service"]


class GridChoiceForm(AssetForm):
    date = DateField(label="Day")


class ControlForm(AssetForm):
    parties = forms.CharField(label="Controlled by", max_length=300, help_text="Each party, with its share if shared.")
    start_date = DateField(label="From")
    end_date = DateField(label="To", required=False)
    block = forms.IntegerField(min_value=1, max_value=MOST_BLOCKS, required=False, help_text="Leave empty for all.")


class ExtensionForm(ActionForm):
    date = DateField(label="Day of the offers")
    until = MomentField("Open until")
    reason = forms.CharField(max_length=300, help_text="If it names a surplus, only the steps of a surplus open.")


class SurplusOpeningForm(ActionForm):
    step = forms.ChoiceField(choices=SurplusOpening.Step.choices)
    reason = forms.CharField(max_length=300, help_text="This is posted for everyone.")
    is_out_of_sequence = forms.BooleanField(
        label="Reliability needs it before the earlier steps; 202.5(2)(4)", required=False
    )


OTHER_TERMS: dict[str, serializers.Field] = {
    "minimum_stable_mw": serializers.DecimalField(None, 4),
    "ramp_rate": serializers.DecimalField(None, 4, allow_null=True),
    "start_up_hours": serializers.DecimalField(None, 2, allow_null=True),
    "submitted_at": serializers.DateTimeField(),
    "is_started": serializers.BooleanField(),
    "note": serializers.CharField(allow_blank=True),
}


def _initial(offer: Offer | None) -> dict[str, Any]:
    if offer is None:
        return {}
    figures = {
        name: getattr(offer, name) for name in ("available_mw", "minimum_stable_mw", "ramp_rate", "start_up_hours")
    }
    return {"blocks": offer.written, **{name: f"{n.normalize():f}" for name, n in figures.items() if n is not None}}


class DayForm(forms.Form):
    date = DateField(label="Day")


class GridHour(NamedTuple):
    """A row of the grid. `offer` is the one in force, and `is_near` says that its prices can no longer change."""

    hour: int
    he: str
    form: HourTermsForm
    offer: Offer | None
    is_near: bool


class GridForm(ConstraintsForm, ActionForm):
    """An asset's day: a form for each hour that is not over, and the constraints that they share.

    `query` holds the parameters in the page's address, which choose the asset and the day.
    """

    combines = {"asset": (), "entries": ("ramp_rate", "start_up_hours")}

    def __init__(self, *args: Any, now: datetime, query: Mapping[str, Any], **options: Any) -> None:
        super().__init__(*args, **options)
        self.choice = self._choice(now, query)
        self.asset: Holding | None = None
        self.hours: list[GridHour] = []
        if self.choice and self.choice.is_valid():
            self.asset, day = self.choice.cleaned_data["asset"], self.choice.cleaned_data["date"]
            self.gate = noon_gate(day)
            current = offers_in(hours_between(day, day), holding_ids=[self.asset.pk])
            to_come = (hour for hour in hours_between(day, day) if hour >= hour_of(now))
            self.hours = [self._hour(now, hour, current.get((self.asset.pk, hour))) for hour in to_come]
        self.initial = _initial(self.hours[-1].offer if self.hours else None)
        for form in (self, *(each.form for each in self.hours)):
            for field in form.fields.values():
                field.show_hidden_initial = True  # so that only what was edited replaces what is in force by then

    def _choice(self, now: datetime, query: Mapping[str, Any]) -> GridChoiceForm | None:
        """Return the form that chooses the asset and day, or None if none of the actor's assets can offer."""
        if (first := facilities(self.actor).first()) is None:
            return None
        defaults = {"asset": first.holding.asset.code, "date": str(local_date(now) + ONE_DAY)}
        return GridChoiceForm({key: query.get(key) or each for key, each in defaults.items()}, actor=self.actor)

    def _hour(self, now: datetime, hour: int, offer: Offer | None) -> GridHour:
        he = date_and_he(hour)[1]
        form = HourTermsForm(self.data if self.is_bound else None, prefix=str(hour), initial=_initial(offer))
        for field in form:
            field.field.widget.attrs["aria-label"] = f"{field.label}, HE {he}"
        return GridHour(hour, he, form, offer, now >= start_of(hour) - TWO_HOURS)

    def clean(self) -> dict[str, Any]:
        if self.asset is None:
            raise forms.ValidationError("Choose one of your assets, and a day.")
        if self.errors or not all(each.form.is_valid() for each in self.hours):
            raise forms.ValidationError("Nothing was submitted. Correct what is marked below.")
        note = self.cleaned_data.pop("note")
        return {"asset": self.asset, "entries": list(self._entries()), "note": note}

    def _entries(self) -> Iterator[Entry]:
        """Yield what was changed in each hour that has an offer, and all of each other hour that was given blocks."""
        for each in self.hours:
            is_first = each.offer is None
            edits = {
                name: value
                for form in (each.form, self)
                for name, value in form.cleaned_data.items()
                if is_first or name in form.changed_data
            }
            if edits and not (is_first and edits["blocks"] is None):
                yield Entry(each.hour, **edits)

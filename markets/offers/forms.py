from typing import Any

from django import forms
from rest_framework import serializers

from iso_core.cases.forms import CaseForm
from iso_core.desks.forms import HoursForm
from iso_core.web.fields import DateField, FigureField
from markets.facilities.forms import AssetForm, MomentField, PowerField
from markets.facilities.layouts import MOST_MW
from markets.offers.models import SERVICES
from markets.offers.rules import MOST_BLOCKS, REASONS, OfferedBlock, parse_blocks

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


class ExtensionForm(CaseForm):
    date = DateField(label="Day of the offers")
    until = MomentField("Open until")
    reason = forms.CharField(max_length=300)


OTHER_TERMS: dict[str, serializers.Field] = {
    "minimum_stable_mw": serializers.DecimalField(None, 4),
    "ramp_rate": serializers.DecimalField(None, 4, allow_null=True),
    "start_up_hours": serializers.DecimalField(None, 2, allow_null=True),
    "submitted_at": serializers.DateTimeField(),
    "is_started": serializers.BooleanField(),
    "note": serializers.CharField(allow_blank=True),
}

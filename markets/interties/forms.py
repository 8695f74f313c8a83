"""The forms of interchange transactions, e-tags and transfer limits."""

from contextlib import suppress
from datetime import date

from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.desks.forms import HourForm, HoursForm
from markets.facilities.forms import AssetForm, PowerField
from markets.interties.models import DIRECTIONS
from markets.interties.rules import CUT_ORDER, LEVELS, PATHS
from markets.offers.rules import REASONS


class InterchangeForm(HoursForm, AssetForm):
    only = {"asset__kind__in": ["import", "export"]}
    path = forms.ChoiceField(choices=[(each, each) for each in PATHS])
    service = forms.ChoiceField(choices=[(each, each.title()) for each in CUT_ORDER[::-1]], required=False)
    mw = PowerField("Amount")
    wheel = forms.CharField(label="Wheel-through", max_length=40, required=False, help_text="Give both legs one name.")
    reason = forms.ChoiceField(label="Reason for a late reduction", choices=[("", ""), *REASONS], required=False)


class TagForm(ActionForm):
    tag = forms.CharField(label="E-tag ID", max_length=60, help_text="Using an ID again replaces it.")
    mw = PowerField("Amount")
    source_authority = forms.CharField(label="Source balancing authority", max_length=40)
    sink_authority = forms.CharField(label="Sink balancing authority", max_length=40)
    carries_reserves = forms.BooleanField(label="The source carries reserves for it", required=False)


class EmergencyForm(TagForm, HourForm, AssetForm):
    only = {"asset__kind": "import", "facility__isnull": False}
    path = forms.ChoiceField(choices=[(each, each) for each in PATHS])
    field_order = ["date", "he", "path", "mw"]

    def day(self) -> date:
        with suppress(forms.ValidationError):
            return self.fields["date"].clean(self["date"].data)
        return super().day()


class ReasonForm(ActionForm):
    reason = forms.CharField(max_length=200)


class EmergencyChangeForm(ReasonForm):
    mw = PowerField("Amount", help_text="Zero ends it.")
    from_minute = forms.IntegerField(
        min_value=0, max_value=59, required=False, help_text="Only to correct earlier minutes of this hour."
    )
    field_order = ["mw", "from_minute"]


class CurtailImportsForm(HourForm):
    mw = PowerField("By a further")
    reason = forms.CharField(max_length=200)


class RestoreImportsForm(CurtailImportsForm):
    mw = PowerField("By", required=False, help_text="Leave empty to restore them all.")


class CapForm(ActionForm):
    mw = PowerField("At most")
    reason = forms.CharField(max_length=200)


class TransferLimitForm(HoursForm):
    direction = forms.ChoiceField(choices=DIRECTIONS)
    path = forms.ChoiceField(choices=[(each, each) for each in LEVELS])
    mw = PowerField("Limit")

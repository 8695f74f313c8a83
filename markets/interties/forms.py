"""The forms of interchange transactions, e-tags and transfer limits."""

from django import forms

from iso_core.actions.forms import ActionForm
from iso_core.desks.forms import HoursForm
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


class CapForm(ActionForm):
    mw = PowerField("At most")
    reason = forms.CharField(max_length=200)


class TransferLimitForm(HoursForm):
    direction = forms.ChoiceField(choices=DIRECTIONS)
    path = forms.ChoiceField(choices=[(each, each) for each in LEVELS])
    mw = PowerField("Limit")

"""The controller's forms."""

from typing import Any

from django import forms

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import OrganisationField
from iso_core.desks.forms import HourForm
from iso_core.web.fields import DateField, HourEndingField
from markets.facilities.forms import AssetForm, MomentField, PowerField


class DemandForm(ActionForm):
    mw = PowerField("Firm demand", help_text="Leave out bids and exports, which the merit order adds.")
    opportunity_mw = PowerField("Of which demand opportunity service", required=False)
    start_at = MomentField("From", required=False, help_text="Leave empty for now.")
    is_forecast = forms.BooleanField(label="This is a forecast", required=False)


class WhyForm(ActionForm):
    reason = forms.CharField(max_length=500, help_text="What was found, and what is being done.")


class ConfirmForm(ActionForm):
    reason = forms.CharField(max_length=500, required=False, help_text="How you know that it is right.")


class ShareForm(ActionForm):
    organisation = OrganisationField("Distribution owner")
    mw = PowerField("Firm load")
    opportunity_mw = PowerField(
        "Opportunity service",
        required=False,
        help_text="Only what no Rate DOS transaction here covers. Leave empty to keep it as it is.",
    )


class EndDownForm(AssetForm):
    only = {"facility__isnull": False, "asset__direction": "source"}
    asset = Pick(label="Asset", required=False, help_text="Leave empty for every asset.")


class AnyHourForm(HourForm):
    """An hour or, with neither date nor HE, none."""

    date = DateField(required=False)
    he = HourEndingField(label="Hour ending", required=False)

    def clean(self) -> dict[str, Any]:
        named = [name for name in ("date", "he") if self.cleaned_data.get(name)]
        if len(named) == 1 and not self.errors:
            raise forms.ValidationError("Give both the date and the hour ending, or neither.")
        return super().clean() if named else {}


class MinuteForm(HourForm):
    minute = forms.IntegerField(min_value=0, max_value=59)


class IssueForm(ActionForm):
    """`seen` is the digest of the proposal that the console showed."""

    seen = forms.CharField(max_length=64, required=False, widget=forms.HiddenInput)


class FollowForm(ActionForm):
    is_on = forms.TypedChoiceField(
        choices=[("yes", "Yes"), ("no", "No")], coerce=lambda answer: answer == "yes", widget=forms.HiddenInput
    )

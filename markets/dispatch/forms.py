"""The controller's forms."""

from django import forms

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import OrganisationField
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


class EndDownForm(AssetForm):
    only = {"facility__isnull": False, "asset__direction": "source"}
    asset = Pick(label="Asset", required=False, help_text="Leave empty for every asset.")


class IssueForm(ActionForm):
    """`seen` is the digest of the proposal that the console showed."""

    seen = forms.CharField(max_length=64, required=False, widget=forms.HiddenInput)


class FollowForm(ActionForm):
    is_on = forms.TypedChoiceField(
        choices=[("yes", "Yes"), ("no", "No")], coerce=lambda answer: answer == "yes", widget=forms.HiddenInput
    )

"""The forms of directives, declarations and notices."""

from typing import Any

from django import forms

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import LongText, OrganisationField
from iso_core.deadlines.models import Deadline
from markets.directives import operations
from markets.directives.models import Declaration, Directive
from markets.facilities.forms import AssetForm, MomentField, PowerField

_ENTERED = ("must_run", "rebalancing", "long_lead", "constrained_down", "above_maximum", "other")
_ON_LOAD = (Directive.Kind.CURTAIL_OPPORTUNITY, Directive.Kind.SHED_LOAD)


class DirectiveForm(AssetForm):
    asset = Pick(label="Asset", required=False)
    organisation = OrganisationField("Or, to take load off, its owner", required=False)
    kind = forms.ChoiceField(choices=[each for each in Directive.Kind.choices if each[0] in (*_ENTERED, *_ON_LOAD)])
    mw = PowerField("Amount", required=False)
    start_at = MomentField("From", required=False, help_text="Leave empty for now.")
    end_at = MomentField("Until", required=False, help_text="Leave empty to end it yourself.")
    text = LongText("Instruction", rows=2, required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        is_on_load = given.get("kind") in _ON_LOAD
        if not self.errors and bool(given["asset"]) == bool(is_on_load and given["organisation"]):
            self.add_error("asset", "Give either an asset or an owner." if is_on_load else "This field is required.")
        if is_on_load and "mw" in given and not given["mw"]:
            self.add_error("mw", "Give the MW that are to come off.")
        return given


class InabilityForm(ActionForm):
    inability = LongText("Why you cannot comply", help_text="Also telephone the ISO, within five minutes.")


class DeclarationForm(ActionForm):
    kind = forms.ChoiceField(choices=Declaration.Kind.choices)
    reasons = LongText("Reasons")
    expected_end_at = MomentField("Expected end")
    is_blackout = forms.BooleanField(label="The system is in a blackout", required=False)
    suspends_uplift = forms.BooleanField(label="Suspend uplift and rebalancing payments", required=False)


class MarketNoticeForm(ActionForm):
    title = forms.CharField(max_length=200)
    text = LongText("Text", rows=8)
    report = Pick(label="The report that this is", required=False)

    def prepare(self) -> None:
        owed = Deadline.objects.filter(key__startswith=f"{operations.REPORT} ", closed_at=None)
        self.offer("report", ((each.pk, each.title, each) for each in owed))

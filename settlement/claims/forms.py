from collections import Counter
from decimal import Decimal

from django import forms

from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import LongText, NoteForm, OrganisationField, ReasonForm
from iso_core.web.fields import DateField, MoneyField
from iso_core.web.formats import day, money
from markets.directives.models import Declaration, Directive
from markets.facilities.forms import AssetForm
from registration.participants.models import Holding
from settlement.claims import operations, owners, rules

_NOT_ALLOWED = (
    "Leave out what a must-run contract covers, hedging, lost opportunity, costs unrelated to the energy market, "
    "fixed costs, and what could have been avoided. Rule 306.5(11)(6)."
)


class ClaimForm(NoteForm, AssetForm):
    only = {"asset__direction": "source"}
    event = Pick(label="Directive or suspension", help_text="A directive's number, or a suspension's ID.")
    claimed = MoneyField(label="Costs", min_value=Decimal("0.01"), help_text="Before energy receipts are taken off.")
    explanation = LongText("How they were worked out")
    complete_date = DateField(
        label="The rest is expected by",
        required=False,
        help_text="For a cancelled outage whose costs are not all known.",
    )

    def prepare(self) -> None:
        super().prepare()
        # Whoever claims must be able to name the directive, even an agent whose scope does not let it read one.
        claimable = Directive.objects.filter(kind__in=operations.BASES).select_related("holding__asset").order_by("-id")
        own = self.actor.visible(claimable, "holding__participant__organisation")
        directives = list(dict.fromkeys([*own, *owners.cancellations_of(self.actor.organisation)]))
        self._offer_too([each.holding for each in directives if each.holding])
        rows = [(each.number, f"{each}, {day(each.start_at)}", each) for each in directives]
        suspensions = Declaration.objects.filter(kind=Declaration.Kind.SUSPENSION).order_by("-id")
        self.offer("event", [*rows, *((each.pk, f"{each}, {day(each.start_at)}", each) for each in suspensions)])

    def _offer_too(self, directed: list[Holding]) -> None:
        """Add to the assets those that had a directive and are not listed: ones that are owned, or since retired."""
        field = self.fields["asset"]
        assert isinstance(field, Pick)
        listed = {key: each for key, each in field.values.items() if isinstance(each, Holding)}
        more = [each for each in dict.fromkeys(directed) if each not in listed.values()]
        holders = Counter(each.asset.code for each in (*listed.values(), *more))
        listed |= {str(each) if holders[each.asset.code] > 1 else each.asset.code: each for each in more}
        self.offer("asset", ((key, f"{key} {each.asset.name}", each) for key, each in listed.items()))


class SupplementForm(NoteForm):
    claimed = MoneyField(label="Costs in all", min_value=Decimal("0.01"), help_text="With those already claimed.")
    note = LongText("What was outstanding, and how it was worked out")


class AssessmentForm(ReasonForm):
    allowed = MoneyField(
        label="Costs allowed", min_value=0, help_text="The asset's energy receipts are then taken off."
    )
    is_separate = forms.BooleanField(
        label="None of these costs is allowed to another claimant",
        required=False,
        help_text="Needed if the asset's participant and a legal owner have both claimed.",
    )

    def prepare(self) -> None:
        if self.case is None:
            return
        if self.case.basis == rules.OUTAGE:
            self.fields["allowed"].help_text = _NOT_ALLOWED
        if others := self.case.others() if self.actor.is_staff else ():
            claims = "; ".join(f"{each} by {each.organisation}, for {money(each.claimed)}" for each in others)
            self.fields["is_separate"].help_text = f"Compare them with {claims}. Do not name those in your reasons."
        elif not self.is_bound:
            self.fields["is_separate"].widget = forms.HiddenInput()


class OwnedDaysForm(ActionForm):
    start_date = DateField(label="First day")
    end_date = DateField(label="Last day", required=False, help_text="Leave empty while it still owns the asset.")

    def prepare(self) -> None:
        if self.row:
            self.start_from(self.row)


class LegalOwnerForm(OwnedDaysForm):
    field_order = ["asset", "organisation"]
    asset = Pick(label="Asset")
    organisation = OrganisationField("Legal owner")

    def prepare(self) -> None:
        self.offer("asset", ((each.code, f"{each} {each.name}", each) for each in owners.ownable_assets()))


class WithdrawOwnerForm(ActionForm):
    reason = forms.CharField(max_length=200, help_text="The organisation reads this.")

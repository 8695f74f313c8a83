from decimal import Decimal

from iso_core.actions.forms import Pick
from iso_core.cases.forms import LongText, NoteForm, ReasonForm
from iso_core.web.fields import MoneyField
from iso_core.web.formats import day
from markets.directives.models import Declaration, Directive
from markets.facilities.forms import AssetForm
from settlement.claims import operations


class ClaimForm(NoteForm, AssetForm):
    only = {"asset__direction": "source"}
    event = Pick(label="Directive or suspension", help_text="A directive's number, or a suspension's ID.")
    claimed = MoneyField(label="Costs", min_value=Decimal("0.01"), help_text="Before energy receipts are taken off.")
    explanation = LongText("How they were worked out")

    def prepare(self) -> None:
        super().prepare()
        # Whoever claims must be able to name the directive, even an agent whose scope does not let it read one.
        claimable = Directive.objects.filter(kind__in=operations.BASES).order_by("-id")
        own = self.actor.visible(claimable, "holding__participant__organisation")
        rows = [(each.number, f"{each}, {day(each.start_at)}", each) for each in own]
        suspensions = Declaration.objects.filter(kind=Declaration.Kind.SUSPENSION).order_by("-id")
        self.offer("event", [*rows, *((each.pk, f"{each}, {day(each.start_at)}", each) for each in suspensions)])


class AssessmentForm(ReasonForm):
    allowed = MoneyField(
        label="Costs allowed", min_value=0, help_text="The asset's energy receipts are then taken off."
    )

from decimal import Decimal

from iso_core.actions.declaring import Action
from iso_core.actions.forms import Pick
from iso_core.cases.declaring import CaseActions
from iso_core.cases.forms import LongText, MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from iso_core.web.fields import MoneyField
from iso_core.web.formats import day
from markets.directives.models import Declaration
from markets.directives.queries import directives
from markets.facilities.forms import AssetForm
from settlement.claims import operations
from settlement.claims.workflows import CLAIM, OWN


class ClaimForm(NoteForm, AssetForm):
    only = {"asset__direction": "source"}
    event = Pick(label="Directive or suspension", help_text="A directive's number, or a suspension's ID.")
    claimed = MoneyField(label="Costs", min_value=Decimal("0.01"), help_text="Before energy receipts are taken off.")
    explanation = LongText("How they were worked out")

    def prepare(self) -> None:
        super().prepare()
        own = directives(self.actor).filter(kind__in=operations.BASES)
        rows = [(each.number, f"{each}, {day(each.start_at)}", each) for each in own]
        suspensions = Declaration.objects.filter(kind=Declaration.Kind.SUSPENSION).order_by("-id")
        self.offer("event", [*rows, *((each.pk, f"{each}, {day(each.start_at)}", each) for each in suspensions)])


class AssessmentForm(ReasonForm):
    allowed = MoneyField(
        label="Costs allowed", min_value=0, help_text="The asset's energy receipts are then taken off."
    )


cost_claims = CaseActions(CLAIM, "cost-claims")
cost_claims.start(
    Action(
        "claim",
        "Claim costs",
        allow(*OWN),
        operations.submit_claim,
        ClaimForm,
        "For a long lead time directive, a cancelled outage or a markets suspension.",
    )
)
cost_claims.move("assess", AssessmentForm, operations.assess)
cost_claims.move("approve", NoteForm, operations.approve)
cost_claims.move("ask", MessageForm)
cost_claims.move("answer", MessageForm)
cost_claims.move("reject", ReasonForm)

from decimal import Decimal

from django import forms

from iso_core.cases.doors import Doors, Step
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, Pick, ReasonForm
from iso_core.money import format_money
from iso_core.web.fields import MoneyField
from settlement.credit.models import Security
from settlement.credit.workflows import HELD
from settlement.defaults import operations
from settlement.defaults.workflows import DEFAULT


class CostsForm(CaseForm):
    amount = MoneyField(min_value=Decimal("0.01"))
    description = forms.CharField(max_length=200, help_text="As it will read on the statement.")
    documents = DocumentsField()


class RealisingForm(CaseForm):
    security = Pick(help_text="As much is drawn as is outstanding.")
    restore = forms.BooleanField(
        label="Demand that it be restored within two business days", required=False, initial=True
    )
    note = LongText("Note", required=False)

    def prepare(self) -> None:
        held = Security.objects.filter(organisation=self.case.organisation, state__in=HELD).order_by("id")
        self.offer(
            "security", ((each.number, f"{each} {each.title}, {format_money(each.amount)}", each) for each in held)
        )


class AccelerationForm(NoteForm):
    def prepare(self) -> None:
        allowed = operations.proposed_acceleration(self.case)
        proposal = (
            f"business day {allowed.business_day} for {allowed.periods} periods" if allowed else "no acceleration yet"
        )
        self.fields["note"].help_text = f"Its record allows {proposal} (103.4(21))."


class SuspensionForm(ReasonForm):
    end_instructions = forms.BooleanField(label="De-register its instructions from the next hour", required=False)
    end_credit = forms.BooleanField(label="End its unsecured credit", required=False)


Doors(
    DEFAULT,
    "defaults",
    (),
    {
        "realise": Step(RealisingForm, operations.realise),
        "close": Step(NoteForm, operations.close),
        "accelerate": Step(AccelerationForm, operations.accelerate),
        "add_costs": Step(CostsForm, operations.add_costs),
        "suspend": Step(SuspensionForm, operations.suspend),
        "reinstate": Step(ReasonForm, operations.reinstate),
        "terminate": Step(ReasonForm, operations.terminate),
        "levy": Step(NoteForm, operations.levy, "After 10 business days, and once its security is realised."),
    },
)

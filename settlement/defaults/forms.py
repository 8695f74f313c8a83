from decimal import Decimal

from django import forms
from django.conf import settings

from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.money import format_money
from iso_core.web.fields import MoneyField
from settlement.credit.models import Security
from settlement.credit.workflows import HELD
from settlement.defaults import operations, rules


class CostsForm(CaseForm):
    amount = MoneyField(min_value=Decimal("0.01"))
    description = forms.CharField(max_length=200, help_text="As it will read on the statement.")
    documents = DocumentsField()

    def prepare(self) -> None:
        most = rules.costs_one_person_may_charge(self.case.item.amount, settings.COLLECTION_COSTS_LIMIT)
        self.fields["amount"].help_text = (
            f"{format_money(operations.costs_charged(self.case))} has been charged so far. "
            f"A total above {format_money(most)} waits for an approver."
        )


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

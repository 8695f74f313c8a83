from decimal import Decimal

from django import forms
from django.conf import settings

from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.money import format_money
from iso_core.web.fields import MoneyField
from settlement.defaults import operations, rules
from settlement.defaults.levies import leviable_debts
from settlement.defaults.queries import securities_to_draw
from settlement.defaults.wires import possible_wires
from settlement.ledger.forms import OtherMoneyForm


class CostsForm(CaseForm):
    amount = MoneyField(min_value=Decimal("0.01"))
    description = forms.CharField(max_length=200, help_text="As it will read on the statement.")
    documents = DocumentsField()

    def prepare(self) -> None:
        most = rules.costs_one_person_may_charge(
            operations.amount_in_default(self.case), settings.COLLECTION_COSTS_LIMIT
        )
        self.fields["amount"].help_text = (
            f"{format_money(operations.costs_charged(self.case))} has been charged so far. "
            f"A total above {format_money(most)} waits for an approver."
        )


class RealisingForm(OtherMoneyForm, CaseForm):
    security = Pick(help_text="It is drawn for the debts, their interest to today, late charges and costs.")
    receipt = Pick(
        label="The issuer's wire",
        required=False,
        help_text="Only if it has already been posted as a receipt. That is then the drawing, from its own date.",
    )
    restore = forms.BooleanField(
        label="Demand that it be restored within two business days", required=False, initial=True
    )
    note = LongText("Note", required=False)

    def prepare(self) -> None:
        held = securities_to_draw(self.case.organisation)
        self.offer(
            "security", ((each.number, f"{each} {each.title}, {format_money(held[each])}", each) for each in held)
        )
        self.offer(
            "receipt",
            (
                (
                    each,
                    f"{each}, {format_money(each.amount)} on {each.date} from {each.payer or 'an unnamed payer'}",
                    each,
                )
                for each in possible_wires(self.case)
            ),
        )


class LevyForm(NoteForm):
    item = Pick(label="Statement", required=False, help_text="It is shared in its own period. By default, the oldest.")

    def prepare(self) -> None:
        items = [debt.item for debt in leviable_debts(self.case)]
        self.offer(
            "item", ((each, f"{each} for {each.period}, {format_money(each.outstanding)}", each) for each in items)
        )
        self.initial["item"] = str(items[0]) if items else ""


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

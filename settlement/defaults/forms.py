from decimal import Decimal
from functools import reduce
from operator import or_

from django import forms
from django.conf import settings

from iso_core.actions.forms import Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.money import format_money
from iso_core.web.fields import MoneyField
from settlement.credit.forms import SuspendingForm
from settlement.defaults import operations, rules
from settlement.defaults.levies import leviable_debts
from settlement.defaults.queries import securities_to_draw
from settlement.defaults.realising import cases_with_grounds
from settlement.defaults.wires import free_receipts, possible_wires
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


class SuspensionForm(SuspendingForm):
    """The form that suspends a defaulter."""


class RealisationForm(OtherMoneyForm, ReasonForm):
    under = Pick(
        label="Case", help_text="An adverse change, a missed demand, or a review that suspended or terminated."
    )
    security = Pick(help_text="One of that organisation's.")
    amount = MoneyField(
        min_value=Decimal("0.01"), required=False, help_text="By default, all that it owes, billed or not."
    )
    is_insolvent = forms.BooleanField(
        label="In the ISO's opinion, it or its guarantor is insolvent",
        required=False,
        help_text="Needed for an adverse change (103.7(5)(b)).",
    )
    restore = forms.BooleanField(label="Demand that it be restored within two business days", required=False)
    receipt = Pick(label="The issuer's wire", required=False, help_text="Only if it has already been posted.")
    field_order = ["under", "security", "amount", "is_insolvent", "restore", "receipt"]

    def prepare(self) -> None:
        cases = cases_with_grounds()
        held = securities_to_draw(*(case.organisation for case in cases)) if cases else {}
        owners = {each.organisation_id for each in held}
        cases = [case for case in cases if case.organisation_id in owners]
        self.offer("under", ((each, f"{each.organisation}: {each} {each.workflow.title}", each) for each in cases))
        self.offer(
            "security",
            (
                (each, f"{each.organisation}: {each} {each.title}, {format_money(amount)}", each)
                for each, amount in sorted(held.items(), key=lambda pair: pair[0].organisation.name)
            ),
        )
        receipts = reduce(or_, map(free_receipts, cases)) if cases else []
        self.offer(
            "receipt",
            ((each, f"{each}, {format_money(each.amount)} on {each.date} {each.payer}", each) for each in receipts),
        )

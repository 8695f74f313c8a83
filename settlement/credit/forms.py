from collections.abc import Iterable
from decimal import Decimal

from django import forms
from django.db.models import Q

from iso_core.accounts.models import Organisation
from iso_core.actions.forms import ActionForm, Pick
from iso_core.cases.forms import CaseForm, DocumentsField, LongText, NoteForm, ReasonForm
from iso_core.money import ZERO, format_money
from iso_core.web.fields import DateField, EnergyField, MoneyField
from settlement.credit.candidates import candidates_for, movable_receipts
from settlement.credit.models import CreditFile, Rating, Security, SecurityDemand
from settlement.credit.rules.ratings import AGENCY_CHOICES
from settlement.ledger.forms import OtherMoneyForm
from settlement.ledger.models import Payment
from settlement.tariff.suspended import services_to_suspend

CENT = Decimal("0.01")


class OrganisationForm(CaseForm):
    """For staff, who can choose any organisation that has had dealings with the ISO."""

    organisation = Pick(help_text="Through the API, its reference.")

    def prepare(self) -> None:
        rows = Organisation.objects.filter(
            Q(participant__isnull=False) | Q(cases__kind__in=["limit", "security"])
        ).distinct()
        self.offer("organisation", ((each.reference, each.name, each) for each in rows.order_by("name")))


class RatedForm(NoteForm):
    rated = Pick(label="Guarantor or affiliate whose rating it rests on", required=False)

    def prepare(self) -> None:
        known = Q(pk__in=Rating.objects.values("organisation")) | Q(pk__in=CreditFile.objects.values("organisation"))
        rows = Organisation.objects.filter(known).exclude(pk=self.case.organisation_id).order_by("name")
        self.offer("rated", ((each.reference, each.name, each) for each in rows))
        if isinstance(self.case, Security) and self.case.form != Security.Form.GUARANTEE:
            del self.fields["rated"]


class LimitRequestForm(NoteForm):
    requested = MoneyField(label="Limit requested", min_value=CENT)
    guarantor_name = forms.CharField(
        label="Guarantor", max_length=200, required=False, help_text="If it is to rest on another's rating."
    )


class RecommendationForm(RatedForm):
    amount = MoneyField(label="Limit", min_value=CENT)
    field_order = ["amount"]


class ReductionForm(ReasonForm):
    amount = MoneyField(label="New limit", min_value=ZERO)


class SecurityForm(NoteForm):
    form = forms.ChoiceField(label="Form of security", choices=Security.Form.choices)
    amount = MoneyField(min_value=CENT)
    issuer = forms.CharField(label="Issuer or guarantor", max_length=200, required=False)
    issuer_agency = forms.ChoiceField(label="Issuer rated by", choices=[("", ""), *AGENCY_CHOICES], required=False)
    issuer_rating = forms.CharField(
        label="Issuer's rating", max_length=12, required=False, help_text="A- or better, for a letter of credit."
    )
    reference = forms.CharField(max_length=100, required=False)
    expiry_date = DateField(required=False, help_text="Cash does not expire, so this is ignored for it.")


class AmendmentForm(NoteForm):
    new_amount = MoneyField(label="Amount", min_value=ZERO, help_text="0 asks for its release.")
    new_expiry_date = DateField(label="Expiry date", required=False, help_text="This is ignored for cash.")

    def prepare(self) -> None:
        self.initial.update(new_amount=self.case.amount, new_expiry_date=self.case.expiry_date)


class WhyForm(ActionForm):
    reason = LongText("Reason", rows=2, help_text="Only staff read this.")


class _ReceiptForm(WhyForm):
    receipt = Pick(help_text="The receipt, by its bank reference.")
    field_order = ["receipt"]

    def offer_receipts(self, receipts: Iterable[Payment]) -> None:
        """Let one of some receipts be chosen."""
        words = ((each, f"{each}: {format_money(each.amount)} on {each.date} {each.payer}") for each in receipts)
        self.offer("receipt", ((each.reference, label.strip(), each) for each, label in words))


class FoundReceiptForm(_ReceiptForm):
    def prepare(self) -> None:
        likely = [each.receipt for each in candidates_for(self.row)]
        self.offer_receipts([*likely, *(each for each in movable_receipts(self.row) if each not in likely)])


class HeldReceiptForm(_ReceiptForm):
    def prepare(self) -> None:
        self.offer_receipts(self.row.receipts())


class BroughtForwardForm(OtherMoneyForm, WhyForm):
    amount = MoneyField(min_value=CENT)
    day = DateField(label="Received on")
    field_order = ["amount", "day"]

    def prepare(self) -> None:
        self.initial["amount"] = self.row.missing - self.row.ended or None


class SendingForm(NoteForm):
    amount = MoneyField(min_value=CENT)

    def prepare(self) -> None:
        self.start_from(self.case, "amount")


class RemedyForm(ReasonForm):
    amount = MoneyField(min_value=CENT)
    is_prepayment = forms.BooleanField(label="Demand payment in advance, not security", required=False)


class DemandForm(OrganisationForm, RemedyForm):
    ground = forms.ChoiceField(choices=SecurityDemand.Ground.choices)
    field_order = ["organisation", "ground"]


class ExtensionForm(NoteForm):
    due_date = DateField(label="New due date")


class SuspendingForm(ReasonForm):
    end_instructions = forms.BooleanField(label="De-register its instructions from the next hour", required=False)
    end_credit = forms.BooleanField(label="End its unsecured credit", required=False)


class AccessForm(ReasonForm):
    service = Pick(help_text="Through the API, its point and rate, as in “POINT/DTS”.")

    def prepare(self) -> None:
        self.offer(
            "service", ((f"{each.point}/{each.rate}", str(each), each) for each in services_to_suspend(self.case))
        )


class InformationForm(OrganisationForm):
    wanted = LongText("Information wanted")
    due_date = DateField()


class ChangeForm(CaseForm):
    description = LongText("What has happened, or is likely to")
    known_date = DateField(label="First known on")
    documents = DocumentsField()


class LearnedChangeForm(OrganisationForm, ChangeForm):
    field_order = ["organisation"]


class RatingForm(forms.Form):
    agency = forms.ChoiceField(choices=AGENCY_CHOICES)
    rating = forms.CharField(max_length=12, help_text="On the agency's own scale; NR if it is withdrawn.")


class GuarantorForm(forms.Form):
    name = forms.CharField(label="Legal name", max_length=200)


class FileForm(forms.Form):
    volume_mwh = EnergyField(label="Two months' net energy", required=False, help_text="In place of its readings.")
    price = MoneyField(
        label="Estimated pool price", unit="$/MWh", required=False, min_value=ZERO, max_value=Decimal(10_000)
    )
    tariff = MoneyField(
        label="Two months of tariff charges", min_value=ZERO, help_text="Zero leaves it to be worked out."
    )
    construction = MoneyField(label="Construction commitments", min_value=ZERO)
    ancillary = MoneyField(label="Ancillary services agreements", min_value=ZERO)
    other = MoneyField(label="Other services", min_value=ZERO)
    group = forms.CharField(
        label="Group of affiliates", max_length=100, required=False, help_text="A group shares one limit."
    )
    proxy_limit = MoneyField(
        label="Limit once granted on a proxy rating",
        required=False,
        min_value=ZERO,
        help_text="Twice this may be granted.",
    )
    reduced_limit = MoneyField(
        label="Most that may rest on it", required=False, min_value=ZERO, help_text="Whatever its rating."
    )
    reason = LongText("Reason", rows=2, help_text="The organisation can read this.")


class StressForm(forms.Form):
    price = MoneyField(
        label="Stress at a pool price of", unit="$/MWh", required=False, min_value=ZERO, max_value=Decimal(10_000)
    )

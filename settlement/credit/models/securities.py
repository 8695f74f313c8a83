"""Financial security, and the cash that goes with a case."""

from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import Exists, OuterRef, Prefetch, Subquery, Sum, Value
from django.db.models.functions import Coalesce, Concat
from django.utils.functional import classproperty

from iso_core.cases.models import Case, Event
from iso_core.installation.per_request import iso_details_once
from iso_core.money import ZERO, format_money
from settlement.credit.models.fields import money_field
from settlement.credit.rules.instruments import Instrument, is_same_instrument
from settlement.credit.rules.ratings import AGENCY_CHOICES
from settlement.ledger.models import Account, Payment, Posting


class Security(Case):
    """Financial security (103.3(6)). While a change is being considered, the old terms still count."""

    class Form(models.TextChoices):
        LETTER_OF_CREDIT = "letter_of_credit", "Letter of credit"
        CASH = "cash", "Cash deposit"
        GUARANTEE = "guarantee", "Parent guarantee"
        ALTERNATIVE = "alternative", "Alternative form"

    form = models.CharField(max_length=20, choices=Form.choices)
    amount = money_field()
    issuer = models.CharField("issuer or guarantor", max_length=200, blank=True)
    issuer_agency = models.CharField("issuer rated by", max_length=10, choices=AGENCY_CHOICES, blank=True)
    issuer_rating = models.CharField("issuer's rating", max_length=12, blank=True)
    reference = models.CharField(max_length=100, blank=True)
    expiry_date = models.DateField(null=True)
    rated = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", verbose_name="rests on the rating of"
    )
    new_amount = money_field("proposed amount", null=True)
    new_expiry_date = models.DateField("proposed expiry date", null=True)
    dishonoured_date = models.DateField("dishonoured, and no cover, since", null=True)

    shown = (
        "form",
        "amount",
        "issuer",
        "issuer_agency",
        "issuer_rating",
        "reference",
        "expiry_date",
        "rated",
        "new_amount",
        "new_expiry_date",
        "dishonoured_date",
        "in_the_ledger",
        "how_to_pay",
    )
    prefetched: ClassVar[Any] = classproperty(lambda cls: ("rated", Deposit.lookup()))

    @property
    def is_cash(self) -> bool:
        return self.form == self.Form.CASH

    @property
    def in_the_ledger(self) -> str:
        """What the ledger holds for a cash security, in words."""
        deposit = Deposit.of(self)
        return f"{format_money(deposit.held)} is held as cash collateral." if deposit else ""

    @property
    def how_to_pay(self) -> str:
        """Where to pay the cash that is still to come, and what to quote."""
        deposit = Deposit.of(self)
        return deposit.how_to_pay if deposit else ""

    @property
    def instrument(self) -> Instrument:
        """What it can be known by, if it is recorded twice."""
        return Instrument(
            self.issuer, self.reference, self.is_cash, self.organisation_id, self.amount, self.expiry_date
        )

    def copies(self) -> list["Security"]:
        """Return the other pending or held records of this instrument. They can be anybody's, so are for staff."""
        others = Security.objects.filter(closed_at=None).exclude(pk=self.pk).select_related("organisation")
        return [each for each in others.order_by("id") if is_same_instrument(each.instrument, self.instrument)]


def payment_instructions(amount: Decimal, number: str) -> str:
    """Return a sentence that says where to pay an amount for a case, and what to quote."""
    where = "the ISO's bank account, whose details staff will give you"
    if (iso := iso_details_once()).bank_account:
        numbers = f"institution {iso.bank_institution}, transit {iso.bank_transit}"
        where = f"{iso.bank_name or 'the ISO'}, {numbers}, account {iso.bank_account}"
    return f"Pay {format_money(amount)} to {where}. Quote {number}."


def _total(rows: models.QuerySet[Any]) -> Coalesce:
    return Coalesce(Subquery(rows.values("organisation").annotate(total=Sum("amount")).values("total")), ZERO)


class Deposit(models.Model):
    """The money that goes with a case: a cash security's deposit, or an application's fee.

    The ledger says what is held. This row keeps only what the ledger cannot know. Read it through `with_figures`, and
    afresh after a posting.
    """

    UNACCEPTED = ("submitted", "rejected", "withdrawn")  # states of a security, and of an application

    held: Decimal  # what the ledger holds for the case
    realised: Decimal  # what was drawn on the security as if it were new money, because the ledger did not hold it
    has_receipts: bool
    is_acknowledged: bool

    case = models.OneToOneField(Case, models.PROTECT, related_name="deposit")
    is_stored = models.BooleanField(default=False, help_text="Its case is older than the ledger's collateral account.")
    gst = money_field(null=True, help_text="The tax in a fee.")
    earlier = money_field(
        default=ZERO, help_text="What is taken to have come already, so that no new receipt is for it."
    )
    ended = money_field(default=ZERO, help_text="What was reduced or released without the ledger ever holding it.")
    realised_found = money_field(default=ZERO, help_text="How much of what was `realised` has since been found.")
    excused = money_field(default=ZERO, help_text="What staff have recorded as needing nothing.")
    trusted = money_field(null=True, help_text="Once a receipt is undone, the most that is cover beyond what is held.")
    found = money_field(default=ZERO, help_text="What staff are moving in. It is zero outside their transaction.")

    def __str__(self) -> str:
        return self.case.number

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()

    @classmethod
    def with_figures(cls) -> "models.QuerySet[Deposit]":
        """Return every deposit and fee, with its case and what the ledger says of it."""
        number, whose = OuterRef("case__number"), OuterRef("case__organisation")
        receipts = Payment.objects.filter(organisation=whose, held_for=number)
        cash = Posting.objects.filter(organisation=whose, account=Account.COLLATERAL, subaccount=number)
        draws = Payment.objects.filter(organisation=whose, kind=Payment.Kind.REALISED, status=Payment.Status.STANDING)
        figures = {
            "held": models.Case(models.When(case__kind="application", then=_total(receipts)), default=-_total(cash)),
            "realised": _total(draws.filter(reference__startswith=Concat(number, Value("/")))),
            "has_receipts": Exists(receipts),
            "is_acknowledged": Exists(Event.objects.filter(case=OuterRef("case"), move="acknowledge")),
        }
        rows = cls.objects.select_related("case__organisation__participant", "case__security", "case__application")
        return rows.annotate(**figures).order_by("pk")

    @classmethod
    def lookup(cls) -> "Prefetch[Any]":
        """Return what a list of cases prefetches, so that `of` costs it nothing."""
        return Prefetch("deposit", cls.with_figures(), to_attr="listed_deposit")

    @classmethod
    def of(cls, case: Case) -> "Deposit | None":
        """Return a case's deposit or fee, if it has one, using what a list has prefetched."""
        listed: Deposit | None = getattr(case, "listed_deposit", None)
        return listed if hasattr(case, "listed_deposit") else cls.with_figures().filter(case=case.pk).first()

    @property
    def terms(self) -> Any:
        """The case, as a security or an application."""
        return getattr(self.case, self.case.kind) if type(self.case) is Case else self.case

    def receipts(self) -> models.QuerySet[Payment]:
        """Return the receipts that the ledger has put toward the case."""
        return Payment.objects.filter(held_for=self.case.number).order_by("date", "id")

    @property
    def is_fee(self) -> bool:
        return self.case.kind == "application"

    @property
    def title(self) -> str:
        return "Application fee" if self.is_fee else "Cash deposit"

    @property
    def bank_reference(self) -> str:
        """The reference of the payment, as the payer gave it on the case."""
        return self.terms.fee_reference if self.is_fee else self.terms.reference

    @property
    def amount(self) -> Decimal:
        """What the case calls for on its present terms. A fee is not refunded, so it outlasts its case."""
        if self.is_fee:
            is_dropped = self.case.closed_at and not self.is_relied_on
            return ZERO if is_dropped else self.terms.fee or ZERO
        return ZERO if self.case.closed_at else Decimal(self.terms.amount)

    @property
    def wanted(self) -> Decimal:
        """The amount, with any increase that has been asked for."""
        is_changing = not self.is_fee and not self.case.closed_at
        return max(self.amount, (self.terms.new_amount if is_changing else None) or ZERO)

    @property
    def is_relied_on(self) -> bool:
        """Whether the ISO has gone ahead as if the money had come."""
        if self.is_stored or self.case.state not in self.UNACCEPTED:
            return True
        return self.is_acknowledged

    @property
    def gap(self) -> Decimal:
        return max(self.wanted - self.held, ZERO)

    @property
    def awaited(self) -> Decimal:
        """What a new receipt can be for."""
        return max(self.gap - self.earlier, ZERO)

    @property
    def counted(self) -> Decimal:
        """How much of an accepted security is cover."""
        return self.amount if self.trusted is None else min(self.amount, self.held + self.trusted)

    @property
    def on_trust(self) -> Decimal:
        """What is taken to have been deposited, though the ledger does not hold it."""
        return max(self.counted - self.held, ZERO) if self.is_relied_on else ZERO

    @property
    def spent(self) -> Decimal:
        """What has been realised, reduced or released, and has still to be found."""
        return Decimal(max(self.realised - self.realised_found, ZERO) + self.ended)

    @property
    def missing(self) -> Decimal:
        """What staff have to find."""
        unheld = max(self.amount - self.held, ZERO) if self.is_relied_on else ZERO
        return max(unheld + self.spent - self.excused, ZERO)

    @property
    def how_to_pay(self) -> str:
        return payment_instructions(self.awaited, self.case.number) if self.awaited else ""

from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse

from iso_core.db import PeriodField, unchangeable
from iso_core.money import ZERO


class Account(models.TextChoices):
    PARTICIPANTS = "participants", "Participants' accounts"
    BANK = "bank"
    UNMATCHED = "unmatched", "Unmatched receipts"
    POOL = "pool", "Pool clearing"
    REVENUE = "revenue", "Fees, charges and interest"
    DEFAULTS = "defaults", "Default charges"
    TARIFF = "tariff", "Transmission tariff"
    CONTRIBUTIONS = "contributions", "Owners' contributions"
    GST = "gst", "GST"
    COLLATERAL = "collateral", "Cash collateral"
    BAD_DEBTS = "bad_debts", "Debts written off"
    BANK_CHARGES = "bank_charges", "Bank charges and interest"
    OTHER_FUNDS = "other_funds", "The ISO's other funds"
    OPENING = "opening", "Opening balances"


class Revenue(models.TextChoices):
    """The subaccounts of revenue. What was posted before there were any has none."""

    TRADING_CHARGE = "trading_charge", "Trading charge"
    FEES = "fees", "Fees"
    INTEREST = "interest", "Interest and late charges"
    OTHER = "other", "Adjustments and recovered costs"


def subaccount(account: Account, name: str) -> str:
    """Return the key under which an amount is posted to part of an account: a kind of revenue, or a security."""
    return f"{account}:{name}"


class ClosedMonth(models.Model):
    """A month whose books are closed. Nothing more can be dated in it, or before it."""

    period = PeriodField(unique=True)
    last_date = models.DateField()
    closed_at = models.DateTimeField()
    closed_by = models.CharField(max_length=500)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.period.name


class Journal(models.Model):
    date = models.DateField()
    posted_at = models.DateTimeField()
    reference = models.CharField(max_length=100)
    description = models.CharField(max_length=300)
    payment = models.ForeignKey("Payment", models.PROTECT, null=True, related_name="journals")

    class Meta:
        triggers = [
            unchangeable(),
            pgtrigger.Trigger(
                name="in_an_open_month",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert,
                func="""
                    IF NEW.date <= (SELECT max(last_date) FROM ledger_closedmonth) THEN
                        RAISE check_violation USING MESSAGE = 'The books are closed for ' || NEW.date;
                    END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return self.reference


class Posting(models.Model):
    """A debit if positive, and a credit if negative. A transaction that leaves a journal unbalanced cannot commit."""

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="postings")
    account = models.CharField(max_length=20, choices=Account.choices)
    subaccount = models.CharField(max_length=40, blank=True, db_default="", default="")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="participant_postings_say_whose",
                condition=Q(account__in=["participants", "collateral"], organisation__isnull=False)
                | (~Q(account__in=["participants", "collateral"]) & Q(organisation=None)),
            )
        ]
        triggers = [
            unchangeable(),
            pgtrigger.Trigger(
                name="balanced",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                timing=pgtrigger.Deferred,
                func="""
                    IF (SELECT sum(amount) FROM ledger_posting WHERE journal_id = NEW.journal_id) <> 0 THEN
                        RAISE check_violation USING MESSAGE = 'Journal ' || NEW.journal_id || ' does not balance';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.account} {self.amount}"


class OpenItem(models.Model):
    """A debt: a final statement or an invoice. Positive is owed to the ISO."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    reference = models.CharField(max_length=40, unique=True)
    description = models.CharField(max_length=300)
    url = models.CharField(max_length=300, blank=True)
    period = PeriodField(null=True)
    billed_date = models.DateField(null=True, help_text="The day on which it became a debt.")
    due_date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    outstanding = models.DecimalField(max_digits=20, decimal_places=2)
    withheld_because = models.CharField(max_length=300, blank=True)
    withheld_amount = models.DecimalField(
        max_digits=20, decimal_places=2, null=True, help_text="The most that is withheld. With none, it is all."
    )
    gst_free = models.DecimalField(
        max_digits=20, decimal_places=2, null=True, help_text="What is free of GST on an invoice that is partly taxed."
    )
    is_taxed = models.BooleanField(
        default=False,
        db_default=False,
        help_text="Set on an invoice or credit note that is taxable, even if its GST rounds to nothing.",
    )

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="never_overpaid",
                condition=Q(outstanding__range=(0, models.F("amount"))) | Q(outstanding__range=(models.F("amount"), 0)),
            )
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def withheld(self) -> Decimal:
        """How much of what the ISO still owes on it is withheld (103.4(20)(7))."""
        owed = max(ZERO - self.outstanding, ZERO) if self.withheld_because else ZERO
        return owed if self.withheld_amount is None else min(owed, self.withheld_amount)


class BroughtForward(models.Model):
    """What an earlier system said of an item that it left unpaid.

    The item has a number of its own, because that system's references can repeat, or look like the product's.
    """

    SERIES = "BF"

    item = models.OneToOneField(OpenItem, models.PROTECT, related_name="brought_forward")
    reference = models.CharField(max_length=200, help_text="The earlier system's, which a payer may quote.")
    interest_charged_date = models.DateField(
        null=True, help_text="The earlier system has charged the late charge, and interest up to this day."
    )

    def __str__(self) -> str:
        return self.reference

    @classmethod
    def of(cls, item: OpenItem) -> "BroughtForward | None":
        """Return an item's record, if it was brought forward. Any other item costs no query."""
        return getattr(item, "brought_forward", None) if item.reference.startswith(f"{cls.SERIES}-") else None


class Payment(models.Model):
    """Money received if positive, and paid out if negative; or something else that settles an item as money would.

    Its amount is what it has allocated to items, what is `set_aside`, and what is `unapplied`. A standing receipt with
    no organisation is unmatched.
    """

    class Kind(models.TextChoices):
        RECEIPT = "receipt"
        PART = "part", "Part of a receipt"
        REALISED = "realised", "Security realised"
        COLLATERAL = "collateral", "Cash collateral drawn"
        PAYOUT = "payout", "Paid by the ISO"
        SET_OFF = "set_off", "Set-off"
        WRITE_OFF = "write_off", "Written off"
        CANCELLATION = "cancellation", "Refund cancelled"
        BANK_ENTRY = "bank_entry", "Bank entry"

    class Status(models.TextChoices):
        STANDING = "standing"
        SPLIT = "split"
        VOIDED = "voided"
        RETURNED = "returned"
        REVERSAL = "reversal"  # the row that undoes a voided or returned one

    CASH = (Kind.RECEIPT, Kind.REALISED, Kind.PAYOUT, Kind.BANK_ENTRY)  # the kinds that go through the bank
    RECEIPTS = (Kind.RECEIPT, Kind.PART)  # the kinds that staff can put on one account or another

    reference = models.CharField("bank reference", max_length=100, unique=True)
    date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    payer = models.CharField(max_length=200, blank=True)
    memo = models.CharField(max_length=200, blank=True)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    unapplied = models.DecimalField(max_digits=20, decimal_places=2, help_text="What is held as a prepayment.")
    kind = models.CharField(max_length=20, choices=Kind.choices, default=Kind.RECEIPT)
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.STANDING)
    set_aside = models.DecimalField(
        max_digits=20, decimal_places=2, default=0, help_text="What cannot pay debts: refunded, held apart or undone."
    )
    pays = models.TextField(blank=True, help_text="The numbers of the items that it pays first, over its memo.")
    held_for = models.CharField(max_length=40, blank=True, help_text="The security or application that it is for.")
    origin = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="followers", help_text="What it is part of, undoes or offsets."
    )
    batch = models.CharField(max_length=40, blank=True, help_text="The number of the payment run that it was sent in.")
    cleared_date = models.DateField(null=True, help_text="The day on which the bank's statement shows it.")

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        """Return the address of its page, which is for staff."""
        return reverse("ledger:payment", args=[self.pk])

    @property
    def is_standing_receipt(self) -> bool:
        return self.kind in self.RECEIPTS and self.status == self.Status.STANDING and self.amount > 0


class Allocation(models.Model):
    """What a payment put toward an item. One is reversed by another of the opposite sign."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="allocations")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="allocations")
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    date = models.DateField(
        null=True, help_text="Its day in the books. With none, the later of its payment's and item's."
    )

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.amount} to {self.item}"


class Refund(models.Model):
    """What a receipt gives toward an item by which the ISO pays money back. One of the opposite sign undoes it."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="refunds")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="refunds")
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.amount} of {self.payment}"


class Correction(models.Model):
    """What staff did to a payment after it was posted, and why. Only staff read it, as it may name another payer."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="corrections")
    at = models.DateTimeField()
    actor_name = models.CharField(max_length=500)
    summary = models.TextField()
    reason = models.TextField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.summary


class Acceleration(models.Model):
    """An earlier settlement day for some periods (103.4(21)). Where two overlap, the earlier day holds."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    business_day = models.PositiveSmallIntegerField()
    first_period = PeriodField()
    last_period = PeriodField()
    start_date = models.DateField()
    end_date = models.DateField(help_text="The last of its settlement dates.")

    def __str__(self) -> str:
        return f"Business day {self.business_day}, for {self.first_period} to {self.last_period}"

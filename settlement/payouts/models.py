from decimal import Decimal

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from iso_core.encryption import decrypt
from settlement.ledger.models import OpenItem, Payment
from settlement.payouts.rules import BankAccount


class BankDetails(models.Model):
    """An account into which an organisation asks to be paid. A change is a new row, which counts once approved."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        REPLACED = "replaced"
        STOPPED = "stopped"

    number = models.CharField(max_length=20, unique=True)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    holder = models.CharField("account holder", max_length=200)
    institution = models.CharField(max_length=3)
    transit = models.CharField(max_length=5)
    encrypted_account = models.TextField()
    masked_account = models.CharField(max_length=10)
    letter = models.CharField(max_length=300, blank=True, help_text="What staff entered them from, if staff did.")
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.WAITING)
    entered_at = models.DateTimeField()
    entered_by = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    entered_by_name = models.CharField(max_length=500)
    approved_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    approved_by_name = models.CharField(max_length=500, blank=True)
    ended_at = models.DateTimeField(null=True)
    ended_by_name = models.CharField(max_length=500, blank=True)
    ended_because = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "bank details"
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "status"],
                condition=Q(status__in=["waiting", "approved"]),
                name="one_account_and_one_change",
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(
                name="same_account", fields=["organisation", "holder", "institution", "transit", "masked_account"]
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("payouts:details", args=[self.number])

    @property
    def summary(self) -> str:
        """The account as anybody may be shown it."""
        return f"{self.institution}-{self.transit} {self.masked_account}"

    def in_clear(self) -> BankAccount:
        """Return the account with its number decrypted. It must not be stored or logged."""
        return BankAccount(self.holder, self.institution, self.transit, decrypt(self.encrypted_account))


class PaymentRun(models.Model):
    """The payments of one day, which one person prepares and another approves."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"
        CANCELLED = "cancelled"

    LIVE = (Status.DRAFT, Status.WAITING)  # it holds its items, and has not yet paid them

    number = models.CharField(max_length=20, unique=True)
    payment_date = models.DateField()
    due_by = models.DateField(null=True, help_text="It takes only the items that are due by this day.")
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.DRAFT)
    total = models.DecimalField(max_digits=20, decimal_places=2, default=0)
    prepared_at = models.DateTimeField()
    prepared_by_name = models.CharField(max_length=500)
    editors = ArrayField(models.BigIntegerField(), default=list, help_text="The IDs of the users who worked on it.")
    approved_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    approved_by_name = models.CharField(max_length=500, blank=True)
    accepted_warnings = models.JSONField(default=list, help_text="Those that it was approved in spite of.")
    paid_from = models.JSONField(null=True, help_text="The ISO's account, as it was at approval.")
    downloaded_at = models.DateTimeField(null=True, help_text="When its file was first taken for the bank.")
    not_in_file = ArrayField(
        models.CharField(max_length=35), default=list, help_text="The payments that its file was made without."
    )
    ended_at = models.DateTimeField(null=True)
    ended_by_name = models.CharField(max_length=500, blank=True)
    ended_because = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("payouts:run", args=[self.number])

    @property
    def is_live(self) -> bool:
        return self.status in self.LIVE


class Payout(models.Model):
    """What a run pays to one organisation, which may be nothing. Once it has a `payment`, it is a remittance advice."""

    run = models.ForeignKey(PaymentRun, models.PROTECT, related_name="payouts")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    account_id = models.CharField(max_length=20)
    reference = models.CharField("end-to-end ID", max_length=35, unique=True)
    details = models.ForeignKey(BankDetails, models.PROTECT, null=True, related_name="payouts")
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    ledger_digest = models.CharField(max_length=64, help_text="Of the payee's account when the run was prepared.")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["run", "organisation"], name="one_payout_each"),
            models.CheckConstraint(name="paid_to_an_account", condition=Q(amount=0) | Q(details__isnull=False)),
        ]
        triggers = [
            pgtrigger.Protect(
                name="fixed_once_paid",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__payment__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("payouts:remittance", args=[self.reference])

    @property
    def payee(self) -> str:
        return f"{self.name} ({self.account_id})"

    @property
    def was_in_file(self) -> bool:
        """Whether a file that pays it has been downloaded."""
        return bool(self.run.downloaded_at) and self.reference not in self.run.not_in_file

    @property
    def is_on_its_way(self) -> bool:
        """Whether it is approved, and has been neither shown by the bank nor undone."""
        return self.status in ("approved", "sent")

    @property
    def status(self) -> str:
        """One of not paid, planned, approved, sent, confirmed, returned and cancelled."""
        if self.payment is None:
            return "planned" if self.amount and self.run.is_live else "not paid"
        if self.payment.status != Payment.Status.STANDING:
            return "returned" if self.payment.status == Payment.Status.RETURNED else "cancelled"
        return "confirmed" if self.payment.cleared_date else "sent" if self.was_in_file else "approved"


class PayoutItem(models.Model):
    """An item in a run. What was billed is what is set off, was settled before, is held back and is paid now."""

    class Hold(models.TextChoices):
        LEFT_OUT = "left_out", "Left out"
        WITHHELD = "withheld", "Withheld"
        ALREADY_WITHHELD = "already_withheld", "Already withheld"
        NO_DETAILS = "no_details", "No approved bank details"

    CHOSEN = (Hold.LEFT_OUT, Hold.WITHHELD)  # by the run's preparer

    payout = models.ForeignKey(Payout, models.CASCADE, related_name="items")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="+")
    set_off = models.DecimalField(max_digits=20, decimal_places=2)
    set_off_against = models.TextField(blank=True)
    owed = models.DecimalField(max_digits=20, decimal_places=2, help_text="After any set-off.")
    amount = models.DecimalField(max_digits=20, decimal_places=2, help_text="What this run pays.")
    hold = models.CharField(max_length=20, choices=Hold.choices, blank=True)
    reason = models.CharField(max_length=300, blank=True)
    is_reserved = models.BooleanField(help_text="While this is set, no other run can take the item.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["item"], condition=Q(is_reserved=True), name="in_one_live_run"),
            models.CheckConstraint(name="pays_what_is_owed_at_most", condition=Q(amount__range=(0, F("owed")))),
        ]

    def __str__(self) -> str:
        return self.item.reference

    @property
    def is_held_by_preparer(self) -> bool:
        return self.hold in self.CHOSEN

    @property
    def billed(self) -> Decimal:
        return -self.item.amount

    @property
    def settled_before(self) -> Decimal:
        return self.billed - self.set_off - self.owed

    @property
    def held_back(self) -> Decimal:
        return self.owed - self.amount

    @property
    def note(self) -> str:
        """Why less than the whole item is paid."""
        set_off = f"Set off against {self.set_off_against}." if self.set_off else ""
        return f"{set_off} {': '.join(filter(None, [self.get_hold_display(), self.reason]))}".strip()

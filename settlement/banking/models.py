from django.db import models
from django.urls import reverse

from settlement.ledger.models import Payment


class BankFile(models.Model):
    """A file from the bank that brought something new."""

    class Format(models.TextChoices):
        TABLE = "table", "CSV or xlsx"
        BAI2 = "bai2", "BAI2"
        CAMT = "camt.053", "camt.053"

    load = models.OneToOneField("loads.Load", models.PROTECT, related_name="+")
    format = models.CharField(max_length=10, choices=Format.choices)
    struck_because = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return self.load.file_name


class BankLine(models.Model):
    """One movement of money as the bank gave it, and what it is in the ledger. Money in is positive."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Unexplained"
        RECEIPT = "receipt", "Receipt"  # it posted its payment, as the next two did
        RETURN = "return", "Return"
        BANK_ENTRY = "bank_entry", "Bank entry"
        CONFIRMED = "confirmed", "Confirmed"  # the ledger already had its payments
        DUPLICATE = "duplicate", "Duplicate"
        STRUCK = "struck", "Struck out"

    file = models.ForeignKey(BankFile, models.PROTECT, related_name="lines")
    date = models.DateField(db_index=True)
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    reference = models.CharField(max_length=100, blank=True, help_text="The bank's own.")
    sender_reference = models.CharField(max_length=100, blank=True, help_text="Such as an end-to-end ID.")
    batch_reference = models.CharField(max_length=100, blank=True, help_text="Of the entry that it is a detail of.")
    batch_amount = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    party = models.CharField(max_length=200, blank=True)
    memo = models.TextField(blank=True)
    is_reversal = models.BooleanField(default=False)
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.WAITING)
    note = models.TextField(blank=True, help_text="Why it waits, or how it was explained.")
    payments = models.ManyToManyField(Payment, related_name="bank_lines")
    fee = models.OneToOneField(
        Payment,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The one of its payments that is the bank's fee.",
    )
    original = models.ForeignKey("self", models.PROTECT, null=True, related_name="duplicates")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("banking:line", args=[self.pk])

    @property
    def number(self) -> str:
        return f"BL-{self.pk:06}"


class BankBalance(models.Model):
    """The bank's balance at the end of a day. Of those for one day that are not withdrawn, the newest holds."""

    date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    is_opening = models.BooleanField(default=False, help_text="Bank lines are loaded from the next day on.")
    file = models.ForeignKey(BankFile, models.PROTECT, null=True, related_name="balances")
    source = models.CharField(max_length=500, help_text="The name of its file, or of whoever entered it.")
    withdrawn_because = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return f"the balance of {self.date}"

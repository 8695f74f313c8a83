import pgtrigger
from django.db import models
from django.db.models import Q

from iso_core.db import PeriodField, unchangeable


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


class Journal(models.Model):
    date = models.DateField()
    posted_at = models.DateTimeField()
    reference = models.CharField(max_length=100)
    description = models.CharField(max_length=300)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.reference


class Posting(models.Model):
    """A debit if positive, and a credit if negative. A transaction that leaves a journal unbalanced cannot commit."""

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="postings")
    account = models.CharField(max_length=20, choices=Account.choices)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="participant_postings_say_whose",
                condition=Q(account="participants", organisation__isnull=False)
                | (~Q(account="participants") & Q(organisation=None)),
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
    due_date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    outstanding = models.DecimalField(max_digits=20, decimal_places=2)
    withheld_because = models.CharField(max_length=300, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="never_overpaid",
                condition=Q(outstanding__range=(0, models.F("amount"))) | Q(outstanding__range=(models.F("amount"), 0)),
            )
        ]

    def __str__(self) -> str:
        return self.reference


class Payment(models.Model):
    """Money received if positive, and paid out if negative. A receipt with no organisation is unmatched."""

    reference = models.CharField("bank reference", max_length=100, unique=True)
    date = models.DateField()
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    payer = models.CharField(max_length=200, blank=True)
    memo = models.CharField(max_length=200, blank=True)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    unapplied = models.DecimalField(max_digits=20, decimal_places=2, help_text="What is held as a prepayment.")

    def __str__(self) -> str:
        return self.reference


class Allocation(models.Model):
    """What a payment put toward an item. One is reversed by another of the opposite sign."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="allocations")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="allocations")
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.amount} to {self.item}"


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

from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from iso_core.cases.models import Case
from iso_core.intervals import describe_hours
from settlement.claims.rules import days_of


class CostClaim(Case):
    """Costs that a directive or a suspension caused, and that the pool price did not cover.

    Its organisation is the holding's participant or, for a cancelled outage, a legal owner of the asset.
    """

    VOID = ("rejected", "withdrawn", "cancelled")  # the states in which it is paid nothing, and can be made again

    class Basis(models.TextChoices):
        LONG_LEAD = "long_lead", "Long lead time directive"
        OUTAGE = "outage_cancellation", "Cancelled outage"
        SUSPENSION = "suspension", "Markets suspension"

    basis = models.CharField("claimed for", max_length=20, choices=Basis.choices)
    event = models.CharField(max_length=60)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, related_name="+", verbose_name="asset")
    first_hour = models.IntegerField()
    stop_hour = models.IntegerField()
    claimed = models.DecimalField("costs claimed", max_digits=14, decimal_places=2)
    explanation = models.TextField()
    allowed = models.DecimalField("costs allowed", max_digits=14, decimal_places=2, null=True)
    receipts = models.DecimalField("less energy receipts", max_digits=14, decimal_places=2, null=True)
    payable = models.DecimalField(max_digits=14, decimal_places=2, null=True)
    complete_date = models.DateField("rest expected by", null=True)
    is_ancillary = models.BooleanField(default=False, help_text="The tariff recovers it. That is settled at approval.")

    shown = (
        "basis",
        "event",
        "holding",
        "hours_concerned",
        "claimed",
        "explanation",
        "complete_date",
        "allowed",
        "receipts",
        "payable",
    )
    prefetched = ("holding__participant", "holding__asset")

    @property
    def hours(self) -> range:
        return range(self.first_hour, self.stop_hour)

    @property
    def days(self) -> tuple[date, date]:
        """Its first and last days."""
        return days_of(self.hours)

    @property
    def hours_concerned(self) -> str:
        return describe_hours(self.hours)

    @property
    def amount(self) -> Decimal:
        return self.payable or Decimal(0)

    def others(self) -> "models.QuerySet[CostClaim]":
        """Return the other claimants' claims for the same asset and event that stand. Only staff may learn of them."""
        same = CostClaim.objects.filter(holding=self.holding_id, event=self.event).exclude(state__in=self.VOID)
        return same.exclude(organisation=self.organisation_id).select_related("organisation").order_by("id")


class LegalOwner(models.Model):
    """An organisation's legal ownership of a source asset, from one day to another. An asset can have several."""

    asset = models.ForeignKey("participants.Asset", models.PROTECT, related_name="+")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    is_withdrawn = models.BooleanField(default=False, help_text="It was recorded in error.")

    class Meta:
        constraints = [
            models.CheckConstraint(name="ownership_ends_after_start", condition=Q(end_date__gte=F("start_date")))
        ]

    def __str__(self) -> str:
        return f"{self.organisation} as a legal owner of {self.asset}"

    @property
    def span(self) -> str:
        """Its days, in words."""
        return f"from {self.start_date}" + (f" to {self.end_date}" if self.end_date else "")


class Sharing(models.Model):
    """The version of the data with which a shared cost was last checked. Deleting one only has it checked again."""

    name = models.CharField(max_length=60, unique=True)
    version = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.name

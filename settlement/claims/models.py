from decimal import Decimal

from django.db import models

from iso_core.cases.models import Case
from iso_core.intervals import describe_hours


class CostClaim(Case):
    """Costs that a directive or a suspension caused, and that the pool price did not cover."""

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

    shown = ("basis", "event", "holding", "hours_concerned", "claimed", "explanation", "allowed", "receipts", "payable")
    prefetched = ("holding__participant", "holding__asset")

    @property
    def hours(self) -> range:
        return range(self.first_hour, self.stop_hour)

    @property
    def hours_concerned(self) -> str:
        return describe_hours(self.hours)

    @property
    def amount(self) -> Decimal:
        return self.payable or Decimal(0)

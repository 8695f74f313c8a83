from decimal import Decimal

from django.db import models

from iso_core.cases.models import Case


class PaymentDefault(Case):
    """A debt that was not paid by close of business on its due date. The charges are what has been raised so far."""

    item = models.OneToOneField(
        "ledger.OpenItem", models.PROTECT, related_name="default", verbose_name="statement or invoice"
    )
    interest = models.DecimalField("interest charged", max_digits=16, decimal_places=2, default=0)
    late_charge = models.DecimalField(max_digits=16, decimal_places=2, default=0)
    charged_date = models.DateField("interest charged up to", null=True)
    has_suspended = models.BooleanField("registration suspended", default=False)
    levied = models.DecimalField("shared among participants", max_digits=16, decimal_places=2, null=True)
    recovered = models.DecimalField("recovered since", max_digits=16, decimal_places=2, null=True)

    shown = (
        "item",
        "due_on",
        "outstanding",
        "interest",
        "late_charge",
        "charged_date",
        "has_suspended",
        "levied",
        "recovered",
    )
    prefetched = ("item",)

    @property
    def due_on(self) -> str:
        return str(self.item.due_date)

    @property
    def outstanding(self) -> Decimal:
        return self.item.outstanding


class LevyShare(models.Model):
    """A participant's part of a default charge. What is `recovered` for it is refunded once it has paid."""

    default = models.ForeignKey(PaymentDefault, models.PROTECT, related_name="shares")
    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+")
    charge = models.OneToOneField("statements.PendingItem", models.PROTECT, related_name="+")
    recovered = models.DecimalField(max_digits=16, decimal_places=2, default=0)
    refunded = models.DecimalField(max_digits=16, decimal_places=2, default=0)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="refunds_follow_recovery", condition=models.Q(refunded__lte=models.F("recovered"))
            )
        ]

    def __str__(self) -> str:
        return f"{self.participant}'s share of {self.default}"

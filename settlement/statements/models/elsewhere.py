"""The months that an earlier system billed."""

from django.db import models

from iso_core.db import PeriodField, unchangeable


class BilledElsewhere(models.Model):
    """All that an earlier system billed for a month under one code, before tax. A share has no holding."""

    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+")
    period = PeriodField(db_index=True)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+")
    code = models.CharField(max_length=40)
    mwh = models.DecimalField(max_digits=20, decimal_places=4, null=True, help_text="Empty if it was not given.")
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "period", "holding", "code"], name="billed_elsewhere_once", nulls_distinct=False
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} for {self.period}"


class TakeoverRun(models.Model):
    """Our run of a month whose final basis an earlier system billed. Its corrections are measured from this."""

    period = PeriodField(unique=True)
    run = models.ForeignKey("runs.Run", models.PROTECT, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.period.name}, as it was taken over"

from django.db import models

from iso_core.db import PeriodField


class Preparation(models.Model):
    """A period's final statements as last drafted. An approval is of this `digest` alone."""

    period = PeriodField(unique=True)
    run = models.ForeignKey("runs.Run", models.PROTECT, related_name="+")
    estimated_runs = models.JSONField(default=list, help_text="The IDs of its runs, of any basis, with accepted gaps.")
    digest = models.CharField(max_length=64)
    totals = models.JSONField(help_text="Each participant's net amount, by participant ID.")
    prepared_at = models.DateTimeField()
    prepared_by = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Final statements for {self.period}"


class Blockage(models.Model):
    """Why the scheduler could not last prepare a period."""

    period = PeriodField(unique=True)
    reasons = models.JSONField()

    def __str__(self) -> str:
        return str(self.period)

from django.db import models
from django.urls import reverse

from iso_core.db import PeriodField
from iso_core.jobs.models import Job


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


class Audit(models.Model):
    """An audit that staff started, and what it found."""

    started_at = models.DateTimeField()
    started_by = models.CharField(max_length=500)
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    statement_count = models.PositiveIntegerField(null=True, help_text="Null until it has finished.")
    faults = models.JSONField(default=list, help_text="A sentence for each.")

    def __str__(self) -> str:
        return f"audit {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("books:audit", args=[self.pk])

    @property
    def fault_count(self) -> int | None:
        return None if self.statement_count is None else len(self.faults)

    @property
    def status(self) -> str:
        """One of running, passed, failed and unfinished."""
        if self.statement_count is not None:
            return "failed" if self.faults else "passed"
        return "running" if self.job and self.job.status == Job.Status.WAITING else "unfinished"

from django.db import models
from django.urls import reverse

from iso_core.db import PeriodField
from iso_core.intervals import Period
from iso_core.jobs.models import Job


class Preparation(models.Model):
    """A period's final statements as last drafted. An approval is of this `digest` alone."""

    period = PeriodField(unique=True)
    run = models.ForeignKey("runs.Run", models.PROTECT, related_name="+")
    estimated_runs = models.JSONField(default=list, help_text="The IDs of its runs, of any basis, with accepted gaps.")
    runs = models.JSONField(default=list, help_text="The basis and the ID of each of its runs, the initial first.")
    digest = models.CharField(max_length=64)
    totals = models.JSONField(help_text="Each participant's net amount, by participant ID.")
    other_lines = models.JSONField(null=True, help_text="Those from no run, without GST. Null if they were not kept.")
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


class Look(models.Model):
    """A stamp of all that the scheduler read when it last looked at something. While it holds, nothing is new."""

    subject = models.CharField(max_length=40, unique=True)
    stamp = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.subject


class WaitingCorrection(models.Model):
    """A post-final change to a month that could not be settled. It is kept until it is billed."""

    period = PeriodField(unique=True)
    reasons = models.JSONField(help_text="Why it cannot be settled. It is empty once it can.")

    def __str__(self) -> str:
        return f"The correction to {self.period.name}"


class TakeoverCheck(models.Model):
    """What the scheduler last found to be lacking in a month that was billed elsewhere and gets a basis here."""

    period = PeriodField(unique=True)
    missing = models.JSONField(help_text="Why it, or some of its holdings, cannot be settled.")
    doubts = models.JSONField(help_text="What was billed, and will be reversed because nothing is calculated for it.")

    def __str__(self) -> str:
        return f"The check of {self.period.name}"


class Imbalance(models.Model):
    """A month whose supply and consumption are far apart in `run`. Until it is accepted, it holds up `statement`."""

    period = PeriodField()
    statement = PeriodField(help_text="The period whose statements carry the month.")
    run = models.ForeignKey("runs.Run", models.PROTECT, related_name="+")
    accepted_at = models.DateTimeField(null=True)
    accepted_by = models.CharField(max_length=500, blank=True)
    accepting_user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["period"], condition=models.Q(accepted_at=None), name="imbalance_waits_once"
            )
        ]

    def __str__(self) -> str:
        return f"The imbalance of {self.period.name}"

    def holds_up(self, period: Period) -> bool:
        """Return whether a period's unissued statements wait for it. Later ones do if they too correct its month."""
        if period <= self.statement or self.period == self.statement:
            return period == self.statement
        return self.period == period.shifted(-2) or self.period <= period.shifted(-4)


class LoadSettlementYear(models.Model):
    """What a year's load settlement costs were last shared from. It is deleted if the year is cancelled."""

    year = models.PositiveSmallIntegerField(unique=True)
    costs = models.DecimalField(max_digits=20, decimal_places=2)
    volumes = models.JSONField(help_text="Each agent's MWh, by its organisation's reference.")

    def __str__(self) -> str:
        return f"Load settlement for {self.year}"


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

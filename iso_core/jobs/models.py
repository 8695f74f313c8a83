from typing import Any

from django.db import models
from django.urls import reverse


class Job(models.Model):
    """Work for a Celery worker. This row is the truth; the message in Redis only says "look now"."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        REFUSED = "refused"
        FAILED = "failed"

    kind = models.CharField(max_length=60)
    title = models.CharField(max_length=300)
    arguments = models.JSONField(default=dict)
    user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    organisation = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", help_text="Whom its user acted for."
    )
    agent = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", help_text="If they acted as an agent's."
    )
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.WAITING)
    created_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    result_url = models.CharField(max_length=300, blank=True)
    message = models.TextField(blank=True)
    details = models.JSONField(default=list)

    class Meta:
        indexes = [models.Index(fields=["id"], condition=models.Q(status="waiting"), name="job_waiting")]

    def __str__(self) -> str:
        return self.title

    def save(self, *args: Any, **options: Any) -> None:
        """Store the job. A new one that names no organisation is for its user's first membership."""
        if self._state.adding and self.user and self.organisation_id is None:
            self.organisation_id = self.user.organisation_id
        super().save(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("jobs:detail", args=[self.pk])


class Schedule(models.Model):
    """When a piece of periodic work last ran, and when it is next due."""

    name = models.CharField(max_length=60, primary_key=True)
    due_at = models.DateTimeField()
    is_failing = models.BooleanField(default=False)
    last_run_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name

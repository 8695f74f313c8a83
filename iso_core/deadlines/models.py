from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.models import Organisation


class Deadline(models.Model):
    """Something that is owed by a time: by the ISO's staff, or by `organisation`.

    `subject` names what it belongs to, such as a case's number, and `key` tells that subject's deadlines apart. A
    deadline with no `rule` is a service target.
    """

    subject = models.CharField(max_length=40, db_index=True)
    key = models.CharField(max_length=60)
    title = models.CharField(max_length=300)
    rule = models.CharField(max_length=40, blank=True)
    url = models.CharField(max_length=300)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    concerns = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", help_text="If only staff may see it."
    )
    owed_by_iso = models.BooleanField()
    roles = ArrayField(models.CharField(max_length=30), help_text="Whose work queue it is in.")
    watchers = ArrayField(models.CharField(max_length=30), help_text="The staff roles that see it, and hear of a miss.")
    assignee = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField()
    due_at = models.DateTimeField()
    stopped_at = models.DateTimeField(null=True, help_text="Set while the clock is stopped.")
    reminded_at = models.DateTimeField(null=True)
    missed_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)
    is_cancelled = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["subject", "key"], condition=Q(closed_at=None), name="open_once")
        ]
        indexes = [models.Index(fields=["due_at"], condition=Q(closed_at=None), name="deadline_open")]

    def __str__(self) -> str:
        return f"{self.subject}: {self.title}"

    def get_absolute_url(self) -> str:
        return self.url or reverse("deadlines:queue")

    @property
    def party(self) -> Organisation | None:
        """The organisation that it is about, whether or not that can see it."""
        return self.organisation or self.concerns

    @property
    def owed_by(self) -> str:
        return "The ISO" if self.owed_by_iso else str(self.organisation)

    def status_at(self, now: datetime) -> str:
        """One of open, stopped, overdue, met, missed and cancelled."""
        if self.closed_at:
            return "cancelled" if self.is_cancelled else "missed" if self.missed_at else "met"
        if (self.stopped_at or now) > self.due_at:
            return "overdue"
        return "stopped" if self.stopped_at else "open"

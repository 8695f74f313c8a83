from django.db import models

from iso_core.db import unchangeable


class AuditEntry(models.Model):
    """One act: who did what, when, and for whom."""

    at = models.DateTimeField()
    actor_name = models.CharField(max_length=500)
    user = models.ForeignKey("accounts.User", models.PROTECT, null=True, related_name="+")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=80, db_index=True)
    summary = models.TextField()
    subject_type = models.CharField(max_length=80, blank=True)
    subject_id = models.CharField(max_length=40, blank=True)
    changes = models.JSONField(default=dict)

    class Meta:
        indexes = [models.Index(fields=["subject_type", "subject_id"])]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.summary


class Counter(models.Model):
    """The last number given out in a series. Unlike a sequence it rolls back, so a series has no gaps."""

    series = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.series

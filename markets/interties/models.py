from decimal import Decimal

from django.db import models

from iso_core.db import unchangeable
from iso_core.intervals import describe_hour
from markets.facilities.models import Held, MwField
from markets.interties.rules import CUT_ORDER, EXPORT, IMPORT, LEVELS, PATHS

DIRECTIONS = [(IMPORT, "Import"), (EXPORT, "Export")]


class TransferLimit(models.Model):
    """A version of a limit for an hour. `path` may be a combination."""

    hour = models.IntegerField(db_index=True)
    direction = models.CharField(max_length=6, choices=DIRECTIONS)
    path = models.CharField(max_length=7, choices=[(each, each) for each in LEVELS])
    mw = MwField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.path} {self.direction} limit"


class Transaction(Held):
    """A holding's interchange on one path in one hour, from its offer to its schedule.

    `allocated_mw` is what the limits left of the offer 85 minutes ahead. `capped_mw` is the controller's own cut.
    """

    hour = models.IntegerField(db_index=True)
    direction = models.CharField(max_length=6, choices=DIRECTIONS)
    path = models.CharField(max_length=2, choices=[(each, each) for each in PATHS])
    service = models.CharField(max_length=7, choices=[(each, each.title()) for each in CUT_ORDER[::-1]])
    wheel = models.CharField(max_length=40, blank=True)
    offered_mw = MwField()
    allocated_mw = MwField(null=True)
    tagged_mw = MwField(default=Decimal(0))
    capped_mw = MwField(null=True)
    scheduled_mw = MwField(null=True)
    is_loaded = models.BooleanField(default=False, help_text="By staff, so it has no e-tags of its own.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["holding", "hour", "path", "service"], name="one_transaction_each")
        ]
        indexes = [  # the scheduler looks for these every 20 seconds
            models.Index(fields=["hour"], condition=models.Q(allocated_mw=None), name="unallocated_transactions"),
            models.Index(fields=["hour"], condition=models.Q(scheduled_mw=None), name="unscheduled_transactions"),
        ]

    def __str__(self) -> str:
        return f"{self.holding.asset} on {self.path}, {describe_hour(self.hour)}"


class Tag(models.Model):
    """An e-tag. The newest valid one with an ID replaces the earlier ones."""

    class Status(models.TextChoices):
        VALID = "valid"
        LATE = "late"
        REJECTED = "rejected"

    transaction = models.ForeignKey(Transaction, models.PROTECT, related_name="tags")
    tag = models.CharField(max_length=60)
    mw = MwField()
    source_authority = models.CharField(max_length=40)
    sink_authority = models.CharField(max_length=40)
    status = models.CharField(max_length=8, choices=Status.choices)
    reasons = models.TextField(blank=True)
    received_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.tag


class Posting(models.Model):
    """What is published 85 minutes ahead (203.6(10)(3))."""

    hour = models.IntegerField()
    direction = models.CharField(max_length=6, choices=DIRECTIONS)
    path = models.CharField(max_length=7)
    offered_mw = MwField()
    limit_mw = MwField(null=True)
    allocated_mw = MwField()
    posted_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hour", "direction", "path"], name="posted_once")]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.path} {self.direction} allocation"

from datetime import datetime
from decimal import Decimal

from django.db import models

from iso_core.audit.operations import change
from iso_core.db import unchangeable
from iso_core.intervals import describe_hour, minute_of
from iso_core.money import units_of
from markets.facilities.models import Held, MwField
from markets.interties.rules import EXPORT, IMPORT, LEVELS, PATHS, SERVICES
from markets.interties.stretches import MINUTES, Stretch, energy_of, in_words, stretches_of

DIRECTIONS = [(IMPORT, "Import"), (EXPORT, "Export")]


def minute_in(hour: int, now: datetime) -> int:
    """Return the minute of an hour from which a change that is made now counts.

    It is 0, for the whole hour, unless the hour is running. A change to one that is over is a correction.
    """
    minute = minute_of(now) - hour * MINUTES
    return minute if 0 < minute < MINUTES else 0


class TransferLimit(models.Model):
    """A version of a limit for an hour, which replaces earlier ones from its minute on. `path` may be a combination."""

    hour = models.IntegerField(db_index=True)
    from_minute = models.PositiveSmallIntegerField(db_default=0, default=0)
    direction = models.CharField(max_length=6, choices=DIRECTIONS)
    path = models.CharField(max_length=7, choices=[(each, each) for each in LEVELS])
    mw = MwField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.path} {self.direction} limit"


class Transaction(Held):
    """A holding's interchange on one path in one hour, from its offer to its schedule.

    `allocated_mw` is what the limits left of the offer 85 minutes ahead. `capped_mw` is the controller's cut of this
    one, and `surplus_cap_mw` its part in a cut of all imports. Each figure is the latest.

    For a change within the hour, `earlier_terms` keeps what held until then: the minute of the change, the MW that were
    offered and tagged, and any cap. The schedule is worked out from those and the limits. If it varies, `steps` has
    each first minute and MW. Both lists hold ten-thousandths of a MW.
    """

    hour = models.IntegerField(db_index=True)
    direction = models.CharField(max_length=6, choices=DIRECTIONS)
    path = models.CharField(max_length=2, choices=[(each, each) for each in PATHS])
    service = models.CharField(max_length=9, choices=[(each, each.title()) for each in SERVICES])
    wheel = models.CharField(max_length=40, blank=True)
    offered_mw = MwField()
    before_surplus_mw = MwField(null=True, help_text="The offer before its trader changed it late, for a surplus.")
    allocated_mw = MwField(null=True)
    tagged_mw = MwField(default=Decimal(0))
    capped_mw = MwField(null=True)
    surplus_cap_mw = MwField(null=True)
    scheduled_mw = MwField(null=True)
    hour_ahead_mw = MwField(null=True, help_text="The allocation less the ISO's cuts. If empty, the allocation.")
    earlier_terms = models.JSONField(default=list)
    steps = models.JSONField(default=list)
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

    @property
    def cap_mw(self) -> Decimal | None:
        """The most that the controller lets it flow, if it is curtailed."""
        return min((mw for mw in (self.capped_mw, self.surplus_cap_mw) if mw is not None), default=None)

    def puts_back(self, mw: Decimal) -> bool:
        """Return whether offering some MW would only undo some or all of what its trader changed for a surplus."""
        was = self.before_surplus_mw
        return was is not None and (was <= mw < self.offered_mw or self.offered_mw < mw <= was)

    def terms_at(self, minute: int) -> tuple[int, int | None]:
        """Return what is offered and tagged in a minute of the hour, and any cap, in ten-thousandths of a MW."""
        for stop, units, cap in self.earlier_terms:
            if minute < stop:
                return units, cap
        return units_of(min(self.offered_mw, self.tagged_mw)), None if self.cap_mw is None else units_of(self.cap_mw)

    def flow_at(self, minute: int) -> int:
        """Return what would flow in a minute of the hour if no limit bound, in ten-thousandths of a MW."""
        units, cap = self.terms_at(minute)
        return units if cap is None else min(units, cap)

    def keep_minutes(self, stop: int) -> None:
        """Keep the present terms for the minutes before `stop`, so that a change leaves those as they were."""
        if stop > (self.earlier_terms[-1][0] if self.earlier_terms else 0):
            self.earlier_terms = [*self.earlier_terms, [stop, *self.terms_at(MINUTES)]]

    def forget_minutes(self, first: int) -> None:
        """Drop the terms that were kept for the minutes from `first` on, so that a correction can replace them."""
        last = [[first, *self.terms_at(first - 1)]] if first else []
        self.earlier_terms = [*(each for each in self.earlier_terms if each[0] < first), *last]

    def change_from(self, minute: int, **values: object) -> dict[str, list[str]]:
        """Save a change of terms that counts from a minute of the hour, and return it for the audit trail."""
        self.keep_minutes(minute)
        self.save(update_fields=["earlier_terms"])
        return change(self, **values)

    @property
    def stretches(self) -> list[Stretch]:
        """The schedule by the minute. It is empty until there is one."""
        return [] if self.scheduled_mw is None else stretches_of(self.steps or [(0, units_of(self.scheduled_mw))])

    @property
    def volume_mwh(self) -> Decimal | None:
        """What the schedule comes to over the hour."""
        return energy_of(self.stretches) if self.steps else self.scheduled_mw

    @property
    def by_minute(self) -> str:
        """The schedule in words, if it changes within the hour."""
        return in_words(self.stretches) if self.steps else ""

    @property
    def shortfall_of_tags(self) -> str:
        """Words that say that less is tagged than is offered (203.6(6)(3)), if that is so."""
        tagged, offered = (f"{mw.normalize():,f}" for mw in (self.tagged_mw, self.offered_mw))
        return f"{tagged} MW are tagged, and {offered} are offered" if self.tagged_mw < self.offered_mw else ""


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

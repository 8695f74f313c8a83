from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property

import pgtrigger
from django.db import models
from django.utils import timezone

from iso_core.db import unchangeable
from iso_core.intervals import start_of_minute
from iso_core.web.formats import moment, power
from markets.dispatch.rules.planning import Part
from markets.facilities.models import Held, MwField

ACKNOWLEDGE_WITHIN = timedelta(minutes=2)  # 201.7(5)


class Timed(models.Model):
    minute = models.IntegerField(db_index=True)

    class Meta:
        abstract = True

    @property
    def start_at(self) -> datetime:
        return start_of_minute(self.minute)


class Demand(Timed):
    """A version of the firm demand from a minute on, which leaves out bids and exports."""

    class Status(models.TextChoices):
        TRUSTED = "trusted"
        HELD = "held"  # too far from the last trusted reading
        CONFIRMED = "confirmed"
        REJECTED = "rejected"

    ACTED_ON = (Status.TRUSTED, Status.CONFIRMED)

    is_forecast = models.BooleanField()
    mw = MwField()
    opportunity_mw = MwField(default=Decimal(0))
    status = models.CharField(max_length=9, choices=Status.choices, default=Status.TRUSTED, db_default=Status.TRUSTED)

    def __str__(self) -> str:
        return f"{self.mw} MW"

    @property
    def is_held(self) -> bool:
        return self.status == self.Status.HELD

    @property
    def described(self) -> str:
        """Such as "9,400 MW at 9 Feb 2021, 14:05"."""
        return f"{power(self.mw)} MW at {moment(self.start_at)}"


class Round(Timed):
    """A dispatch of the whole system. It stands from its minute until the next, and prices only its own hour."""

    demand_mw = MwField()
    price = models.DecimalField(max_digits=6, decimal_places=2)
    state = models.CharField(max_length=10)
    shed_mw = MwField()
    curtailed_mw = MwField(help_text="Of demand opportunity service.")
    stored_parts = models.JSONField()
    issued_by = models.CharField(max_length=500)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Round {self.pk}"

    @cached_property
    def parts(self) -> list[Part]:
        return [Part(*each) for each in self.stored_parts]


class Working(Timed):
    """What was available for a round, or for minutes that were worked out again, as `workings` packs it.

    An hour's first is the `base` of its others, which hold only what differs. `vouched` has a bit for each minute of
    the hour in which the round is known to have stood, and is all that ever changes.
    """

    round = models.OneToOneField(Round, models.PROTECT, null=True, related_name="working")
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    packed = models.BinaryField()
    vouched = models.BigIntegerField()

    class Meta:
        triggers = [
            pgtrigger.ReadOnly(name="as_it_stood", exclude=["vouched"]),
            pgtrigger.Protect(name="undeletable", operation=pgtrigger.Delete),
        ]

    def __str__(self) -> str:
        return f"Working {self.pk}"


class Dispatch(Held):
    """The MW that a holding is to move to (201.7)."""

    service = models.CharField(max_length=6, choices=[("energy", "Energy"), ("dds", "Dispatch down")])
    mw = MwField()
    previous_mw = MwField()
    issued_at = models.DateTimeField(db_index=True)
    acknowledged_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["issued_at"], condition=models.Q(acknowledged_at=None), name="unacknowledged_dispatches"
            ),
            models.Index(fields=["holding", "issued_at"], name="dispatches_of_holding"),
        ]

    def __str__(self) -> str:
        return f"Dispatch {self.pk}"

    @property
    def status(self) -> str:
        is_late = (self.acknowledged_at or timezone.now()) > self.issued_at + ACKNOWLEDGE_WITHIN
        if self.acknowledged_at:
            return "Acknowledged late" if is_late else "Acknowledged"
        return "Overdue" if is_late else "Waiting"


class DispatchedHour(models.Model):
    """A version of an hour's dispatches for the whole market, as `rules.records` lays them out."""

    hour = models.IntegerField(db_index=True)
    packed = models.BinaryField()
    row_count = models.PositiveIntegerField()
    has_dispatch_down = models.BooleanField()
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Dispatches for interval {self.hour}"


class ClosedHour(models.Model):
    """An hour whose rounds have been turned into prices and dispatch records."""

    hour = models.IntegerField(primary_key=True)
    merit_order = models.JSONField(default=list, help_text="As the hour ended: each block's asset and terms.")
    minutes = models.JSONField(null=True, help_text="Each as a `minutes.Minute`. Hours closed long ago have none.")

    def __str__(self) -> str:
        return f"Interval {self.hour}"


class UnpricedHour(models.Model):
    """A closed hour that has no pool price. The row goes once it has one."""

    class Lacks(models.TextChoices):
        DEMAND = "demand", "There was no dispatch, and no trusted reading of demand"
        OFFERS = "offers", "There was no dispatch, and nothing was offered"
        HISTORY = "history", "The markets were suspended, with no prices from the 30 days before"

    hour = models.IntegerField(unique=True)
    lacks = models.CharField(max_length=10, choices=Lacks.choices)

    def __str__(self) -> str:
        return f"Interval {self.hour}"


class AssetForecast(Held):
    """A holding's forecast dispatch, and its forecast pool asset marginal price (201.6(7)(3))."""

    hour = models.IntegerField()
    price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    mw = MwField()
    published_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hour", "holding"], name="one_forecast_of_an_asset")]

    def __str__(self) -> str:
        return f"Forecast of holding {self.holding_id} for interval {self.hour}"


class Forecast(models.Model):
    """The forecast dispatch price (201.6(7))."""

    hour = models.IntegerField(unique=True)
    price = models.DecimalField(max_digits=6, decimal_places=2)
    demand_mw = MwField()
    published_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Forecast for interval {self.hour}"


class Following(models.Model):
    """The newest row says whether the scheduler follows demand unattended.

    A round is stored only when something changes or the hour turns, so `looked_at` says when it last looked.
    """

    is_on = models.BooleanField()
    set_at = models.DateTimeField(null=True)
    looked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return "on" if self.is_on else "off"


class Alarm(models.Model):
    """An episode in which an input to dispatch is stale or implausible. It stays up until a controller answers it.

    `subjects` are the assets or hours at fault. Once it `is_over`, the same cause raises a new alarm.
    """

    class Kind(models.TextChoices):
        DEMAND_HELD = "demand_held", "A reading of demand is held"
        DEMAND_STALE = "demand_stale", "Demand is stale"
        TELEMETRY_STALE = "telemetry_stale", "Telemetry is stale"
        TELEMETRY_IMPLAUSIBLE = "telemetry_implausible", "Telemetry is implausible"
        SCHEDULE_STALE = "schedule_stale", "Interchange is not scheduled"
        SCHEDULE_IMPLAUSIBLE = "schedule_implausible", "An interchange schedule is implausible"
        ROUND_STALE = "round_stale", "The last round is stale"
        NOT_DIRECTED = "not_directed", "Load must come off, and nobody is directed"
        WORKER_DOWN = "worker_down", "The dispatch worker is down"

    kind = models.CharField(max_length=24, choices=Kind.choices)
    cause = models.TextField()
    subjects = models.JSONField(default=list)
    raised_at = models.DateTimeField()
    cleared_at = models.DateTimeField(null=True)
    is_over = models.BooleanField(default=False)
    answered_at = models.DateTimeField(null=True)
    answered_by = models.CharField(max_length=500, blank=True)
    answer = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind"], condition=models.Q(is_over=False), name="one_alarm_of_a_kind")
        ]
        indexes = [models.Index(fields=["id"], condition=models.Q(answered_at=None), name="unanswered_alarms")]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def status(self) -> str:
        if self.answered_at is None:
            return "Cleared, not answered" if self.cleared_at else "Not answered"
        return "Cleared" if self.cleared_at else "Raised again" if self.is_over else "Answered"

    @property
    def outcome(self) -> str:
        """When its cause cleared, and who answered it and how, as far as those have happened."""
        cleared = f"Cleared {moment(self.cleared_at)}. " if self.cleared_at else ""
        answered = f"{self.answered_by}, {moment(self.answered_at)}: {self.answer}" if self.answered_at else ""
        return (cleared + answered).strip()

    @property
    def tone(self) -> str:
        return "warn" if self.answered_at or self.cleared_at else "bad"


class LoadShare(models.Model):
    """An owner of a distribution system, and the load that decides its share of what is shed (202.2(5)(2))."""

    organisation = models.OneToOneField("accounts.Organisation", models.PROTECT, related_name="+")
    mw = MwField()
    opportunity_mw = MwField(
        default=Decimal(0), db_default=Decimal(0), help_text="What it has besides its Rate DOS transactions here."
    )

    def __str__(self) -> str:
        return str(self.organisation)

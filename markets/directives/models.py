from datetime import datetime

from django.db import models
from django.db.models import F, Q

from iso_core.db import unchangeable
from markets.facilities.models import MwField


class Directive(models.Model):
    """An instruction outside the merit order: a directive (301.2), or a must-run or rebalancing dispatch."""

    class Kind(models.TextChoices):
        MUST_RUN = "must_run", "Transmission must-run, at least"
        REBALANCING = "rebalancing", "Constraint rebalancing, up by"
        LONG_LEAD = "long_lead", "Long lead time energy, at least"
        CONSTRAINED_DOWN = "constrained_down", "Constrained down, at most"
        SURPLUS = "surplus", "Supply surplus, down to"
        CURTAIL_OPPORTUNITY = "curtail_opportunity", "Curtail demand opportunity service by"
        SHED_LOAD = "shed_load", "Shed firm load"
        CANCEL_OUTAGE = "cancel_outage", "Cancel an outage"
        RESERVE = "reserve", "Deliver operating reserve"
        ABOVE_MAXIMUM = "above_maximum", "Energy above maximum capability, by"
        OTHER = "other", "Other"

    number = models.CharField(max_length=20, unique=True)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    mw = MwField(null=True)
    text = models.TextField(blank=True)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True, db_index=True)
    issued_by = models.CharField(max_length=500)
    acknowledged_at = models.DateTimeField(null=True)
    inability = models.TextField(blank=True)
    unable_at = models.DateTimeField(null=True)
    called_at = models.DateTimeField(
        null=True, help_text="When the asset was told to start, by this or an earlier one."
    )
    changed_at = models.DateTimeField(null=True, help_text="When it was issued or, if it has been, ended.")
    is_automatic = models.BooleanField(
        default=False, db_default=False, help_text="A round of dispatches issued it, and a later one ends it."
    )

    class Meta:
        constraints = [
            models.CheckConstraint(name="directive_ends_after_start", condition=Q(end_at__gte=F("start_at")))
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def status(self) -> str:
        return "Unable to comply" if self.inability else "Acknowledged" if self.acknowledged_at else "Waiting"

    def is_over(self, now: datetime) -> bool:
        return self.end_at is not None and self.end_at <= now

    def is_refused(self, instant: datetime) -> bool:
        """Say whether its recipient had answered by an instant that it cannot comply."""
        return bool(self.inability) and (self.unable_at or self.acknowledged_at or self.start_at) <= instant


# The kinds that start an asset that is cold.
STARTING = (Directive.Kind.MUST_RUN, Directive.Kind.REBALANCING, Directive.Kind.LONG_LEAD)


class Declaration(models.Model):
    """A state of limited markets operations, or of markets suspension (202.7)."""

    class Kind(models.TextChoices):
        LIMITED = "limited", "Limited markets operations"
        SUSPENSION = "suspension", "Markets suspension"

    kind = models.CharField(max_length=12, choices=Kind.choices)
    reasons = models.TextField()
    start_at = models.DateTimeField()
    expected_end_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True)
    is_blackout = models.BooleanField(default=False)
    suspends_uplift = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"


class DispatchDownEnding(models.Model):
    """The end, for the rest of limited operations, of a holding's dispatch down service or, with none, of all."""

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="endings")
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+")
    ended_at = models.DateTimeField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"End of dispatch down service in {self.declaration}"


class MarketNotice(models.Model):
    """Something that the rules have the ISO post for everyone."""

    title = models.CharField(max_length=200)
    text = models.TextField()
    posted_at = models.DateTimeField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.title

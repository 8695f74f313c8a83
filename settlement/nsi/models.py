from datetime import datetime

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from iso_core.accounts.models import Organisation
from iso_core.intervals import describe_hours
from iso_core.money import format_number, format_rate
from settlement.nsi.rules import gate


class Instruction(models.Model):
    """A net settlement instruction (103.5): so many MWh an hour, or a share of the source's reading.

    It covers the intervals from `start_hour` up to, and not including, `stop_hour`. Staff correct one by loading a new
    version, which keeps the registration number and supersedes this row. The newest row of a number is its current one.
    """

    class Status(models.TextChoices):
        PROPOSED = "proposed"
        REGISTERED = "registered"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"
        SUPERSEDED = "superseded"
        CANCELLED = "cancelled"

    number = models.CharField("registration number", max_length=20, db_index=True)
    name = models.CharField(max_length=200)
    source = models.ForeignKey("participants.Holding", models.PROTECT, related_name="instructions_sold")
    sink = models.ForeignKey("participants.Holding", models.PROTECT, related_name="instructions_bought")
    mwh = models.DecimalField("MWh an hour", max_digits=10, decimal_places=4, null=True)
    percent = models.DecimalField(max_digits=7, decimal_places=4, null=True)
    start_hour = models.IntegerField()
    stop_hour = models.IntegerField()
    status = models.CharField(max_length=12, choices=Status.choices)
    created_at = models.DateTimeField()
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")
    proposer = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    supersedes = models.ManyToManyField("self", symmetrical=False, related_name="superseded_by")
    deregistered_hour = models.IntegerField(null=True, help_text="The first interval that it no longer covers.")

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="instruction_has_one_quantity",
                condition=Q(mwh__isnull=False, mwh__gte=0, percent__isnull=True)
                | Q(mwh__isnull=True, percent__isnull=False, percent__gt=0, percent__lte=100),
            ),
            models.CheckConstraint(name="instruction_has_hours", condition=Q(stop_hour__gt=F("start_hour"))),
            models.UniqueConstraint(fields=["number"], condition=Q(status="registered"), name="one_version_in_force"),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("nsi:detail", args=[self.number])

    @property
    def hours(self) -> range:
        """The hours agreed, less any that are de-registered."""
        return range(self.start_hour, min(self.stop_hour, self.deregistered_hour or self.stop_hour))

    @property
    def agreed(self) -> range:
        """The hours agreed, whether or not they are de-registered."""
        return range(self.start_hour, self.stop_hour)

    @property
    def deregistered(self) -> range:
        """The hours that were agreed, and are de-registered."""
        return range(max(self.start_hour, self.hours.stop), self.stop_hour)

    @property
    def terms(self) -> tuple[object, ...]:
        """The assets, quantity and hours, which are equal in two versions that say the same."""
        return self.source_id, self.sink_id, self.mwh, self.percent, self.agreed

    @property
    def seller(self) -> Organisation:
        return self.source.participant.organisation

    @property
    def buyer(self) -> Organisation:
        return self.sink.participant.organisation

    @property
    def respondent(self) -> Organisation:
        return self.buyer if self.proposer == self.seller else self.seller

    @property
    def gate_at(self) -> datetime:
        return gate(self.start_hour)

    @property
    def last_hour(self) -> int:
        return self.stop_hour - 1

    @property
    def quantity(self) -> str:
        return f"{format_number(self.mwh, 4)} MWh an hour" if self.percent is None else f"{format_rate(self.percent)}%"  # type: ignore[arg-type]

    @property
    def span(self) -> str:
        return describe_hours(self.agreed)

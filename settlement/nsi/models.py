from django.db import models
from django.db.models import F, Q

from iso_core.intervals import describe_hours
from iso_core.money import format_number, format_rate


class Instruction(models.Model):
    """A net settlement instruction (103.5): so many MWh an hour, or a share of the source's reading.

    It covers the intervals from `start_hour` up to, and not including, `stop_hour`. Staff correct one by loading a new
    version, which keeps the registration number and supersedes this row.
    """

    class Status(models.TextChoices):
        REGISTERED = "registered"
        SUPERSEDED = "superseded"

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

    @property
    def hours(self) -> range:
        return range(self.start_hour, self.stop_hour)

    @property
    def last_hour(self) -> int:
        return self.stop_hour - 1

    @property
    def quantity(self) -> str:
        return f"{format_number(self.mwh, 4)} MWh an hour" if self.percent is None else f"{format_rate(self.percent)}%"  # type: ignore[arg-type]

    @property
    def span(self) -> str:
        return describe_hours(self.hours)

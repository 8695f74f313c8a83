from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, Value, When
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property

from iso_core.db import covering, no_overlapping_days
from iso_core.intervals import local_date
from registration.participants.rules import Days


class Participant(models.Model):
    """An organisation in its role as a pool participant (201.1). `code` is its pool participant ID."""

    class Status(models.TextChoices):
        ACTIVE = "active"
        SUSPENDED = "suspended"
        TERMINATED = "terminated"

    organisation = models.OneToOneField("accounts.Organisation", models.PROTECT, related_name="participant")
    code = models.CharField("participant ID", max_length=20, unique=True, db_collation="C")
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.ACTIVE)
    suspended_under = ArrayField(models.CharField(max_length=20), default=list, help_text="The numbers of the cases.")
    registered_date = models.DateField(null=True, help_text="Null for opening data, which was registered before.")
    last_date = models.DateField(null=True, help_text="Its last day, once a termination is settled on.")
    estimate_mwh = models.DecimalField(max_digits=16, decimal_places=4, null=True, help_text="103.3(3)(2)")

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("participants:detail", args=[self.code])

    def leaves_after(self, today: date) -> date | None:
        """Return the last day on which it can hold an asset, or None if it is staying."""
        return self.last_date or (today if self.status == self.Status.TERMINATED else None)


class OpeningStatus(models.Model):
    """A participant's standing when the market was taken over, as a file gave it, and what undoes that."""

    participant = models.OneToOneField(Participant, models.PROTECT, related_name="opening_status")
    status = models.CharField(max_length=10, choices=Participant.Status.choices)
    registered_date = models.DateField(null=True)
    suspended_date = models.DateField(null=True)
    last_date = models.DateField(null=True, help_text="As given. The participant has the day that was used.")
    estimate_mwh = models.DecimalField(max_digits=16, decimal_places=4, null=True)
    suspension = models.ForeignKey("cases.Case", models.PROTECT, null=True, related_name="+")
    shortened = models.JSONField(default=list, help_text="Each holding that a termination ended, before and after.")

    def __str__(self) -> str:
        return f"the opening status of {self.participant}"


class Asset(models.Model):
    """A pool asset. `kind` stays blank until something says what it is, and it is then taken to be metered."""

    class Direction(models.TextChoices):
        SOURCE = "source"
        SINK = "sink"

    class Kind(models.TextChoices):
        GENERATOR = "generator"
        STORAGE = "storage"
        LOAD = "load"
        IMPORT = "import"
        EXPORT = "export"
        FORWARD = "forward"

    code = models.CharField("asset ID", max_length=20, unique=True, db_collation="C")
    name = models.CharField(max_length=200)
    direction = models.CharField(max_length=6, choices=Direction.choices)
    kind = models.CharField(max_length=10, choices=Kind.choices, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="asset_kind_suits_direction",
                condition=~Q(direction="sink", kind__in=["generator", "import"])
                & ~Q(direction="source", kind__in=["load", "export"]),
            )
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def is_metered(self) -> bool:
        return self.kind != self.Kind.FORWARD


class Holding(models.Model):
    """A participant's interest in an asset, which is what gets settled. Its tenures say when it is held.

    `status` is its status on the days that it is held. What people are shown is `current_status`.
    """

    class Status(models.TextChoices):
        ACTIVE = "active"
        INACTIVE = "inactive"
        SUSPENDED = "suspended"
        RETIRED = "retired"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="holdings")
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="holdings")
    status = models.CharField("operating status", max_length=10, choices=Status.choices, default=Status.ACTIVE)
    provisional_ends = ArrayField(
        models.DateField(),
        default=list,
        help_text="The last days of those tenures that end only because the meter files so far do.",
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "asset"], name="one_holding_per_pair")]

    def __str__(self) -> str:
        return f"{self.participant}/{self.asset}"

    @property
    def spans(self) -> list[Days]:
        """When it is held, in order. Prefetch `tenures` for a list of holdings."""
        return [tenure.days for tenure in self.tenures.all()]

    @classmethod
    def status_on(cls, day: date) -> Case:
        """Return an expression for a holding's status: inactive until it is held, and retired once it is over."""
        tenures = Tenure.objects.filter(holding=OuterRef("pk"))
        return Case(
            When(Q(status=cls.Status.RETIRED) | Exists(tenures.filter(covering(day, day))), then=F("status")),
            When(Exists(tenures.filter(start_date__gt=day)), then=Value(cls.Status.INACTIVE.value)),
            default=Value(cls.Status.RETIRED.value),
            output_field=models.CharField(),
        )

    @cached_property
    def current_status(self) -> str:
        """Its status today. `queries.with_status` gives it for a list of holdings in one query."""
        status = self.status_on(local_date(timezone.now()))
        return Holding.objects.values_list(status, flat=True).get(pk=self.pk)


class Tenure(models.Model):
    """Days on which a holding is held, both ends included. A null end is open."""

    holding = models.ForeignKey(Holding, models.CASCADE, related_name="tenures")
    start_date = models.DateField(null=True)
    end_date = models.DateField(null=True)

    class Meta:
        ordering = [F("start_date").asc(nulls_first=True)]
        constraints = [
            no_overlapping_days("tenures_do_not_overlap", "holding"),
            models.CheckConstraint(name="tenure_ends_after_start", condition=Q(end_date__gte=F("start_date"))),
        ]

    def __str__(self) -> str:
        return str(self.days)

    @property
    def days(self) -> Days:
        return Days(self.start_date, self.end_date)


class Renewal(models.Model):
    """A registration renewed from 1 January (201.1(12)). Its fees go on the statement for the December before."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="renewals")
    year = models.PositiveSmallIntegerField()
    participation_fee = models.DecimalField(max_digits=12, decimal_places=2)
    certificates = models.PositiveIntegerField()
    certificate_fee = models.DecimalField(max_digits=12, decimal_places=2, help_text="For each certificate.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "year"], name="renewed_once_a_year")]

    def __str__(self) -> str:
        return f"{self.participant} for {self.year}"

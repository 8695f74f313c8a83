from decimal import Decimal
from typing import ClassVar

from django.db import models

from iso_core.accounts.models import Organisation
from iso_core.cases.models import Case
from iso_core.db import PeriodField, unchangeable
from iso_core.intervals import describe_hours
from iso_core.money import format_money
from markets.facilities.models import MwField
from settlement.tariff.rules.schedule import DOS_TYPES, REGIONS
from settlement.tariff.rules.terms import RATES

DOS_CHOICES = [(name, f"DOS {title}") for name, (title, _) in DOS_TYPES.items()]


def customer_code(organisation: Organisation) -> str:
    """A tariff customer need not be a pool participant."""
    return organisation.participant.code if hasattr(organisation, "participant") else organisation.reference


class Service(models.Model):
    """A version of a system access service, which runs until its end or until one that starts later."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    point = models.CharField(max_length=20, db_collation="C", db_index=True)
    rate = models.CharField(max_length=3, choices=[(each, each) for each in RATES])
    start_date = models.DateField()
    end_date = models.DateField(null=True)
    contract_mw = MwField()
    substation_fraction = models.DecimalField(max_digits=7, decimal_places=6, default=Decimal(0))
    psc = models.BooleanField(default=False)
    loss_factor_percent = models.DecimalField(max_digits=7, decimal_places=4, default=Decimal(0))
    is_wind = models.BooleanField(default=False)
    regulated_mw = MwField(default=Decimal(0))
    base_life_year = models.PositiveSmallIntegerField(null=True)
    ufls = models.JSONField(default=dict, help_text="MW by relay trip setting.")
    is_rider_f_exempt = models.BooleanField(default=False)
    is_power_factor_waived = models.BooleanField(default=False)
    asset = models.CharField(
        max_length=20, blank=True, help_text="The import or export whose schedule it is billed on."
    )
    is_replaced = models.BooleanField(default=False, help_text="By a correction with the same start.")

    def __str__(self) -> str:
        return f"{self.point} ({self.rate})"

    @property
    def participant(self) -> str:
        return customer_code(self.organisation)

    @property
    def is_suspended(self) -> bool:
        """Whether the ISO has suspended its customer's service at this point and rate."""
        if (listed := getattr(self, "has_suspension", None)) is not None:
            return bool(listed)
        return ServiceSuspension.of(self.organisation_id, self.point, self.rate).exists()


class PointSeries(models.Model):
    """A version of a point's quarter-hours for a whole period, packed by `iso_core.series`."""

    point = models.CharField(max_length=20, db_collation="C")
    period = PeriodField()
    load = models.ForeignKey("loads.Load", models.PROTECT, related_name="+", db_index=False)
    mwh = models.BinaryField()
    mvarh = models.BinaryField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "point", "load"], name="one_point_series_per_load")]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Readings of {self.point} for {self.period}"


class HourCost(models.Model):
    """A version of an hour's costs, as recorded outside the portal."""

    hour = models.IntegerField(db_index=True)
    reserve_cost = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    rainbow_mw = MwField(null=True)
    rainbow_cost = models.DecimalField(max_digits=12, decimal_places=2, null=True)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Costs of interval {self.hour}"


class Arrangement(models.Model):
    """Meters that are totalized into one point, with any duplication avoidance rider. The newest for a month counts."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    point = models.CharField(max_length=20)
    first_period = PeriodField()
    last_period = PeriodField(null=True)
    meters = models.JSONField()
    loss_table = models.JSONField(default=list)
    adjusts_meters = models.BooleanField(default=False)
    least_loss_mw = MwField(default=Decimal(0))
    payments = models.JSONField(default=dict, help_text="The monthly payment, by year.")

    def __str__(self) -> str:
        return self.point

    @property
    def formula(self) -> str:
        return " ".join(f"{'+' if sign > 0 else '−'} {point}" for point, sign in self.meters.items()).removeprefix("+ ")

    @property
    def losses(self) -> str:
        return "; ".join(f"{top} MW: {percent}%" for top, percent in self.loss_table)

    @property
    def schedule(self) -> str:
        return "; ".join(f"{year}: {format_money(Decimal(amount))}" for year, amount in self.payments.items())


class TariffRun(models.Model):
    """The `Inputs` that a month was billed from, as JSON."""

    period = PeriodField()
    json = models.TextField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Tariff run {self.pk}"


class TariffApproval(models.Model):
    """The figures that an approver agreed to bill for a period."""

    period = PeriodField(unique=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Approval of {self.period}"


class Recalculation(models.Model):
    """A month to be billed again for a customer, by however little: on its next basis, or after its final (10.4)."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    period = PeriodField()
    is_done = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.period} for {self.organisation}"


class ServiceCase(Case):
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    prefetched: ClassVar[tuple[str, ...]] = ("service",)

    class Meta:
        abstract = True


class ServiceSuspension(ServiceCase):
    """The suspension of a service for a default event (103.7(7)(d)). It covers every version of the service."""

    under = models.ForeignKey(Case, models.PROTECT, related_name="+", verbose_name="suspended under")

    shown = ("service", "under")
    prefetched = ("service", "under")

    @classmethod
    def of(cls, organisation: object, point: object, rate: object) -> "models.QuerySet[ServiceSuspension]":
        """Return the suspensions that are in force on a customer's service."""
        whose = {"organisation": organisation, "service__point": point, "service__rate": rate}
        return cls.objects.filter(closed_at=None, **whose)


class HoursCase(ServiceCase):
    first_hour = models.IntegerField()
    stop_hour = models.IntegerField()

    class Meta:
        abstract = True

    @property
    def hours_concerned(self) -> str:
        return describe_hours(range(self.first_hour, self.stop_hour))


class DemandWaiver(HoursCase):
    class Cause(models.TextChoices):
        COMMISSIONING = "commissioning"
        REPAIR = "repair", "Repair or maintenance of transmission facilities"
        RESTORATION = "restoration", "Load restoration or transfer after an outage"
        DIRECTIVE = "directive", "Compliance with a directive"
        FORCE_MAJEURE = "force_majeure", "Force majeure that affected the ISO"
        DISTRIBUTION = "distribution", "Scheduled maintenance of a distribution system"

    cause = models.CharField(max_length=20, choices=Cause.choices)
    explanation = models.TextField()

    shown = ("service", "hours_concerned", "cause", "explanation")


class Qualification(ServiceCase):
    dos_type = models.CharField("type", max_length=10, choices=DOS_CHOICES)
    mw = MwField("capacity (MW)")
    explanation = models.TextField()
    first_date = models.DateField("qualified from", null=True)
    last_date = models.DateField("qualified to", null=True)

    shown = ("service", "dos_type", "mw", "explanation", "first_date", "last_date")


class DosTransaction(HoursCase):
    under = models.ForeignKey(Qualification, models.PROTECT, related_name="+", verbose_name="pre-qualification")
    mw = MwField("capacity (MW)")

    shown = ("service", "under", "hours_concerned", "mw")
    prefetched = ("service", "under")


class CapacityChange(ServiceCase):
    before_mw = MwField("contract capacity at notice (MW)")
    mw = MwField("contract capacity asked for (MW)")
    effective_date = models.DateField()
    notice_ends = models.DateField(null=True)
    payment_in_lieu = models.DecimalField(max_digits=14, decimal_places=2, null=True)
    result_mw = MwField("contract capacity set (MW)", null=True)

    shown = ("service", "before_mw", "mw", "effective_date", "notice_ends", "payment_in_lieu", "result_mw")


class Contribution(ServiceCase):
    """`refunds` has, for each year that has been assessed, the amount assessed and the amount paid."""

    mw = MwField("maximum capability (MW)")
    region = models.CharField(max_length=10, choices=[(name, name.title()) for name in REGIONS])
    amount = models.DecimalField("contribution", max_digits=14, decimal_places=2)
    first_year = models.PositiveSmallIntegerField("first year of refund")
    refunds = models.JSONField(default=dict)

    shown = ("service", "mw", "region", "amount", "first_year", "refunds_by_year")

    @property
    def refunds_by_year(self) -> list[str]:
        return [
            f"{year}: {format_money(Decimal(assessed))} assessed, {format_money(Decimal(paid))} refunded"
            for year, (assessed, paid) in sorted(self.refunds.items())
        ]

    @property
    def next_year(self) -> int:
        """The first that has not been assessed."""
        return self.first_year + len(self.refunds)

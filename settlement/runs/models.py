from django.conf import settings
from django.db import models
from django.urls import reverse

from iso_core.db import PeriodField, unchangeable
from iso_core.money import format_number
from settlement.runs.rules.balance import Balance
from settlement.runs.rules.codes import Code, describe_code


class Run(models.Model):
    """One calculation of a period, or an attempt that its checks refused. It is written once, whole."""

    class Status(models.TextChoices):
        CALCULATED = "calculated"
        REFUSED = "refused"

    period = PeriodField(db_index=True)
    first_date = models.DateField()
    last_date = models.DateField()
    is_indicative = models.BooleanField()
    status = models.CharField(max_length=10, choices=Status.choices)
    created_at = models.DateTimeField()
    created_by = models.CharField(max_length=500)
    arithmetic = models.PositiveSmallIntegerField()
    fingerprint = models.CharField(max_length=64)
    blockers = models.JSONField(default=list)
    gaps = models.JSONField(default=list)
    gapped_holdings = models.JSONField(default=list)
    accepted_in = models.JSONField(
        default=list, help_text="The IDs of the earlier runs that accepted its gaps. It is empty if this one did."
    )
    warnings = models.JSONField(default=list)
    totals = models.JSONField(default=dict)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.pk])

    @property
    def is_refused(self) -> bool:
        return self.status == self.Status.REFUSED

    @property
    def is_estimated(self) -> bool:
        """Staff accepted gaps in the readings as zero."""
        return bool(self.gaps) and not self.is_refused

    @property
    def standing(self) -> str:
        marks = {"Refused": self.is_refused, "Indicative": self.is_indicative, "Estimated": self.is_estimated}
        return next((mark for mark, applies in marks.items() if applies), "Calculated")

    @property
    def balance(self) -> Balance | None:
        return Balance.from_dict(self.totals) if self.totals else None

    @property
    def imbalance_warning(self) -> str:
        """A sentence if supply and consumption are further apart than `IMBALANCE_LIMIT_PERCENT`, or else nothing."""
        balance, limit = self.balance, settings.IMBALANCE_LIMIT_PERCENT
        if balance is None or not balance.is_far_apart(limit):
            return ""
        return (
            f"Supply and consumption in {self.period.name} are {balance.imbalance_percent}% apart: "
            f"{format_number(balance.supply_mwh, 4)} MWh were supplied, and "
            f"{format_number(balance.consumption_mwh, 4)} MWh consumed. The limit is {limit:f}%."
        )


class GapWithdrawal(models.Model):
    """The taking back of every gap that was accepted for a month, in its runs up to `last_run`."""

    period = PeriodField(db_index=True)
    last_run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField()
    withdrawn_by = models.CharField(max_length=500)
    reason = models.TextField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Withdrawal of the gaps accepted for {self.period}"


class PinnedBasis(models.Model):
    """A run's `Basis` as JSON, in a table of its own so that lists of runs stay light."""

    run = models.OneToOneField(Run, models.PROTECT, primary_key=True, related_name="pinned")
    json = models.TextField()
    pots = models.TextField(default="{}", help_text="The market's totals for each shared charge and hour.")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Basis of run {self.pk}"


class RunLine(models.Model):
    """An amount before tax; positive is owed to the ISO. `holding` is null on a share of an allocation."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="lines")
    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+", db_index=False)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+", db_index=False)
    code = models.CharField(max_length=40)
    mwh = models.DecimalField(max_digits=20, decimal_places=4)
    amount = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.code} {self.amount}"

    @property
    def definition(self) -> Code:
        return describe_code(self.code)

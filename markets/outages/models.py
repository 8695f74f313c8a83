from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import models

from iso_core.cases.models import Case
from iso_core.db import unchangeable
from iso_core.intervals import describe_hours, overlap, start_of_minute
from markets.facilities.models import MwField
from markets.outages import rules


class Outage(Case):
    class Type(models.TextChoices):
        PLANNED = rules.PLANNED
        DELAYED_FORCED = rules.DELAYED, "Delayed forced"
        AUTOMATIC_FORCED = rules.AUTOMATIC, "Automatic forced"
        MOTHBALL = rules.MOTHBALL
        LOAD = rules.LOAD, "Planned outage of load"

    holding = models.ForeignKey("participants.Holding", models.PROTECT, related_name="+", verbose_name="asset")
    outage_type = models.CharField("type", max_length=20, choices=Type.choices)
    designation = models.CharField(max_length=20)
    first_hour = models.IntegerField()
    stop_hour = models.IntegerField(db_index=True)
    start_minute = models.PositiveSmallIntegerField(default=0, help_text="Of its first hour.")
    end_minute = models.PositiveSmallIntegerField(default=60, help_text="Of its last hour, when the MW are back.")
    mw = MwField("capability lost (MW)")
    nature = models.TextField("the work")
    contacts = models.CharField(max_length=300, blank=True)
    late_reason = models.TextField("why notice is short", blank=True)
    return_days = models.PositiveSmallIntegerField("days needed to return", null=True)
    attested_by = models.CharField(max_length=200, blank=True)
    is_void = models.BooleanField(default=False, help_text="Cancelled before it began.")
    proposal = models.JSONField(null=True, help_text="A revision that waits for the ISO's consent.")
    earlier_mw = models.JSONField(default=list, help_text="[stop hour, MW] for the hours before each change of MW.")
    has_concern = models.BooleanField(default=False, help_text="An adequacy concern can be withdrawn on it.")
    shortfall_date = models.DateField("shortfall expected from", null=True)
    directive = models.ForeignKey("directives.Directive", models.PROTECT, null=True, related_name="+")
    is_urgent = models.BooleanField(default=False, help_text="It was cancelled without the usual procedure.")

    shown = (
        "holding",
        "outage_type",
        "designation",
        "hours_concerned",
        "starts",
        "ends",
        "mw",
        "nature",
        "contacts",
        "late_reason",
        "return_days",
        "attested_by",
        "shortfall_date",
    )
    prefetched = ("holding__participant", "holding__asset")

    @property
    def hours(self) -> range:
        return range(self.first_hour, self.stop_hour)

    def replaced(self) -> "models.QuerySet[Outage]":
        """Return the asset's cancelled outages that share some of its hours."""
        overlapping = Outage.objects.filter(first_hour__lt=self.stop_hour, stop_hour__gt=self.first_hour)
        return overlapping.filter(holding=self.holding_id, state="cancelled")

    @property
    def losses(self) -> list[rules.Loss]:
        """The capability that it takes. Hours that were over when its MW were revised keep the MW that they had."""
        return rules.losses(self.hours, self.mw, [(stop, Decimal(mw)) for stop, mw in self.earlier_mw])

    @property
    def notification(self) -> rules.Notification:
        names = ("nature", "contacts", "late_reason", "return_days", "start_minute", "end_minute")
        return rules.Notification(self.outage_type, self.hours, self.mw, **{n: getattr(self, n) for n in names})

    @property
    def minutes(self) -> range:
        return self.notification.minutes

    @property
    def starts(self) -> datetime:
        return start_of_minute(self.minutes.start)

    @property
    def ends(self) -> datetime:
        return start_of_minute(self.minutes.stop)

    @property
    def spells(self) -> list[rules.Spell]:
        """Its `losses`, to the minute."""
        return [rules.Spell(overlap(rules.minutes_of(each.hours), self.minutes), each.mw) for each in self.losses]

    def cut_short(self, minute: int) -> dict[str, Any]:
        """Return the values that end it at a minute or, if it would not have begun by then, that void it."""
        if minute <= self.minutes.start or self.state == "requested":
            return {"is_void": True}
        last_hour, last_minute = divmod(min(self.minutes.stop, minute) - 1, 60)
        return {"stop_hour": last_hour + 1, "end_minute": last_minute + 1}

    @property
    def hours_concerned(self) -> str:
        return describe_hours(self.hours)


class MonthlySubmission(models.Model):
    """A participant's planned and mothball outages for the next 24 months, as it submitted them (306.5(3)(2))."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    due_date = models.DateField(db_index=True)
    outages = models.TextField()
    submitted_at = models.DateTimeField()
    submitted_by = models.CharField(max_length=500)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"the outage plans due on {self.due_date}"

from decimal import Decimal

from django.db import models

from iso_core.cases.models import Case
from iso_core.intervals import describe_hours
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
    mw = MwField("capability lost (MW)")
    nature = models.TextField("the work")
    contacts = models.CharField(max_length=300, blank=True)
    late_reason = models.TextField("why notice is short", blank=True)
    return_days = models.PositiveSmallIntegerField("days needed to return", null=True)
    attested_by = models.CharField(max_length=200, blank=True)
    is_void = models.BooleanField(default=False, help_text="Cancelled before it began.")
    proposal = models.JSONField(null=True, help_text="A revision that waits for the ISO's consent.")
    earlier_mw = models.JSONField(default=list, help_text="[stop hour, MW] for the hours before each change of MW.")

    shown = (
        "holding",
        "outage_type",
        "designation",
        "hours_concerned",
        "mw",
        "nature",
        "contacts",
        "late_reason",
        "return_days",
        "attested_by",
    )
    prefetched = ("holding__participant", "holding__asset")

    @property
    def hours(self) -> range:
        return range(self.first_hour, self.stop_hour)

    @property
    def losses(self) -> list[rules.Loss]:
        """The capability that it takes. Hours that were over when its MW were revised keep the MW that they had."""
        return rules.losses(self.hours, self.mw, [(stop, Decimal(mw)) for stop, mw in self.earlier_mw])

    @property
    def hours_concerned(self) -> str:
        return describe_hours(self.hours)

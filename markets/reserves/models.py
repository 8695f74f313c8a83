from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from iso_core.cases.models import Case
from iso_core.intervals import start_of
from iso_core.money import ZERO, mwh, units_of
from markets.facilities.models import Held, MwField
from markets.reserves.rules import ACTIVE, PRODUCTS, STANDBY, Stretch, describe_minutes, joined

PRODUCT_CHOICES = [(name, name.title()) for name in PRODUCTS]
MARKETS = [(ACTIVE, "Active"), (STANDBY, "Standby")]
PERIODS = [("on_peak", "On peak"), ("off_peak", "Off peak"), ("super_peak", "Super peak")]


class ReserveQualification(Case):
    holding = models.ForeignKey("participants.Holding", models.PROTECT, related_name="+", verbose_name="asset")
    product = models.CharField(max_length=12, choices=PRODUCT_CHOICES)
    mw = MwField("amount (MW)")
    evidence = models.TextField("how it meets the technical requirements")
    may_substitute = models.BooleanField("approved for substitutions", default=False)

    shown = ("holding", "product", "mw", "evidence", "may_substitute")
    prefetched = ("holding__participant", "holding__asset")


class Requirement(models.Model):
    """What the ISO buys of one product for one period of a day. `price` is an active market's clearing price."""

    date = models.DateField(db_index=True)
    period = models.CharField(max_length=10, choices=PERIODS)
    hours = ArrayField(models.IntegerField())
    product = models.CharField(max_length=12, choices=PRODUCT_CHOICES)
    market = models.CharField(max_length=7, choices=MARKETS)
    mw = MwField()
    bid_price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    activation_percent = models.DecimalField(max_digits=5, decimal_places=2, default=Decimal(0))
    closes_at = models.DateTimeField()
    procured_mw = MwField(null=True, help_text="Null until it is cleared.")
    price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    cancelled_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.get_market_display()} {self.product}, {self.get_period_display().lower()} on {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("reserves:clearing", args=[self.pk])

    @property
    def standing_hours(self) -> list[int]:
        """Its hours, without those that begin once it is cancelled."""
        return [hour for hour in self.hours if not self.cancelled_at or start_of(hour) < self.cancelled_at]


class ReserveOffer(Held):
    requirement = models.ForeignKey(Requirement, models.PROTECT, related_name="offers")
    mw = MwField()
    price = models.DecimalField(max_digits=6, decimal_places=2)
    activation_price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    submitted_at = models.DateTimeField()
    is_withdrawn = models.BooleanField(default=False)
    awarded_mw = MwField(null=True)

    def __str__(self) -> str:
        return f"Reserve offer {self.pk}"


class Commitment(Held):
    """An hour of an accepted offer, for which active reserve is dispatched at once. `mw` is as last restated.

    Dispatch and payment work out what the asset can give of it afresh, in `availability`. `reviewed` keeps that
    answer for lists, and so that each change is told once.
    """

    offer = models.ForeignKey(ReserveOffer, models.PROTECT, related_name="commitments")
    hour = models.IntegerField(db_index=True)
    awarded_mw = MwField()
    mw = MwField()
    activated_mw = MwField(default=Decimal(0))
    activated_mw_minutes = models.DecimalField(max_digits=14, decimal_places=4, default=Decimal(0))
    earlier = models.JSONField(default=list, help_text="The stretches of its hour before its last change.")
    reviewed = models.JSONField(default=list, help_text="Its stretches as last reviewed, unless the hour is plain.")
    moved_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", help_text="202.5(2)(3)")

    def __str__(self) -> str:
        return f"{self.holding.asset}, {self.offer.requirement.product} reserve"

    @property
    def provided_mw(self) -> Decimal:
        """MW restated above the award are not dispatched (205.3(3)(6))."""
        return min(self.mw, self.awarded_mw)

    @property
    def product(self) -> str:
        return self.offer.requirement.product

    @property
    def is_active(self) -> bool:
        return self.offer.requirement.market == ACTIVE

    @property
    def promised(self) -> list[Stretch]:
        """Its hour as awarded, restated and dispatched, whether or not the asset can give it."""
        earlier, units = [Stretch(*each) for each in self.earlier], units_of(self.provided_mw)
        dispatched = units if self.is_active else min(units_of(self.activated_mw), units)
        if not earlier:
            return [Stretch(0, 60, units, dispatched)]
        return joined([*earlier, Stretch(earlier[-1].stop, 60, units, dispatched)])

    @property
    def as_reviewed(self) -> list[Stretch]:
        return [Stretch(*each) for each in self.reviewed]

    @property
    def unavailable_mw(self) -> Decimal:
        """What the asset cannot give at the end of the hour, as last reviewed."""
        return mwh(self.as_reviewed[-1].lost) if self.reviewed else ZERO

    @property
    def dispatched_mw(self) -> Decimal:
        return min(mwh(self.promised[-1].dispatched), max(self.provided_mw - self.unavailable_mw, ZERO))

    @property
    def minutes(self) -> str:
        return describe_minutes(self.as_reviewed, self.is_active)


class Call(models.Model):
    """The part of a directive that calls on one accepted offer or, with none, goes beyond them (205.2(3)(2))."""

    directive = models.ForeignKey("directives.Directive", models.PROTECT, related_name="+")
    offer = models.ForeignKey(ReserveOffer, models.PROTECT, null=True, related_name="+")
    mw = MwField()

    def __str__(self) -> str:
        return f"{self.mw} MW of {self.directive}"


class Suspension(models.Model):
    """A time in which a participant is suspended or terminated, and so gives no reserve."""

    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Suspension of {self.participant}"

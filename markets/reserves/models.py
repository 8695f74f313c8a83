from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from iso_core.cases.models import Case
from markets.facilities.models import Held, MwField
from markets.reserves.rules import ACTIVE, PRODUCTS, STANDBY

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

    def __str__(self) -> str:
        return f"{self.get_market_display()} {self.product}, {self.get_period_display().lower()} on {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("reserves:clearing", args=[self.pk])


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
    """An hour of an accepted offer, for which active reserve is dispatched at once. `mw` is as last restated."""

    offer = models.ForeignKey(ReserveOffer, models.PROTECT, related_name="commitments")
    hour = models.IntegerField(db_index=True)
    awarded_mw = MwField()
    mw = MwField()
    activated_mw = MwField(default=Decimal(0))
    activated_mw_minutes = models.DecimalField(max_digits=14, decimal_places=4, default=Decimal(0))

    def __str__(self) -> str:
        return f"{self.holding.asset}, {self.offer.requirement.product} reserve"

    @property
    def provided_mw(self) -> Decimal:
        """MW restated above the award are not dispatched (205.3(3)(6))."""
        return min(self.mw, self.awarded_mw)

    @property
    def dispatched_mw(self) -> Decimal:
        return self.provided_mw if self.offer.requirement.market == ACTIVE else min(self.activated_mw, self.provided_mw)

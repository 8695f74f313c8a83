from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db import models
from django.db.models import Q

from iso_core.db import unchangeable
from markets.facilities.models import Held, MwField
from markets.offers.rules import DDS, ENERGY, REASONS, SURPLUS, OfferedBlock, Terms

SERVICES = [(ENERGY, "Energy"), (DDS, "Dispatch down")]


class Offer(Held):
    """A version of an offer or bid for an hour or, if standing, from that hour on. The newest version counts."""

    acknowledgement = models.CharField(max_length=20)
    service = models.CharField(max_length=6, choices=SERVICES)
    hour = models.IntegerField()
    is_standing = models.BooleanField(default=False)
    stored_blocks = models.JSONField()
    available_mw = MwField()
    minimum_stable_mw = MwField()
    ramp_rate = MwField(null=True)
    start_up_hours = models.DecimalField(max_digits=5, decimal_places=2, null=True)
    is_started = models.BooleanField(default=True)
    reason = models.CharField(max_length=20, choices=[*REASONS, (SURPLUS, "Supply surplus")], blank=True)
    note = models.CharField(max_length=300, blank=True)
    restates = models.CharField(max_length=120, blank=True)
    submitted_at = models.DateTimeField()
    submitted_by = models.CharField(max_length=500)

    class Meta:
        indexes = [
            models.Index(fields=["hour", "holding"]),
            models.Index(fields=["holding", "service", "-id"], condition=Q(is_standing=True), name="standing_offers"),
        ]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.acknowledgement

    @property
    def blocks(self) -> list[OfferedBlock]:
        return [OfferedBlock(Decimal(price), Decimal(mw), flexible) for price, mw, flexible in self.stored_blocks]

    @property
    def written(self) -> str:
        return "; ".join(map(str, self.blocks))

    @property
    def is_cold(self) -> bool:
        return not self.is_started and self.terms.is_cold

    @property
    def terms(self) -> Terms:
        return Terms(
            self.blocks, self.available_mw, self.minimum_stable_mw, self.ramp_rate, self.start_up_hours, self.is_started
        )

    @cached_property
    def versions(self) -> list["Offer"]:
        """The hour's own versions up to this one, oldest first. A standing offer has only itself."""
        if self.is_standing:
            return [self]
        own = Offer.objects.filter(holding=self.holding_id, hour=self.hour, service=self.service, is_standing=False)
        return list(own.filter(pk__lte=self.pk).order_by("id"))

    def restated_since(self, instant: datetime, kind: str) -> datetime | None:
        """Return when the last restatement of a kind was made, up to this version, if that was after an instant."""
        if self.submitted_at <= instant:  # which spares a query
            return None
        made = (each.submitted_at for each in self.versions if kind in each.restates)
        return max((at for at in made if at > instant), default=None)


class OfferControl(Held):
    """Who controls a holding's offers (201.3): of one block, or with none given, of all the others."""

    start_date = models.DateField()
    end_date = models.DateField(null=True)
    block = models.PositiveSmallIntegerField(null=True)
    parties = models.CharField(max_length=300)
    submitted_at = models.DateTimeField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.parties


class Extension(models.Model):
    """The gates for a day, held open after the portal was unavailable (201.4(4))."""

    date = models.DateField()
    until = models.DateTimeField()
    reason = models.CharField(max_length=300)
    is_for_surplus = models.BooleanField(default=False, help_text="It opened the steps of a surplus, not the gates.")

    def __str__(self) -> str:
        return f"Extension for {self.date}"


class SurplusOpening(models.Model):
    """A step of a supply surplus in which participants may act after the two-hour gate (202.5(2)(2)(b) to (d))."""

    class Step(models.TextChoices):
        MORE_EXPORTS = "more_exports", "More exports"
        FEWER_IMPORTS = "fewer_imports", "Fewer imports"
        LESS_GENERATION = "less_generation", "Less generation at $0"

    step = models.CharField(max_length=20, choices=Step.choices)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(db_index=True, help_text="When it was closed, or else when it lapses.")
    reason = models.CharField(max_length=300)

    def __str__(self) -> str:
        return self.get_step_display()

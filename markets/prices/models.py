from django.contrib.postgres.fields import ArrayField
from django.db import models

from iso_core.db import unchangeable
from iso_core.intervals import describe_hour


class PoolPrice(models.Model):
    """A version of an hour's pool price, in cents per MWh. The newest row for the hour is the price."""

    hour = models.IntegerField(db_index=True)
    cents = models.IntegerField()
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Pool price for interval {self.hour}"


class MarginalPrices(models.Model):
    """A version of an hour's 60 one-minute system marginal prices, in cents per MWh."""

    hour = models.IntegerField(db_index=True)
    minutes = ArrayField(models.IntegerField(), size=60)
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Marginal prices for interval {self.hour}"


class PriceMethod(models.Model):
    """How a pool price was made. One with no row here was loaded if it has a load, and otherwise dispatched."""

    price = models.OneToOneField(PoolPrice, models.PROTECT, related_name="made")
    method = models.CharField(max_length=20)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return self.method


class PriceCorrection(models.Model):
    """A published change to an hour's pool price or minutes, or a price that staff gave to an hour that had none."""

    hour = models.IntegerField(db_index=True)
    previous_price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    price = models.DecimalField(max_digits=6, decimal_places=2)
    method = models.CharField(max_length=20)
    reason = models.TextField()
    published_at = models.DateTimeField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        if self.previous_price == self.price:
            return f"{describe_hour(self.hour)} in its minutes only, leaving it at ${self.price:,}"
        was = "no price" if self.previous_price is None else f"${self.previous_price:,}"
        return f"{describe_hour(self.hour)} from {was} to ${self.price:,}"

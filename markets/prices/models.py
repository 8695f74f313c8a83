from django.contrib.postgres.fields import ArrayField
from django.db import models

from iso_core.db import unchangeable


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

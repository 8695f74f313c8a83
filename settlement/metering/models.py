from django.db import models

from iso_core.db import PeriodField, unchangeable


class ReadingSeries(models.Model):
    """The readings that one load added or changed for one holding in one period, packed by `iso_core.series`.

    Laying a holding's rows over each other in the order of their loads gives its readings as at any load.
    """

    holding = models.ForeignKey("participants.Holding", models.PROTECT, related_name="+", db_index=False)
    period = PeriodField()
    load = models.ForeignKey("loads.Load", models.PROTECT, related_name="+", db_index=False)
    first_hour = models.IntegerField()
    length = models.SmallIntegerField()
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["holding", "period", "load"], name="one_series_per_load")]
        indexes = [models.Index(fields=["period", "load"])]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Readings of holding {self.holding_id} for {self.period}"

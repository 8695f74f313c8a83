from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import models

from iso_core.intervals import start_of_minute
from iso_core.money import ZERO


class MwField(models.DecimalField):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{**options, "max_digits": 10, "decimal_places": 4})


class Held(models.Model):
    """Something about one holding."""

    holding = models.ForeignKey("participants.Holding", models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class Facility(models.Model):
    """What the markets need to know of a holding. Joint holders each have their own share of the capability."""

    class Technology(models.TextChoices):
        THERMAL = "thermal"
        HYDRO = "hydro"
        WIND = "wind"
        SOLAR = "solar"
        STORAGE = "storage"
        LOAD = "load"
        INTERTIE = "intertie"

    holding = models.OneToOneField("participants.Holding", models.PROTECT, related_name="facility")
    maximum_mw = MwField("maximum capability")
    earlier_maximums = models.JSONField(default=list, help_text="[stop minute, MW] for the time before each change.")
    technology = models.CharField(max_length=10, choices=Technology.choices)
    area = models.CharField(max_length=40, blank=True)
    is_commissioning = models.BooleanField(default=False)
    is_limit_exempt = models.BooleanField(default=False, help_text="From wind and solar limits; 304.3(1).")

    def __str__(self) -> str:
        return str(self.holding)

    @property
    def terms(self) -> dict[str, Any]:
        """What passes to the asset's next holder."""
        names = ("maximum_mw", "technology", "area", "is_commissioning", "is_limit_exempt")
        return {name: getattr(self, name) for name in names}

    def maximum_at(self, minute: int) -> Decimal:
        """Return the maximum capability that was on record in a minute."""
        return next((Decimal(mw) for stop, mw in self.earlier_maximums if minute < stop), self.maximum_mw)

    def left_after(self, lost_mw: Decimal) -> Decimal:
        """Return the capability that outages of some MW leave."""
        return max(self.maximum_mw - lost_mw, ZERO)

    @property
    def is_variable(self) -> bool:
        return self.technology in (self.Technology.WIND, self.Technology.SOLAR)


class Telemetry(Held):
    """A holding's mean MW in one minute, from SCADA. Wind and solar also give what they could have made."""

    minute = models.IntegerField(db_index=True)
    mw = MwField()
    potential_mw = MwField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["holding", "minute"], name="one_reading_a_minute")]

    def __str__(self) -> str:
        return f"{self.mw} MW"

    @property
    def start_at(self) -> datetime:
        return start_of_minute(self.minute)

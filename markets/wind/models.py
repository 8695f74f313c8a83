from datetime import datetime
from decimal import Decimal

from django.db import models
from django.urls import reverse

from iso_core.db import unchangeable
from iso_core.intervals import start_of_minute
from markets.facilities.models import Held, MwField


class SystemLimit(models.Model):
    """It stands for 20 minutes, or until the next. `room_mw` is the ISO's estimate of what the system can take."""

    minute = models.IntegerField(db_index=True)
    output_mw = MwField()
    room_mw = MwField()
    is_estimate_new = models.BooleanField()
    mw = MwField()
    left_out = models.JSONField(default=list, help_text="Each facility that has no share, and why.")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"System limit {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("wind:limit", args=[self.pk])

    @property
    def start_at(self) -> datetime:
        return start_of_minute(self.minute)


class FacilityLimit(Held):
    """A facility's directive (304.3(5))."""

    system = models.ForeignKey(SystemLimit, models.PROTECT, related_name="shares")
    output_mw = MwField()
    potential_mw = MwField()
    most_mw = MwField()
    mw = MwField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Limit of {self.holding}"

    @property
    def share_mw(self) -> Decimal:
        return self.mw - self.output_mw

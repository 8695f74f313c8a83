from datetime import datetime
from decimal import Decimal

from django.db import models
from django.urls import reverse

from iso_core.db import unchangeable
from iso_core.intervals import start_of_minute
from markets.facilities.models import Held, MwField


class SystemLimit(models.Model):
    """It stands until the next. `room_mw` is the ISO's estimate of what the system can take.

    One that `is_lifted` has no shares. One that `lapses` stood for at most 20 minutes.
    """

    minute = models.IntegerField(db_index=True)
    output_mw = MwField()
    room_mw = MwField()
    is_estimate_new = models.BooleanField()
    mw = MwField()
    left_out = models.JSONField(default=list, help_text="Each facility that has no share, and why.")
    lapses = models.BooleanField(default=False)
    is_lifted = models.BooleanField(default=False)
    works_out_room = models.BooleanField(default=False, help_text="From here on, while no estimate stands.")
    room_parts = models.JSONField(default=list, help_text="[what, MW] for each part of a room that was worked out.")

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
    ramp_mw = MwField(null=True, help_text="The fastest that it may rise, a minute; 304.3(3)(5).")
    is_kept = models.BooleanField(default=False, help_text="It had no reading, so it kept its last limit.")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Limit of {self.holding}"

    @property
    def share_mw(self) -> Decimal:
        return self.mw - self.output_mw


class PotentialForecast(Held):
    """A version of what a wind or solar facility is expected to be able to make in an hour. The newest counts."""

    hour = models.IntegerField(db_index=True)
    mw = MwField()
    submitted_at = models.DateTimeField()
    submitted_by = models.CharField(max_length=500)

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"Forecast of {self.holding}"

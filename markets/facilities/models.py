from typing import Any

from django.db import models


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
    technology = models.CharField(max_length=10, choices=Technology.choices)
    area = models.CharField(max_length=40, blank=True)
    is_commissioning = models.BooleanField(default=False)
    is_limit_exempt = models.BooleanField(default=False, help_text="From wind and solar limits; 304.3(1).")

    def __str__(self) -> str:
        return str(self.holding)

    @property
    def is_variable(self) -> bool:
        return self.technology in (self.Technology.WIND, self.Technology.SOLAR)

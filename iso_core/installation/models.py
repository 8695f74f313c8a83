from django.db import models
from django.db.models import Q

from iso_core.db import PeriodField


class Installation(models.Model):
    """What the ISO has said about itself in setting up. There is one row at most."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    first_period = PeriodField(null=True, help_text="The first month that is billed here.")

    class Meta:
        constraints = [models.CheckConstraint(name="one_installation", condition=Q(id=1))]

    def __str__(self) -> str:
        return "Set-up"

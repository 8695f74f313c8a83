from django.db import models

from iso_core.db import unchangeable


class Rate(models.Model):
    """A rate's value from a date on. A correction is a newer row for the same name and date."""

    name = models.CharField(max_length=60)
    effective_date = models.DateField()
    value = models.DecimalField(max_digits=18, decimal_places=6)
    recorded_at = models.DateTimeField()
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["name", "effective_date"])]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.name} from {self.effective_date}"

from django.db import models


class DayOverride(models.Model):
    """A day that staff have added to the business days, or taken out of them."""

    date = models.DateField(unique=True)
    is_business_day = models.BooleanField()
    reason = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.date}: {self.reason}"

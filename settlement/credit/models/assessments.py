"""What the ISO has determined about an organisation's credit."""

from django.db import models

from iso_core.cases.models import Case
from iso_core.db import unchangeable
from settlement.credit.models.fields import money_field
from settlement.credit.rules.ratings import AGENCY_CHOICES


class Rating(models.Model):
    """A version of an agency's rating of an organisation; the newest holds."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    agency = models.CharField(max_length=10, choices=AGENCY_CHOICES)
    rating = models.CharField(max_length=12)
    recorded_at = models.DateTimeField()
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.rating} by {self.agency}"


class CreditFile(models.Model):
    """What credit staff have determined about an organisation. A guarantor is an organisation with no users."""

    organisation = models.OneToOneField(
        "accounts.Organisation", models.PROTECT, primary_key=True, related_name="credit_file"
    )
    is_guarantor = models.BooleanField(default=False)
    group = models.CharField(max_length=100, blank=True, help_text="Affiliates have the same group (103.3(5)(4)).")
    proxy_limit = money_field(null=True, help_text="A limit once granted on a proxy rating (103.3(5)(1)(b)).")
    reduced_limit = money_field(null=True, help_text="The most that may rest on it, whatever its rating (103.3(6)(7)).")
    volume_mwh = models.DecimalField(max_digits=16, decimal_places=4, null=True, help_text="In place of its readings.")
    price = money_field(null=True, help_text="In place of the estimated pool price.")
    tariff = money_field(default=0, help_text="103.3(3)(1)(b)")
    construction = money_field(default=0, help_text="103.3(3)(1)(c)")
    ancillary = money_field(default=0, help_text="103.3(3)(1)(d)")
    other = money_field(default=0, help_text="103.3(3)(1)(e)")
    reason = models.TextField(
        blank=True, help_text="For the figures above that make up its obligations; it can read this."
    )

    def __str__(self) -> str:
        return f"Credit file of {self.organisation}"


class DailyPosition(models.Model):
    """An organisation's obligations and cover, as last calculated on a day."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    obligation = money_field()
    cover = money_field()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "date"], name="one_position_a_day")]

    def __str__(self) -> str:
        return f"{self.organisation} on {self.date}"


class CreditLimit(Case):
    """A request for unsecured credit, and the limit that comes of it (103.3(4) and (5))."""

    requested = money_field("limit requested")
    guarantor_name = models.CharField("guarantor", max_length=200, blank=True)
    rated = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", verbose_name="rests on the rating of"
    )
    amount = money_field("limit", null=True)

    shown = ("requested", "guarantor_name", "rated", "amount")
    prefetched = ("rated",)

"""Cover that the ISO already had when it took the market over."""

from django.db import models

from iso_core.cases.models import Case
from settlement.credit.models.fields import money_field


class OpeningCover(models.Model):
    """A security or an unsecured limit as it was loaded. Its case has the terms as they now stand."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="opening_cover")
    form = models.CharField(max_length=20, blank=True, help_text="Empty for a limit.")
    amount = money_field()
    reference = models.CharField(max_length=100, blank=True)
    issuer = models.CharField("issuer or guarantor", max_length=200, blank=True)
    issuer_agency = models.CharField(max_length=10, blank=True)
    issuer_rating = models.CharField(max_length=12, blank=True)
    expiry_date = models.DateField(null=True)

    def __str__(self) -> str:
        return self.case.number

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()

    @property
    def terms(self) -> str:
        """All that was loaded, in a line."""
        rating = f"{self.issuer_rating} by {self.issuer_agency}" if self.issuer_rating else ""
        expiry = f"to {self.expiry_date}" if self.expiry_date else ""
        parts = (self.form.replace("_", " "), f"${self.amount:,.2f}", self.reference, self.issuer, rating, expiry)
        return ", ".join(filter(None, parts))

from typing import Any

from django.db import models

from iso_core.cases.models import Case
from iso_core.db import unchangeable
from settlement.credit.rules.instruments import instrument_key
from settlement.credit.rules.ratings import AGENCY_CHOICES


def _money(verbose_name: str | None = None, **options: Any) -> Any:
    return models.DecimalField(verbose_name, max_digits=16, decimal_places=2, **options)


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
    proxy_limit = _money(null=True, help_text="A limit once granted on a proxy rating (103.3(5)(1)(b)).")
    reduced_limit = _money(null=True, help_text="The most that may rest on it, whatever its rating (103.3(6)(7)).")
    volume_mwh = models.DecimalField(max_digits=16, decimal_places=4, null=True, help_text="In place of its readings.")
    price = _money(null=True, help_text="In place of the estimated pool price.")
    tariff = _money(default=0, help_text="103.3(3)(1)(b)")
    construction = _money(default=0, help_text="103.3(3)(1)(c)")
    ancillary = _money(default=0, help_text="103.3(3)(1)(d)")
    other = _money(default=0, help_text="103.3(3)(1)(e)")
    reason = models.TextField(
        blank=True, help_text="For the figures above that make up its obligations; it can read this."
    )

    def __str__(self) -> str:
        return f"Credit file of {self.organisation}"


class DailyPosition(models.Model):
    """An organisation's obligations and cover, as last calculated on a day."""

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    obligation = _money()
    cover = _money()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "date"], name="one_position_a_day")]

    def __str__(self) -> str:
        return f"{self.organisation} on {self.date}"


class CreditLimit(Case):
    """A request for unsecured credit, and the limit that comes of it (103.3(4) and (5))."""

    requested = _money("limit requested")
    guarantor_name = models.CharField("guarantor", max_length=200, blank=True)
    rated = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", verbose_name="rests on the rating of"
    )
    amount = _money("limit", null=True)

    shown = ("requested", "guarantor_name", "rated", "amount")
    prefetched = ("rated",)


class Security(Case):
    """Financial security (103.3(6)). While a change is being considered, the old terms still count."""

    class Form(models.TextChoices):
        LETTER_OF_CREDIT = "letter_of_credit", "Letter of credit"
        CASH = "cash", "Cash deposit"
        GUARANTEE = "guarantee", "Parent guarantee"
        ALTERNATIVE = "alternative", "Alternative form"

    form = models.CharField(max_length=20, choices=Form.choices)
    amount = _money()
    issuer = models.CharField("issuer or guarantor", max_length=200, blank=True)
    issuer_agency = models.CharField("issuer rated by", max_length=10, choices=AGENCY_CHOICES, blank=True)
    issuer_rating = models.CharField("issuer's rating", max_length=12, blank=True)
    reference = models.CharField(max_length=100, blank=True)
    expiry_date = models.DateField(null=True)
    rated = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+", verbose_name="rests on the rating of"
    )
    new_amount = _money("proposed amount", null=True)
    new_expiry_date = models.DateField("proposed expiry date", null=True)

    shown = (
        "form",
        "amount",
        "issuer",
        "issuer_agency",
        "issuer_rating",
        "reference",
        "expiry_date",
        "rated",
        "new_amount",
        "new_expiry_date",
    )
    prefetched = ("rated",)

    @property
    def instrument(self) -> tuple[object, ...] | None:
        """What every record of the same instrument has in common, if it can be known by anything."""
        return instrument_key(
            issuer=self.issuer,
            reference=self.reference,
            is_cash=self.form == self.Form.CASH,
            provider=self.organisation_id,
            amount=self.amount,
            expiry_date=self.expiry_date,
        )

    def copies(self) -> list["Security"]:
        """Return the other pending or held records of this instrument. They can be anybody's, so are for staff."""
        others = Security.objects.filter(closed_at=None).exclude(pk=self.pk).select_related("organisation")
        instrument = self.instrument
        return [each for each in others.order_by("id") if each.instrument == instrument] if instrument else []


class SecurityDemand(Case):
    """A demand for more security, or for payment in advance. `cover_needed` is the cover that meets it."""

    class Ground(models.TextChoices):
        SHORTFALL = "shortfall", "Obligations exceed cover (103.3(7)(3))"
        REVIEW = "review", "A review of credit (103.3(7)(2))"
        GUARANTOR = "guarantor", "A guarantor's reduced creditworthiness (103.3(6)(9))"
        RESTORE = "restore", "Security that the ISO has realised (103.7(6))"
        CHANGE = "change", "A material adverse change (103.3(8)(4))"

    ground = models.CharField(max_length=10, choices=Ground.choices)
    amount = _money()
    is_prepayment = models.BooleanField("payment in advance", default=False)
    cover_needed = _money(null=True)
    due_date = models.DateField("due by close of business on", null=True)

    shown = ("ground", "amount", "is_prepayment", "cover_needed", "due_date")


class InformationRequest(Case):
    """The ISO's request for financial information (103.3(8)(1))."""

    wanted = models.TextField("information wanted")
    due_date = models.DateField()

    shown = ("wanted", "due_date")


class AdverseChange(Case):
    """A material adverse change, or a likely one (103.3(8)(2) to (4))."""

    description = models.TextField()
    known_date = models.DateField("first known on")
    is_late = models.BooleanField("notice was late", default=False)

    shown = ("description", "known_date", "is_late")

"""What the ISO demands of an organisation, and what it must be told."""

from django.db import models

from iso_core.cases.models import Case
from registration.participants.registrations import is_suspended_under
from settlement.credit.models.fields import money_field


class SecurityDemand(Case):
    """A demand for more security, or for payment in advance. `cover_needed` is the cover that meets it."""

    class Ground(models.TextChoices):
        SHORTFALL = "shortfall", "Obligations exceed cover (103.3(7)(3))"
        REVIEW = "review", "A review of credit (103.3(7)(2))"
        GUARANTOR = "guarantor", "A guarantor's reduced creditworthiness (103.3(6)(9))"
        RESTORE = "restore", "Security that the ISO has realised (103.7(6))"
        CHANGE = "change", "A material adverse change (103.3(8)(4))"

    ground = models.CharField(max_length=10, choices=Ground.choices)
    amount = money_field()
    is_prepayment = models.BooleanField("payment in advance", default=False)
    cover_needed = money_field(null=True)
    due_date = models.DateField("due by close of business on", null=True)
    prepaid_date = models.DateField("paid in advance on", null=True)
    most_proposed = money_field(null=True, help_text="The greatest shortfall that it has followed, as a proposal.")
    cover_before = money_field(null=True, help_text="The cover when it was sent, less its allowances.")
    credit_before = money_field(
        null=True, help_text="What the ISO's assessment of credit counted for when it was sent."
    )
    allowances = models.JSONField(
        default=dict, db_default={}, help_text="The cover that the ISO has taken away since, as text, by its cause."
    )

    shown = ("ground", "amount", "is_prepayment", "cover_needed", "due_date", "prepaid_date", "registration_suspended")
    prefetched = ("organisation__participant",)

    @property
    def registration_suspended(self) -> bool:
        """Whether its organisation's registration is suspended for missing it."""
        return is_suspended_under(self)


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
    prefetched = ("organisation__participant",)

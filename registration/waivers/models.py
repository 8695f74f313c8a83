from django.contrib.postgres.fields import ArrayField
from django.db import models

from iso_core.cases.models import Case
from registration.waivers.rules import CRITERIA, GROUNDS


class Waiver(Case):
    """A request under 103.14, and what comes of it. The counterparty is a proposed transferee."""

    class Relief(models.TextChoices):
        WAIVER = "waiver"
        VARIANCE = "variance"
        BOTH = "both", "Waiver and variance"

    class Outcome(models.TextChoices):
        WHOLE = "whole", "Granted in whole"
        PART = "part", "Granted in part"
        DENIED = "denied"

    class Proposal(models.TextChoices):
        AMEND = "amend"
        REVOKE = "revoke"

    relief = models.CharField(max_length=10, choices=Relief.choices)
    section = models.CharField(max_length=10)
    predecessor = models.CharField("predecessor document", max_length=200, blank=True)
    requirement = models.TextField()
    facility = models.CharField(max_length=200)
    grounds = ArrayField(models.CharField(max_length=10, choices=GROUNDS))
    explanation = models.TextField()
    outcome = models.CharField("decision", max_length=10, choices=Outcome.choices, blank=True)
    criteria = ArrayField(models.CharField(max_length=10, choices=CRITERIA), default=list, verbose_name="criteria used")
    extent = models.TextField("what is granted", blank=True)
    effective_date = models.DateField(null=True)
    expiry_date = models.DateField("last day in force", null=True)
    conditions = models.TextField(blank=True)
    proposal = models.CharField("the ISO proposes to", max_length=10, choices=Proposal.choices, blank=True)
    proposal_date = models.DateField("not before", null=True)
    earlier_reference = models.CharField("reference in the earlier system", max_length=200, blank=True, default="")
    as_loaded = models.JSONField(null=True, help_text="Its row of opening data, if it was brought in and is still in.")

    shown = (
        "earlier_reference",
        "relief",
        "section",
        "predecessor",
        "requirement",
        "facility",
        "grounds",
        "explanation",
        "outcome",
        "criteria",
        "extent",
        "effective_date",
        "expiry_date",
        "conditions",
        "milestones_and_reports",
        "proposal",
        "proposal_date",
        "transferee",
    )
    prefetched = ("obligations",)

    @property
    def milestones_and_reports(self) -> list[str]:
        return [str(each) for each in self.obligations.all()]

    @property
    def transferee(self) -> str:
        return str(self.counterparty or "")


class Obligation(models.Model):
    """A milestone or a report that a waiver requires (103.14(7)). Each is also a deadline."""

    waiver = models.ForeignKey(Waiver, models.PROTECT, related_name="obligations")
    title = models.CharField(max_length=200)
    due_date = models.DateField()
    met_date = models.DateField(null=True)

    class Meta:
        ordering = ["due_date", "id"]

    def __str__(self) -> str:
        return f"{self.pk}: {self.title}, due {self.due_date}{f', met {self.met_date}' if self.met_date else ''}"

    @property
    def key(self) -> str:
        return f"obligation {self.pk}"

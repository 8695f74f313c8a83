from datetime import datetime

from django.db import models

from iso_core.cases.models import Case
from iso_core.intervals import start_of_minute
from markets.compliance import rules
from markets.facilities.models import Held


class ComplianceCase(Case):
    """Its organisation is the one in question, which sees it only once the ISO writes to it."""

    class Body(models.TextChoices):
        MSA = "msa", "Market Surveillance Administrator"
        COMMISSION = "commission", "Alberta Utilities Commission"

    provision = models.CharField("rule in question", max_length=60)
    matter = models.TextField()
    answer_due = models.DateField(null=True)
    assessment = models.TextField(blank=True)
    referred_to = models.CharField(max_length=10, choices=Body.choices, blank=True)

    shown = ("provision", "matter", "answer_due", "assessment", "referred_to")


class Complaint(Case):
    """Its organisation is the complainant. Nothing on the case that it leads to points back here (103.12(6))."""

    about = models.CharField("who it is about", max_length=200)
    particulars = models.TextField()
    contact = models.CharField(max_length=300)
    inquiry = models.ForeignKey(ComplianceCase, models.PROTECT, null=True, related_name="+")

    shown = ("about", "particulars", "contact")


class Finding(Held):
    """Something that monitoring noticed. It is open until it has an exception or a case."""

    class Kind(models.TextChoices):
        STEADY = rules.STEADY, "Outside the variance, 203.4(3)"
        SLOW = rules.SLOW, "Ramped too slowly, 203.4(4)"
        FAST = rules.FAST, "Ramped too quickly, 203.4(4)"
        NOT_STARTED = rules.NOT_STARTED, "Did not start to ramp, 203.4(4)"
        NO_DISPATCH = rules.NO_DISPATCH, "Ran with no dispatch, 203.4(2)"
        BID_ENERGY = rules.BID_ENERGY, "Took bid energy with no dispatch, 203.5(2)"
        WIND_LIMIT = "wind_limit", "Above its limit, 304.3(3)"
        NO_OFFER = "no_offer", "No offer, 203.1(3)"
        UNDER_TAGGED = "under_tagged", "Tagged less than was offered, 203.6(6)(3)"
        NO_CONTROL = "no_control", "No offer control information, 201.3"

    kind = models.CharField(max_length=12, choices=Kind.choices)
    minute = models.IntegerField(db_index=True)
    working = models.TextField()
    exception = models.CharField(max_length=300, blank=True)
    inquiry = models.ForeignKey(ComplianceCase, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["holding", "kind", "minute"], name="found_once")]

    def __str__(self) -> str:
        return f"{self.holding.asset}, {self.get_kind_display()}"

    @property
    def start_at(self) -> datetime:
        return start_of_minute(self.minute)

    @property
    def is_open(self) -> bool:
        return not self.exception and self.inquiry_id is None

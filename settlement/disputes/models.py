from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.utils import timezone
from django.utils.functional import classproperty

from iso_core.cases.models import Case
from iso_core.db import PeriodField
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.disputes.rules import WRITTEN_CREDIT_DAYS
from settlement.statements.advances import can_be_corrected
from settlement.statements.earlier_figures import EarlierFigure
from settlement.statements.models import Kind, Statement, StatementLine
from settlement.statements.verifying import RECOMPUTED_CODES


def _settling_disputes() -> QuerySet[Any]:
    """Return the statements that have billed anything under a dispute, each with those lines as `of_disputes`."""
    lines = StatementLine.objects.filter(reference__startswith="DS-")
    finals = Statement.objects.exclude(issue__kind=Kind.PRELIMINARY).filter(
        Exists(lines.filter(statement=OuterRef("pk")))
    )
    return finals.order_by("id").prefetch_related(Prefetch("lines", lines, to_attr="of_disputes"))


def _statements_lookup() -> "Prefetch[Any]":
    return Prefetch("organisation__statements", _settling_disputes(), to_attr="settling_disputes")


class Dispute(Case):
    """Over a statement's line (103.4(25)), or a written dispute under 103.2.

    One over what an earlier system billed has no `line`. Its `period`, `holding` and `code` name that figure.
    """

    class Matter(models.TextChoices):
        STATEMENT = "statement", "A final statement"
        RULE = "rule", "A rule, standard or tariff provision"
        APPLICATION = "application", "How the ISO interprets or applies one"
        BUDGET = "budget", "A board decision on the budget review"
        CONDUCT = "conduct", "An error, incomplete information or unfairness by the ISO"

    class Outcome(models.TextChoices):
        UPHELD = "upheld"
        PARTLY = "partly", "Upheld in part"
        DENIED = "denied"

    matter = models.CharField(max_length=12, choices=Matter.choices)
    line = models.ForeignKey("statements.StatementLine", models.PROTECT, null=True, related_name="+")
    period = PeriodField(null=True)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+")
    code = models.CharField(max_length=40, blank=True, default="")
    disputed = models.DecimalField(
        max_digits=16, decimal_places=2, null=True, help_text="That figure when disputed, if it has since been moved."
    )
    figures = models.TextField("line disputed", blank=True)
    claimed = models.DecimalField("credit claimed, before GST", max_digits=16, decimal_places=2, null=True)
    basis = models.TextField("nature and basis")
    solution = models.TextField("proposed solution", blank=True)
    informal_efforts = models.TextField(blank=True)
    contact = models.CharField("contact for notices", max_length=300, blank=True)
    signatory = models.CharField("signed by", max_length=200, blank=True)
    board_date = models.DateField("the board decided on", null=True)
    suspension = models.ForeignKey(
        "applications.StandingReview", models.PROTECT, null=True, related_name="+", verbose_name="suspension disputed"
    )
    is_staying = models.BooleanField("stays the suspension", null=True)
    accountable = models.CharField("accountable at the ISO", max_length=200, blank=True)
    outcome = models.CharField("decision", max_length=10, choices=Outcome.choices, blank=True)
    credit = models.DecimalField("credit awarded, before GST", max_digits=16, decimal_places=2, null=True)
    stands_apart = models.BooleanField(
        "credit stands apart from the data", null=True, help_text="Empty unless it is a credit on a calculated line."
    )
    credited_elsewhere = models.DecimalField(
        "credited by the earlier system", max_digits=16, decimal_places=2, null=True
    )
    taken_elsewhere = models.DecimalField(
        "taken back by the earlier system", max_digits=16, decimal_places=2, null=True
    )
    earlier_reference = models.CharField("reference in the earlier system", max_length=200, blank=True, default="")
    as_loaded = models.JSONField(null=True, help_text="Its row of opening data, if it was brought in and is still in.")

    shown = (
        "earlier_reference",
        "matter",
        "figures",
        "claimed",
        "basis",
        "solution",
        "informal_efforts",
        "contact",
        "signatory",
        "board_date",
        "suspension",
        "is_staying",
        "accountable",
        "outcome",
        "credit",
        "credited_elsewhere",
        "credited_on",
        "stands_apart",
        "taken_elsewhere",
        "advance",
        "taken_back_on",
    )
    api_only = ("taken_back_on",)  # `advance` names them
    prefetched: ClassVar[Any] = classproperty(lambda cls: ("suspension", _statements_lookup()))

    @property
    def credited_on(self) -> list[str]:
        """The final statements that have carried its credit."""
        if self.credit is None:
            return []
        return list(dict.fromkeys(line.statement.number for line in self._billed_lines() if line.advance_id is None))

    @property
    def earlier_figure(self) -> EarlierFigure | None:
        """What it disputes of an earlier system's bills, if anything. With no code, that is a month as a whole."""
        return EarlierFigure(self.organisation_id, self.period, self.holding_id, self.code) if self.period else None

    @property
    def line_amount(self) -> Decimal | None:
        """The amount of the line or figure that is disputed, if there is one and it is known."""
        if self.line:
            return self.line.amount
        figure = self.earlier_figure
        return figure.billed() if figure and self.disputed is None else self.disputed

    @property
    def is_of_a_calculated_line(self) -> bool:
        """Whether the product can work out again the line, or the earlier system's figure, that is disputed."""
        return can_be_corrected(self.line) if self.line else self.code in RECOMPUTED_CODES

    @property
    def advance(self) -> str:
        """How much of its credit has been taken back as an advance, in words. It is empty if none ever could be."""
        taken = self._takings_back()
        total, numbers = sum((amount for _, amount in taken), ZERO), ", ".join(number for number, _ in taken)
        if total := total + (self.taken_elsewhere or ZERO):
            places = [self.taken_elsewhere and "by the earlier system", numbers and f"on {numbers}"]
            where = " and ".join(str(each) for each in places if each)
            return f"{format_money(total)} of the advance has been taken back, {where}."
        if taken:
            return f"What was taken back has been given again, on {taken[-1][0]}."
        if self.stands_apart is False:
            return "None has been taken back. A correction of the line in the participant's favour will take it back."
        return ""

    @property
    def taken_back_on(self) -> list[str]:
        """The final statements that have taken its advance back, or reversed that."""
        return [number for number, _ in self._takings_back()]

    def _takings_back(self) -> list[tuple[str, Decimal]]:
        if not (self.line_id or self.code) or not self.outcome:
            return []
        return [(line.statement.number, line.amount) for line in self._billed_lines() if line.advance_id]

    def _billed_lines(self) -> list[StatementLine]:
        """Return the lines that have given its credit or taken it back, using what a list has prefetched."""
        statements = getattr(self.organisation, "settling_disputes", None)
        if statements is None:
            statements = _settling_disputes().filter(organisation=self.organisation_id)
        return [line for each in statements for line in each.of_disputes if line.reference == self.number]

    def others_credited(self, now: datetime | None = None) -> list["Dispute"]:
        """Return the other disputes whose credits count with this one's, oldest first.

        They are those of the same line or figure or, if it has none, the organisation's written ones decided in the
        past year.
        """
        others = Dispute.objects.filter(organisation=self.organisation_id, line=self.line_id, credit__gt=0)
        others = others.filter(code=self.code)
        if self.code:
            others = others.filter(period=self.period, holding=self.holding_id)
        elif self.line_id is None:
            since = (now or timezone.now()) - timedelta(days=WRITTEN_CREDIT_DAYS)
            decided_here = Q(events__move__in=["decide", "conclude"], events__at__gt=since)
            others = others.filter(decided_here | Q(as_loaded__state_date__gt=str(local_date(since)))).distinct()
        return list(others.exclude(pk=self.pk).order_by("id"))

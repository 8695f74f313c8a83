"""Issued statements, and the amounts that wait for one."""

import json
from decimal import Decimal
from typing import Any

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from iso_core.cases.models import Case
from iso_core.db import PeriodField, unchangeable
from iso_core.money import ZERO, format_money, format_rate, owed_in_words
from settlement.runs.rules.codes import CODES, Code, require_code
from settlement.statements.rules import GST_ON_PAYMENTS, TAX_CODES, tax_class_of


class Kind(models.TextChoices):
    PRELIMINARY = "preliminary"
    FINAL = "final"
    TARIFF = "tariff"  # a statement of account, which has no preliminary


class Issue(models.Model):
    """The issuing of a period's statements of one kind, which happens once. It snapshots the ISO's details."""

    period = PeriodField()
    kind = models.CharField(max_length=12, choices=Kind.choices)
    run = models.ForeignKey("runs.Run", models.PROTECT, null=True, related_name="issues")
    runs = models.JSONField(
        default=dict, help_text="The ID of the run, or tariff run, used for each month that it carries."
    )
    issued_at = models.DateTimeField()
    issued_by = models.CharField(max_length=500)
    is_override = models.BooleanField()
    issuer_name = models.CharField(max_length=200)
    issuer_address = models.TextField(blank=True)
    issuer_gst_number = models.CharField(max_length=40, blank=True)
    issuer_bank = models.JSONField(
        null=True, help_text="Where to pay. It is empty if that was not set, and null if the statements do not say."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "kind"], name="issued_once")]
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} statements for {self.period.name}"


class Statement(models.Model):
    """One organisation's statement (103.4(19)), with its name and tax status as they stood."""

    number = models.CharField(max_length=20, unique=True)
    issue = models.ForeignKey(Issue, models.PROTECT, related_name="statements")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="statements")
    participant_code = models.CharField("participant ID", max_length=20, db_collation="C")
    name = models.CharField(max_length=200)
    address = models.TextField(blank=True)
    gst_number = models.CharField(max_length=20, blank=True)
    gst_exempt = models.BooleanField()
    gst_percent = models.DecimalField(max_digits=9, decimal_places=6)
    due_date = models.DateField()
    is_estimated = models.BooleanField()
    line_count = models.PositiveIntegerField()
    subtotal = models.DecimalField(max_digits=20, decimal_places=2)
    gst = models.DecimalField("GST", max_digits=20, decimal_places=2)
    total = models.DecimalField(max_digits=20, decimal_places=2)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issue", "organisation"], name="one_statement_each"),
            models.CheckConstraint(name="statement_adds_up", condition=Q(total=F("subtotal") + F("gst"))),
        ]
        triggers = [
            unchangeable(),
            # With its positions unique and all taken, a statement cannot gain a line later either.
            pgtrigger.Trigger(
                name="lines_add_up",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                timing=pgtrigger.Deferred,
                func="""
                    IF (SELECT (count(*), coalesce(sum(amount), 0)) <> (NEW.line_count, NEW.total)
                        FROM statements_statementline WHERE statement_id = NEW.id) THEN
                        RAISE check_violation USING MESSAGE = 'The lines of ' || NEW.number || ' do not add up to it';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("statements:detail", args=[self.number])

    @property
    def title(self) -> str:
        if self.is_tariff:
            return f"Transmission statement of account for {self.issue.period.name}"
        return f"{self.issue.get_kind_display()} power pool statement for {self.issue.period.name}"

    @property
    def is_final(self) -> bool:
        """Whether it creates a debt."""
        return self.issue.kind != Kind.PRELIMINARY

    @property
    def is_tariff(self) -> bool:
        return self.issue.kind == Kind.TARIFF

    @property
    def owed(self) -> str:
        return owed_in_words(self.total)


class PendingItem(models.Model):
    """An amount that waits for its organisation's next final statement, and lands on that one only.

    One that corrects a line, or another item, is taxed as that was.
    """

    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, related_name="+")
    code = models.CharField(max_length=40)
    reference = models.CharField(max_length=40, help_text="What raised it, such as a case's number.")
    description = models.CharField(max_length=300)
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    created_at = models.DateTimeField()
    statement = models.ForeignKey(Statement, models.PROTECT, null=True, related_name="+")
    corrects_line = models.ForeignKey("StatementLine", models.PROTECT, null=True, related_name="+")
    corrects_item = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    corrects_period = PeriodField(null=True, help_text="The month, if it corrects what an earlier system billed.")
    corrects_code = models.CharField(max_length=40, blank=True, default="", help_text="The code that system billed.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "code", "reference"], name="raised_once")]
        triggers = [
            pgtrigger.Protect(
                name="billed_once",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__statement__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.reference}"

    def save(self, *args: Any, **options: Any) -> None:
        """Store the item, or refuse if its code is not in the catalogue."""
        require_code(self.code)
        super().save(*args, **options)


def _with_amounts(stored: dict[str, Any]) -> dict[str, Any]:
    return {key: Decimal(value) if key in ("figure", "disputed", "credit") else value for key, value in stored.items()}


class StatementLine(models.Model):
    """An amount on a statement.

    A line from a run is that run's figure less `billed_amount`, which earlier final statements had billed for the same
    month. A tax line has no basis, and `taxable` is the sum that it taxes. A line with an `advance` takes that back,
    and its `billed_amount` is what had been taken back before.

    For a month that an earlier system billed, `billed_amount` also has `billed_elsewhere` and `left_unbilled` in it.

    Only a line that is not taxed on the statement's own terms has a `gst_percent`, which is zero if it is untaxed.

    A new line copies its code's definition from the catalogue, so no later change to the catalogue can alter it.
    """

    class Basis(models.TextChoices):
        INITIAL = "initial"
        INTERIM = "interim"
        FINAL = "final"
        POST_FINAL = "post_final", "Post-final"

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines", db_index=False)
    position = models.PositiveIntegerField()
    period = PeriodField(db_index=True)
    basis = models.CharField(max_length=10, choices=Basis.choices, blank=True)
    code = models.CharField(max_length=40)
    title = models.TextField(default="")
    rule = models.TextField(default="", blank=True)
    tax_class = models.CharField(max_length=40, default="", help_text="The GST line that it counts toward, if taxed.")
    is_pool = models.BooleanField(default=False, help_text="It passes between participants.")
    is_tariff = models.BooleanField(default=False, help_text="It is charged under the tariff.")
    run = models.ForeignKey("runs.Run", models.PROTECT, null=True, related_name="+", db_index=False)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+", db_index=False)
    asset_code = models.CharField("asset ID", max_length=20, blank=True)
    row = models.CharField(max_length=80, blank=True, help_text="Of a tariff rate. Its point is in `asset_code`.")
    description = models.CharField(max_length=300, blank=True)
    reference = models.CharField(max_length=40, blank=True, help_text="The number of the case that raised it.")
    mwh = models.DecimalField(max_digits=20, decimal_places=4, null=True)
    amount = models.DecimalField(max_digits=20, decimal_places=2)
    billed_mwh = models.DecimalField(max_digits=20, decimal_places=4, default=ZERO)
    billed_amount = models.DecimalField(max_digits=20, decimal_places=2, default=ZERO)
    billed_elsewhere = models.DecimalField(
        max_digits=20, decimal_places=2, null=True, help_text="What an earlier system billed, if it billed the month."
    )
    left_unbilled = models.DecimalField(
        max_digits=20, decimal_places=2, null=True, help_text="A difference from that which is not billed."
    )
    taxable = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    is_taxed = models.BooleanField(default=False)
    gst_percent = models.DecimalField(
        max_digits=9, decimal_places=6, null=True, help_text="Its rate, if taxed. Empty means the statement's."
    )
    is_estimated = models.BooleanField(default=False)
    item = models.ForeignKey(
        PendingItem,
        models.PROTECT,
        null=True,
        related_name="lines",
        help_text="The pending item that it billed. A preliminary line has none, nor has one from the first release.",
    )
    advance = models.ForeignKey("Advance", models.PROTECT, null=True, related_name="takings_back")
    working = models.TextField(default="", blank=True, help_text="The figures behind a taking back, as JSON.")

    is_tax_fixed = False  # on a draft: the statement's own rate and status do not apply to it

    class Meta:
        ordering = ["statement_id", "position"]
        constraints = [
            models.UniqueConstraint(fields=["statement", "position"], name="one_line_a_position"),
            models.CheckConstraint(name="line_has_a_defined_code", condition=~Q(title="") & ~Q(tax_class="")),
        ]
        triggers = [
            unchangeable(),
            pgtrigger.Trigger(
                name="no_later_lines",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert,
                func="""
                    IF NEW.position NOT BETWEEN 1 AND
                        (SELECT line_count FROM statements_statement WHERE id = NEW.statement_id) THEN
                        RAISE check_violation USING MESSAGE = 'An issued statement cannot gain a line';
                    END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __init__(self, *from_database: Any, **values: Any) -> None:
        super().__init__(*from_database, **values)
        if not from_database:
            self._copy_from_catalogue()

    def __str__(self) -> str:
        return f"{self.code} {self.amount}"

    def save(self, *args: Any, **options: Any) -> None:
        self._copy_from_catalogue()  # its code may have been set after it was made
        super().save(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("statements:line", args=[self.statement.number, self.position])

    def _copy_from_catalogue(self) -> None:
        if not self.tax_class and self.code in CODES:
            self.define_as(CODES[self.code])

    def define_as(self, code: Code) -> None:
        """Give a line that is not yet stored a code's title, rule and classes."""
        self.title, self.rule, self.tax_class = code.title, code.rule, tax_class_of(code)
        self.is_pool, self.is_tariff = code.is_pool, code.is_tariff

    def fix_tax(self, percent: Decimal | None) -> None:
        """Tax a line that is not yet stored at a rate, or not at all, whatever statement it goes on."""
        self.is_tax_fixed, self.is_taxed, self.gst_percent = True, percent is not None, percent or ZERO

    def tax_like(self, corrected: "StatementLine") -> None:
        """Tax a line that is not yet stored as an issued line was taxed: at its rate, and on its side."""
        self.fix_tax(corrected.applied_percent if corrected.is_taxed else None)
        self.tax_class = corrected.code if corrected.is_tax else corrected.tax_class

    @property
    def applied_percent(self) -> Decimal | None:
        """The rate at which an issued line is taxed, or a GST line is worked out. An untaxed line has none."""
        if not (self.is_taxed or self.is_tax):
            return None
        return self.statement.gst_percent if self.gst_percent is None else self.gst_percent

    @property
    def taking_back(self) -> dict[str, Any] | None:
        """The figures from which it takes an advance back, if it does, as the basis file gives them."""
        if not self.working:
            return None
        figures: dict[str, Any] = json.loads(self.working, object_hook=_with_amounts)
        return figures

    @property
    def definition(self) -> Code:
        """Its code, as that was defined when the line was made. A line with an unknown code is refused."""
        if not self.tax_class:
            return require_code(self.code)
        return Code(self.code, self.title, self.rule, self.tax_class == GST_ON_PAYMENTS, self.is_pool, self.is_tariff)

    @property
    def is_tax(self) -> bool:
        return self.code in TAX_CODES

    @property
    def calculated_amount(self) -> Decimal:
        """The run's figure for the whole month, which the hourly detail adds up to."""
        return self.amount + self.billed_amount

    @property
    def billed_here(self) -> Decimal:
        """The part of `billed_amount` that is on our own final statements."""
        return self.billed_amount - (self.billed_elsewhere or ZERO) - (self.left_unbilled or ZERO)


class Advance(models.Model):
    """A dispute's credit on a calculated line, which statements take back as corrections move that line.

    One on a figure that an earlier system billed has no `line`. Its organisation, period, holding and code name that.
    """

    line = models.ForeignKey(StatementLine, models.PROTECT, null=True, related_name="+")
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    period = PeriodField(null=True)
    holding = models.ForeignKey("participants.Holding", models.PROTECT, null=True, related_name="+")
    code = models.CharField(max_length=40, blank=True, default="", db_default="")
    disputed = models.DecimalField(
        max_digits=20, decimal_places=2, null=True, help_text="That figure when disputed, if it has since been moved."
    )
    taken_elsewhere = models.DecimalField(
        max_digits=20,
        decimal_places=2,
        default=ZERO,
        db_default=ZERO,
        help_text="What the earlier system had taken back.",
    )
    reference = models.CharField(max_length=40, unique=True, help_text="The dispute's number.")
    amount = models.DecimalField(
        max_digits=20, decimal_places=2, help_text="Zero if the credit has been withdrawn, or stands apart."
    )

    class Meta:
        constraints = [
            models.CheckConstraint(name="advance_is_not_negative", condition=Q(amount__gte=0)),
            models.CheckConstraint(
                name="advance_is_on_a_line_or_a_figure",
                condition=Q(line__isnull=False, period=None)
                | Q(line=None, period__isnull=False, organisation__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"Advance on {self.reference}"


class MeteringFault(models.Model):
    """Staff's finding that a month's post-final changes come from the participant's own metering (103.4(17)(2))."""

    participant = models.ForeignKey("participants.Participant", models.PROTECT, related_name="+")
    period = PeriodField()
    reason = models.CharField(max_length=300)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "period"], name="one_finding_a_month")]

    def __str__(self) -> str:
        return f"{self.participant} in {self.period}"


class Adjustment(Case):
    """A manual amount, which one person proposes and another approves."""

    amount = models.DecimalField("amount before GST; positive is owed to the ISO", max_digits=16, decimal_places=2)
    description = models.CharField(max_length=250)
    line = models.ForeignKey(StatementLine, models.PROTECT, null=True, related_name="+")

    shown = ("amount", "description", "corrects")
    prefetched = ("line__statement",)

    @property
    def corrects(self) -> str:
        """The line that it corrects, if it names one, and the GST that it therefore bears."""
        if (line := self.line) is None:
            return ""
        tax = f"GST at {format_rate(line.applied_percent or ZERO)}%" if line.is_taxed else "no GST"
        return f"{line.statement}, line {line.position}: {line.title}, {format_money(line.amount)}, with {tax}"


class StatementPdf(models.Model):
    statement = models.OneToOneField(Statement, models.PROTECT, primary_key=True, related_name="pdf")
    content = models.BinaryField()

    class Meta:
        triggers = [unchangeable()]

    def __str__(self) -> str:
        return f"PDF of {self.statement}"

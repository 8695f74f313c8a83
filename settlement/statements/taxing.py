"""GST on statements. A correction is taxed as the month or line that it corrects was taxed."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.conf import settings

from iso_core.accounts.models import Organisation
from iso_core.intervals import Period
from iso_core.money import format_money, format_rate
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.runs.rules.codes import describe_code
from settlement.statements.models import Kind, PendingItem, Statement, StatementLine
from settlement.statements.reworking import item_billed_on
from settlement.statements.rules import GST_CORRECTION, gst_by_class_and_rate, tax_class_of

_CORRECTING_BASES = (StatementLine.Basis.INTERIM, StatementLine.Basis.FINAL, StatementLine.Basis.POST_FINAL)


class _Month(NamedTuple):
    percent: Decimal
    exempt: dict[int, bool]  # by organisation
    taxed: dict[str, bool]  # by code


class BilledMonths:
    """How the final statements of one kind taxed earlier months. Each month is read once."""

    def __init__(self, kind: Kind) -> None:
        self._kind = kind
        self._months: dict[Period, _Month] = {}

    def tax_later_bases(self, organisation: Organisation, lines: Iterable[StatementLine]) -> None:
        """Tax each of an organisation's lines that is on a later basis as its month was taxed."""
        for line in lines:
            if line.basis in _CORRECTING_BASES:
                self.tax_as_in(line.period, organisation, line)

    def tax_as_in(self, month: Period, organisation: Organisation, line: StatementLine) -> None:
        """Tax a line at a month's rate as issued, and by the organisation's status when it was first billed for it."""
        if month not in self._months:
            self._months[month] = self._read(month)
        percent, exempt, taxed = self._months[month]
        is_taxed = taxed.get(line.code, line.code not in settings.GST_FREE_CODES)
        line.fix_tax(percent if is_taxed and not exempt.get(organisation.pk, organisation.gst_exempt) else None)

    def _read(self, month: Period) -> _Month:
        own = Statement.objects.filter(issue__kind=self._kind, issue__period=month)
        lines = StatementLine.objects.filter(period=month, statement__issue__kind=self._kind).exclude(basis="")
        first = lines.order_by("statement__organisation", "statement_id").distinct("statement__organisation")
        exempt = dict(first.values_list("statement__organisation", "statement__gst_exempt"))
        exempt.update(own.values_list("organisation", "gst_exempt"))
        initial = lines.filter(basis=StatementLine.Basis.INITIAL, statement__gst_exempt=False)
        percent = own.values_list("gst_percent", flat=True).first()
        return _Month(
            rate_on(GST, month.last_date) if percent is None else percent,
            exempt,
            dict(initial.order_by().values_list("code", "is_taxed").distinct()),
        )


def line_for(item: PendingItem, period: Period) -> StatementLine:
    """Return a pending item as a line of a period's statement, taxed as whatever it corrects."""
    reference = item.reference.partition("/")[0]
    line = StatementLine(
        period=period, code=item.code, description=item.description, reference=reference, amount=item.amount
    )
    line.item = item
    corrected = _corrected(item)
    if isinstance(corrected, StatementLine):
        line.tax_like(corrected)
    elif corrected.corrects_period:
        tax_like_earlier(line, item.organisation, corrected.corrects_period, corrected.corrects_code)
    elif corrected is not item:  # they go on one statement, so they have its rate
        line.tax_class = tax_class_of(describe_code(corrected.code))
        if corrected.code in settings.GST_FREE_CODES:
            line.fix_tax(None)
    return line


def tax_like_earlier(line: StatementLine, organisation: Organisation, month: Period, code: str) -> None:
    """Tax a line that is not yet stored as a later basis of an earlier system's figure is, and on that code's side."""
    later_basis = StatementLine(period=month, code=code)
    BilledMonths(Kind.FINAL).tax_as_in(month, organisation, later_basis)
    line.fix_tax(later_basis.gst_percent if later_basis.is_taxed else None)
    line.tax_class = tax_class_of(describe_code(code))


def _corrected(item: PendingItem) -> StatementLine | PendingItem:
    """Return the issued line that an item corrects or, failing that, the first unbilled item in its chain."""
    if item.corrects_line:
        return item.corrects_line
    if (earlier := item.corrects_item) is None:
        return item
    return line_that_billed(earlier) or _corrected(earlier)


def line_that_billed(item: PendingItem) -> StatementLine | None:
    """Return the line on which an item was billed, if it has been."""
    if item.statement is None:
        return None
    lines = item.statement.lines.filter(code=item.code, amount=item.amount)
    return next((line for line in lines if item_billed_on(line) == item), None)


def tax_lines(period: Period, lines: list[StatementLine], percent: Decimal, *, is_exempt: bool) -> list[StatementLine]:
    """Tax each line whose tax is not fixed on the statement's own terms, and return the GST line of each side and rate.

    A line keeps a `gst_percent` only if the statement would have taxed it otherwise.
    """
    for line in lines:
        is_usually_taxed = not is_exempt and line.code not in settings.GST_FREE_CODES
        if not line.is_tax_fixed:
            line.is_taxed = is_usually_taxed
        elif line.is_taxed == is_usually_taxed and (not line.is_taxed or line.gst_percent == percent):
            line.gst_percent = None
    taxed = [
        (line.tax_class, percent if line.gst_percent is None else line.gst_percent, line.amount)
        for line in lines
        if line.is_taxed
    ]
    return [
        StatementLine(
            period=period,
            code=tax.code,
            description=f"{format_rate(rate)}% of {format_money(tax.taxable)}",
            taxable=tax.taxable,
            amount=tax.amount,
            gst_percent=None if rate == percent else rate,
        )
        for rate, tax in gst_by_class_and_rate(taxed)
    ]


def other_tax_note(lines: Iterable[StatementLine]) -> str:
    """Return a note that names the corrections whose tax is not on the statement's own terms, if there are any."""
    found: dict[str, None] = {}
    for line in lines:
        if line.gst_percent is not None and line.code != GST_CORRECTION:
            what = line.period.name if line.basis else f"{line.title} {line.reference}".strip()
            found[f"{what}, at {format_rate(line.gst_percent)}%" if line.is_taxed else f"{what}, with no GST"] = None
    return f"A correction is taxed as what it corrects was taxed: {'; '.join(found)}." if found else ""

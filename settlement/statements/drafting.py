"""Working out a period's statements from its runs, without storing anything."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from iso_core.accounts.models import Organisation
from iso_core.business_days.queries import business_calendar
from iso_core.business_days.rules import SETTLEMENT_DAY, BusinessCalendar
from iso_core.intervals import Period
from iso_core.money import ZERO, format_money, simple_interest
from iso_core.rates.catalogue import BANK_RATE, GST
from iso_core.rates.queries import rate_history, rate_on
from iso_core.words import count_of
from registration.participants.models import Holding, Participant, Renewal
from registration.participants.queries import held_between
from settlement.ledger.queries import interest_days, settlement_days
from settlement.runs.models import Run
from settlement.runs.queries import pinned_basis
from settlement.runs.rules.codes import CODES, Code
from settlement.statements.advances import Advances
from settlement.statements.elsewhere import openings
from settlement.statements.models import Kind, MeteringFault, PendingItem, Statement, StatementLine
from settlement.statements.rules import (
    CERTIFICATE_FEE,
    INTEREST,
    LATE_ISSUE_DAYS,
    METERING_INTEREST_POINTS,
    PARTICIPATION_FEE,
)
from settlement.statements.taxing import BilledMonths, line_for, tax_lines

# A participant's ID, a holding's ID (None on a share of an allocation) and a code; and MWh with an amount.
Key = tuple[int, int | None, str]
Figures = dict[Key, tuple[Decimal, Decimal]]


@dataclass(frozen=True)
class Draft:
    """A statement and its lines, unsaved and unnumbered."""

    statement: Statement
    lines: list[StatementLine]
    pending_ids: list[int]


def draft_statements(period: Period, runs: list[tuple[str, Run]], today: date) -> list[Draft]:
    """Return a draft for each participant with something to bill or an active holding, given each basis's run."""
    lines = defaultdict(list)
    for basis, run in runs:
        for participant_id, line in _differences(period, basis, run):
            lines[participant_id].append(line)
    if period.month == 12:
        for renewal in Renewal.objects.filter(year=period.year + 1):
            lines[renewal.participant_id] += _annual_fees(period, renewal)
    pending = pending_lines(period, is_tariff=False)
    active = Holding.objects.filter(held_between(period.first_date, period.last_date), status=Holding.Status.ACTIVE)
    due = Q(pk__in={*lines, *active.values_list("participant_id", flat=True)}) | Q(organisation__in=pending)
    advances, months = Advances(Kind.FINAL), BilledMonths(Kind.FINAL)
    owners = Participant.objects.filter(organisation__in=advances.owners).values_list("pk", "organisation")
    taken_back = {pk: found for pk, owner in owners if (found := advances.lines_for(period, owner, lines.get(pk, [])))}
    due |= Q(pk__in=taken_back)
    gapped = Holding.objects.filter(pk__in=[each for _, run in runs for each in run.gapped_holdings])
    estimated = set(gapped.values_list("participant_id", flat=True))
    percent = rate_on(GST, period.last_date)
    calendar, accelerated = business_calendar(), settlement_days(period)
    faults = list(MeteringFault.objects.filter(period__in=[run.period for basis, run in runs if basis == "post_final"]))

    drafts = []
    for participant in Participant.objects.filter(due).select_related("organisation").order_by("code"):
        organisation, own = participant.organisation, lines[participant.pk]
        due_date = due_on(calendar, period, today, accelerated.get(organisation.pk, SETTLEMENT_DAY))
        waiting, pending_ids = pending.get(organisation.pk, ([], []))
        own += [*waiting, *taken_back.get(participant.pk, [])]
        months.tax_later_bases(organisation, own)
        for fault in faults:
            if fault.participant_id == participant.pk:
                for interest in _metering_interest(period, fault, own, due_date):
                    months.tax_as_in(fault.period, organisation, interest)
                    own.append(interest)
        draft = assemble(period, organisation, participant.code, own, percent, due_date, pending_ids)
        draft.statement.is_estimated |= participant.pk in estimated
        drafts.append(draft)
    return drafts


def due_on(calendar: BusinessCalendar, period: Period, today: date, business_day: int = SETTLEMENT_DAY) -> date:
    """Return the period's settlement date or, once that has come, a few business days from today."""
    usual = calendar.after(period.last_date, business_day)
    return usual if usual > today else calendar.after(today, LATE_ISSUE_DAYS)


def pending_lines(period: Period, *, is_tariff: bool) -> dict[int, tuple[list[StatementLine], list[int]]]:
    """Return each organisation's pending items as lines, with their IDs. An item with an unknown code is held back.

    Statements of account also take all items of those outside the pool.
    """
    for_tariff = Q(code__in=[name for name, code in CODES.items() if code.is_tariff]) | Q(
        organisation__participant=None
    )
    found: dict[int, tuple[list[StatementLine], list[int]]] = defaultdict(lambda: ([], []))
    billable = PendingItem.objects.filter(statement=None, code__in=list(CODES))
    billable = billable.select_related("corrects_line__statement", "corrects_item__statement")
    for item in billable.filter(for_tariff if is_tariff else ~for_tariff).order_by("id"):
        lines, ids = found[item.organisation_id]
        lines.append(line_for(item, period))
        ids.append(item.pk)
    return found


def assemble(
    period: Period,
    organisation: Organisation,
    code: str,
    lines: list[StatementLine],
    gst_percent: Decimal,
    due_date: date,
    pending_ids: list[int],
) -> Draft:
    """Return a draft of the lines, with their tax and totals. A line with an unknown code is refused."""
    require_definitions(lines)
    tax = tax_lines(period, lines, gst_percent, is_exempt=organisation.gst_exempt)
    subtotal, tax_total = (sum((line.amount for line in part), ZERO) for part in (lines, tax))
    statement = Statement(
        organisation=organisation,
        participant_code=code,
        name=organisation.name,
        address=organisation.address,
        gst_number=organisation.gst_number,
        gst_exempt=organisation.gst_exempt,
        gst_percent=gst_percent,
        due_date=due_date,
        is_estimated=any(line.is_estimated for line in lines),
        line_count=len(lines) + len(tax),
        subtotal=subtotal,
        gst=tax_total,
        total=subtotal + tax_total,
    )
    return Draft(statement, lines + tax, pending_ids)


def require_definitions(lines: Iterable[StatementLine]) -> None:
    """Give each line that lacks one its code's definition, or refuse if the catalogue has none."""
    for line in lines:
        if not line.tax_class:
            line.define_as(line.definition)


def first_definitions(lines: QuerySet[StatementLine]) -> dict[str, Code]:
    """Return each code as the first of these lines defines it. A later basis corrects a month on the same terms."""
    return {line.code: line.definition for line in lines.order_by("code", "id").distinct("code")}


def billed_so_far(month: Period, *, other_than: Period | None = None) -> Figures:
    """Return what final statements have billed from runs of a month, but for the statement of period `other_than`."""
    lines = _billed_lines(month)
    if other_than:
        lines = lines.exclude(statement__issue__period=other_than)
    totals = lines.values_list("statement__organisation__participant", "holding", "code").order_by()
    return {row[:3]: row[3:] for row in totals.annotate(energy=Sum("mwh", default=ZERO), total=Sum("amount"))}


def _billed_lines(month: Period) -> QuerySet[StatementLine]:
    return StatementLine.objects.filter(period=month, run__isnull=False, statement__issue__kind=Kind.FINAL)


def _differences(period: Period, basis: str, run: Run) -> Iterator[tuple[int, StatementLine]]:
    calculated: Figures = {
        row[:3]: row[3:] for row in run.lines.values_list("participant", "holding", "code", "mwh", "amount")
    }
    billed = {} if run.period == period else billed_so_far(run.period, other_than=period)
    elsewhere = {} if run.period == period else openings(run)
    keys = calculated.keys() | billed.keys() | elsewhere.keys()
    assets = {pk: (code, name) for pk, code, name in Holding.objects.values_list("pk", "asset__code", "asset__name")}
    estimated = _estimated_holdings(run)
    as_billed = first_definitions(_billed_lines(run.period)) if billed else {}
    order = list(dict.fromkeys([*CODES, *sorted({code for _, _, code in keys})]))
    for key in sorted(keys, key=lambda key: (order.index(key[2]), assets[key[1]][0] if key[1] else "")):
        participant_id, holding_id, code = key
        (mwh, amount), (billed_mwh, billed_amount) = (each.get(key, (ZERO, ZERO)) for each in (calculated, billed))
        has_mwh = True
        if opening := elsewhere.get(key):
            has_mwh, billed_amount = opening.mwh is not None, billed_amount + opening.total
            billed_mwh = ZERO if opening.mwh is None else billed_mwh + opening.mwh
        if amount == billed_amount and (mwh == billed_mwh or not has_mwh):
            continue
        asset_code, asset_name = assets[holding_id] if holding_id else ("", "")
        line = StatementLine(
            period=run.period,
            basis=basis,
            code=code,
            run=run,
            holding_id=holding_id,
            asset_code=asset_code,
            description=asset_name,
            mwh=mwh - billed_mwh if has_mwh else None,
            amount=amount - billed_amount,
            billed_mwh=billed_mwh,
            billed_amount=billed_amount,
            is_estimated=holding_id in estimated,
        )
        if elsewhere:
            line.billed_elsewhere, line.left_unbilled = opening[:2] if opening else (ZERO, ZERO)
        if code in as_billed:
            line.define_as(as_billed[code])
        yield participant_id, line


def _metering_interest(
    period: Period, fault: MeteringFault, lines: list[StatementLine], due_date: date
) -> list[StatementLine]:
    """103.4(17)(2): from the month's own settlement date to this one, on what it underpaid."""
    owed = sum((line.amount for line in lines if line.basis == "post_final" and line.period == fault.period), ZERO)
    if owed <= 0:
        return []
    rates, first = rate_history(BANK_RATE), business_calendar().settlement_dates(fault.period).settlement
    amount = simple_interest(
        (owed, rates.required_on(day) + METERING_INTEREST_POINTS) for day in interest_days(first, due_date)
    )
    description = f"On {format_money(owed)} for {fault.period}, {first} to {due_date}, at Bank Rate + 1.5% (103.4(17))"
    return [StatementLine(period=period, code=INTEREST, description=description, amount=amount)]


def digest(drafts: list[Draft]) -> str:
    """Return a hash of everything that an approver is agreeing to bill, with its GST and any correction's own rate."""
    lines = [
        (d.statement.participant_code, str(n.period), n.basis, n.code, n.asset_code, str(n.amount))
        + (() if n.gst_percent is None else (n.tax_class, n.is_taxed, f"{n.gst_percent:.6f}"))
        for d in drafts
        for n in d.lines
    ]
    return hashlib.sha256(json.dumps(lines).encode()).hexdigest()


def _annual_fees(period: Period, renewal: Renewal) -> list[StatementLine]:
    certificates = (
        f"{count_of(renewal.certificates, 'API token')} at {format_money(renewal.certificate_fee)}, for {renewal.year}"
    )
    fees = [
        (PARTICIPATION_FEE, f"Registration for {renewal.year}", renewal.participation_fee),
        (CERTIFICATE_FEE, certificates, renewal.certificates * renewal.certificate_fee),
    ]
    return [
        StatementLine(period=period, code=code, description=text, amount=amount)
        for code, text, amount in fees
        if amount
    ]


def _estimated_holdings(run: Run) -> set[int]:
    """Holdings with accepted gaps, and those that buy a percentage of one."""
    gapped = set(run.gapped_holdings)
    instructions = pinned_basis(run.pk).instructions if gapped else []
    return gapped | {each.sink for each in instructions if each.percent and each.source in gapped}

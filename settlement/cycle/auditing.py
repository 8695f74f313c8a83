"""Checking what has been issued against what it was calculated from. Each fault is a sentence."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db import connection, transaction

from iso_core.audit.models import Counter
from iso_core.cases.models import Attachment
from iso_core.intervals import Period
from iso_core.money import ZERO
from markets.dispatch.queries import dispatch_records
from settlement.books.proofs import ledger_faults, payment_run_faults
from settlement.credit.collateral import collateral_faults
from settlement.runs.inputs import pinned_volumes
from settlement.runs.models import Run
from settlement.runs.rules.basis import Basis, fingerprint
from settlement.runs.rules.calculation import calculate
from settlement.statements.advances import taking_back_faults
from settlement.statements.elsewhere import months_billed_elsewhere, openings
from settlement.statements.models import Issue, Kind, PendingItem, Statement, StatementLine, TakeoverRun
from settlement.statements.operations import PREFIXES
from settlement.statements.rules import gst_by_class_and_rate
from settlement.tariff.drafting import charges_of
from settlement.tariff.inputs import pinned_inputs

# A statement's customer; the holding or point; the code; and the tariff's row.
Key = tuple[object, object, str, str]
Amounts = dict[Key, Decimal]


def audit() -> tuple[int, list[str]]:
    """Return the number of statements, and the faults. It reads one snapshot, so the site can stay up."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        checks = (
            _issues,
            _taken_over,
            _numbering,
            _pending_items,
            taking_back_faults,
            ledger_faults,
            collateral_faults,
            payment_run_faults,
            _attachments,
        )
        return Statement.objects.count(), [fault for check in checks for fault in check()]


def _pool_amounts(run_id: int, faults: list[str]) -> Amounts:
    run = Run.objects.select_related("pinned").get(pk=run_id)
    basis = Basis.from_json(run.pinned.json)
    lines = calculate(basis, pinned_volumes(basis), dispatch_records(basis.hours, basis.dispatches_through)).lines
    if fingerprint(run.pinned.json) != run.fingerprint:
        faults.append(f"The pinned inputs of {run} have been changed.")
    if set(map(tuple, lines)) != set(run.lines.values_list("participant", "holding", "code", "mwh", "amount")):
        faults.append(f"The lines of {run} are not what its inputs give.")
    return {(line.participant_id, line.holding_id, line.code, ""): line.amount for line in lines}


def _tariff_amounts(run_id: int) -> Amounts:
    period, inputs = pinned_inputs(run_id)
    return {key: charge.amount for key, charge in charges_of(period, inputs).items()}


def _issues() -> list[str]:
    faults: list[str] = []
    billed: defaultdict[tuple[bool, str], defaultdict[Key, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    pool_runs: dict[int, Amounts] = {}
    on_finals: dict[tuple[Period, str], Amounts] = {}
    elsewhere = set(map(str, months_billed_elsewhere()))
    for issue in Issue.objects.order_by("id"):
        is_tariff, stated = issue.kind == Kind.TARIFF, defaultdict[str, Amounts](dict)
        for statement in issue.statements.select_related("issue", "organisation__participant").prefetch_related(
            "lines"
        ):
            faults += _totals(statement)
            for line in (line for line in statement.lines.all() if line.basis):
                whose = (
                    (statement.organisation_id, line.asset_code)
                    if is_tariff
                    else (statement.organisation.participant.pk, line.holding_id)
                )
                stated[str(line.period)][*whose, line.code, line.row] = line.amount
        for month in stated.keys() - issue.runs.keys():
            faults.append(f"{issue} bill {month}, which they have no run for.")
        for month, run_id in issue.runs.items():
            if not is_tariff and run_id not in pool_runs:
                pool_runs[run_id] = _pool_amounts(run_id, faults)
            amounts = _tariff_amounts(run_id) if is_tariff else pool_runs[run_id]
            before = {} if Period.parse(month) == issue.period else billed[is_tariff, month]
            if issue.kind == Kind.FINAL:
                on_finals[issue.period, month] = stated[month]
            elif before and not is_tariff:  # a preliminary that follows its own final does not count that as billed
                before = _less(before, on_finals.get((issue.period, month), {}))
            if not is_tariff and month in elsewhere:
                opened = openings(Run.objects.get(pk=run_id))
                amounts = _less(amounts, {(*key, ""): each.total for key, each in opened.items()})
            # A customer's small tariff differences may wait for a later basis.
            customers = {key[0] for key in stated[month]} if is_tariff and before else None
            for key in amounts.keys() | before.keys() | stated[month].keys():
                due, found = amounts.get(key, ZERO) - before.get(key, ZERO), stated[month].get(key, ZERO)
                if due != found and (customers is None or key[0] in customers):
                    faults.append(
                        f"{issue}: {key[2]} for {month} is {found}, and recomputes as {due}{_where(issue, month, key)}."
                    )
            for key, amount in stated[month].items() if issue.kind != Kind.PRELIMINARY else ():
                billed[is_tariff, month][key] += amount
    return faults


def _less(amounts: Amounts, others: Amounts) -> Amounts:
    return {key: amounts.get(key, ZERO) - others.get(key, ZERO) for key in amounts.keys() | others.keys()}


def _taken_over() -> list[str]:
    """Return the faults in closed months' runs, and in what lines say that an earlier system billed."""
    faults: list[str] = []
    for run_id in TakeoverRun.objects.order_by("period").values_list("run", flat=True):
        _pool_amounts(run_id, faults)
    lines = StatementLine.objects.exclude(billed_elsewhere=None).select_related("statement__organisation__participant")
    for run in Run.objects.filter(pk__in=lines.values("run")).order_by("id"):
        opened = openings(run)
        for line in lines.filter(run=run):
            key = line.statement.organisation.participant.pk, line.holding_id, line.code
            if (line.billed_elsewhere, line.left_unbilled) != opened.get(key, (ZERO, ZERO))[:2]:
                faults.append(f"{line.statement}, line {line.position}, differs from what was billed elsewhere.")
    return faults


def _where(issue: Issue, month: str, key: Key) -> str:
    lines = StatementLine.objects.filter(statement__issue=issue, period=month, code=key[2], row=key[3])
    whose = {"asset_code": key[1]} if key[3] else {"holding": key[1], "statement__organisation__participant": key[0]}
    line = lines.filter(**whose).first()
    return f" ({line.statement}, line {line.position})" if line else ""


def _totals(statement: Statement) -> Iterator[str]:
    lines = list(statement.lines.all())
    taxed = [(line.tax_class, line.applied_percent or ZERO, line.amount) for line in lines if line.is_taxed]
    taxes = {(each.code, percent): each.amount for percent, each in gst_by_class_and_rate(taxed)}
    stated = {(line.code, line.applied_percent): line.amount for line in lines if line.is_tax}
    if taxes != stated or sum(taxes.values()) != statement.gst:
        yield f"The GST on {statement} is not what its lines give."
    if (len(lines), sum(line.amount for line in lines)) != (statement.line_count, statement.total):
        yield f"The lines of {statement} do not add up to it."


def _numbering() -> Iterator[str]:
    for prefix in PREFIXES.values():
        last = Counter.objects.filter(series=prefix).values_list("last", flat=True).first() or 0
        numbers = set(Statement.objects.filter(number__startswith=f"{prefix}-").values_list("number", flat=True))
        for number in sorted(numbers ^ {f"{prefix}-{n:06}" for n in range(1, last + 1)}):
            yield f"{number} is {'outside the series' if number in numbers else 'missing'}."


def _pending_items() -> Iterator[str]:
    items = PendingItem.objects.exclude(statement=None)
    carried = set(
        StatementLine.objects.filter(basis="", statement__in=items.values("statement")).values_list(
            "statement", "code", "amount"
        )
    )
    for item in items.select_related("statement"):
        if (item.statement_id, item.code, item.amount) not in carried:
            yield f"{item.statement} does not carry the item {item}."


def _attachments() -> Iterator[str]:
    for each in Attachment.objects.select_related("event__case").iterator():
        if not each.file.storage.exists(each.file.name or "") or each.file.size != each.size:
            yield f"The document {each.name} on {each.event.case} is missing, or has changed size."

"""Storing what an earlier system billed, and taking a mistaken row or month out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.files import Problems
from iso_core.installation.models import Installation
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import ZERO, format_money, format_number
from iso_core.words import count_of, some_of
from markets.prices.queries import pool_prices
from registration.participants.models import Holding, Participant
from settlement.metering.queries import last_load
from settlement.opening.billed_layout import BilledRow, read_billed
from settlement.opening.window import require_no_issue
from settlement.runs.rules.codes import CODES, ENERGY_SUPPLIED
from settlement.statements.models import BilledElsewhere, Issue

KEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_ADMINISTRATOR)
INSTEAD = "Propose a manual adjustment for what was billed wrongly."

# The month, the participant's ID, the holding's ID and the code.
_Key = tuple[Period, int, int | None, str]


def billed_rows() -> QuerySet[BilledElsewhere]:
    """Return all that was billed elsewhere, newest month first. A row `is_fixed` if it can no longer change."""
    counts = Installation.objects.filter(first_period__gt=OuterRef("period"))
    rows = BilledElsewhere.objects.select_related("participant__organisation", "holding__asset")
    rows = rows.annotate(is_fixed=Exists(counts.filter(Exists(Issue.objects.all()))))
    return rows.order_by("-period", "participant__code", "holding__asset__code", "code")


def load_billed(loading: Loading) -> Outcome:
    """Store a file's rows. Each replaces the stored one of its month, participant, asset and code, and no other."""
    given = _matched(loading, read_billed(loading.source, loading.options))
    months = sorted({key[0] for key in given})
    stored = {(n.period, n.participant_id, n.holding_id, n.code): n for n in billed_rows().filter(period__in=months)}
    outcome = Outcome("line", span=" to ".join(dict.fromkeys(map(str, (months[0], months[-1])))))
    changed = []
    for (period, participant_id, holding_id, code), row in given.items():
        old = stored.pop((period, participant_id, holding_id, code), None)
        what = _label(row.participant, row.asset, code, period)
        if outcome.tally(what, old and _figures(old.amount, old.mwh), _figures(row.amount, row.mwh)):
            line = old or BilledElsewhere(
                period=period, participant_id=participant_id, holding_id=holding_id, code=code
            )
            line.amount, line.mwh = row.amount, row.mwh
            changed.append(line)
    _require_open({line.period for line in changed})
    BilledElsewhere.objects.bulk_update([line for line in changed if line.pk], ["amount", "mwh"], batch_size=500)
    BilledElsewhere.objects.bulk_create([line for line in changed if not line.pk], batch_size=2000)
    named = {key[:2] for key in given}
    outcome.totals = list(_totals(given.values()))
    outcome.warnings += _warnings(given.values(), [line for key, line in stored.items() if key[:2] in named])
    return outcome


def _matched(loading: Loading, rows: list[BilledRow]) -> dict[_Key, BilledRow]:
    """Return the rows by their keys, or refuse those that name a stranger or a month that has not ended."""
    participants = dict(Participant.objects.values_list("code", "pk"))
    holdings = {each[:2]: each[2] for each in Holding.objects.values_list("participant__code", "asset__code", "pk")}
    problems, found, current = Problems(loading.source.name), {}, Period.of(local_date(loading.now))
    for row in rows:
        holding_id = holdings.get((row.participant, row.asset or ""))
        if row.participant not in participants:
            problems.add(
                row.row, "participant", row.participant, "no participant has this ID. Load the asset list first"
            )
        elif row.asset and holding_id is None:
            problems.add(row.row, "asset", row.asset, f"{row.participant} has never held it. Load its volumes first")
        elif row.period >= current:
            problems.add(row.row, "period", row.period, "this month has not ended, so it cannot have been billed")
        else:
            found[row.period, participants[row.participant], holding_id, row.code] = row
    problems.refuse_if_any()
    return found


def _label(participant: str, asset: str | None, code: str, period: Period) -> str:
    return f"{'/'.join(filter(None, (participant, asset)))} {code} for {period}"


def describe(line: BilledElsewhere) -> str:
    """Return a stored row in words, with its amount."""
    asset = line.holding.asset.code if line.holding else None
    return f"{_label(line.participant.code, asset, line.code, line.period)}, {format_money(line.amount)}"


def _figures(amount: Decimal, mwh: Decimal | None) -> str:
    return format_money(amount) + ("" if mwh is None else f" on {format_number(mwh, 4)} MWh")


def _totals(rows: Iterable[BilledRow]) -> Iterator[tuple[str, str]]:
    by_month: defaultdict[Period, defaultdict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in rows:
        by_month[row.period][row.code] += row.amount
    for period, by_code in sorted(by_month.items()):
        yield from ((f"{period} {code}", format_money(by_code[code])) for code in CODES if code in by_code)
        yield f"{period} in all", format_money(sum(by_code.values(), ZERO))


def _warnings(rows: Iterable[BilledRow], left: list[BilledElsewhere]) -> Iterator[str]:
    supplied: defaultdict[Period, Decimal] = defaultdict(Decimal)
    for row in rows:
        supplied[row.period] += row.amount if row.code == ENERGY_SUPPLIED else ZERO
    months, first = sorted(supplied), first_period()
    if backward := [str(month) for month in months if supplied[month] > 0]:
        yield (
            f"Energy supplied comes to more than zero in {some_of(backward)}. Check the signs: what was paid to a "
            "participant is negative."
        )
    if left:
        yield (
            f"The file does not have {count_of(len(left), 'stored line')} of its participants and months: "
            f"{some_of([describe(line) for line in left], joiner='; ')}. They stay until you take them out."
        )
    for month in (each for each in months if first and first.shifted(-4) <= each < first):
        loaded = {"readings": last_load(month.hours), "pool prices": len(pool_prices(month.hours)) == len(month.hours)}
        if lacking := [what for what, is_loaded in loaded.items() if not is_loaded]:
            yield f"{month} lacks {' and '.join(lacking)} here. It gets no later basis until they are loaded."
    if first is None:
        yield "No first period is set, so these amounts serve only for a parallel run. Nothing is billed from them."
    elif ours := [str(month) for month in months if month >= first]:
        yield f"Billing here begins with {first}, so the amounts for {some_of(ours)} serve only for a parallel run."


def _require_open(months: set[Period]) -> None:
    """Refuse a change to a month that counts toward billing, once statements are out."""
    lock("credit")
    lock("statements")
    if (first := first_period()) and any(month < first for month in months):
        require_no_issue(INSTEAD)


@transaction.atomic
def remove_line(*, actor: Actor, now: datetime, row: BilledElsewhere) -> BilledElsewhere:
    """Take out one row, as never billed, and return it as it was."""
    actor.require(*KEEPERS)
    lock("loads")
    _require_open({row.period})
    if not BilledElsewhere.objects.filter(pk=row.pk).delete()[0]:
        raise Conflict("That line has already been taken out.")
    record(actor, now, "statements.billed_removed", f"Took out of what was billed elsewhere: {describe(row)}")
    return row


@transaction.atomic
def remove_month(*, actor: Actor, now: datetime, period: Period) -> list[BilledElsewhere]:
    """Take out all of a month's rows, so that it gets no later basis here, and return them as they were."""
    actor.require(*KEEPERS)
    lock("loads")
    if not (rows := list(billed_rows().filter(period=period))):
        raise Conflict(f"Nothing is stored as billed elsewhere for {period.name}.")
    _require_open({period})
    BilledElsewhere.objects.filter(period=period).delete()
    what = f"{count_of(len(rows), 'line')} for {period}, {format_money(sum((row.amount for row in rows), ZERO))} in all"
    record(actor, now, "statements.billed_removed", f"Took out of what was billed elsewhere: {what}")
    return rows

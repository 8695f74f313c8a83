"""Staff's load of instructions that are already in force, to which no gate closure applies."""

from collections import defaultdict

from iso_core.files import Problems
from iso_core.loads.kinds import Loading, Outcome
from registration.participants.queries import Registered, register
from registration.participants.rules import held_hours
from settlement.nsi.chains import lock_chains, lock_rows
from settlement.nsi.layouts import InstructionRow, read_instructions
from settlement.nsi.models import Instruction
from settlement.nsi.queries import oversold
from settlement.nsi.rules import hours_in_effect
from settlement.nsi.versions import Entry, Versions


def load_instructions(loading: Loading) -> Outcome:
    """Register each row of an `nsis` file, superseding any instruction with its name and parties in its hours."""
    rows = read_instructions(loading.source, loading.options)
    outcome = Outcome("instruction")
    holdings = register()
    problems = Problems(loading.source.name)
    for row in rows:
        _check(row, holdings, problems, outcome)
    problems.refuse_if_any()

    lock_chains()
    namesakes = _namesakes({row.name for row in rows})
    entries = []
    for row in rows:
        instruction = Instruction(
            name=row.name,
            source_id=holdings[row.seller_code, row.source_code].id,
            sink_id=holdings[row.buyer_code, row.sink_code].id,
            mwh=row.mwh,
            percent=row.percent,
            start_hour=row.hours.start,
            stop_hour=row.hours.stop,
            status=Instruction.Status.REGISTERED,
            created_at=loading.now,
            load=loading.load,
        )
        entries.append(Entry(row.row, instruction, namesakes[row.name, row.seller_code, row.buyer_code]))
    new = Versions(loading, outcome, problems).store(entries)
    outcome.warnings += oversold({each.source_id for each in new if each.percent})
    return outcome


def _namesakes(names: set[str]) -> defaultdict[tuple[str, str, str], list[Instruction]]:
    """Lock the instructions of some names that are or were registered, and return them by name, seller and buyer."""
    statuses = [Instruction.Status.REGISTERED, Instruction.Status.SUPERSEDED, Instruction.Status.CANCELLED]
    rows = Instruction.objects.filter(name__in=names, status__in=statuses)
    found = defaultdict(list)
    for each in lock_rows(rows.select_related("source__participant", "sink__participant")):
        found[each.name, each.source.participant.code, each.sink.participant.code].append(each)
    return found


def _check(
    row: InstructionRow, holdings: dict[tuple[str, str], Registered], problems: Problems, outcome: Outcome
) -> None:
    sides = []
    for participant, asset, direction in (
        (row.seller_code, row.source_code, "source"),
        (row.buyer_code, row.sink_code, "sink"),
    ):
        holding = holdings.get((participant, asset))
        if holding is None or not held_hours(holding.spans, row.hours):
            cause = f"{participant} is not registered as holding it in the instruction's hours"
            problems.add(row.row, f"{direction}_asset", asset, cause)
        elif holding.direction != direction:
            problems.add(row.row, f"{direction}_asset", asset, f"it is a {holding.direction}, not a {direction}")
        else:
            sides.append(holding)
    if len(sides) < 2:
        return
    source, sink = sides
    effective = hours_in_effect(held_hours(source.spans, row.hours), held_hours(sink.spans, row.hours))
    if not (source.is_metered or sink.is_metered):
        problems.add(row.row, "sink_asset", row.sink_code, "at least one of the two assets must be metered (103.5(3))")
    elif not effective:
        problems.add(row.row, "sink_asset", row.sink_code, "the two assets are never held at the same time")
    elif sum(map(len, effective)) < len(row.hours):
        outcome.warnings.append(f"Row {row.row}: {row.name} applies only while both parties hold their assets.")
    if row.percent and not source.is_metered:
        outcome.warnings.append(f"Row {row.row}: {row.name} is a share of {source.asset}, which has no meter.")

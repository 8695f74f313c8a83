"""Staff's load of instructions that are already in force, to which no gate closure applies."""

from iso_core.audit.operations import next_numbers
from iso_core.db import copy_objects
from iso_core.files import Problems
from iso_core.loads.kinds import Loading, Outcome
from registration.participants.queries import Registered, register
from registration.participants.rules import held_hours
from settlement.nsi.layouts import InstructionRow, read_instructions
from settlement.nsi.models import Instruction
from settlement.nsi.queries import oversold
from settlement.nsi.rules import hours_in_effect


def load_instructions(loading: Loading) -> Outcome:
    rows = read_instructions(loading.source, loading.options)
    outcome = Outcome("instruction")
    holdings = register()
    problems = Problems(loading.source.name)
    for row in rows:
        _check(row, holdings, problems, outcome)
    problems.refuse_if_any()

    by_id = {holding.id: holding for holding in holdings.values()}
    registered = Instruction.objects.filter(status=Instruction.Status.REGISTERED, name__in={row.name for row in rows})
    stored = {
        (each.name, by_id[each.source_id].participant, by_id[each.sink_id].participant): each
        for each in registered.order_by("id")
    }

    def terms(each: Instruction) -> str:
        return f"{by_id[each.source_id].asset} to {by_id[each.sink_id].asset}, {each.quantity}, {each.span}"

    new, superseded = [], []
    for row in rows:
        before = stored.get((row.name, row.seller_code, row.buyer_code))
        after = Instruction(
            number=before.number if before else "",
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
            deregistered_hour=before.deregistered_hour if before else None,
        )
        if outcome.tally(row.name, before and terms(before), terms(after)):
            new.append(after)
            superseded += [before.pk] if before else []
    unnumbered = [each for each in new if not each.number]
    for each, number in zip(unnumbered, next_numbers("instruction", len(unnumbered)), strict=True):
        each.number = f"NSI-{number:06}"
    Instruction.objects.filter(pk__in=superseded).update(status=Instruction.Status.SUPERSEDED)
    copy_objects(new)
    outcome.warnings += oversold({each.source_id for each in new if each.percent})
    return outcome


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

"""Which dispatches an hour's minutes are paid on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from iso_core.intervals import start_of
from iso_core.money import Ints
from markets.directives.models import Declaration
from markets.directives.queries import in_force
from markets.dispatch.minutes import Minute, covers
from markets.dispatch.models import Round, Working
from markets.dispatch.queries import round_at
from markets.dispatch.rules.planning import DDS, Part
from markets.dispatch.rules.records import hour_rows
from markets.dispatch.workings import content_of
from markets.prices.rules import MINUTES, Method


def paid_rows(hour: int, minutes: list[Minute]) -> Ints:
    """Return an hour's dispatch records. While payments on the margin are suspended, only dispatch down has any."""
    unpaid = in_force(Declaration, start_of(hour), start_of(hour + 1)).filter(suspends_uplift=True)  # 202.7(6)
    by_minute = []
    for minute, parts in enumerate(_dispatched(hour, minutes), start=hour * MINUTES):
        is_paid = not any(covers(declared, minute) for declared in unpaid)
        by_minute.append([part for part in parts if is_paid or part.service == DDS])
    return hour_rows(hour, by_minute)


def _dispatched(hour: int, minutes: list[Minute]) -> Iterator[Sequence[Part]]:
    """Yield each minute's dispatches.

    Until the hour's first round, assets go on with the last one. That counts as far as the hour's own offers and demand
    call for the same blocks, and never past a suspension.
    """
    rounds = Round.objects.in_bulk({each.round_id for each in minutes})
    last = None if minutes[0].round_id else _last_before(hour)
    workings = Working.objects.in_bulk({each.working_id for each in minutes}) if last else {}
    for each in minutes:
        if each.method == Method.ADMINISTERED:
            last = None
        if each.round_id:
            yield rounds[each.round_id].parts
        elif last and each.working_id:
            _, called_for, *_ = content_of(workings[each.working_id])["plan"]
            yield [Part(*block, units) for block, units in (_by_block(last.parts) & _by_block(called_for)).items()]
        else:
            yield ()


def _last_before(hour: int) -> Round | None:
    """Return the round that stands as an hour begins, unless the markets have been suspended since it."""
    last = round_at(hour * MINUTES - 1)
    if last and in_force(Declaration, last.start_at, start_of(hour)).filter(kind=Declaration.Kind.SUSPENSION).exists():
        return None
    return last


def _by_block(parts: Iterable[Part]) -> Counter[tuple[int, str, int]]:
    found: Counter[tuple[int, str, int]] = Counter()
    for holding, service, price, units in parts:
        found[holding, service, price] += units
    return found

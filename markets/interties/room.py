"""How much more could be imported in an hour, within the posted limits (202.2(4)(3))."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from iso_core.money import mwh
from markets.interties.models import Transaction
from markets.interties.queries import as_expected, constraints_in, transactions_in
from markets.interties.rules import ENERGY, IMPORT, PATHS, Flow, Limits, room_on
from markets.interties.stretches import MINUTES


class ImportRoom(NamedTuple):
    """Unused import capability. A path's is None if no posted limit covers it.

    The paths share limits, so `total_mw`, which is the most that those with a limit can take together, may be less than
    their sum.
    """

    by_path: dict[str, Decimal | None]
    total_mw: Decimal


def import_room(now: datetime, hour: int) -> ImportRoom:
    """Return an hour's unused import capability. Until e-tags are due, what is offered counts as used."""
    flows, limits = _flowing(now, hour, MINUTES - 1)
    by_path, total = {path: room_on(flows, path, limits) for path in PATHS}, 0
    for path in PATHS:
        units = room_on(flows, path, limits) or 0
        flows.append(Flow(IMPORT, path, ENERGY, units))
        total += units
    return ImportRoom({path: None if units is None else mwh(units) for path, units in by_path.items()}, mwh(total))


def room_for(now: datetime, row: Transaction, minute: int) -> Decimal | None:
    """Return the most that an import could flow in a minute of its hour without cutting any other transaction."""
    flows, limits = _flowing(now, row.hour, minute, without=row)
    units = room_on(flows, row.path, limits)
    return None if units is None else mwh(units)


def _flowing(now: datetime, hour: int, minute: int, without: Transaction | None = None) -> tuple[list[Flow], Limits]:
    """Return what the limits leave of each transaction in a minute of an hour, and the import limits then."""
    hours = range(hour, hour + 1)
    rows, constraints = transactions_in(hours).get(hour, []), constraints_in(hours)[hour]
    flows = as_expected(now, [each for each in rows if each != without], minute)
    kept, _ = constraints.curtail(flows, minute)
    flowing = [flow._replace(units=units) for flow, units in zip(flows, kept, strict=True)]
    return flowing, constraints.limits_at(minute)[IMPORT]

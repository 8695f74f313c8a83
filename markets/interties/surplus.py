"""Curtailing imports together to balance a supply surplus (202.5(2)), and restoring them (202.5(3))."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import describe_hour
from iso_core.money import ZERO, mwh, units_of
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.interties.models import Transaction, minute_in
from markets.interties.operations import check_this_or_next
from markets.interties.queries import as_expected, constraints_in, transactions_in
from markets.interties.rules import ENERGY, IMPORT, PAYBACK, Flow, share_in_order
from markets.interties.scheduling import redetermine

# 203.6(11)(4)(c), leaving out reserve, which brings in no energy and so does nothing for a surplus (203.6(11)(2)).
_ORDER = (PAYBACK, ENERGY)


@transaction.atomic
def curtail_imports(*, actor: Actor, now: datetime, hour: int, mw: Decimal, reason: str) -> list[Transaction]:
    """Cut this hour's imports from now on, or the next hour's, by a further `mw`, and return those that are held down.

    Payback goes first, and then energy pro rata. Wheel-throughs are spared. If less is flowing, all of it is cut.
    """
    rows = _transactions(actor, now, hour, mw)
    asked, flows = as_expected(now, rows), _flowing(now, rows)
    cuts = share_in_order(units_of(mw), flows, _ORDER)
    if not any(cuts):
        raise Conflict(f"No imports are left to curtail in {describe_hour(hour)}.")
    # One that a limit has cut is held too, or it would take up the room that the others give up.
    caps: dict[Transaction, Decimal | None] = {
        row: mwh(flow.units - cut)
        for row, wanted, flow, cut in zip(rows, asked, flows, cuts, strict=True)
        if _is_effective(wanted) and flow.units - cut < wanted.units
    }
    return _set_caps(actor, now, caps, "Curtailed", reason)


@transaction.atomic
def restore_imports(
    *, actor: Actor, now: datetime, hour: int, reason: str, mw: Decimal | None = None
) -> list[Transaction]:
    """Give back `mw` of what `curtail_imports` cut in an hour, or all of it, in reverse order. Return those raised.

    A transaction's own curtailment stays.
    """
    rows = _transactions(actor, now, hour, mw)
    if not any(each.surplus_cap_mw is not None for each in rows):
        raise Conflict(f"No imports are curtailed for a surplus in {describe_hour(hour)}.")
    withheld = _withheld(now, rows)
    total = sum(each.units for each in withheld)
    given = share_in_order(total if mw is None else units_of(mw), withheld, _ORDER[::-1])
    caps = {
        row: None if sum(given) == total else row.surplus_cap_mw + mwh(units)
        for row, units in zip(rows, given, strict=True)
        if row.surplus_cap_mw is not None and (units or sum(given) == total)
    }
    return _set_caps(actor, now, caps, "Restored", reason)


def curtailable_mw(now: datetime, hour: int) -> Decimal:
    """Return the most that `curtail_imports` could cut in an hour."""
    return mwh(sum(each.units for each in _flowing(now, _rows_of(hour))))


def curtailed_mw(now: datetime, hour: int) -> Decimal:
    """Return the most that `restore_imports` could give back in an hour."""
    return mwh(sum(each.units for each in _withheld(now, _rows_of(hour))))


def _rows_of(hour: int) -> list[Transaction]:
    return transactions_in(range(hour, hour + 1)).get(hour, [])


def _transactions(actor: Actor, now: datetime, hour: int, mw: Decimal | None) -> list[Transaction]:
    """Check a request, take the lock, and return the hour's transactions."""
    actor.require(*CONTROLLERS)
    check_this_or_next(now, hour, "202.5(2)")
    if mw is not None and mw <= ZERO:
        raise Refusal("Give a number of MW above zero.", code="bad_amount")
    lock("interties")
    return _rows_of(hour)


def _is_effective(flow: Flow) -> bool:
    return flow.direction == IMPORT and flow.service in _ORDER and not flow.wheel


def _flowing(now: datetime, rows: Sequence[Transaction], *, ignoring_surplus: bool = False) -> list[Flow]:
    """Return what the limits leave of each transaction, with zero for those whose curtailment would not help."""
    if not rows:
        return []
    hour, flows = rows[0].hour, as_expected(now, rows, ignoring_surplus=ignoring_surplus)
    kept, _ = constraints_in(range(hour, hour + 1))[hour].curtail(flows)
    return [flow._replace(units=units * _is_effective(flow)) for flow, units in zip(flows, kept, strict=True)]


def _withheld(now: datetime, rows: Sequence[Transaction]) -> list[Flow]:
    """Return how much more each transaction would flow if no import were curtailed for a surplus."""
    return [
        free._replace(units=0 if row.surplus_cap_mw is None else max(free.units - units_of(row.surplus_cap_mw), 0))
        for row, free in zip(rows, _flowing(now, rows, ignoring_surplus=True), strict=True)
    ]


def _set_caps(
    actor: Actor, now: datetime, caps: dict[Transaction, Decimal | None], verb: str, reason: str
) -> list[Transaction]:
    for row, cap in caps.items():
        changes = row.change_from(minute_in(row.hour, now), surplus_cap_mw=cap)
        summary = f"{verb} {row} {'in full' if cap is None else f'to {power(cap)} MW'}: {reason}"
        record(actor, now, f"interchange.{verb.lower()}", summary, row, row.holding.participant.organisation, changes)
    hours = {row.hour for row in caps}
    redetermine(now, hours)
    return [row for hour in hours for row in _rows_of(hour) if row in caps]

"""A stack as plain data, which can be stored and gives the same stack again."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from markets.dispatch.rules.causes import Cause, Cut
from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import Stack, Unit

Snapshot = dict[str, Any]
_DEFAULTS = {each.name: each.default for each in fields(Unit)}


def snapshot_of(stack: Stack, base: Snapshot | None = None) -> Snapshot:
    """Return a stack as JSON holds it. With a `base`, that leaves out the units that are the same there."""
    units = {str(unit.holding): _terms(unit) for unit in stack.units}
    same = base["units"] if base else {}
    changed = {holding: terms for holding, terms in units.items() if same.get(holding) != terms}
    order = {} if list(same) == list(units) and base else {"order": list(units)}
    return {"reference_price": stack.reference_price, "units": changed, **order}


def stack_from(snapshot: Snapshot, base: Snapshot | None = None) -> Stack:
    """Return the stack of which a snapshot was made, given the same `base`."""
    units = (base["units"] if base else {}) | snapshot["units"]
    return Stack([_unit(units[holding]) for holding in snapshot.get("order", units)], snapshot["reference_price"])


def _terms(unit: Unit) -> dict[str, Any]:
    """Return the fields that are not at their defaults, by name, so that a unit can gain more."""
    terms = {name: list(value) if isinstance(value, Block) else value for name, value in vars(unit).items()}
    terms["blocks"] = [list(block) for block in unit.blocks]
    terms["cuts"] = [[cut.cause.name, cut.units, cut.note] for cut in unit.cuts] or ()
    return {name: value for name, value in terms.items() if value != _DEFAULTS[name]}


def _unit(terms: Mapping[str, Any]) -> Unit:
    typed: dict[str, Any] = {name: Block(*terms[name]) for name in ("dispatch_down", "held_down") if name in terms}
    typed["blocks"] = [Block(*block) for block in terms["blocks"]]
    typed["cuts"] = [Cut(Cause[name], *rest) for name, *rest in terms.get("cuts", ())]
    return Unit(**{**terms, **typed})

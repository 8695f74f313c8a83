"""Everything that a statement was calculated from, and nothing of anyone else's but its own instructions."""

import json
from typing import Any

from iso_core.intervals import describe_hour
from iso_core.money import MISSING, dollars, mwh
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules.records import HOLDING, SERVICES
from markets.reserves.rules import Stretch
from settlement.runs.inputs import pinned_volumes
from settlement.runs.queries import pinned_basis
from settlement.runs.rules.energy import instruction_volumes, settle_hours
from settlement.runs.workings import own_shares
from settlement.statements.models import Statement, StatementLine
from settlement.statements.verifying import FORMAT, SEVERAL_RATES_VERSION, VERSION


def as_basis(statement: Statement) -> bytes:
    """Return a statement's basis file, in the earliest version of the format that can state its tax."""
    lines = list(statement.lines.all())
    has_other_rates = any(line.applied_percent not in (None, statement.gst_percent) for line in lines)
    runs = {str(line.period): line.run_id for line in lines if line.run_id}
    content = {
        "format": FORMAT,
        "version": SEVERAL_RATES_VERSION if has_other_rates else VERSION,
        "statement": statement.number,
        "participant": statement.participant_code,
        "gst_percent": statement.gst_percent,
        "total": statement.total,
        "lines": [
            {
                "period": line.period,
                "basis": line.basis,
                "code": line.code,
                "asset": line.asset_code,
                "description": line.description,
                "amount": line.amount,
                "billed_before": line.billed_amount,
                **({} if line.billed_elsewhere is None else {"billed_before_parts": _parts(line)}),
                "taxed_under": line.tax_class if line.is_taxed else "",
                **({"gst_percent": line.applied_percent} if has_other_rates else {}),
                **({"taking_back": line.taking_back} if line.working else {}),
            }
            for line in lines
        ],
        "months": {month: _month(run_id, statement.participant_code) for month, run_id in runs.items()},
    }
    return json.dumps(content, default=str).encode()


def _parts(line: StatementLine) -> dict[str, Any]:
    return {"elsewhere": line.billed_elsewhere, "left_unbilled": line.left_unbilled, "here": line.billed_here}


def _month(run_id: int, participant: str) -> dict[str, Any]:
    whole = pinned_basis(run_id)
    own = {holding.id for holding in whole.holdings if holding.participant == participant}
    basis = whole.around(own)
    read = pinned_volumes(basis)
    metered, known = settle_hours(basis, read).metered, basis.held_array() & (read != MISSING)
    rows, start = {pk: row for row, pk in enumerate(basis.holding_ids)}, basis.hours.start
    dispatches = dispatch_records(basis.hours, basis.dispatches_through, own)
    assets: dict[str, dict[str, Any]] = {}
    for row, holding in enumerate(basis.holdings):
        if holding.id not in own:
            continue
        instructions = [
            {
                "number": each.number,
                "name": each.name,
                "mwh": None if each.mwh is None else mwh(each.mwh),
                "percent": None if each.percent is None else mwh(each.percent),
                "in_effect": [[part.start - start, part.stop - start] for part in each.in_effect],
                # A buyer gets the volumes of a percentage, in place of the readings that they came from.
                "hourly_mwh": list(map(mwh, instruction_volumes(each, metered[rows[each.source]], basis.hours)))
                if each.percent and each.sink == holding.id
                else None,
            }
            for each in basis.instructions
            if holding.id in (each.source, each.sink)
        ]
        values = [
            mwh(units) if is_known else None
            for units, is_known in zip(metered[row].tolist(), known[row].tolist(), strict=True)
        ]
        assets[holding.asset] = {
            "direction": holding.direction,
            "kind": holding.kind,
            "readings": values,
            "instructions": instructions,
            "reserves": [
                {
                    "at": each.hour - start,
                    "is_active": each.is_active,
                    "mw": mwh(each.units),
                    "price": dollars(each.price),
                    "activated_mw_minutes": mwh(each.activated),
                    "activation_price": dollars(each.activation),
                    **({"minutes": list(map(_stretch, each.minutes))} if each.minutes else {}),
                }
                for each in basis.reserves
                if each.holding == holding.id
            ],
            "dispatches": [
                {
                    "at": hour - start,
                    "service": SERVICES[service],
                    "price": dollars(price),
                    "mw": mwh(units),
                    "start_minute": first,
                    "minutes": minutes,
                }
                for hour, _, service, price, units, first, minutes in dispatches[
                    dispatches[:, HOLDING] == holding.id
                ].tolist()
                if any(hour in part for part in holding.held)
            ],
        }
    down = {each["at"] for asset in assets.values() for each in asset["dispatches"] if each["service"] == "dds"}
    return {
        "arithmetic": basis.arithmetic,
        "hours": [describe_hour(hour) for hour in basis.hours],
        "pool_prices": list(map(dollars, basis.price_array())),
        "trading_charges": [rate.value for rate in basis.trading_charges for _ in rate.hours],
        "assets": assets,
        "minute_prices": {
            hour - start: list(map(dollars, prices or ()))
            for hour, prices in basis.minute_prices
            if hour - start in down
        },
        "shares": {
            code: [
                {
                    "at": pot.hour - start,
                    "total": dollars(pot.cents),
                    "market_mwh": mwh(pot.whole),
                    "left_over_cent": is_lucky,
                }
                for pot, _, _, is_lucky in hours
            ]
            for code, hours in own_shares(run_id, whole, participant).items()
        },
    }


def _stretch(stretch: Stretch) -> dict[str, Any]:
    return {
        "start_minute": stretch.start,
        "minutes": stretch.stop - stretch.start,
        "mw": mwh(stretch.units),
        "dispatched_mw": mwh(stretch.dispatched),
        "unavailable_mw": mwh(stretch.lost),
        "cause": stretch.cause,
    }

"""Each asset's contracted energy against its metered energy, from today's data and up to the latest reading."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from iso_core.accounts.actors import Actor
from iso_core.intervals import Period
from iso_core.money import MISSING, dollars, mwh
from iso_core.remembering import Rows, remembered
from registration.participants.queries import holdings
from settlement.runs.inputs import basis_rows, pinned_volumes, shown_basis
from settlement.runs.rules.energy import settle_hours


@dataclass(frozen=True)
class AssetPosition:
    participant: str
    asset: str
    direction: str
    metered_mwh: Decimal
    contracted_mwh: Decimal
    open_mwh: Decimal
    hours_short: int
    amount: Decimal


@dataclass(frozen=True)
class Positions:
    """`hours` is how far into the month the readings go; with none, it is the hours that have a price."""

    hours: int
    rows: list[AssetPosition]


def asset_positions(actor: Actor, period: Period, participant_id: int | None = None) -> Positions:
    """An hour with no price yet adds nothing to the amounts."""
    if actor.is_staff and not participant_id:
        return remembered(("positions", period), basis_rows(period.hours), lambda: _positions(holdings(actor), period))
    return _positions(holdings(actor).filter(participant=participant_id) if participant_id else holdings(actor), period)


def _positions(visible: Rows, period: Period) -> Positions:
    own = set(visible.values_list("pk", flat=True))
    basis = shown_basis(period.first_date, period.last_date).around(own)
    read = pinned_volumes(basis)
    is_own = np.array([each in own for each in basis.holding_ids], bool)
    known = (read[is_own] != MISSING).any(axis=0)
    known = known if known.any() else basis.price_array() != MISSING
    count = int(np.flatnonzero(known)[-1]) + 1 if known.any() else 0
    hourly = settle_hours(replace(basis, prices=[cents or 0 for cents in basis.prices]), read)
    rows = []
    for row, holding in enumerate(basis.holdings):
        metered, contracted = hourly.metered[row, :count], hourly.instructed[row, :count]
        if is_own[row] and (metered.any() or contracted.any()):
            totals = mwh(metered.sum()), mwh(contracted.sum()), mwh(metered.sum() - contracted.sum())
            short = int(((contracted > 0) & (contracted > metered)).sum())
            rows.append(
                AssetPosition(
                    holding.participant,
                    holding.asset,
                    holding.direction,
                    *totals,
                    short,
                    dollars(hourly.amounts[row, :count].sum()),
                )
            )
    return Positions(count, rows)

"""What today's data gives for a claim: the claimant's energy receipts, and each participant's consumption."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import reduce
from operator import or_

import numpy as np

from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, hours_between, overlap, periods_of
from iso_core.money import MISSING, ZERO, Ints, dollars, mwh
from iso_core.remembering import version_of
from iso_core.series import columns
from markets.dispatch.queries import dispatch_records
from settlement.claims import rules
from settlement.claims.models import CostClaim
from settlement.runs.gaps import accepting_runs, unaccepted_gaps
from settlement.runs.inputs import basis_rows, current_basis, pinned_volumes
from settlement.runs.rules import codes, margins
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.checks import check, describe_gaps


def energy_receipts(claim: CostClaim) -> Decimal:
    """Return what comes off a claim: the asset's production at the pool price, and its uplift."""
    energy = uplift = ZERO
    for basis, metered in _metered(claim.hours) if rules.is_net_of_receipts(claim.basis) else ():
        if claim.holding_id in basis.holding_ids:
            own = metered[basis.holding_ids.index(claim.holding_id)].tolist()
            energy += rules.energy_value(
                (mwh(units), dollars(cents or 0)) for units, cents in zip(own, basis.prices, strict=True)
            )
            dispatches = dispatch_records(basis.hours, basis.dispatches_through, [claim.holding_id])
            uplift -= dollars(margins.payments(basis, metered, dispatches)[codes.UPLIFT_PAYMENT].cents.sum())
    return rules.receipts(energy, uplift)


def consumption(hours: range) -> dict[str, Decimal]:
    """Return the MWh that each participant consumed in some hours, by its ID."""
    consumed: defaultdict[str, Decimal] = defaultdict(Decimal)
    for basis, metered in _metered(hours):
        for (who, _), units in margins.weights(basis, metered, codes.UPLIFT_CHARGE).items():
            consumed[who] += mwh(units.sum())
    return consumed


def data_version(claims: Iterable[CostClaim]) -> str:
    """Return, by one query, a text that changes whenever the data behind any of the claims does."""
    spans = [hours_between(*days) for days in sorted({claim.days for claim in claims})]
    sources = [[*basis_rows(hours), accepting_runs().filter(period__in=periods_of(hours))] for hours in spans]
    return version_of(reduce(or_, of_one_table) for of_one_table in zip(*sources, strict=True))


def _metered(hours: range) -> Iterator[tuple[Basis, Ints]]:
    """Yield today's basis and its readings for each month concerned, with zero outside the hours."""
    for period in periods_of(hours):
        part = overlap(hours, period.hours)
        basis = current_basis(date_and_he(part[0])[0], date_and_he(part[-1])[0])
        read = pinned_volumes(basis)
        blockers, (gaps, _) = check(basis, read).blockers, unaccepted_gaps(period, basis, read)
        if blockers or gaps.any() or (read == MISSING).all():
            details = [*blockers, *describe_gaps(basis, gaps)]
            raise Refusal(
                "Load the prices and readings of the days concerned first.", code="incomplete_data", details=details
            )
        metered, at = np.zeros_like(read), columns(part, basis.hours)
        metered[:, at] = np.where(basis.held_array() & (read != MISSING), read, 0)[:, at]
        yield basis, metered

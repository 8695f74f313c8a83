"""The workings of lines that come from dispatches, recomputed from a run's pinned inputs."""

import json
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from iso_core.intervals import date_and_he
from iso_core.money import ENERGY_SCALE, dollars, format_money, format_number, mwh, round_to
from markets.dispatch.queries import dispatch_records
from markets.dispatch.rules import records
from markets.dispatch.rules.planning import DDS
from markets.reserves.rules import Provided, describe_minutes
from settlement.runs.inputs import pinned_volumes
from settlement.runs.models import PinnedBasis
from settlement.runs.queries import pinned_basis
from settlement.runs.rules import codes, margins
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import settle_hours

_SHARE = "the hour's payments × your {0} ÷ the market's {0}, in whole cents by largest remainder"
FORMULAS = {
    codes.UPLIFT_PAYMENT: "−min(A − B, C − B) × (D − pool price), rounded for each block and hour",
    codes.TCR_PAYMENT: "−min(A − B, C − B) × (D − pool price), rounded for each block and hour",
    codes.LOAD_MARGIN_CREDIT: "−min(A − B, C − B) × (pool price − D), rounded for each block and hour",
    codes.DDS_PAYMENT: "−Σ max(0, the minute's price + offer price) × MW ÷ 60, rounded for each hour",
    codes.RESERVE_PAYMENT: "−MW × max(0, pool price + clearing price) if active; as offered if standby",
    codes.UPLIFT_CHARGE: _SHARE.format("consumption"),
    codes.LOAD_MARGIN_CHARGE: _SHARE.format("consumption"),
    codes.DDS_CHARGE: _SHARE.format("production"),
}


@dataclass(frozen=True)
class Working:
    """One rounded amount. `a` to `d` are those of 103.4(7), (8) and (12), with B and C shown to six decimals."""

    date: date
    he: str
    working: str
    amount: Decimal
    a: Decimal | None = None
    b: Decimal | None = None
    c: Decimal | None = None
    d: Decimal | None = None
    pool_price: Decimal | None = None


def workings(run_id: int, participant: str, holding_id: int | None, code: str) -> list[Working]:
    """They add up to the run's line. The caller has checked that the actor may see it."""
    if code not in FORMULAS:
        return []
    whole = pinned_basis(run_id)
    if holding_id is None:
        return [
            Working(
                *date_and_he(pot.hour),
                f"{format_money(dollars(pot.cents))} × {format_number(mwh(weight), 4)} ÷ "
                f"{format_number(mwh(pot.whole), 4)} MWh, rounded down{', plus a left-over cent' if is_lucky else ''}",
                dollars(cents),
            )
            for pot, weight, cents, is_lucky in own_shares(run_id, whole, participant).get(code, [])
        ]
    if code == codes.RESERVE_PAYMENT:
        return [_reserve(each, whole) for each in whole.reserves if each.holding == holding_id]
    basis = whole.around({holding_id})
    dispatches = dispatch_records(basis.hours, basis.dispatches_through, [holding_id])
    paid = margins.payments(basis, settle_hours(basis, pinned_volumes(basis)).metered, dispatches)[code]
    found = []
    for at, column in enumerate(paid.columns.tolist()):
        hour, amount, price = basis.hours[column], dollars(paid.cents[at]), dollars(basis.prices[column] or 0)
        if paid.a is None or paid.b is None or paid.c is None or paid.d is None:
            text = "; ".join(
                f"{format_number(mwh(row[records.UNITS]), 4)} MW at {format_money(dollars(row[records.PRICE]))} for "
                f"{row[records.MINUTES]} minutes from minute {row[records.START]}"
                for row in dispatches[dispatches[:, records.HOUR] == hour]
                if records.SERVICES[row[records.SERVICE]] == DDS
            )
            found.append(Working(*date_and_he(hour), text, amount))
            continue
        a, b, c, energy = (_energy(each[at]) for each in (paid.a, paid.b, paid.c, paid.energy))
        d = dollars(paid.d[at])
        text = f"−{format_number(energy, 6)} MWh × {format_money(abs(d - price))}/MWh"
        found.append(Working(*date_and_he(hour), text, amount, a, b, c, d, price))
    return found


def _reserve(provided: Provided, basis: Basis) -> Working:
    pool_price = basis.prices[provided.hour - basis.hours.start] or 0
    held = (
        f"{_reserve_energy(provided.held())} MWh" if provided.minutes else f"{format_number(mwh(provided.units), 4)} MW"
    )
    price = format_money(dollars(provided.price))
    if provided.is_active:
        text = f"{held} × max(0, {format_money(dollars(pool_price))} + {price})"
    else:
        text = f"{held} × {price} + {_reserve_energy(provided.activated)} MWh activated"
        text += f" × {format_money(dollars(provided.activation))}"
    if provided.minutes:
        text += f". {describe_minutes(provided.minutes, provided.is_active)}"
    return Working(*date_and_he(provided.hour), text, -dollars(provided.cents(pool_price)))


def _reserve_energy(mw_minutes: int) -> str:
    """Return MWh to four decimals, or to six where four are not exact and could multiply out to another cent."""
    energy = _energy(mw_minutes)
    return format_number(energy, 4 if energy == round_to(energy, 4) else 6)


def _energy(mw_minutes: int) -> Decimal:
    return round_to(Fraction(int(mw_minutes), margins.SIXTIETHS * ENERGY_SCALE), 6)


def own_shares(run_id: int, whole: Basis, participant: str) -> dict[str, list[tuple[margins.Pot, int, int, bool]]]:
    """For each charge and hour: the pot, the participant's weight and cents, and whether one of those was left over."""
    stored = json.loads(PinnedBasis.objects.values_list("pots", flat=True).get(run_id=run_id))
    basis = whole.around({each.id for each in whole.holdings if each.participant == participant})
    metered = settle_hours(basis, pinned_volumes(basis)).metered if stored else None
    return {
        charge: [
            (pot, weight, *pot.share(participant, weight))
            for pot in map(margins.Pot._make, pots)
            if (weight := int(own[pot.hour - basis.hours.start]))
        ]
        for charge, pots in stored.items()
        if metered is not None
        for (who, _), own in margins.weights(basis, metered, charge).items()
        if who == participant
    }

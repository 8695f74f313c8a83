"""What must hold before a run is calculated."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from iso_core.intervals import describe_hours
from iso_core.money import MISSING, Flags, Ints
from iso_core.series import columns, stretches
from iso_core.words import count_of, some_of
from settlement.runs.rules.basis import Basis

MOST_GAP_PATTERNS = 20


@dataclass
class Findings:
    """`blockers` always refuse a run. `gaps` refuse it unless staff accept them as zero for `gapped_holdings`."""

    blockers: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    gapped_holdings: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def check(basis: Basis, readings: Ints) -> Findings:
    findings = Findings()
    _check_prices_and_rates(basis, findings)
    _check_instructions(basis, findings)
    _check_readings(basis, readings, findings)
    return findings


def _describe(missing: Flags, hours: range) -> str:
    parts = [describe_hours(part) for part in stretches(missing, hours.start)]
    return f"{count_of(int(missing.sum()), 'hour')} ({some_of(parts, 4, '; ')})"


def _check_prices_and_rates(basis: Basis, findings: Findings) -> None:
    unpriced = basis.price_array() == MISSING
    if unpriced.any():
        findings.blockers.append(
            f"The pool price is missing for {_describe(unpriced, basis.hours)}. Load pool-prices or smp."
        )
    if unknown := [hour for hour, minutes in basis.minute_prices if minutes is None]:
        missing = _describe(np.isin(basis.hours, unknown), basis.hours)
        findings.blockers.append(f"Dispatch down service needs the minute prices of {missing}. Load smp.")
    unrated = np.ones(len(basis.hours), bool)
    for rate in basis.trading_charges:
        unrated[columns(rate.hours, basis.hours)] = False
    if unrated.any():
        findings.blockers.append(
            f"The trading charge is missing for {_describe(unrated, basis.hours)}. Load the rate trading_charge."
        )


def _check_instructions(basis: Basis, findings: Findings) -> None:
    is_source = {holding.id: holding.is_source for holding in basis.holdings}
    findings.blockers += [
        f"Instruction {each.number} no longer runs from a source to a sink. Correct it, or its assets."
        for each in basis.instructions
        if not is_source[each.source] or is_source[each.sink]
    ]


def gaps_in(basis: Basis, readings: Ints) -> Flags:
    """Return whether each holding has a gap in each hour: it is held and not read, though read in another hour."""
    held, present = basis.held_array(), readings != MISSING
    return held & ~present & (present & held).any(axis=1, keepdims=True)


def describe_gaps(basis: Basis, gaps: Flags) -> list[str]:
    """Return sentences that name the holdings and hours of some gaps."""
    # A late file leaves hundreds of holdings with the same gap, so they are reported together.
    patterns = defaultdict(list)
    for row in np.flatnonzero(gaps.any(axis=1)).tolist():
        patterns[gaps[row].tobytes()].append(basis.holdings[row].label)
    commonest = sorted(patterns.items(), key=lambda pattern: -len(pattern[1]))
    sentences = []
    for pattern, labels in commonest[:MOST_GAP_PATTERNS]:
        hours = _describe(np.frombuffer(pattern, bool), basis.hours)
        sentences.append(f"Readings are missing for {hours} at {count_of(len(labels), 'holding')}: {some_of(labels)}.")
    if others := sum(len(labels) for _, labels in commonest[MOST_GAP_PATTERNS:]):
        sentences.append(f"Other readings are missing at {count_of(others, 'more holding')}.")
    return sentences


def _check_readings(basis: Basis, readings: Ints, findings: Findings) -> None:
    held, present = basis.held_array(), readings != MISSING
    has_some = (present & held).any(axis=1)
    if (has_some & (held & ~present).any(axis=1)).any():
        gaps = gaps_in(basis, readings)
        findings.gaps = describe_gaps(basis, gaps)
        findings.gapped_holdings = [basis.holdings[row].id for row in np.flatnonzero(gaps.any(axis=1)).tolist()]

    silent = [
        holding.label
        for holding, read in zip(basis.holdings, has_some.tolist(), strict=True)
        if not read and holding.held and holding.status == "active" and holding.kind != "forward"
    ]
    if silent:
        findings.warnings.append(
            f"No readings, so zero, for {count_of(len(silent), 'active metered holding')}: {some_of(silent)}."
        )
    if unheld := [basis.holdings[row].label for row in np.flatnonzero((present & ~held).any(axis=1)).tolist()]:
        findings.warnings.append(f"Readings for hours in which the asset was not held are left out: {some_of(unheld)}.")

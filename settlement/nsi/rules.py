"""What a net settlement instruction must satisfy."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from iso_core.intervals import overlap


def hours_in_effect(source_held: Sequence[range], sink_held: Sequence[range]) -> list[range]:
    """An instruction nets only the hours in which both parties hold their assets (103.5(5))."""
    return [both for one in source_held for other in sink_held if (both := overlap(one, other))]


def highest_total_percent(shares: Iterable[tuple[range, Decimal]]) -> Decimal:
    """The most of one source's output that percentage instructions take in any hour."""
    steps = sorted(step for hours, percent in shares for step in ((hours.start, percent), (hours.stop, -percent)))
    highest = total = Decimal(0)
    for _, step in steps:
        total += step
        highest = max(highest, total)
    return highest

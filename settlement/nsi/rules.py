"""What a net settlement instruction must satisfy."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.intervals import overlap, start_of


def gate(start_hour: int) -> datetime:
    """103.5(3)(1)(b) and (e): the last instant for submitting and for accepting, 20 real minutes ahead."""
    return start_of(start_hour) - timedelta(minutes=20)


def notice_days(security_is_adequate: bool) -> int:
    """103.5(4)(1)(a): the business days' notice that de-registration needs."""
    return 3 if security_is_adequate else 15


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

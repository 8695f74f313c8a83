"""What a net settlement instruction must satisfy."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.intervals import Period, date_and_he, overlap, start_of


def gate(start_hour: int) -> datetime:
    """103.5(3)(1)(b) and (e): the last instant for submitting and for accepting, 20 real minutes ahead."""
    return start_of(start_hour) - timedelta(minutes=20)


def notice_days(security_is_adequate: bool) -> int:
    """103.5(4)(1)(a): the business days' notice that de-registration needs."""
    return 3 if security_is_adequate else 15


def hours_in_effect(source_held: Sequence[range], sink_held: Sequence[range]) -> list[range]:
    """An instruction nets only the hours in which both parties hold their assets (103.5(5))."""
    return [both for one in source_held for other in sink_held if (both := overlap(one, other))]


def without(hours: range, taken: Iterable[range]) -> list[range]:
    """Return the stretches of `hours` that none of `taken` covers, in order."""
    left = [hours] if hours else []
    for cut in filter(None, taken):
        sides = (
            (range(each.start, min(each.stop, cut.start)), range(max(each.start, cut.stop), each.stop)) for each in left
        )
        left = [side for pair in sides for side in pair if side]
    return left


def hours_kept(old: range, rows: Sequence[range], this_hour: int) -> list[range]:
    """Return the hours of a superseded instruction that stand beside the loaded rows that overlap it.

    The rows speak for the whole of each month that they touch, and for what is still to come after the last of them.
    But a row that starts in the future, while the instruction is running, leaves every hour before it alone.
    """
    spoken_for = [range(max(this_hour + 1, *(row.stop for row in rows)), old.stop)]
    for row in rows:
        first, last = (Period.of(date_and_he(hour)[0]).hours for hour in (row[0], row[-1]))
        spoken_for.append(range(row.start if old.start <= this_hour < row.start else first.start, last.stop))
    return without(old, spoken_for)


def highest_total_percent(shares: Iterable[tuple[range, Decimal]]) -> Decimal:
    """The most of one source's output that percentage instructions take in any hour."""
    steps = sorted(step for hours, percent in shares for step in ((hours.start, percent), (hours.stop, -percent)))
    highest = total = Decimal(0)
    for _, step in steps:
        total += step
        highest = max(highest, total)
    return highest

"""Spans of days over which an asset is held."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple, TypeVar

from iso_core.intervals import ONE_DAY, first_hour, overlap

T = TypeVar("T")


class Days(NamedTuple):
    """From one day to another, both included. None leaves that end open."""

    start: date | None
    end: date | None

    def touches(self, other: "Days") -> bool:
        starts_in_time = (self.start or date.min) <= (other.end or date.max)
        return starts_in_time and (other.start or date.min) <= (self.end or date.max)

    def includes(self, day: date) -> bool:
        return (self.start or date.min) <= day <= (self.end or date.max)

    def within(self, other: "Days") -> "Days":
        """Return the days that it has in common with a span that it touches."""
        starts, ends = filter(None, [self.start, other.start]), filter(None, [self.end, other.end])
        return Days(max(starts, default=None), min(ends, default=None))

    def stored(self) -> list[str | None]:
        """Return it in the form that JSON keeps, which `from_stored` reads."""
        return [day.isoformat() if day else None for day in self]

    @classmethod
    def from_stored(cls, ends: Iterable[str | None]) -> "Days":
        return cls(*(date.fromisoformat(day) if day else None for day in ends))

    def hours_in(self, hours: range) -> range:
        start = first_hour(self.start) if self.start else hours.start
        stop = first_hour(self.end + ONE_DAY) if self.end else hours.stop
        return overlap(range(start, stop), hours)

    def __str__(self) -> str:
        if self.start and self.end:
            return f"on {self.start}" if self.start == self.end else f"from {self.start} to {self.end}"
        if self.start or self.end:
            return f"from {self.start}" if self.start else f"until {self.end}"
        return "open-ended"


ALWAYS = Days(None, None)


def span_on(spans: Iterable[Days], day: date) -> Days | None:
    """Return the span that includes a day, if one does."""
    return next((span for span in spans if span.includes(day)), None)


def described(spans: Iterable[Days]) -> str:
    """Return the spans in words."""
    return "; ".join(map(str, spans)) or "on no day"


def completed(given: Days, stored: Iterable[Days]) -> Days:
    """Return a span of which one end may be left out, taking that end from the nearest stored span that it overlaps."""
    touched = [span for span in stored if span.touches(given)]
    return Days(given.start or touched[-1].start, given.end or touched[0].end) if touched else given


def joined(spans: Iterable[Days]) -> list[Days]:
    """Return the same days as the fewest spans, in order."""
    result: list[Days] = []
    for span in sorted(spans, key=lambda each: each.start or date.min):
        last = result[-1] if result else None
        if last and (last.end is None or span.start is None or span.start <= last.end + ONE_DAY):
            result[-1] = Days(last.start, last.end and span.end and max(last.end, span.end))
        else:
            result.append(span)
    return result


def held_hours(spans: Iterable[Days], hours: range) -> list[range]:
    """Return the parts of a stretch of hours that fall in the spans."""
    return [part for span in spans if (part := span.hours_in(hours))]


def handovers(holders: Mapping[T, list[Days]]) -> list[tuple[date, T, T]]:
    """Return, in order, each day on which one holder of an asset takes over from one other: (day, old, new)."""
    found = []
    for day in sorted({span.start for spans in holders.values() for span in spans if span.start}):
        old = [each for each, spans in holders.items() if any(span.end == day - ONE_DAY for span in spans)]
        new = [each for each, spans in holders.items() if any(span.start == day for span in spans)]
        if len(old) == len(new) == 1 and old != new:
            found.append((day, old[0], new[0]))
    return found

"""Series of scaled integers packed as bytes: little-endian, four bytes a value where all fit and eight where not."""

import numpy as np

from iso_core.money import MISSING, Flags, Ints

_NARROW = np.iinfo(np.int32)


def pack(values: Ints) -> bytes:
    """In either width, the lowest integer stands for a missing value."""
    missing = values == MISSING
    present = np.where(missing, 0, values)
    if np.abs(present).max() > _NARROW.max:
        return values.astype("<i8").tobytes()
    present[missing] = _NARROW.min
    return present.astype("<i4").tobytes()


def unpack(packed: bytes, count: int) -> Ints:
    if len(packed) == 8 * count:
        return np.frombuffer(packed, "<i8")
    values = np.frombuffer(packed, "<i4").astype(np.int64)
    values[values == _NARROW.min] = MISSING
    return values


def stretches(flags: Flags, start: int = 0) -> list[range]:
    """The runs of true values, as ranges numbered from `start`."""
    edges = (np.flatnonzero(np.diff(flags, prepend=False, append=False)) + start).tolist()
    return [range(first, stop) for first, stop in zip(edges[::2], edges[1::2], strict=True)]


def columns(part: range, whole: range) -> slice:
    """Where the hours of `part` lie in an array that covers `whole`."""
    return slice(part.start - whole.start, part.stop - whole.start)

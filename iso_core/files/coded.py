"""A column as its distinct values and a code for each row, so that a million rows cost a few thousand parses."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

T = TypeVar("T")
Codes = NDArray[np.int32]


@dataclass(frozen=True)
class Coded(Generic[T]):
    """Row `i` holds `values[codes[i]]`. The value of an empty or faulty cell is None."""

    values: Sequence[T | None]
    codes: Codes

    def __getitem__(self, index: int) -> T | None:
        return self.values[self.codes[index]]

    def tolist(self) -> list[T | None]:
        return [self.values[code] for code in self.codes.tolist()]


def merged(values: Sequence[Hashable], codes: Codes) -> Coded[Any]:
    """With one code for values that turned out equal, as `p001` and `P001` do."""
    distinct: dict[Hashable, int] = {}
    recoded = np.array([distinct.setdefault(value, len(distinct)) for value in values], np.int32)
    return Coded(list(distinct), codes if len(distinct) == len(values) else recoded[codes])


def encode(texts: pl.Series) -> Coded[str]:
    dtype = texts.dtype if isinstance(texts.dtype, pl.Categorical) else text_codes()
    texts = texts.cast(dtype)
    values = [*dtype.categories.to_series().to_list(), None]
    return Coded(values, texts.to_physical().fill_null(len(values) - 1).to_numpy().view(np.int32))


def text_codes() -> pl.Categorical:
    """A dictionary type of its own, which goes when its column does."""
    return pl.Categorical(pl.Categories.random())


def combined(*parts: Coded[Any] | NDArray[Any]) -> NDArray[np.int64]:
    """A number for each row, the same for rows that agree in all of `parts`: columns, or arrays of small integers."""
    keys, span = np.zeros(1, np.int64), 1
    for part in parts:
        codes = part.codes if isinstance(part, Coded) else part
        low, high = (int(codes.min()), int(codes.max())) if len(codes) else (0, 0)
        if span * (high - low + 1) >= 2**62:
            keys, span = np.unique(keys, return_inverse=True)[1], len(keys)
        if span == 1:
            keys = codes.astype(np.int64)
        else:
            keys *= high - low + 1
            keys += codes
        keys -= low
        span *= high - low + 1
    return keys


def groups(*parts: Coded[Any] | NDArray[Any]) -> tuple[NDArray[np.int64], Codes]:
    """The first row of each distinct combination of `parts`, in order, and each row's index into those."""
    keys = combined(*parts)
    firsts = pl.Series(keys).arg_unique().sort().to_numpy().astype(np.int64)
    if len(keys) and keys.max() < 2**24:
        lookup = np.zeros(keys.max() + 1, np.int32)
        lookup[keys[firsts]] = np.arange(len(firsts))
        return firsts, lookup[keys]
    order = np.argsort(keys[firsts]).astype(np.int32)
    return firsts, order[np.searchsorted(keys[firsts][order], keys)]


def repeats(*parts: Coded[Any] | NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The rows that agree with an earlier row in all of `parts`, and for each the first such row."""
    keys = combined(*parts)
    keys.sort()
    if not (keys[1:] == keys[:-1]).any():
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    del keys
    firsts, group = groups(*parts)
    again = np.ones(len(group), bool)
    again[firsts] = False
    return np.flatnonzero(again), firsts[group[again]]

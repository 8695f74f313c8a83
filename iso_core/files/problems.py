"""Gathering all of a file's faults, so that one refusal can name them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from iso_core.errors import Refusal
from iso_core.words import count_of

MAX_LISTED = 50
_MAX_SHOWN = 60


class FileRefused(Refusal):
    """A file that cannot be loaded. `details` has a line for each fault, in row order."""

    code = "bad_file"


def shown(value: object) -> str:
    """A file's text made safe for one line of a terminal or page: short, with control characters spelled out."""
    text = str(value)
    text = text if len(text) <= _MAX_SHOWN else f"{text[:_MAX_SHOWN]}…"
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


class Problems:
    """The faults of one file. It counts them all, and keeps the words for the first `MAX_LISTED` by row."""

    def __init__(self, file_name: str) -> None:
        self.file_name = file_name
        self.count = 0
        self._listed: list[tuple[int, str]] = []

    def add(self, row: int, column: str, value: object, cause: str) -> None:
        """Note a fault. `column` is "" for a whole row, and `value` is None or "" where there is none to show."""
        self.count += 1
        if len(self._listed) == MAX_LISTED and row >= self._listed[-1][0]:
            return
        place = f"Row {row}, column {shown(column)}" if column else f"Row {row}"
        quoted = "" if value is None or value == "" else f", value '{shown(value)}'"
        self._listed.append((row, f"{place}{quoted}: {cause.rstrip('.')}."))
        self._listed.sort(key=lambda fault: fault[0])
        del self._listed[MAX_LISTED:]

    def add_rows(self, rows: NDArray[Any], column: str, value: object, cause: str) -> None:
        """Note the same fault in many rows."""
        self.add_each(rows, lambda _: (column, value, cause))

    def add_each(self, rows: NDArray[Any], describe: Callable[[int], tuple[str, object, str]]) -> None:
        """Note a fault in each row. `describe(i)` gives column, value and cause for `rows[i]`, if it gets listed."""
        first = np.argsort(rows, kind="stable")[:MAX_LISTED].tolist()
        for index in first:
            self.add(int(rows[index]), *describe(index))
        self.count += len(rows) - len(first)

    def refusal(self) -> FileRefused:
        details = [line for _, line in self._listed]
        if self.count > len(details):
            details.append(f"And {self.count - len(details):,} more.")
        return FileRefused(f"{self.file_name} has {count_of(self.count, 'fault')}.", details=details)

    def refuse_if_any(self) -> None:
        if self.count:
            raise self.refusal()


def refusal_at(file_name: str, row: int, value: object, cause: str) -> FileRefused:
    """The refusal for a fault that makes the rest of the file unreadable."""
    problems = Problems(file_name)
    problems.add(row, "", value, cause)
    return problems.refusal()

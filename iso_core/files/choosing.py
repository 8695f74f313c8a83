"""Applying a person's choice of which column is which, and describing a header so that they can make one."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from iso_core.files.dates import looks_like_date, split_time
from iso_core.files.headers import Column, Layout, heading_key
from iso_core.files.notes import Header, Heading
from iso_core.files.problems import FileRefused, shown
from iso_core.files.source import ReadOptions
from iso_core.files.values import hour_label, plain

Row = tuple[int, list[str]]
_SAMPLES = 3
_NOT_READ = "(not read)"
_FIGURE = re.compile(r"[-+($ ]*[0-9][0-9, ]*[.,][0-9]+\)?")


def shape_of(headings: Iterable[str]) -> str:
    """Return a key that is the same for every header with these headings, whatever their order, case or spacing."""
    keys = sorted({heading_key(heading) for heading in headings} - {""})
    return hashlib.sha256(" ".join(keys).encode(errors="replace")).hexdigest()


def choice_for(cells: Sequence[str], options: ReadOptions, layouts: Sequence[Layout]) -> dict[str, str]:
    """Return the heading that is chosen for each column, if this row is the header: as asked, or as remembered."""
    asked = options.columns or (options.remembered.get(shape_of(cells), {}) if options.remembered else {})
    return {column.name: heading for name, heading in asked.items() if (column := _column_named(name, layouts))}


def check_choice(name: str, options: ReadOptions, layouts: Sequence[Layout]) -> None:
    """Refuse a choice that names no column of this kind of file, or that uses a column or a heading twice."""
    names: list[str] = []
    for asked in options.columns or ():
        if not (column := _column_named(asked, layouts)):
            known = ", ".join(_names(layouts))
            raise FileRefused(f"{name}: '{shown(asked)}' is not a column of {layouts[0].title}. They are {known}.")
        if column.name in names:
            raise FileRefused(f"{name}: two headings are chosen for the column {column.name}.")
        names.append(column.name)
    headings = [_exact(heading) for heading in (options.columns or {}).values() if heading]
    if twice := next((heading for heading in headings if headings.count(heading) > 1), ""):
        raise FileRefused(f"{name}: the heading '{shown(twice)}' is chosen for two columns.")


def layouts_for(choice: Mapping[str, str], layouts: Sequence[Layout]) -> list[Layout]:
    """Return the layouts that have every column for which a heading is chosen."""
    named = {name for name, heading in choice.items() if heading}
    return [layout for layout in layouts if named <= {column.name for column in layout.columns}]


def place_of(heading: str, cells: Sequence[str]) -> int | None:
    """Return where a heading is in a row. Its case and punctuation count only if they tell two headings apart."""
    for key in (_exact, heading_key):
        places = [at for at, text in enumerate(cells) if text and key(text) == key(heading)]
        if len(places) == 1:
            return places[0]
    return None


def changes_of(choice: Mapping[str, str], cells: Sequence[str], found: Mapping[str, list[int]]) -> dict[str, str]:
    """Return the part of a choice that differs from what was `found`, with each heading as the file has it."""
    changes = {}
    for name, heading in choice.items():
        at = place_of(heading, cells) if heading else None
        if found.get(name, []) != ([] if at is None else [at]):
            changes[name] = "" if at is None else cells[at]
    return changes


def renames_of(changes: Mapping[str, str], cells: Sequence[str], found: Mapping[str, list[int]]) -> dict[str, str]:
    """Return what to read in place of each heading that some changes affect."""
    displaced = {cells[at]: _NOT_READ for name in changes for at in found.get(name, ())}
    return displaced | {heading: name for name, heading in changes.items() if heading}


def absent_headings(choice: Mapping[str, str], cells: Sequence[str]) -> list[str]:
    """Return the chosen headings that a row does not have exactly once."""
    return [heading for heading in choice.values() if heading and place_of(heading, cells) is None]


def holds_values(cells: Iterable[str]) -> bool:
    """Return whether a row has a date or a figure in it, and so is not a header."""
    return any(_FIGURE.fullmatch(text) or looks_like_date(split_time(text)[0]) for text in cells if text)


def likeliest_header(rows: Sequence[Row], layouts: Sequence[Layout]) -> int | None:
    """Return the index of the row that is most like a header with rows under it, if there is one."""
    scores = {
        at: sum(map(bool, cells)) + max(len(layout.find(cells)) for layout in layouts)
        for at, ((row, cells), (following, _)) in enumerate(pairwise(rows))
        if following > row and sum(map(bool, cells)) > 1 and not holds_values(cells)
    }
    return max(scores, key=scores.__getitem__, default=None)


def describe_header(
    rows: Sequence[Row], found: Mapping[str, list[int]], choice: Mapping[str, str], layouts: Sequence[Layout]
) -> Header:
    """Return a description of the header in `rows[0]`, with the columns that were `found` there or were chosen."""
    (row, cells), below = rows[0], []
    for (before, _), (number, values) in pairwise(rows):
        if number <= before:  # the same lines again, split at another separator
            break
        below.append(values)
    columns: dict[int | None, str] = {places[0]: name for name, places in found.items() if name not in choice}
    columns |= {place_of(heading, cells): name for name, heading in choice.items() if heading}
    headings = []
    for at, text in enumerate(cells):
        if heading_key(text):
            samples = dict.fromkeys(shown(each[at]) for each in below if at < len(each) and each[at])
            text = "".join(char if char.isprintable() else " " for char in text[:200])
            headings.append(Heading(text=text, samples=list(samples)[:_SAMPLES], column=columns.get(at, "")))
    needs = [layout.required for layout in layouts if not any(map(hour_label, layout.required))]
    unique = [list(each) for each in dict.fromkeys(map(tuple, needs))]
    return Header(row=row, headings=headings, names=_names(layouts), needs=unique)


def _names(layouts: Sequence[Layout]) -> list[str]:
    return list({column.name: None for layout in layouts for column in layout.columns if not hour_label(column.name)})


def _column_named(name: str, layouts: Sequence[Layout]) -> Column | None:
    columns = [column for layout in layouts for column in layout.columns]
    own = (column for column in columns if heading_key(column.name) == heading_key(name))
    return next(own, None) or next((column for column in columns if heading_key(name) in column.keys), None)


def _exact(heading: str) -> str:
    return plain(heading[:200]).casefold()

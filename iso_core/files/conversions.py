"""Bringing a file's numbers into their columns' own units, exactly, or saying why that cannot be done."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from iso_core.files import roles
from iso_core.files.headers import heading_key
from iso_core.files.problems import shown
from iso_core.files.qualifiers import Qualifier, Qualifiers, Rows
from iso_core.files.roles import Role
from iso_core.files.units import (
    MONETARY,
    PHYSICAL,
    UNIT_NAMES,
    Measure,
    Unit,
    could_describe,
    exponent_between,
    is_canadian,
    split_unit,
    unit_in_cell,
    units_in_title,
    units_mentioned,
    whole_unit,
)
from iso_core.files.values import BadValue
from iso_core.money import MISSING, Flags, Ints

Fault = Callable[[Flags, str], None]
VALUE_CELLS = "value"  # the name for the MWh of a report with a column for each hour, or for each asset
_UNSAID = 99  # in place of an exponent
_LIKE_A_UNIT = re.compile(r"^k[a-z]?w|w.?h(?![a-z]{2})|watt|joule|kilo", re.IGNORECASE)
_OWN_UNITS = re.compile(r"[kg]wh?\b|kva|¢|\bcents?\b(?<!per cent)|\bbps?\b|basis point|fraction|000|thousand", re.I)


class Conversions:
    """The units of one file's numbers, as its headings, title lines and extra columns give them."""

    def __init__(self, qualifiers: Qualifiers, header_row: int) -> None:
        self._file, self._header_row = qualifiers, header_row
        columns = [column for column in qualifiers.layout.columns if column.name in qualifiers.places]
        self._wanted = {column.name: column.unit for column in columns if column.unit}
        self._stems = {column.name: column.stems for column in columns}
        self._headings = {name: qualifiers.header[qualifiers.places[name]] for name in self._wanted}
        # The unit of a column such as a rate's value depends on its row, so nothing is converted to it.
        self._own_units = [column.name for column in columns if column.numeric and column.name == "value"]
        if qualifiers.has_value_columns:
            self._wanted[VALUE_CELLS] = Unit(Measure.ENERGY)
        self._stated: dict[str, tuple[int, str]] = {}  # an exponent for a whole column, and what gives it
        self._unit_columns: dict[Qualifier, list[str]] = {}
        self._is_checked = False

    def check(self, rows: Rows) -> None:
        """Note a fault in each of these rows of data that an extra column rules out, or whose unit cannot be used."""
        self._file.check(rows)
        if self._is_checked or not (self._wanted or self._own_units):
            return
        self._is_checked, file = True, self._file
        self._read_headings()
        self._read_titles()
        for column in file.with_role(Role.UNIT):
            self._read_unit_column(column, rows)
        causes: dict[Role, Callable[[str], str]] = {
            Role.MULTIPLIER: partial(_unless_neutral, "1"),
            Role.POWER_OF_TEN: partial(_unless_neutral, "0"),
            Role.SIGN: self._sign_cause,
        }
        if not self._wanted or self._monetary:
            causes[Role.CURRENCY] = _currency_cause
        if len(self._amounts) == 1:
            causes[Role.SIDE] = lambda text: "" if roles.side_of(text, is_sure=True) else "it must be DR or CR"
        for column in file.with_role(*causes):
            file.fault(column, rows, causes[column.role])
            file.mark_used(column)

    def exponents(self, name: str, rows: Rows) -> NDArray[np.int8] | None:
        """Return the power of ten that converts each row's number, or None if the column needs no converting."""
        stated = self._stated.get(name, (_UNSAID, ""))[0]
        columns = [column for column, names in self._unit_columns.items() if name in names]
        if stated in (0, _UNSAID) and not columns:
            return None
        exponents = np.full(len(rows), stated, np.int8)
        for column in columns:
            cells = column.cells(rows)
            said = np.array([self._cell_exponent(name, text) for text in cells.values], np.int8)[cells.codes]
            differs = (said != exponents) & (said != _UNSAID) & (exponents != _UNSAID)
            other = self._stated[name][1] if name in self._stated else "another column"
            cause = f"{other} gives another unit. Make them agree"
            self._file.fault(column, np.unique(rows[differs]), lambda _: cause)  # noqa: B023
            exponents = np.where(exponents == _UNSAID, said, exponents)
        if np.isin(exponents, (0, _UNSAID)).all():
            return None
        numbers = f"numbers under '{shown(self._headings[name])}'" if name in self._headings else "readings"
        self._file.notes.warn(f"The {numbers} are converted to {self._unit_name(name)}.")
        return exponents

    @staticmethod
    def places_to_read(exponents: NDArray[np.int8] | None, places: int) -> int:
        """Return how many decimal places a number can need before it is converted to one with `places`."""
        return places if exponents is None else max(places + int(exponents[exponents != _UNSAID].max()), 0)

    def too_precise(self, name: str, places: int) -> str:
        """Return the cause for a number that has too many decimals once it is converted."""
        return f"in {self._unit_name(name)} it has more than {places} decimal places"

    def convert(self, name: str, numbers: Ints, exponents: NDArray[np.int8], places: int, fault: Fault) -> None:
        """Convert numbers that were read to `places_to_read`. One that cannot be converted exactly is a fault."""
        given, is_said = numbers != MISSING, exponents != _UNSAID
        fault(given & ~is_said, "its row gives no unit, and other rows do")
        spare = np.where(is_said, self.places_to_read(exponents, places) - places - exponents.astype(np.int64), 0)
        whole, rest = np.divmod(numbers, 10**spare)
        fault(given & (rest != 0), self.too_precise(name, places))
        numbers[:] = np.where(given & is_said & (rest == 0), whole, MISSING)

    def apply_signs(self, name: str, numbers: Ints, rows: Rows, fault: Fault) -> None:
        """Obey a column of signs, and refuse a debit or credit mark that an amount's own sign does not bear out."""
        for column in self._file.with_role(Role.SIGN) if list(self._wanted) == [name] else ():
            cells = column.cells(rows)
            signs = np.array([roles.sign_of(text or "") or 0 for text in cells.values])[cells.codes]
            cause = f"it has a sign, and so does the column {shown(column.heading)}. Give only one"
            fault((numbers != MISSING) & (numbers < 0) & (signs != 0), cause)
            np.negative(numbers, out=numbers, where=(numbers > 0) & (signs < 0))
        # Whether a debit is owed to the ISO or by it depends on whose books the file is from, so no mark sets a sign.
        for column in self._file.with_role(Role.SIDE, Role.TYPE) if self._amounts == [name] else ():
            cells, positive = column.cells(rows), self._file.layout.positive_side
            sides = [roles.side_of(text or "", is_sure=column.role == Role.SIDE) for text in cells.values]
            signs = np.array([0 if not side else 1 if side == positive else -1 for side in sides])[cells.codes]
            cause = (
                f"its sign does not agree with the column {shown(column.heading)}, as a {positive} is positive here. "
                "Give each amount its sign, and remove that column"
            )
            fault((numbers != MISSING) & (np.sign(numbers) * signs < 0), cause)

    @property
    def _monetary(self) -> list[str]:
        return [name for name, unit in self._wanted.items() if unit.measure in MONETARY]

    @property
    def _amounts(self) -> list[str]:
        return [name for name, unit in self._wanted.items() if unit.measure == Measure.MONEY]

    @property
    def _has_headed_units(self) -> bool:
        return any(split_unit(heading)[1] for heading in self._headings.values())

    def _unit_name(self, name: str) -> str:
        return UNIT_NAMES[self._wanted[name].measure]

    def _read_headings(self) -> None:
        for name in self._own_units:
            heading = self._file.header[self._file.places[name]]
            if cause := _own_unit_cause(heading):
                self._file.problems.add(self._header_row, heading, None, cause)
        for name, heading in self._headings.items():
            unit = split_unit(heading)[1]
            if unit and unit.measure != Measure.CANADIAN:
                try:
                    self._stated[name] = self._exponent(name, unit), f"the heading '{shown(heading)}'"
                except BadValue as error:
                    self._file.problems.add(self._header_row, heading, None, str(error))

    def _read_titles(self) -> None:
        for row, cells in self._file.titles:
            title = ", ".join(filter(None, cells))
            announced = units_in_title(title)
            for unit in announced or units_mentioned(title):
                if not announced and unit.measure == Measure.ENERGY and self._has_headed_units:
                    self._file.notes.warn(f"Row {row} mentions another unit. The numbers are read as they are headed.")
                    continue
                try:
                    if self._own_units and (unit.exponent or unit.currency):
                        raise BadValue(_own_unit_cause(title))
                    for name in self._described(unit, list(self._wanted)):
                        self._state(name, unit, f"the title in row {row}")
                except BadValue as error:
                    self._file.problems.add(row, "", title, str(error))

    def _state(self, name: str, unit: Unit, place: str) -> None:
        exponent = self._exponent(name, unit)
        if (earlier := self._stated.setdefault(name, (exponent, place)))[0] != exponent:
            raise BadValue(f"{earlier[1]} gives another unit. Make them agree")

    def _read_unit_column(self, column: Qualifier, rows: Rows) -> None:
        found = roles.UNIT_HEADING.fullmatch(heading_key(column.heading))
        stem, word = (found[1], found[2]) if found else ("", "")
        own = {name: {*self._stems.get(name, ()), split_unit(self._headings.get(name, ""))[0]} for name in self._wanted}
        names = [name for name in self._wanted if stem and stem in own[name]]
        if stem and not names and stem not in self._own_units and stem in map(heading_key, self._file.header):
            return  # it describes a column that is not read
        texts = [text for text in column.cells(rows).values if text]
        could_be_names = stem or all(re.search("[0-9 ]", text) for text in texts)
        could_be_names = could_be_names or (self._has_headed_units and not any(map(_LIKE_A_UNIT.search, texts)))
        if not names and word.rstrip("s") == "unit" and could_be_names and not any(map(_names_a_unit, texts)):
            return  # these are quantities, or the names of generating or business units
        if not self._wanted:
            self._file.fault(column, rows, _own_unit_cause)
            return
        names = names or list(self._wanted)

        def cause_of(text: str) -> str:
            try:
                for name in self._described(_cell_unit(text), names, is_strict=True):
                    self._exponent(name, _cell_unit(text))
            except BadValue as error:
                return str(error)
            return ""

        if self._amounts == list(self._wanted) and not stem and not any(map(_is_for_money, texts)):
            return  # it describes a quantity beside the amount
        self._unit_columns[column] = names
        self._file.fault(column, rows, cause_of)
        self._file.mark_used(column)

    def _cell_exponent(self, name: str, text: str | None) -> int:
        """Return what a cell of a unit column says of one column. Any fault in the cell has been noted."""
        try:
            if text and name in self._described(unit := _cell_unit(text), list(self._wanted)):
                return self._exponent(name, unit)
        except BadValue:
            return self._stated.get(name, (0, ""))[0]
        return _UNSAID

    def _described(self, unit: Unit, names: list[str], *, is_strict: bool = False) -> list[str]:
        """Return the columns that a unit is for. If `is_strict`, one that is for none of them is a fault."""
        if unit.measure == Measure.CANADIAN:
            return []
        found = [name for name in names if could_describe(unit, self._wanted[name])]
        found = [name for name in found if self._wanted[name].measure == unit.measure] or found
        if unit.measure == Measure.SCALE and len(found) > 1 and found != self._amounts:
            raise BadValue("it does not say which columns it is for. Put each unit in its column's heading")
        if unit.measure == Measure.PRICE:  # a price may stand beside amounts without being their unit
            found = [name for name in found if name not in self._amounts]
        if found or not names:
            return found
        prices = [name for name in names if self._wanted[name].measure == Measure.PRICE]
        if prices and unit.measure in PHYSICAL:
            return prices if unit.exponent else []
        return names if is_strict and names != self._amounts else []

    def _exponent(self, name: str, unit: Unit) -> int:
        if unit.currency and name in self._monetary:
            raise BadValue(_currency_cause(unit.currency))
        is_hourly = self._file.minutes == 60
        if (exponent := exponent_between(unit, self._wanted[name], is_hourly=is_hourly)) is None:
            raise BadValue(f"this unit cannot be converted to {self._unit_name(name)} without guessing")
        return exponent

    def _sign_cause(self, text: str) -> str:
        if not (sign := roles.sign_of(text)):
            return "it must be + or -"
        return "" if sign > 0 or len(self._wanted) == 1 else "give each number its own sign, and remove this column"


def _cell_unit(text: str) -> Unit:
    return unit_in_cell(text) or Unit(Measure.OTHER)


def _names_a_unit(text: str) -> bool:
    return bool(split_unit(text)[1]) and not re.fullmatch("[0-9,. ]+", text)


def _is_for_money(text: str) -> bool:
    unit = whole_unit(text)
    return bool(unit and unit.measure not in (*PHYSICAL, Measure.PRICE))


def _currency_cause(text: str) -> str:
    return "" if is_canadian(text) else f"its currency is '{shown(text)}', and only CAD can be loaded"


def _own_unit_cause(text: str) -> str:
    unit = split_unit(text)[1]
    if unit and unit.currency:
        return _currency_cause(unit.currency)
    is_other = (unit and unit.exponent) or _OWN_UNITS.search(text)
    return "these values are not converted. Give each in the unit that the portal lists for it" if is_other else ""


def _unless_neutral(neutral: str, text: str) -> str:
    if re.fullmatch(rf"[x×]? ?{neutral}(?:[.,]0+)?|none|units?", text, re.IGNORECASE):
        return ""
    return "the values may or may not include this multiplier. Give the full values, and remove this column"

"""Finding the unit in a heading, a title line or a cell, such as `Volume (kWh)` or `In thousands of dollars`."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from iso_core.files.values import spaced


class Measure(Enum):
    """What a unit measures."""

    ENERGY = auto()
    POWER = auto()
    REACTIVE = auto()
    MONEY = auto()
    PRICE = auto()
    SCALE = auto()  # "thousands", without saying of what
    CANADIAN = auto()  # the currency, without saying whether in dollars or cents
    FOREIGN = auto()
    OTHER = auto()  # it is a unit, but not one that can be converted


@dataclass(frozen=True)
class Unit:
    """A unit as a power of ten of MWh, MW, MVArh, dollars or $/MWh. `currency` is the code of a foreign one."""

    measure: Measure
    exponent: int = 0
    currency: str = ""


PHYSICAL = (Measure.ENERGY, Measure.POWER, Measure.REACTIVE)
MONETARY = (Measure.MONEY, Measure.PRICE)
UNIT_NAMES = {
    Measure.ENERGY: "MWh",
    Measure.POWER: "MW",
    Measure.REACTIVE: "MVArh",
    Measure.MONEY: "dollars",
    Measure.PRICE: "$/MWh",
}

_PREFIXES = {"": -6, "k": -3, "m": 0, "g": 3, "t": 6}
_FOREIGN = ("usd", "eur", "gbp", "jpy", "aud", "nzd", "mxn", "chf", "cny")
_WORDS = {
    **{f"{prefix}wh": Unit(Measure.ENERGY, power) for prefix, power in _PREFIXES.items()},
    **{f"{prefix}w": Unit(Measure.POWER, _PREFIXES[prefix]) for prefix in "kmg"},
    **{f"{prefix}varh": Unit(Measure.REACTIVE, _PREFIXES[prefix]) for prefix in ("", "k", "m")},
    **{code: Unit(Measure.FOREIGN, currency=code.upper()) for code in _FOREIGN},
    **dict.fromkeys(("kvar", "mvar", "kva", "mva", "kvah", "mvah", "watts"), Unit(Measure.OTHER)),
    **dict.fromkeys(("gj", "mj", "btu", "mmbtu", "therm", "therms", "mills"), Unit(Measure.OTHER)),
    **dict.fromkeys(("$", "dollar", "dollars"), Unit(Measure.MONEY)),
    **dict.fromkeys(("cent", "cents"), Unit(Measure.MONEY, -2)),
    **dict.fromkeys(("cad", "cdn", "canadian"), Unit(Measure.CANADIAN)),
    **dict.fromkeys(("thousand", "thousands"), Unit(Measure.SCALE, 3)),
    **dict.fromkeys(("million", "millions"), Unit(Measure.SCALE, 6)),
    "$m": Unit(Measure.OTHER),  # thousands to some, and millions to others
}
_JOINERS = ("in", "of", "per")
_SPELLINGS = [
    (re.compile(pattern), meaning)
    for pattern, meaning in (
        (r"_", " "),
        (r"\bper ?cents?\b", "percent"),
        (r"\b([kmg])(?:ilo|ega|iga)[- ]?watts?", r"\1w"),
        (r"\b([kmg](?:w|var))[-·. ]?h(?:ou)?r?s?\b", r"\1h"),
        (r"\b([kmg]wh)(?=[a-z0-9])", r"\1 "),
        (r"\bwatt[- ]?hours?\b", "wh"),
        (r"(?<=[a-z]{3})([kmg]wh?|usd)\b", r" \1"),
        (r"\bu\.?s\.? ?(?:\$|dollars?\b|funds\b)|\$ ?us\b", " usd "),
        (r"€|\beuros?\b", " eur "),
        (r"£", " gbp "),
        (r"¥", " jpy "),
        (r"\b(?:c|ca|can)\$", " cad $"),
        (r"¢|\bc(?= ?/ ?[km]wh)", " cents "),
        (r"\$ ?mm\b|\bmm ?\$|(?:[x×*] ?)?(?<![0-9,.])1,?000,?000s?\b", " millions "),
        (r"\$ ?k\b|\bk ?\$", " $ thousands "),
        (r"(?:[x×*] ?)?(?<![0-9,.])1?,?000(?:['’]?s)?\b(?![,.][0-9])", " thousands "),
        (r"\$ ?m\b|\bm ?\$", " $m "),
        (r"/", " per "),
    )
]
# In a title, a unit counts only where it is announced. "Acme 500 kW Solar" and "Participant: GW" announce none.
_ANNOUNCED = re.compile(
    r"\b(?:in|units?|uom|currency|amounts?|balances|figures|values|volumes?|readings|prices?)\b[,:]?|[(\[;–—]| - "
)
_TITLED_SCALE = re.compile(
    r"(?<![0-9,.])(?:(?<=\$)['’]?000|['’]000|1?,?000(?=['’]?s\b)|[x×] ?1,?000|(?<=\()000(?=\))|(?<=\bin )1?,?000)"
    r"(?:['’]?s)?\b(?![,.][0-9])"
)
_NAMED_ANYWHERE = re.compile(r"(?<![0-9/])(?<![0-9] )(?<!per )(?:\b[kg]wh\b|\$ +thousands|\bthousands of dollars)")
# What the figures were before, or are not, and a rate of exchange.
_BESIDE_THE_POINT = re.compile(r"\b(?:(?:converted|translated) from|not(?: in)?) \S+|\busd ?/ ?cad\b|\bcad ?/ ?usd\b")
_FLOWS = re.compile(r"(?:energy|net|gross|del(?:ivered)?|rec(?:eived)?|generated|consumed|(?:im|ex)port(?:ed)?)+")
_FOREIGN_ANYWHERE = re.compile(r"\b(?:usd|eur|gbp)\b|\bus\$|\bu\.?s\.? (?:dollars?|funds)\b")


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, Unit | None]:
    """Return a text's other words run together, and the unit that it names, if any."""
    words = _words(text)
    units = [_WORDS[word] for word in words if word in _WORDS]
    rest = "".join(word for word in words if word not in _WORDS and not (units and word in _JOINERS))
    return rest, _combined(units) if units else None


def whole_unit(text: str) -> Unit | None:
    """Return the unit that a text is, or None if it has other words too or is only a figure."""
    rest, unit = split_unit(text)
    return None if rest or re.fullmatch("[0-9,. ]+", text) else unit


def unit_in_cell(text: str) -> Unit | None:
    """Return the unit that a cell gives. A meter's channel, such as "kWh delivered", gives one too."""
    rest, unit = split_unit(text)
    return unit if unit and unit.measure == Measure.ENERGY and _FLOWS.fullmatch(rest) else whole_unit(text)


def is_canadian(currency: str) -> bool:
    """Return whether a currency is the Canadian dollar, whose number in ISO 4217 is 124."""
    return whole_unit(currency) in (Unit(Measure.CANADIAN), Unit(Measure.MONEY)) or currency.upper() in ("124", "CAN")


def units_in_title(text: str) -> list[Unit]:
    """Return the units that a title line says its table is in."""
    text = _title_words(text)
    found = [whole_unit(text)]
    for start in _ANNOUNCED.finditer(text):
        words = _words(re.split(r"[()\[\];,]", text[start.end() :])[0])
        length = next((at for at, word in enumerate(words) if word not in (*_WORDS, *_JOINERS)), len(words))
        is_figure = length < len(words) and words[length].isdigit()
        if length == len(words) or (start[0].startswith("in") and not is_figure):
            found.append(whole_unit(" ".join(words[:length])))
    found += [whole_unit(code) for code in _FOREIGN_ANYWHERE.findall(text)]
    return [unit for unit in dict.fromkeys(found) if unit and unit.measure != Measure.CANADIAN]


def units_mentioned(title: str) -> list[Unit]:
    """Return the units that a title line names without saying what is in them, as "Daily kWh report" does."""
    return [unit for word in dict.fromkeys(_NAMED_ANYWHERE.findall(_title_words(title))) if (unit := whole_unit(word))]


def unit_of_column(name: str) -> Unit | None:
    """Return the unit that a column of numbers has by its name, such as `contract_mw`, `price` or `amount`."""
    if unit := split_unit(name)[1]:
        return unit
    last = _words(name)[-1:]
    if last == ["price"]:
        return Unit(Measure.PRICE)
    return Unit(Measure.MONEY) if last and last[0] in ("amount", "cost", "debit", "credit", "balance") else None


def could_describe(unit: Unit, wanted: Unit) -> bool:
    """Return whether a unit is of the sort that might be given, rightly or not, for a column in `wanted`."""
    if unit.measure in (Measure.SCALE, Measure.OTHER):
        return True
    return (unit.measure in PHYSICAL) == (wanted.measure in PHYSICAL)


def exponent_between(unit: Unit, wanted: Unit, *, is_hourly: bool) -> int | None:
    """Return the power of ten that turns a number in `unit` into one in `wanted`, or None if none surely does."""
    pair = {unit.measure, wanted.measure}
    if len(pair) == 1 or (is_hourly and pair == {Measure.ENERGY, Measure.POWER}):
        return unit.exponent - wanted.exponent
    if wanted.measure == Measure.PRICE:  # "$" and "per MWh" are taken for $/MWh, but "cents" may be for each kWh
        return 0 if unit in (Unit(Measure.MONEY), Unit(Measure.ENERGY)) else None
    return unit.exponent - wanted.exponent if unit.measure == Measure.SCALE else None


def _title_words(title: str) -> str:
    text = _TITLED_SCALE.sub(" thousands ", _BESIDE_THE_POINT.sub(" ", title[:500].casefold()))
    text = re.sub(r"(\(|\bin )\$ ?1?,? ?000(?:,? ?000)?(?![,.]?[0-9])", r"\1$m", text)  # a unit, or a sum of money
    return re.sub("[0-9]+", "9", text)  # no other figure is a unit


def _words(text: str) -> list[str]:
    text = spaced(unicodedata.normalize("NFKC", text[:200])).casefold().replace("%", " percent ")
    for pattern, meaning in _SPELLINGS:
        text = pattern.sub(meaning, text)
    return re.findall(r"\$m\b|\$|[^\W_]+", text)


def _combined(units: list[Unit]) -> Unit:
    """Return the one unit that several words make, such as "thousands of dollars" or "cents per kWh"."""
    if foreign := [unit for unit in units if unit.measure == Measure.FOREIGN]:
        return foreign[0]
    scale = sum(unit.exponent for unit in units if unit.measure == Measure.SCALE)
    is_canadian = Unit(Measure.CANADIAN) in units
    rest = [unit for unit in dict.fromkeys(units) if unit.measure not in (Measure.SCALE, Measure.CANADIAN)]
    if is_canadian and (scale or rest) and not any(unit.measure == Measure.MONEY for unit in rest):
        rest.insert(0, Unit(Measure.MONEY))
    if [unit.measure for unit in rest] == [Measure.MONEY, Measure.ENERGY] and not scale:
        return Unit(Measure.PRICE, rest[0].exponent - rest[1].exponent)
    if len(rest) > 1 or scale > 6:
        return Unit(Measure.OTHER)
    if rest:
        return Unit(rest[0].measure, rest[0].exponent + scale)
    return Unit(Measure.SCALE, scale) if scale else Unit(Measure.CANADIAN)

"""Charts, described here and drawn by Chart.js. Labels are made on the server, so no browser converts a time zone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, TypeAlias

from iso_core.intervals import date_and_he
from iso_core.money import MISSING, format_number, unscaled

Kind: TypeAlias = Literal["line", "step", "bar"]


@dataclass(frozen=True)
class Series:
    """A value for each of the chart's labels; None leaves a gap. `kind` overrides the chart's."""

    name: str
    values: Sequence[Decimal | int | None]
    kind: Kind | None = None
    dashed: bool = False


@dataclass(frozen=True)
class Chart:
    """`title` names the chart to a screen reader. `unit` is such as "MWh", "$" or "$/MWh"."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    kind: Kind = "line"
    unit: str = ""
    places: int = 2
    stacked: bool = False

    def __post_init__(self) -> None:
        for each in self.series:
            if len(each.values) != len(self.labels):
                raise ValueError(f"'{each.name}' has {len(each.values)} values for {len(self.labels)} labels.")

    @property
    def is_empty(self) -> bool:
        return all(value is None for each in self.series for value in each.values)

    @property
    def summary(self) -> str:
        """The chart in words: each series' extremes and gaps."""
        sentences = [f"{self.title}{f', in {self.unit}' if self.unit else ''}."]
        for each in self.series:
            known = [(value, label) for value, label in zip(each.values, self.labels, strict=True) if value is not None]
            if not known:
                sentences.append(f"{each.name}: no values.")
                continue
            extremes = (pick(known, key=lambda point: point[0]) for pick in (min, max))
            low, high = (f"{format_number(Decimal(value), self.places)} at {label}" for value, label in extremes)
            gaps = len(self.labels) - len(known)
            sentences.append(f"{each.name}: lowest {low}, highest {high}{f', {gaps:,} missing' if gaps else ''}.")
        return " ".join(sentences)

    @property
    def data(self) -> dict[str, object]:
        """What the browser is given. Values go as decimal strings, so that tooltips show them exactly."""
        series = [
            {
                "name": each.name,
                "kind": each.kind or self.kind,
                "dashed": each.dashed,
                "values": [None if value is None else f"{Decimal(value):f}" for value in each.values],
            }
            for each in self.series
        ]
        options = {"title": self.title, "unit": self.unit, "places": self.places, "stacked": self.stacked}
        return {"labels": [str(label) for label in self.labels], "series": series, **options}


def day_labels(days: Iterable[date]) -> list[str]:
    """Such as "9 Feb"."""
    return [f"{day.day} {day:%b}" for day in days]


def hour_labels(hours: Iterable[int]) -> list[str]:
    """Such as "9 Feb HE 01". The axis shows the hours of a day or two, and the days of anything longer."""
    return [f"{day.day} {day:%b} HE {he}" for day, he in map(date_and_he, hours)]


def scaled_values(values: Iterable[int], places: int) -> list[Decimal | None]:
    """An array of scaled integers as a series' values, with a gap for each missing hour."""
    return [None if value == MISSING else unscaled(value, places) for value in values]

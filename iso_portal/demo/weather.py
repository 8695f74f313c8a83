"""Believable hours for the demo: demand by time of day and season, wind and sun, and prices that follow scarcity.

An hour's weather and demand do not depend on the hours asked for with it, so the feed carries on from the history.
Floats only invent the numbers. They become whole cents and ten-thousandths of a MWh before they reach a file.
"""

from dataclasses import dataclass
from decimal import Decimal
from itertools import count

import numpy as np
from numpy.typing import NDArray

from iso_core.intervals import date_and_he
from iso_core.money import ENERGY_SCALE, Ints, mwh
from iso_portal.demo.cast import ASSETS, FARMS, SHAPES

Floats = NDArray[np.float64]
IS_FIRM = np.array([SHAPES[asset.shape][1] == "load" for asset in ASSETS])
_NOISE = np.random.default_rng(2021).normal(size=100_003)


@dataclass(frozen=True)
class Invented:
    """`readings` has a row per asset of the cast, and `minute_prices` a row per hour."""

    hours: range
    readings: Ints
    minute_prices: Ints

    def demand_at(self, minute: int) -> Decimal:
        """Return the firm load in a minute, in whole MW."""
        return round(mwh(int(self._at(minute)[IS_FIRM].sum())), 0)

    def potentials_at(self, minute: int) -> dict[str, Decimal]:
        """Return the MW that each wind and solar facility could make in a minute."""
        units = dict(zip(ASSETS, self._at(minute).tolist(), strict=True))
        return {farm.code: min(round(mwh(units[farm]), 1), Decimal(farm.mw)) for farm in FARMS}

    def _at(self, minute: int) -> Ints:
        """Return each asset's level in a minute, which moves evenly from one hour's reading to the next."""
        hour, past = divmod(minute, 60)
        this, following = self.readings[:, hour - self.hours.start :][:, :2].T
        return this + (following - this) * past // 60


def invent(hours: range) -> Invented:
    """Return every asset's readings, and the minute prices, of some hours."""
    streams = count()
    labels = [date_and_he(hour) for hour in hours]
    he = np.array([int(label[:2]) for _, label in labels])
    weekday = np.array([day.weekday() < 5 for day, _ in labels])
    winter = np.cos(np.array([day.timetuple().tm_yday - 10 for day, _ in labels]) * 2 * np.pi / 365)

    def noise(before: int = 0) -> Floats:
        """Return a new stream of noise of unit size, with a value for each hour and for some before the first."""
        return _NOISE.take(np.arange(hours.start - before, hours.stop) + 7919 * next(streams), mode="wrap")

    def drift(width: int) -> Floats:
        """Noise of unit size that wanders over about `width` hours."""
        window = np.hanning(width)
        return np.convolve(noise(width - 1), window / np.sqrt((window**2).sum()), "valid")

    def bump(centre: float, width: float | Floats) -> Floats:
        return np.exp(-(((he - centre) / width) ** 2))

    season = 1 + 0.06 * winter + 0.05 * winter**2 + 0.025 * drift(120)
    breeze = drift(60)
    shapes = {
        "homes": lambda: season * (0.56 + 0.17 * bump(8, 2.2) + 0.36 * bump(19, 3.4) + 0.1 * bump(13, 4)),
        "shops": lambda: season * (0.55 + np.where(weekday, 0.38, 0.16) * bump(13.5, 5)),
        "industry": lambda: 0.88 + 0.03 * drift(48),
        "export": lambda: np.clip(0.45 * breeze + 0.2 - 0.5 * bump(18, 5), 0, 1),
        "charge": lambda: 0.85 * np.isin(he, (3, 4, 5)),
        "discharge": lambda: 0.72 * np.isin(he, (18, 19, 20)),
        "wind": lambda: np.clip(0.37 + 0.05 * winter + 0.27 * breeze + 0.08 * drift(10), 0, 0.97),
        "solar": lambda: np.clip(
            bump(13.5, 3.6 - 1.3 * winter) * (0.78 - 0.25 * winter + 0.13 * drift(30)) - 0.06, 0, 1
        ),
        "hydro": lambda: 0.3 - 0.1 * winter + 0.3 * bump(18, 4),
        "cogen": lambda: 0.74 + 0.04 * winter + 0.02 * drift(72),
    }
    mw = np.zeros((len(ASSETS), len(hours)))
    for row, asset in enumerate(ASSETS):
        if asset.shape in shapes:
            mw[row] = asset.mw * shapes[asset.shape]() * (1 + 0.012 * noise())

    sign = np.array([1 if SHAPES[asset.shape][0] == "Sink" else -1 for asset in ASSETS])
    losses = 0.03 * mw[sign > 0].sum(axis=0)
    need = sign @ mw + losses
    sizes = {
        shape: np.array([asset.mw * (asset.shape == shape) for asset in ASSETS])
        for shape in ("gas", "import", "peaker")
    }
    tightness = need / sum(size.sum() for size in sizes.values())
    for size, most in zip(sizes.values(), (0.8, 0.9, 1), strict=True):  # in merit order
        share = np.clip(need / size.sum(), 0, most)
        mw += np.outer(size, share)
        need = need - share * size.sum()

    readings = np.rint(mw * ENERGY_SCALE).astype(np.int64)
    meter_error = np.rint(20 * noise()).astype(np.int64)
    readings[[asset.shape for asset in ASSETS].index("losses")] = meter_error - sign @ readings

    scarcity = (tightness - tightness.mean()) / tightness.std() + 0.45 * drift(14)
    hourly = np.clip(42 + 13 * scarcity, 0, None) + 800 / (1 + np.exp(-4.5 * (scarcity - 2.5)))
    steps = np.clip(hourly[:, None] * (1 + 0.09 * np.column_stack([noise(), noise(), noise()])), 0, 999.99)
    return Invented(hours, readings, np.rint(np.repeat(steps, (17, 24, 19), axis=1) * 100).astype(np.int64))

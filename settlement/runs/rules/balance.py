"""Whether the pool adds up: energy in against energy out, and money in against money out."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Self

import numpy as np

from iso_core.money import ENERGY_SCALE, ZERO, divide, dollars, format_money, format_number, mwh, round_cents
from settlement.runs.rules import codes
from settlement.runs.rules.basis import Basis
from settlement.runs.rules.energy import Hourly, Line


@dataclass(frozen=True)
class Balance:
    """`money_in` is charged for energy and `money_out` is paid for it. The trading charge is the ISO's own revenue."""

    supply_mwh: Decimal
    consumption_mwh: Decimal
    money_in: Decimal
    money_out: Decimal
    imbalance_value: Decimal
    trading_charge: Decimal

    @property
    def imbalance_mwh(self) -> Decimal:
        return self.consumption_mwh - self.supply_mwh

    @property
    def remainder(self) -> Decimal:
        return self.money_in - self.money_out

    @property
    def rounding(self) -> Decimal:
        """The part of the remainder that the metering imbalance does not explain."""
        return self.remainder - self.imbalance_value

    @property
    def _larger_mwh(self) -> Decimal:
        return max(abs(self.supply_mwh), abs(self.consumption_mwh))

    @property
    def imbalance_percent(self) -> Decimal:
        """How far apart supply and consumption are, as a share of the larger, to two decimals."""
        return round_cents(abs(self.imbalance_mwh) * 100 / self._larger_mwh) if self._larger_mwh else ZERO

    def is_far_apart(self, limit_percent: Decimal, accepted_mwh: Decimal = ZERO) -> bool:
        """Return whether the imbalance, less what has been accepted in the same direction, is over the limit."""
        least, most = sorted((ZERO, accepted_mwh))
        unexplained = max(least - self.imbalance_mwh, self.imbalance_mwh - most, ZERO)
        return unexplained * 100 > limit_percent * self._larger_mwh

    def report(self) -> list[tuple[str, str]]:
        return [
            ("Supply", f"{format_number(self.supply_mwh, 4)} MWh"),
            ("Consumption", f"{format_number(self.consumption_mwh, 4)} MWh"),
            ("Consumption less supply", f"{format_number(self.imbalance_mwh, 4)} MWh"),
            ("Money in, for energy purchased", format_money(self.money_in)),
            ("Money out, for energy supplied", format_money(self.money_out)),
            ("Remainder", format_money(self.remainder)),
            ("  from metering imbalance", format_money(self.imbalance_value)),
            ("  from rounding", format_money(self.rounding)),
            ("Trading charge", format_money(self.trading_charge)),
        ]

    def to_dict(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items()}

    @classmethod
    def from_dict(cls, stored: dict[str, str]) -> Self:
        return cls(**{name: Decimal(value) for name, value in stored.items()})


def balance(basis: Basis, hourly: Hourly, lines: list[Line]) -> Balance:
    sources = np.array([holding.is_source for holding in basis.holdings], bool)
    supply = hourly.metered.sum(axis=0, where=sources[:, None])
    consumption = hourly.metered.sum(axis=0) - supply
    imbalance = zip((consumption - supply).tolist(), basis.price_array().tolist(), strict=True)

    def total(code: str) -> Decimal:
        return sum((line.amount for line in lines if line.code == code), ZERO)

    return Balance(
        supply_mwh=mwh(supply.sum()),
        consumption_mwh=mwh(consumption.sum()),
        money_in=total(codes.ENERGY_PURCHASED),
        money_out=ZERO - total(codes.ENERGY_SUPPLIED),
        imbalance_value=dollars(divide(sum(units * cents for units, cents in imbalance), ENERGY_SCALE)),
        trading_charge=total(codes.TRADING_CHARGE),
    )

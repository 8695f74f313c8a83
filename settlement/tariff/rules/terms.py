"""What a month's tariff charges are calculated from, as plain values that a run can pin."""

import json
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Self

DEMAND_RATES, INTERTIE_RATES = ("DTS", "FTS"), ("IOS", "XOS", "XOM")
RATES = (*DEMAND_RATES, "STS", "DOS", *INTERTIE_RATES)
QUARTERS = 4
HISTORY_MONTHS = 24
# The version of the arithmetic. From 2, missing readings at one point make the charges that all share estimates.
ARITHMETIC = 2
# Figures are decimal strings, or ten-thousandths of a MW or MWh. Stretches of hours are [first, stop] pairs.


@dataclass(frozen=True)
class Totalizing:
    """Tariff 10.3 and Riders A1 to A4. `meters` maps each point to 1 for delivery or −1 for supply."""

    meters: dict[str, int]
    loss_table: list[list[str]] = field(default_factory=list)  # each band's top in MW, and its percentage
    adjusts_meters: bool = False
    least_loss_mw: str = "0"
    monthly_payment: str = "0"


@dataclass(frozen=True)
class Transaction:
    """An approved Rate DOS transaction, and the contract capacity that it sits above."""

    first: int
    stop: int
    dos_type: str
    units: int
    contract_units: int


@dataclass(frozen=True)
class ServiceTerms:
    """One service in one month. Where it changed during the month, its last terms count, apart from loss factors."""

    customer: int
    participant: str
    point: str
    rate: str
    loss_factors: list[tuple[int, int, str]]  # these stretches are also the hours in which it is in force
    contract_mw: str = "0"
    substation_fraction: str = "0"
    psc: bool = False
    is_wind: bool = False
    regulated_mw: str = "0"
    ufls: dict[str, str] = field(default_factory=dict)
    is_rider_f_exempt: bool = False
    is_power_factor_waived: bool = False
    asset: str = ""
    is_two_way: bool = False  # its point also takes delivery, so supply is read as negative
    totalizing: Totalizing | None = None
    pays_rider_a: bool = False
    transactions: list[Transaction] = field(default_factory=list)
    waived: list[tuple[int, int]] = field(default_factory=list)
    earlier_peak: tuple[int, int] | None = None  # in the 23 months before: the demand, and its quarter-hour
    scheduled: list[int] | None = None  # interchange for each hour, and below, as it stood an hour ahead
    hour_ahead: list[int] | None = None

    @property
    def meters(self) -> list[str]:
        return list(self.totalizing.meters) if self.totalizing else [self.point]

    def is_for(self, point: str, customer: int | None) -> bool:
        """An empty point, or no customer, stands for any."""
        return point in ("", self.point) and customer in (None, self.customer)


@dataclass(frozen=True)
class Inputs:
    """Lists have a value in cents for each hour. `rainbow` has, for some hours, the area's load and must-run cost.

    `reserve_costs` include `outage_costs`, which are what is paid for cancelled outages, and are empty if nothing is.
    """

    first: int
    stop: int
    services: list[ServiceTerms]
    rates: dict[str, str]
    prices: list[int | None]
    reserve_costs: list[int] | None
    rebalancing_costs: list[int]
    rainbow: list[tuple[int, int, int]]
    readings_through: int
    arithmetic: int = 1
    outage_costs: list[int] = field(default_factory=list)

    @property
    def hours(self) -> range:
        return range(self.first, self.stop)

    def rate(self, name: str) -> Decimal:
        """A rider with no value is zero."""
        return Decimal(self.rates.get(name, 0))

    def to_json(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        stored = json.loads(text)
        for each in stored["services"]:
            each["totalizing"] = each["totalizing"] and Totalizing(**each["totalizing"])
            each["transactions"] = [Transaction(**one) for one in each["transactions"]]
        return cls(**stored | {"services": [ServiceTerms(**each) for each in stored["services"]]})

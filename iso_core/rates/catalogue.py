"""The rates that exist. Their values are dated data; a default applies until the first stored value takes effect."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from iso_core.registry import Registry


@dataclass(frozen=True)
class RateDefinition:
    name: str
    title: str
    unit: str
    rule: str = ""
    default: Decimal | None = None
    lowest: Decimal = Decimal(0)
    highest: Decimal = Decimal(10**9)
    places: int = 6
    default_days: tuple[date, date] = (date.min, date.max)
    months: int = 0  # if given, a value lapses with the quarter (3) or the year (12) in which it took effect

    def fault(self, value: Decimal) -> str:
        """Why this rate cannot have the value; empty if it can."""
        if not self.lowest <= value <= self.highest:
            return f"{self.name} must be from {self.lowest:,} to {self.highest:,} ({self.unit})"
        if value != round(value, self.places):
            return f"{self.name} has at most {self.places} decimals"
        return ""


RATES: Registry[RateDefinition] = Registry("rate")


def define_rate(definition: RateDefinition) -> RateDefinition:
    RATES[definition.name] = definition
    return definition


_ALL = Decimal(100)
TRADING_CHARGE = define_rate(
    RateDefinition("trading_charge", "Energy market trading charge", "$/MWh", "103.6(5)", highest=Decimal(1000))
)
GST = define_rate(RateDefinition("gst_percent", "GST", "%", default=Decimal(5), highest=_ALL))
PRIME = define_rate(RateDefinition("prime_percent", "Prime rate", "%", "103.7(2)", highest=_ALL))
BANK_RATE = define_rate(RateDefinition("bank_rate_percent", "Bank Rate", "%", "103.4(17)", highest=_ALL))
PARTICIPATION_FEE = define_rate(
    RateDefinition("participation_fee", "Pool participation fee", "$ a year", "201.1(3)", Decimal(150), places=2)
)
RECORDS_FEE = define_rate(
    RateDefinition("records_fee", "Records request fee", "$ an hour", "103.6(3)", Decimal(100), places=2)
)
CERTIFICATE_FEE = define_rate(
    RateDefinition("certificate_fee", "Digital certificate fee", "$ a year", "103.6(4)", Decimal(100), places=2)
)

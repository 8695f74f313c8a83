"""The small market and its ordinary day. Minutes and hours are counted from 1970 in UTC."""

from datetime import datetime
from decimal import Decimal
from math import cos, pi, sin
from typing import NamedTuple

from tests.simulation.hours import ZONE


class Asset(NamedTuple):
    who: str
    kind: str
    technology: str
    maximum: int
    offer: str = ""  # blocks as "MW@price", with "!" if inflexible, in the order in which the asset takes them up
    minimum_stable: int = 0


class Block(NamedTuple):
    price: Decimal
    mw: Decimal
    is_flexible: bool = True


class Reserve(NamedTuple):
    product: str
    market: str
    mw: int
    price: int
    activation_price: int | None = None


ASSETS = {
    "COAL": Asset("GENCO", "generator", "thermal", 400, "150@0! 150@25 100@60", 80),
    "GAS": Asset("GENCO", "generator", "thermal", 250, "80@35! 120@45 50@300", 40),
    "COLD": Asset("GENCO", "generator", "thermal", 150, "50@80! 100@150", 50),
    "COGEN": Asset("MILL", "generator", "thermal", 120, "70@0! 50@45", 30),
    "PEAK": Asset("TRADER", "generator", "thermal", 100, "60@120! 40@700", 20),
    "WIND": Asset("BREEZE", "generator", "wind", 400, "300@0 100@20"),
    "SUN": Asset("BREEZE", "generator", "solar", 100, "100@0"),
    "PULP": Asset("MILL", "load", "load", 70, "30@400 40@90!"),
    "IMP": Asset("TRADER", "import", "intertie", 300),
    "EXP": Asset("TRADER", "export", "intertie", 300),
    "TOWN": Asset("RETAIL", "load", "load", 2000),
}
SINKS, FARMS, THERMAL = ("PULP", "EXP", "TOWN"), ("WIND", "SUN"), ("COAL", "GAS", "COGEN", "PEAK", "COLD")
INTERCHANGE = {"IMP": ("BC", 100), "EXP": ("SK", 50)}  # the path, and the MW of every hour
RESERVES = {"GAS": Reserve("spinning", "active", 40, -30), "PEAK": Reserve("supplemental", "standby", 30, 4, 50)}
RESERVE_BID = 5  # the ISO's, for active reserve
FIRM_LOADS = {"RETAIL": 900, "MILL": 300}  # by which a load shed is shared
START_UP_MINUTES = 90  # of COLD, which has not started


def usual_blocks(code, hour):
    """Return an asset's offer. Its prices above $0 differ by the hour, so that one from another hour shows."""
    blocks = ((*each.rstrip("!").split("@"), not each.endswith("!")) for each in ASSETS[code].offer.split())
    cents = Decimal(hour % 48 * 7) / 100
    return tuple(Block(Decimal(price) + cents * (price != "0"), Decimal(mw), bends) for mw, price, bends in blocks)


def local(minute):
    return datetime.fromtimestamp(minute * 60, ZONE)


def usual_demand(minute):
    return Decimal(f"{700 - 150 * cos(minute * pi / 720 - 2.6) + 25 * sin(minute / 17):.3f}")


def usual_potential(code, minute):
    """Return what the weather lets a farm make."""
    if code == "WIND":
        return Decimal(f"{170 + 130 * sin(minute / 130) + 30 * sin(minute / 11):.1f}")
    return Decimal(f"{max(95 * sin((local(minute).hour * 60 + minute % 60 - 420) * pi / 720), 0):.1f}")


def past_price(hour):
    """Return the pool price of an hour that is not lived."""
    return Decimal(2_000 + hour * 7_919 % 6_000).scaleb(-2)

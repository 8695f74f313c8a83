"""The codes that lines are billed under."""

from dataclasses import dataclass

from iso_core.errors import Refusal
from iso_core.registry import Registry


@dataclass(frozen=True)
class Code:
    """`is_payment` says which of a statement's two GST lines the code counts toward, whatever a line's sign.

    `is_pool` marks money that passes between participants, as against the ISO's own revenue.
    """

    name: str
    title: str
    rule: str
    is_payment: bool = False
    is_pool: bool = False
    is_tariff: bool = False


CODES: Registry[Code] = Registry("line code")
RETIRED_CODES: set[str] = set()


def define_code(
    name: str, title: str, rule: str, *, is_payment: bool = False, is_pool: bool = False, is_tariff: bool = False
) -> str:
    """Add a code to the catalogue, and return its name."""
    CODES[name] = Code(name, title, rule, is_payment, is_pool, is_tariff)
    return name


def retire_code(name: str) -> str:
    """Return the name of a code that is no longer billed, but which a table still needs to explain old lines."""
    RETIRED_CODES.add(name)
    return name


def require_code(name: str) -> Code:
    """Return a code's definition, or refuse if the catalogue has none."""
    if name not in CODES:
        raise Refusal(f"“{name}” is not a line code, so nothing can be billed under it.", code="unknown_code")
    return CODES[name]


def describe_code(name: str) -> Code:
    """Return a code's definition to show. One that has left the catalogue is titled after its name."""
    return CODES.get(name) or Code(name, name.replace("_", " ").capitalize(), "")


ENERGY_SUPPLIED = define_code("energy_supplied", "Energy supplied", "103.4(3)", is_payment=True, is_pool=True)
ENERGY_PURCHASED = define_code("energy_purchased", "Energy purchased", "103.4(11)", is_pool=True)
TRADING_CHARGE = define_code("trading_charge", "Energy market trading charge", "103.6(5)")
UPLIFT_PAYMENT = define_code("uplift_payment", "Uplift payment", "103.4(7)", is_payment=True, is_pool=True)
TCR_PAYMENT = define_code("tcr_payment", "Constraint rebalancing payment", "103.4(8)", is_payment=True)
DDS_PAYMENT = define_code("dds_payment", "Dispatch down service payment", "103.4(9)", is_payment=True, is_pool=True)
LOAD_MARGIN_CREDIT = define_code(
    "load_margin_credit", "Load on the margin credit", "103.4(12)", is_payment=True, is_pool=True
)
DDS_CHARGE = define_code("dds_charge", "Dispatch down service charge", "103.4(10)", is_pool=True)
UPLIFT_CHARGE = define_code("uplift_charge", "Supplier on the margin charge", "103.4(14)", is_pool=True)
LOAD_MARGIN_CHARGE = define_code("load_margin_charge", "Load on the margin charge", "103.4(15)", is_pool=True)
RESERVE_PAYMENT = define_code("reserve_payment", "Operating reserve payment", "205.2", is_payment=True)
OUTAGE_ANCILLARY_PAYMENT = define_code(
    "outage_ancillary_payment", "Outage cancellation costs paid", "103.4(6)", is_payment=True
)

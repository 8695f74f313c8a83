"""The codes that lines are billed under."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Code:
    """`is_payment` says which of a statement's two GST lines the code counts toward, whatever a line's sign."""

    name: str
    title: str
    rule: str
    is_payment: bool = False


CODES: dict[str, Code] = {}


def define_code(name: str, title: str, rule: str, *, is_payment: bool = False) -> str:
    CODES[name] = Code(name, title, rule, is_payment)
    return name


ENERGY_SUPPLIED = define_code("energy_supplied", "Energy supplied", "103.4(3)", is_payment=True)
ENERGY_PURCHASED = define_code("energy_purchased", "Energy purchased", "103.4(11)")
TRADING_CHARGE = define_code("trading_charge", "Energy market trading charge", "103.6(5)")

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from settlement.credit.positions import Market

COLUMNS = (
    "participant",
    "pool_obligation",
    "rating_limit",
    "rating",
    "net_mwh",
    "price",
    "forward_obligation",
    "other_obligations",
    "obligation",
    "unsecured_limit",
    "security_required",
    "security_held",
    "shortfall",
    "limit_granted",
)


def credit_rows(as_of: date, price: Decimal | None) -> Iterator[tuple[object, ...]]:
    yield COLUMNS
    for position in Market(as_of, price).positions():
        if position.participant:
            yield tuple(getattr(position, name) for name in COLUMNS)

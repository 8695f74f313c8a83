"""Table 1 of 103.3(5) and the minimum obligation, as dated rates."""

from decimal import Decimal

from iso_core.rates.catalogue import RateDefinition, define_rate
from settlement.credit.rules.ratings import TABLE_1

MINIMUM_OBLIGATION = define_rate(
    RateDefinition("minimum_obligation", "Minimum financial obligation", "$", "103.3(3)(4)", Decimal(0), places=2)
)
LIMITS = {
    rating: define_rate(
        RateDefinition(
            f"unsecured_limit_{rating.lower().replace('+', '_plus').replace('-', '_minus')}",
            f"Most unsecured credit at {rating}",
            "$",
            "103.3(5)(3)",
            Decimal(millions * 10**6),
            places=2,
        )
    )
    for rating, millions in TABLE_1.items()
}

"""The costs of cancelled outages, which the tariff recovers as a cost of ancillary services (306.5(12))."""

from collections import Counter
from datetime import datetime

from django.db.models import QuerySet

from iso_core.hooks import Hook
from iso_core.money import MONEY_PLACES, scaled, share_units
from settlement.claims.models import CostClaim

# A check: whether the tariff bills somebody for demand service in every one of these hours.
tariff_recovers: Hook[[range], bool] = Hook("tariff_recovers")
# An effect: what the tariff is to recover for these hours has changed.
ancillary_cost_changed: Hook[[datetime, range], None] = Hook("ancillary_cost_changed")


def ancillary_claims(hours: range) -> QuerySet[CostClaim]:
    """Return the claims that the tariff recovers in any of some hours. One that was cancelled has nothing payable."""
    return CostClaim.objects.filter(is_ancillary=True, first_hour__lt=hours.stop, stop_hour__gt=hours.start)


def ancillary_cents(hours: range) -> Counter[int]:
    """Return the cents that claims add to each hour's reserve cost. Each is spread evenly over its own hours."""
    cents: Counter[int] = Counter()
    for claim in ancillary_claims(hours):
        parts = share_units(scaled(claim.amount, MONEY_PLACES), [1] * len(claim.hours))
        cents.update(dict(zip(claim.hours, parts, strict=True)))
    return cents

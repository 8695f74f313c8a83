"""What the controller can call on in a shortfall, beyond the merit order (202.2(3) and (4))."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from iso_core.intervals import hour_of, local_date, minute_of
from iso_core.money import ZERO, mwh
from iso_core.web.formats import power
from markets.directives.counting import directed_at
from markets.directives.models import Directive
from markets.dispatch.availability import is_long_lead, ready_at
from markets.dispatch.operations import propose
from markets.dispatch.queries import round_at
from markets.dispatch.rules.causes import Cause
from markets.dispatch.rules.merit_order import SHORTFALL
from markets.dispatch.stack import market_at
from markets.facilities.queries import operating_on
from markets.offers.queries import offers_in
from markets.outages.queries import lost_mw_at
from registration.participants.models import Holding


class LongLeadAsset(NamedTuple):
    """`mw` is the most that it can be directed to, and `extra_mw` the part of that which is not in the merit order.

    `ready_at` is when it can deliver: by its `directive` if it has one, or else if it is directed now.
    """

    holding: Holding
    is_started: bool
    start_up_hours: Decimal
    mw: Decimal
    extra_mw: Decimal
    ready_at: datetime
    directive: Directive | None


def long_lead_assets(now: datetime) -> list[LongLeadAsset]:
    """Return the long lead time assets that have energy outside the merit order, soonest first."""
    hour = hour_of(now)
    sources = operating_on(local_date(now)).filter(holding__asset__direction="source")
    facilities = {each.holding_id: each for each in sources.exclude(holding__asset__kind="import")}
    lost, directed, found = lost_mw_at(now), directed_at(now, facilities), []
    for (pk, _), offer in offers_in(range(hour, hour + 1), holding_ids=facilities).items():
        capability = facilities[pk].left_after(lost.get(pk, ZERO))
        available = min(capability, offer.available_mw)
        mw, extra = (capability, capability - available) if offer.is_started else (available, available)
        if is_long_lead(offer) and extra > 0:
            terms = offer.is_started, offer.start_up_hours or ZERO, mw, extra
            ready = ready_at(offer, directed[pk].called_at or now)
            directive = directed[pk].newest.get(Directive.Kind.LONG_LEAD)
            found.append(LongLeadAsset(facilities[pk].holding, *terms, ready, directive))
    return sorted(found, key=lambda each: (each.ready_at, -each.extra_mw))


def why_not_above_maximum(holding: Holding, now: datetime) -> list[str]:
    """Return why an asset cannot be directed above its maximum capability now (202.2(4)(1))."""
    standing = round_at(minute_of(now))
    if not (standing and standing.state == SHORTFALL) and propose(now, trusted_only=True).plan.state != SHORTFALL:
        return ["An asset can be directed above its maximum capability only in a supply shortfall."]
    unit = next((each for each in market_at(now).stack.units if each.holding == holding.pk and each.blocks), None)
    if unit is None:
        return [f"{holding.asset} has no offer in the merit order."]
    return [
        f"{holding.asset} is not at its maximum capability. {cut.cause.value}: {power(mwh(cut.units))} MW."
        for cut in unit.taken_off
        if cut.cause != Cause.RESERVE or cut.units > unit.reserve
    ]

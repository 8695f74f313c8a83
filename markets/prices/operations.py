"""Giving or correcting an hour's price by hand."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import chain

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import describe_hour, hour_of
from iso_core.money import MONEY_PLACES, dollars, scaled
from markets.prices.hooks import minutes_priced, prices_entered
from markets.prices.layouts import PRICE_CAP
from markets.prices.models import MarginalPrices, PoolPrice, PriceCorrection, PriceMethod
from markets.prices.queries import minute_versions, pool_prices
from markets.prices.rules import MINUTES, Method, minutes_for, pool_price

PRICERS = (Role.ISO_SETTLEMENT, Role.ISO_CONTROLLER)


def store_price(hour: int, minutes: list[int], method: str) -> PoolPrice:
    """Store an hour's minutes and the pool price that they give. The caller holds the lock on loads."""
    MarginalPrices.objects.create(hour=hour, minutes=minutes)
    price = PoolPrice.objects.create(hour=hour, cents=pool_price(minutes))
    if method != Method.DISPATCHED:
        PriceMethod.objects.create(price=price, method=method)
    return price


@transaction.atomic
def give_price(
    *,
    actor: Actor,
    now: datetime,
    hour: int,
    price: Decimal,
    reason: str,
    first_minute: int | None = None,
    last_minute: int | None = None,
) -> PriceCorrection:
    """Price an hour that is over, or some of its minutes, and publish that. An approver must agree."""
    actor.require(*PRICERS)
    if hour >= hour_of(now):
        raise Refusal(f"{describe_hour(hour)} has not ended, so it cannot be given a price yet.", code="too_early")
    if not 0 <= price <= PRICE_CAP:
        raise Refusal(f"A price is from $0 to ${PRICE_CAP:,}.", code="bad_price", rule="201.6(4)")
    if not reason.strip():
        raise Refusal("Give a reason, which is published.", code="no_reason")
    lock("loads")
    cents, versions = scaled(price, MONEY_PLACES), minute_versions(hour)
    before = pool_prices(range(hour, hour + 1)).get(hour)
    standing = versions[-1] if versions and pool_price(versions[-1]) == before else None
    if first_minute is None and last_minute is None:
        minutes = minutes_for(cents, versions)
    else:
        first, last = first_minute or 0, MINUTES - 1 if last_minute is None else last_minute
        dispatched = list(chain(*minutes_priced(hour, now))) if before is None else []
        minutes = _with_minutes(standing or dispatched, first, last, cents)
    if minutes == standing:
        raise Conflict(f"That is already the price of {describe_hour(hour)}.")
    made = PriceCorrection(
        hour=hour,
        previous_price=None if before is None else dollars(before),
        price=dollars(pool_price(minutes)),
        method=Method.ADMINISTERED,
        reason=reason,
        published_at=now,
    )
    because = f"This changes the pool price of {made}, on which the whole market is settled."
    actor.require_second_person(Role.ISO_APPROVER, because=because)
    made.save()
    store_price(hour, minutes, made.method)
    record(actor, now, "price.given", f"Changed the pool price of {made}: {reason}", made)
    prices_entered(actor, now, [made])
    return made


def _with_minutes(standing: Sequence[int | None], first: int, last: int, cents: int) -> list[int]:
    """Return an hour's minutes with some at a new price. Refuse unless all the others have one to keep."""
    if not 0 <= first <= last < MINUTES:
        raise Refusal("Minutes run from 0 to 59, with the earlier one first.", code="bad_range")
    minutes = [cents if first <= at <= last else each for at, each in enumerate(standing or [None] * MINUTES)]
    if None in minutes:
        cause = f"Minute {minutes.index(None)} has no price to keep"
        raise Refusal(f"{cause}, so include each such minute of the hour, or price all of it.", code="no_minutes")
    return [each for each in minutes if each is not None]

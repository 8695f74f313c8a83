"""Storing a file's pool prices or marginal prices as new versions."""

from collections.abc import Collection
from typing import TypeVar

from iso_core.db import copy_rows
from iso_core.intervals import date_and_he, describe_hour, describe_hours, hour_of
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import dollars
from iso_core.words import count_of, some_of
from markets.prices.hooks import prices_entered
from markets.prices.layouts import read_marginal_prices, read_pool_prices
from markets.prices.models import MarginalPrices, PoolPrice, PriceCorrection
from markets.prices.queries import current_prices, marginal_prices, minute_versions, pool_prices
from markets.prices.rules import Method, minutes_for, pool_price

T = TypeVar("T")
NO_REASON = "Replaced by a later file of prices, with no reason given."


def load_pool_prices(loading: Loading) -> Outcome:
    """Store a file's pool prices. Minutes' prices that disagree are brought into line, unless they were loaded too."""
    parsed = read_pool_prices(loading.source, loading.options)
    cents, warnings = _without_running_hour(loading, parsed.cents)
    stored = pool_prices(_span(cents))
    warnings += _drop_corrected(
        loading, cents, {hour: each for hour, each in cents.items() if stored.get(hour) != each}
    )
    minutes = marginal_prices(_span(cents))
    differing = [hour for hour in minutes if hour in cents and pool_price(minutes[hour]) != cents[hour]]
    newest = MarginalPrices.objects.filter(hour__in=differing).order_by("hour", "-id").distinct("hour")
    at_odds = [hour for hour, kind in newest.values_list("hour", "load__kind") if kind == "smp"]
    if at_odds:
        warnings.append(
            "These prices replace ones worked out from the marginal prices, and differ from them: "
            f"{some_of([describe_hour(hour) for hour in at_odds])}."
        )
    in_line = {hour: minutes_for(cents[hour], minute_versions(hour)) for hour in set(differing).difference(at_odds)}
    return _store(loading, cents, in_line, set(in_line), parsed.warnings + warnings)


def load_marginal_prices(loading: Loading) -> Outcome:
    """Store a file's one-minute prices, and the pool price of each hour that they complete."""
    parsed = read_marginal_prices(loading.source, loading.options)
    minutes, warnings = _without_running_hour(loading, parsed.minutes)
    cents, stored = {hour: pool_price(each) for hour, each in minutes.items()}, marginal_prices(_span(minutes))
    warnings += _drop_corrected(
        loading, cents, {hour: cents[hour] for hour in cents if stored.get(hour) != minutes[hour]}
    )
    warnings += _may_be_cut_off(cents, parsed.last_change)
    new = {hour: minutes[hour] for hour in cents if stored.get(hour) != minutes[hour]}
    return _store(loading, cents, new, new.keys() & stored, parsed.warnings + warnings)


def _drop_corrected(loading: Loading, cents: dict[int, int], changes: dict[int, int]) -> list[str]:
    """Take out of `cents` those `changes` that would undo a correction by hand with no reason, and warn of them."""
    if loading.reason or not changes:
        return []
    hours = _span(changes)
    given = current_prices().filter(made__method=Method.ADMINISTERED, hour__gte=hours.start, hour__lt=hours.stop)
    replaced = PriceCorrection.objects.filter(hour__in=given.values("hour"), method=Method.ADMINISTERED)
    undone = {
        each.hour for each in replaced if each.hour in changes and each.previous_price == dollars(changes[each.hour])
    }
    for hour in undone:
        del cents[hour]
    if not undone:
        return []
    which = some_of([describe_hour(hour) for hour in sorted(undone)])
    return [f"Left out prices that have since been corrected by hand: {which}. To bring them back, give a reason."]


def _without_running_hour(loading: Loading, prices: dict[int, T]) -> tuple[dict[int, T], list[str]]:
    """Return the prices but that of the hour in which the file came, with warnings of it and of any later hours."""
    running, warnings = hour_of(loading.received_at or loading.now), []
    if running in prices:
        when = "is still running" if running == hour_of(loading.now) else "was still running when the file came"
        warnings.append(f"Left out {describe_hour(running)}, which {when}. Load it again once it has ended.")
    if future := [hour for hour in prices if hour > running]:
        warnings.append(
            f"This file has prices for {count_of(len(future), 'hour')} in the future, {describe_hours(_span(future))}. "
            "Check its dates: a loaded price stands in place of the one that dispatch would set."
        )
    return {hour: price for hour, price in prices.items() if hour != running}, warnings


def _may_be_cut_off(cents: dict[int, int], last_change: int | None) -> list[str]:
    """Return a warning if the last hour differs from its stored price, or has none and is not the last of its day."""
    if last_change is None or (hour := last_change // 60) not in cents:
        return []
    stored = pool_prices(range(hour, hour + 1)).get(hour)
    if stored == cents[hour] or (stored is None and date_and_he(hour)[1] == "24"):
        return []
    sign = "the file stops before the end of that day"
    if stored is not None:
        sign = f"it gives a pool price of ${dollars(cents[hour])}, which differs from the stored ${dollars(stored)}"
    return [
        f"The last hour, {describe_hour(hour)}, may be incomplete: "
        f"its last price is from minute {last_change % 60:02}, and {sign}. "
        "If the report was taken before that hour ended, load a later one."
    ]


def _span(hours: Collection[int]) -> range:
    return range(min(hours), max(hours) + 1) if hours else range(0)


def _store(
    loading: Loading, prices: dict[int, int], minutes: dict[int, list[int]], reshaped: set[int], warnings: list[str]
) -> Outcome:
    """Store pool prices and new minutes, and publish what they replace. `reshaped` hours had other minutes before."""
    hours = _span(prices)
    outcome = Outcome("pool price", span=describe_hours(hours) if hours else "", warnings=warnings)
    stored = {hour: dollars(cents) for hour, cents in pool_prices(hours).items()}
    new = [
        hour for hour in sorted(prices) if outcome.tally(describe_hour(hour), stored.get(hour), dollars(prices[hour]))
    ]
    pk = loading.load.pk
    copy_rows(PoolPrice, {"hour": "int4", "cents": "int4", "load_id": "int8"}, [(at, prices[at], pk) for at in new])
    rows = [(hour, each, pk) for hour, each in sorted(minutes.items())]
    copy_rows(MarginalPrices, {"hour": "int4", "minutes": "int4[]", "load_id": "int8"}, rows)
    terms = {"method": Method.LOADED, "reason": loading.reason or NO_REASON, "published_at": loading.now}
    corrections = PriceCorrection.objects.bulk_create(
        PriceCorrection(hour=hour, previous_price=stored[hour], price=dollars(prices[hour]), **terms)
        for hour in sorted(stored.keys() & {*new, *reshaped})
    )
    if corrections:
        outcome.side_effects.append(f"Publishes {count_of(len(corrections), 'correction')}: {terms['reason']}")
    if minutes:
        outcome.side_effects.append(f"Sets the minute-by-minute prices of {count_of(len(minutes), 'hour')}")
    prices_entered(loading.actor, loading.now, corrections)
    return outcome

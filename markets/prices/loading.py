from collections.abc import Collection

from iso_core.db import copy_rows
from iso_core.intervals import describe_hour, describe_hours
from iso_core.loads.kinds import Loading, Outcome
from iso_core.money import dollars
from iso_core.words import count_of, some_of
from markets.prices.layouts import read_marginal_prices, read_pool_prices
from markets.prices.models import MarginalPrices, PoolPrice
from markets.prices.queries import marginal_prices, pool_prices
from markets.prices.rules import pool_price


def load_pool_prices(loading: Loading) -> Outcome:
    parsed = read_pool_prices(loading.source, loading.options)
    outcome = _store_prices(loading, parsed.cents, parsed.warnings)
    minutes = marginal_prices(_span(parsed.cents))
    if at_odds := [
        hour for hour in minutes if hour in parsed.cents and pool_price(minutes[hour]) != parsed.cents[hour]
    ]:
        outcome.warnings.append(
            "These prices replace ones worked out from the marginal prices, and differ from them: "
            f"{some_of([describe_hour(hour) for hour in at_odds])}."
        )
    return outcome


def load_marginal_prices(loading: Loading) -> Outcome:
    parsed = read_marginal_prices(loading.source, loading.options)
    outcome = _store_prices(loading, {hour: pool_price(each) for hour, each in parsed.minutes.items()}, parsed.warnings)
    stored = marginal_prices(_span(parsed.minutes))
    rows = [(hour, each, loading.load.pk) for hour, each in sorted(parsed.minutes.items()) if stored.get(hour) != each]
    copy_rows(MarginalPrices, {"hour": "int4", "minutes": "int4[]", "load_id": "int8"}, rows)
    if rows:
        outcome.side_effects.append(f"Sets the minute-by-minute prices of {count_of(len(rows), 'hour')}")
    return outcome


def _span(hours: Collection[int]) -> range:
    return range(min(hours), max(hours) + 1) if hours else range(0)


def _store_prices(loading: Loading, prices: dict[int, int], warnings: list[str]) -> Outcome:
    hours = _span(prices)
    outcome = Outcome("pool price", span=describe_hours(hours) if hours else "", warnings=list(warnings))
    stored = {hour: dollars(cents) for hour, cents in pool_prices(hours).items()}
    rows = [
        (hour, cents, loading.load.pk)
        for hour, cents in sorted(prices.items())
        if outcome.tally(describe_hour(hour), stored.get(hour), dollars(cents))
    ]
    copy_rows(PoolPrice, {"hour": "int4", "cents": "int4", "load_id": "int8"}, rows)
    return outcome

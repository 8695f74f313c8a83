"""Dispatch and price a day of minutes on a seeded stack of 300 blocks, with a new stack each hour."""

import math
import random
import statistics
import time

from markets.dispatch.rules.merit_order import Block
from markets.dispatch.rules.planning import Stack, Unit
from markets.dispatch.rules.records import hour_rows
from markets.prices.rules import pool_price


def replay() -> float:
    chance = random.Random(300)
    units = []
    for holding in range(60):
        prices = sorted(chance.sample(range(1, 100_000), 4))
        blocks = [
            Block(holding, price, chance.randrange(5, 80) * 10_000, chance.random() < 0.8) for price in [0, *prices]
        ]
        units.append(Unit(holding, blocks, sum(block.units for block in blocks)))
    total = sum(unit.available for unit in units)
    started = time.perf_counter()
    for hour in range(24):
        stack = Stack(units)
        plans = [stack.plan(int(total * (0.7 + 0.2 * math.sin((hour * 60 + at) / 229)))) for at in range(60)]
        pool_price([plan.price for plan in plans])
        hour_rows(hour, [plan.parts for plan in plans])
    return time.perf_counter() - started


if __name__ == "__main__":
    print(f"1,440 dispatches of 300 blocks, median of 3: {statistics.median(replay() for _ in range(3)):.2f} s")

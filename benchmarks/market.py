"""A seeded month of invented files, at the size of Alberta's market or a multiple of it."""

from pathlib import Path

import numpy as np
import polars as pl

from iso_core.intervals import Period, date_and_he

PERIOD = Period(2025, 1)
HOLDINGS, PARTICIPANTS, INSTRUCTIONS = 1541, 300, 500
TRADING_CHARGE = "0.375"


def write_market(folder: Path, scale: int = 1, period: Period = PERIOD, seed: int = 1541) -> None:
    """Write assets.csv, rates.csv, pool-prices.csv, volumes.csv and nsis.csv."""
    random = np.random.default_rng(seed)
    holdings = [(f"P{n % PARTICIPANTS:03}", f"A{n:05}", n % 3 == 0) for n in range(HOLDINGS * scale)]
    hours = [(str(day), he) for day, he in map(date_and_he, period.hours)]

    def write(name: str, header: str, rows: list[str]) -> None:
        (folder / f"{name}.csv").write_text("\n".join([header, *rows, ""]))

    write(
        "assets",
        "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID",
        [
            f"Asset {asset},{asset},{'Source' if source else 'Sink'},Active,Example {who} Ltd.,{who}"
            for who, asset, source in holdings
        ],
    )
    write("rates", "name,effective_from,value", [f"trading_charge,2020-01-01,{TRADING_CHARGE}"])
    cents = random.integers(0, 100_000, len(hours)).tolist()
    write(
        "pool-prices",
        "date,he,price",
        [f"{d},{he},{c // 100}.{c % 100:02}" for (d, he), c in zip(hours, cents, strict=True)],
    )

    sources, sinks = ([each for each in holdings if each[2] == side] for side in (True, False))
    deals = []
    for n in range(INSTRUCTIONS * scale):
        seller, buyer = sources[random.integers(len(sources))], sinks[random.integers(len(sinks))]
        first, last = (",".join(hours[at]) for at in sorted(random.integers(len(hours), size=2)))
        quantity = f"{random.integers(1, 50)}.25," if n % 2 else f",{random.integers(1, 15)}.5"
        deals.append(f"Deal {n} of {period},{seller[0]},{seller[1]},{buyer[0]},{buyer[1]},{quantity},{first},{last}")
    write("nsis", "name,seller,source_asset,buyer,sink_asset,mwh,percent,start_date,start_he,end_date,end_he", deals)

    keys = pl.DataFrame([each[:2] for each in holdings], ["participant", "asset"], orient="row")
    grid = keys.join(pl.DataFrame(hours, ["date", "he"], orient="row"), how="cross", maintain_order="left_right")
    grid.with_columns(mwh=random.integers(-20_000, 900_000, len(grid)) / 10_000).write_csv(
        folder / "volumes.csv", float_precision=4
    )


def write_dispatches(folder: Path) -> None:
    """dispatches.csv: 200 sources with three blocks in every hour, the last for part of it."""
    random = np.random.default_rng(300)
    keys = pl.DataFrame(
        [(f"P{n % PARTICIPANTS:03}", f"A{n:05}") for n in range(0, 600, 3)], ["participant", "asset"], orient="row"
    )
    hours = pl.DataFrame([(str(day), he) for day, he in map(date_and_he, PERIOD.hours)], ["date", "he"], orient="row")
    grid = keys.join(hours, how="cross").join(pl.DataFrame({"minutes": [60, 60, 25]}), how="cross")
    grid.with_columns(
        service=pl.lit("energy"),
        price=random.integers(0, 100_000, len(grid)) / 100,
        mw=random.integers(1, 400, len(grid)) / 10,
        start_minute=pl.lit(0),
    ).write_csv(folder / "dispatches.csv", float_precision=2)

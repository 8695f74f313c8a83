"""Bill 600 points for a month, with 24 months of history, against the plain design's COPY of that month's readings."""

import time
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.market import PERIOD, write_market
from benchmarks.site import fresh_site, load
from iso_core.intervals import Period, date_and_he

POINTS = 600


def write_services(folder: Path, start: date) -> None:
    rows = "".join(f"POD{n},P{n % 300:03},DTS,30,1,{'yes' if n % 9 else 'no'},{start}\n" for n in range(POINTS))
    header = "point,participant,rate,contract_mw,substation_fraction,psc,start_date"
    (folder / "services.csv").write_text(f"{header}\n{rows}")


def write_readings(path: Path, period: Period) -> None:
    random = np.random.default_rng(period.year * 12 + period.month)
    hours = pl.DataFrame([(str(day), he) for day, he in map(date_and_he, period.hours)], ["date", "he"], orient="row")
    grid = pl.DataFrame({"point": [f"POD{n}" for n in range(POINTS)]}).join(hours, how="cross")
    grid = grid.join(pl.DataFrame({"quarter": [1, 2, 3, 4]}), how="cross")
    values = {name: random.integers(0, most, len(grid)) / 10_000 for name, most in (("mwh", 90_000), ("mvarh", 30_000))}
    grid.with_columns(**values).write_csv(path, float_precision=4)


def main() -> None:
    with fresh_site() as home:
        from django.db import connection

        from settlement.tariff.inputs import bills_from, current_inputs

        write_market(home)
        write_services(home, date(2020, 1, 1))
        load(home, "assets", "pool-prices", "services")
        readings = home / "point-readings.csv"
        for back in range(24, -1, -1):
            write_readings(readings, PERIOD.shifted(-back))
            marks = [time.perf_counter()]
            load(home, "point-readings")
        marks.append(time.perf_counter())
        bills = bills_from(PERIOD, current_inputs(PERIOD))
        marks.append(time.perf_counter())
        with connection.cursor() as cursor, readings.open("rb") as file:
            cursor.execute(
                "CREATE TABLE plain (point text, date date, he text, quarter smallint, mwh numeric(14, 4), "
                "mvarh numeric(14, 4), PRIMARY KEY (point, date, he, quarter))"
            )
            with cursor.copy("COPY plain FROM STDIN (FORMAT csv, HEADER)") as copy:
                while block := file.read(1 << 20):
                    copy.write(block)
        marks.append(time.perf_counter())
        connection.close()
    for at, name in enumerate(("Load the month", f"Bill {len(bills)} points", "Plain COPY of the month")):
        print(f"{name:<30}{marks[at + 1] - marks[at]:>8.2f} s")


if __name__ == "__main__":
    main()

"""Load and settle a month, the product's way and the plain way, on one fresh PostgreSQL with durability on.

python -m benchmarks.month [--scale 10] [--repeats 3]
"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.market import PERIOD, write_dispatches, write_market
from benchmarks.site import fresh_site, load

KINDS = ("assets", "rates", "pool-prices", "volumes", "nsis")


def measure(folder: Path) -> dict[str, float]:
    """One round on an empty database, in a process of its own. Start-up and imports are not timed."""
    with fresh_site():
        from django.utils import timezone

        from benchmarks import plain
        from iso_core.accounts.actors import Actor
        from settlement.runs.operations import raise_if_refused, settle

        import_module("iso_core.loads.operations")
        plain.prepare()
        actor, now = Actor.system("Benchmark"), timezone.now()
        marks = [time.perf_counter()]
        load(folder, *KINDS)
        marks.append(time.perf_counter())
        run = raise_if_refused(settle(actor=actor, now=now, period=PERIOD))
        marks.append(time.perf_counter())
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        plain.load(folder)
        marks.append(time.perf_counter())
        expected = plain.settle()
        marks.append(time.perf_counter())
        found = {
            (asset, code): amount
            for asset, code, amount in run.lines.values_list("holding__asset__code", "code", "amount")
        }
        if found != expected:
            raise RuntimeError("The two designs disagree on a line.")
        started = time.perf_counter()
        load(folder, "dispatches")
        loaded = time.perf_counter()
        raise_if_refused(settle(actor=actor, now=now, period=PERIOD))
        more = {"Load dispatches (s)": loaded - started, "Settle with them (s)": time.perf_counter() - loaded}
    names = ("ISO Portal load (s)", "ISO Portal settle (s)", "Plain load (s)", "Plain settle (s)")
    figures = {name: marks[at + 1] - marks[at] for at, name in enumerate(names)}
    ours, floor = marks[2] - marks[0], sum_floats(folder)
    ratios = {"Ratio to the plain design": ours / (marks[4] - marks[2]), "Ratio to pandas": ours / floor}
    return figures | more | {"pandas (s)": floor} | ratios | {"ISO Portal peak memory (MB)": peak}


def sum_floats(folder: Path) -> float:
    """The seconds that pandas takes to read the readings and add up each asset's, checking and storing nothing."""
    pandas, started = import_module("pandas"), time.perf_counter()
    pandas.read_csv(folder / "volumes.csv").groupby(["participant", "asset"])["mwh"].sum()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=int, default=1, help="a multiple of 1,541 holdings and 500 instructions")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pool.apply(write_market, (Path(folder), options.scale))
        pool.apply(write_dispatches, (Path(folder),))
        rounds = [pool.apply(measure, (Path(folder),)) for _ in range(options.repeats)]
    print(f"Medians of {options.repeats}; every line agreed in each.")
    for name in rounds[0]:
        print(f"{name:<30}{statistics.median(each[name] for each in rounds):>10.2f}")


if __name__ == "__main__":
    main()

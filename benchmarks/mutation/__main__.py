"""Plant a seeded sample of small faults in the rules and operations, and report those that no test notices.

python -m benchmarks.mutation [--seed 1] [--size 200] [--workers 1] [FOLDER OR MODULE ...]
"""

import argparse
import os
import time
import tomllib
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from benchmarks.mutation import trials
from benchmarks.mutation.mutants import APPS, ROOT, Mutant, modules, mutants_of, sample

EQUIVALENTS = Path(__file__).with_name("equivalents.toml")
NEARBY_LINES = 10


def tests_for(mutant: Mutant, tests: Sequence[trials.Test], limit: float) -> list[str]:
    """Choose the tests to try on a mutant, likeliest first, for as long as `limit` seconds allow.

    They are those that run its statement: its own app's first, and then whichever run most of the code around it for
    the time that they take. A constant or a table is made on import, so a mutant of one gets its own app's tests.
    """
    own = "/".join(["tests", *mutant.path.split("/")[:2], ""])
    if mutant.function:
        found = [each for each in tests if mutant.statement in each.reached.get(mutant.path, ())]
    else:
        found = [each for each in tests if each.name.startswith(own)]
    found.sort(key=lambda each: (not each.name.startswith(own), each.seconds / _share(each, mutant) ** 2))
    spent = accumulate(each.seconds for each in found)
    chosen = [each for each, seconds in zip(found, spent, strict=True) if seconds <= limit] or found[:1]
    return [each.name for each in sorted(chosen, key=lambda each: each.commits)]


def _share(test: trials.Test, mutant: Mutant) -> int:
    """Count the statements near a mutant that a test runs, and one more so that the count is never zero."""
    return 1 + sum(abs(line - mutant.statement) <= NEARBY_LINES for line in test.reached.get(mutant.path, ()))


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutation", description=__doc__.splitlines()[0])
    parser.add_argument("places", nargs="*", default=APPS, help="folders or modules to mutate")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--size", type=int, default=200, help="how many mutants to draw")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--tests", nargs="+", default=[f"tests/{app}" for app in APPS], metavar="FOLDER")
    parser.add_argument("--limit", type=float, default=10, help="seconds of tests after which a mutant has survived")
    parser.add_argument("--verbose", action="store_true", help="also say which test caught each mutant")
    return parser.parse_args()


def _report(caught_by: dict[Mutant, str], equivalents: dict[str, str], verbose: bool) -> None:
    for mutant, test in caught_by.items():
        if not test:
            print(f"{'equivalent' if mutant.key in equivalents else 'SURVIVED'} {mutant}")
        elif mutant.key in equivalents:
            print(f"caught, though listed as equivalent: {mutant}\n    by {test}")
        elif verbose:
            print(f"caught {mutant}\n    by {test}")
        if verbose and not test:
            print(f"    key: {mutant.key}")
    caught = sum(map(bool, caught_by.values()))
    left_out = sum(mutant.key in equivalents for mutant, test in caught_by.items() if not test)
    for title, count in (("In all", len(caught_by)), (f"Without {left_out} equivalent", len(caught_by) - left_out)):
        print(f"{title}: caught {caught} of {count}, {caught / max(count, 1):.1%}")


def main() -> None:
    options, started = _arguments(), time.monotonic()
    os.chdir(ROOT)
    paths = modules(options.places)
    everything = [mutant for path in paths for mutant in mutants_of(path, (ROOT / path).read_bytes())]
    if not (drawn := sample(everything, options.seed, options.size)):
        raise SystemExit(f"There is nothing to mutate in {', '.join(options.places)}.")
    print(f"Seed {options.seed}: {len(drawn)} of {len(everything):,} mutants in {len(paths)} modules", flush=True)
    with trials.servers():
        tests, imports = trials.record(options.tests, paths)
        for failing in (each for each in tests if not each.passed):
            print(f"Left out, because it fails with no mutant: {failing.name}")
        tests = [each for each in tests if each.passed]
        print(f"Recorded what {len(tests)} tests run, by {time.monotonic() - started:.0f} s", flush=True)
        planned = [(mutant, tests_for(mutant, tests, options.limit)) for mutant in drawn]
        cold, warm = ([each for each in planned if bool(each[0].function) is inside] for inside in (False, True))
        results = list(trials.try_on_import(cold, options.workers))
        print(f"Tried {len(cold)} mutants of constants and tables, by {time.monotonic() - started:.0f} s", flush=True)
        results += trials.try_in_functions(warm, options.workers, imports)
    caught_by = {mutant: test for (mutant, _), test in zip(cold + warm, results, strict=True)}
    _report({mutant: caught_by[mutant] for mutant in drawn}, tomllib.loads(EQUIVALENTS.read_text()), options.verbose)
    print(f"It took {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()

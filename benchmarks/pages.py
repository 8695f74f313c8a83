"""Time every page and API list with two years of history, against the target of 300 ms.

python -m benchmarks.pages [--home FOLDER]

The history is the demo's stories and the benchmark's market together. It takes minutes to make; `--home` keeps it.
"""

import argparse
import logging
import statistics
import time
from pathlib import Path

from django.conf import settings
from django.test import Client

from benchmarks.site import fresh_site
from iso_core.remembering import forget

MONTHS, REQUESTS = 24, 20
TARGET_MS = 300


def make_history(home: Path) -> None:
    from benchmarks import history

    history.make_history(home, MONTHS)


def timings(client: Client, address: str, requests: int = REQUESTS) -> list[float]:
    """Return each request's time in milliseconds, after one request to warm up."""
    times = []
    for _ in range(requests + 1):
        started = time.perf_counter()
        client.get(address)
        times.append(1000 * (time.perf_counter() - started))
    return times[1:]


def _95th(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def percentile(client: Client, address: str, requests: int = REQUESTS) -> float:
    return _95th(timings(client, address, requests))


def first_view(client: Client, address: str) -> float:
    forget()
    started = time.perf_counter()
    client.get(address)
    return 1000 * (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path)
    with fresh_site(parser.parse_args().home) as home:
        from benchmarks import crawling
        from iso_portal.wsgi import settle_in
        from settlement.statements.models import Statement

        settings.DEMO, settings.STAFF_NEED_TOTP, settings.API_REQUESTS_PER_MINUTE = True, False, 10**6
        logging.disable(logging.WARNING)  # the crawl meets pages that are not a role's
        settings.ALLOWED_HOSTS = ["testserver"]
        for name, value in settings.DEMO_BANK.items():
            setattr(settings, name, value)
        if not Statement.objects.exists():
            make_history(home)
        found = [*crawling.pages(), *crawling.api_lists()]
        settle_in()
        times = sorted(((percentile(client, address), address) for client, address in found), reverse=True)
        firsts = sorted(((first_view(client, address), address) for client, address in found), reverse=True)
        print(f"{Statement.objects.count():,} statements; {len(times)} addresses.")
    late = sum(each > TARGET_MS for each, _ in times)
    print(f"{late} of them take over the target of {TARGET_MS} ms, at the 95th percentile.")
    print(f"The median address takes {statistics.median(each for each, _ in times):.0f} ms. The slowest:")
    for milliseconds, address in times[:10]:
        print(f"{milliseconds:>8.0f} ms {milliseconds / TARGET_MS:>5.0%} of the target  {address}")
    print(
        "The slowest first views, in a process that remembers nothing:",
        *(f"{each:>8.0f} ms  {address}" for each, address in firsts[:10]),
        sep="\n",
    )


if __name__ == "__main__":
    main()

"""Time every page and API list with two years of history, against an empty view behind the same sign-in.

python -m benchmarks.pages [--home FOLDER]

The history is the demo's stories and the benchmark's market together. It takes minutes to make; `--home` keeps it.
"""

import argparse
import logging
import statistics
import time
from pathlib import Path

from django.conf import settings
from django.http import HttpResponse
from django.test import Client
from django.urls import clear_url_caches, path

from benchmarks.site import fresh_site
from iso_core.remembering import forget

MONTHS, REQUESTS = 24, 20


def make_history(home: Path) -> None:
    from benchmarks import history

    history.make_history(home, MONTHS)


def timings(client: Client, address: str, requests: int = REQUESTS) -> list[float]:
    """In milliseconds, after one request to warm up."""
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
        from iso_core.web.access import signed_in
        from iso_portal import urls
        from iso_portal.wsgi import settle_in
        from settlement.statements.models import Statement

        settings.DEMO, settings.STAFF_NEED_TOTP, settings.API_REQUESTS_PER_MINUTE = True, False, 10**6
        logging.disable(logging.WARNING)  # the crawl meets pages that are not a role's
        settings.ALLOWED_HOSTS = ["testserver"]
        if not Statement.objects.exists():
            make_history(home)
        urls.urlpatterns.insert(0, path("empty/", signed_in(lambda request: HttpResponse())))
        clear_url_caches()
        found = [*crawling.pages(), *crawling.api_lists()]
        settle_in()
        times, empties = [], []
        for client, address in found:  # by turns, so that both meet the same changes in the machine's speed
            times.append((percentile(client, address), address))
            empties += timings(found[0][0], "/empty/", 5)
        times, empty = sorted(times, reverse=True), _95th(empties)
        firsts = sorted(((first_view(client, address), address) for client, address in found), reverse=True)
        print(f"{Statement.objects.count():,} statements; {len(times)} addresses; the empty view takes {empty:.1f} ms.")
    print(f"The median address takes {statistics.median(each for each, _ in times):.0f} ms. The slowest:")
    for milliseconds, address in times[:10]:
        print(f"{milliseconds:>8.0f} ms {milliseconds / empty:>6.1f} times  {address}")
    print(
        "The slowest first views, in a process that remembers nothing:",
        *(f"{each:>8.0f} ms  {address}" for each, address in firsts[:10]),
        sep="\n",
    )


if __name__ == "__main__":
    main()

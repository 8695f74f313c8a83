"""Time a reading of demand from its POST until a participant reads its dispatch, while a month's readings load.

It runs `iso-portal serve` with all four services, and speaks HTTP to it. The market has 300 assets and 1,500 blocks.
"""

import json
import random
import re
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal
from itertools import cycle
from pathlib import Path
from threading import Event
from typing import Any
from urllib.request import Request, urlopen

from django.core.files import File
from django.utils import timezone

from benchmarks.issuing import wait_for
from benchmarks.market import write_market
from benchmarks.site import fresh_site, load

ASSETS, BLOCKS, BLOCK_MW, WIND_FARMS = 300, 5, 10, 40
DEMANDS = (9000, 9400)  # MW, taken in turn, so that about 40 blocks move each time
READINGS = 40


def open_market(home: Path) -> None:
    """Give 300 sources a standing offer each, and the wind farms among them a reading."""
    from iso_core.accounts.actors import Actor
    from iso_core.accounts.roles import Role
    from iso_core.jobs.operations import SCHEDULER
    from markets.dispatch.operations import set_following
    from markets.facilities.models import Facility
    from markets.facilities.operations import enter_telemetry
    from markets.offers.operations import submit_standing
    from markets.offers.rules import OfferedBlock

    write_market(home)
    rows = [f"A{n * 3:05},{BLOCKS * BLOCK_MW},{'wind' if n < WIND_FARMS else 'thermal'}" for n in range(ASSETS)]
    (home / "facilities.csv").write_text("\n".join(["asset,maximum_mw,technology", *rows]))
    load(home, "assets", "rates", "facilities")
    chance, now = random.Random(1500), timezone.now()
    for facility in Facility.objects.select_related("holding").order_by("id"):
        prices = sorted(chance.sample(range(1, 100_000), BLOCKS - 1))
        blocks = [
            OfferedBlock(Decimal(cents) / 100, Decimal(BLOCK_MW), chance.random() < 0.8) for cents in [0, *prices]
        ]
        asset = facility.holding
        trader = Actor("Benchmark", None, asset.participant.organisation, frozenset([Role.TRADING]))
        terms: dict[str, Any] = {"blocks": blocks, "ramp_rate": Decimal(10), "start_up_hours": Decimal(0)}
        submit_standing(actor=trader, now=now - timedelta(days=3), asset=asset, **terms)
        if facility.is_variable:
            most = facility.maximum_mw
            enter_telemetry(actor=SCHEDULER, now=now, asset=asset, mw=most, potential_mw=most)
    set_following(actor=SCHEDULER, now=now, is_on=True)


def new_user(role: str, organisation: Any = None) -> tuple[Any, str]:
    """Return the actor of a new user who has an authenticator, and a token of theirs."""
    from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

    from iso_core.accounts.actors import Actor
    from iso_core.jobs.operations import SCHEDULER
    from iso_core.people.tokens import issue_token
    from iso_core.people.users import store_user

    now = timezone.now()
    user = store_user(
        SCHEDULER, now, email=f"{role}@example.com", name=role, password=None, roles=[role], organisation=organisation
    )
    TOTP.activate(user, generate_totp_secret())
    actor = Actor.of(user)
    return actor, issue_token(actor=actor, now=now, name="Benchmark", roles=[role], days=1)[1]


def keep_loading(actor: Any, files: list[Path], done: Event) -> int:
    """Have the ordinary workers preview and store one month's readings after another, and return how many."""
    from iso_core.files import ReadOptions
    from iso_core.jobs.models import Job
    from iso_core.loads.models import Upload
    from iso_core.loads.operations import confirm_upload, upload_file

    for count, path in enumerate(cycle(files)):
        if done.is_set():
            return count
        with path.open("rb") as file:
            job = upload_file(actor=actor, now=timezone.now(), kind="volumes", file=File(file), options=ReadOptions())
        wait_for(Job.objects.filter(pk=job.pk, status=Job.Status.DONE).exists)
        job = confirm_upload(actor=actor, now=timezone.now(), upload=Upload.objects.latest("id"))
        wait_for(Job.objects.filter(pk=job.pk, status=Job.Status.DONE).exists)
    raise ValueError("There are no files to load.")


def call(url: str, token: str, body: dict[str, int] | None = None) -> Any:
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with urlopen(Request(url, json.dumps(body).encode() if body else None, headers), timeout=60) as response:
        return json.load(response)


def measure(site: str, files: list[Path]) -> tuple[list[float], int]:
    """Return the seconds that each reading took to become a dispatch, and how many months were loaded meanwhile."""
    from iso_core.accounts.roles import Role
    from iso_core.jobs.dispatch_worker import is_running
    from markets.dispatch.models import Dispatch, Round

    _, scada = new_user(Role.ISO_CONTROLLER)
    wait_for(lambda: is_running(timezone.now()))
    for mw in DEMANDS:
        call(f"{site}/api/v1/demand/", scada, {"mw": mw})
        wait_for(Round.objects.filter(demand_mw=mw).exists)
    _, trader = new_user(Role.ADMINISTRATOR, Dispatch.objects.latest("id").holding.participant.organisation)

    def newest() -> int:
        return int(call(f"{site}/api/v1/dispatches/", trader)["results"][0]["id"])

    seconds, done, chance = [], Event(), random.Random(5)
    with ThreadPoolExecutor(1) as pool:
        loaded = pool.submit(keep_loading, new_user(Role.ISO_SETTLEMENT)[0], files, done)
        try:
            for number in range(READINGS):
                time.sleep(chance.uniform(0.2, 1))
                before, started = newest(), time.perf_counter()
                call(f"{site}/api/v1/demand/", scada, {"mw": DEMANDS[number % 2]})
                seconds.append(wait_for(lambda before=before: newest() > before) - started)  # type: ignore[misc]
        finally:
            done.set()
    return seconds, loaded.result()


def main() -> None:
    with fresh_site() as home:
        open_market(home)
        (home / "corrected").mkdir()
        write_market(home / "corrected", seed=2)
        command = [str(Path(sys.executable).with_name("iso-portal")), "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                site = re.findall(r"http://[\d.:]+", server.stdout.readline() if server.stdout else "")[0]
                seconds, loads = measure(site, [home / "volumes.csv", home / "corrected" / "volumes.csv"])
            finally:
                server.terminate()
    print(f"{READINGS} readings, during {loads} loads of a month")
    print(f"From reading to dispatch: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")


if __name__ == "__main__":
    main()

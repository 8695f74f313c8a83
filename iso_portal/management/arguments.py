"""What the commands share: argument types, the actor, and progress on standard error."""

import sys
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from decimal import Decimal, InvalidOperation
from getpass import getuser

from iso_core.accounts.actors import Actor
from iso_core.errors import Refusal
from iso_core.intervals import FIRST_YEAR, LAST_YEAR, Period
from iso_core.jobs.progress import Progress, unwatched


def period(text: str) -> Period:
    try:
        return Period.parse(text)
    except Refusal as refusal:
        raise ArgumentTypeError(refusal.message) from refusal


def day(text: str) -> date:
    with suppress(ValueError):
        if FIRST_YEAR <= (found := date.fromisoformat(text)).year <= LAST_YEAR:
            return found
    raise ArgumentTypeError(f"'{text}' is not a date. Write one from {FIRST_YEAR} to {LAST_YEAR} as YYYY-MM-DD.")


def year(text: str) -> int:
    if text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR:
        return int(text)
    raise ArgumentTypeError(f"'{text}' is not a year from {FIRST_YEAR} to {LAST_YEAR}.")


def price(text: str) -> Decimal:
    with suppress(InvalidOperation):
        if 0 <= (found := Decimal(text)) <= 10**6:
            return found
    raise ArgumentTypeError(f"'{text}' is not a price. Write it in $/MWh, such as 80.50.")


def operator() -> Actor:
    try:
        return Actor.system(f"Command line ({getuser()})")
    except (KeyError, OSError):  # a container's user may have no name
        return Actor.system("Command line")


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """A progress bar if a person is watching."""
    if not sys.stderr.isatty():
        yield unwatched
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda done, step: bar.update(task, completed=done, description=step.replace("[", r"\["))

"""How long work says where it has got to, whether a page or a terminal is watching."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the share done, from 0 to 1, and a few words on the present step.
Progress: TypeAlias = Callable[[float, str], None]


def unwatched(done: float, step: str) -> None:
    """The progress of work that nobody is watching."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """Progress for a step that takes up the stretch from `start` to `stop` of the whole."""
    return lambda done, step: progress(start + done * (stop - start), step)

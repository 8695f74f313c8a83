"""Telling which field a caller meant by a name that the route does not have."""

import re
from collections.abc import Collection
from difflib import get_close_matches

LONGEST_SHOWN = 60
_SHORTEST_MISTYPED = 5  # one letter turns a shorter name into another word, as `date` and `rate`
# Routes name their hours in two ways, and an hour that is left out stands for the start or end of the whole day.
_OTHER_SPELLING = {
    "first_he": "start_he",
    "start_he": "first_he",
    "last_he": "end_he",
    "end_he": "last_he",
    "he": "start_he",
}


def shortened(name: str) -> str:
    """Return a caller's text, cut to a length that suits a message."""
    return name if len(name) <= LONGEST_SHOWN else f"{name[:LONGEST_SHOWN]}..."


def is_near_miss(sent: str, name: str) -> bool:
    """Return whether `sent` is plainly meant as `name`.

    It is if they differ only in case and punctuation, a final "s" or one slip of a letter, or if it is the name that
    other routes have for the same hour.
    """
    one, other = _plain(sent), _plain(name)
    if _OTHER_SPELLING.get(sent) == name or one.removesuffix("s") == other.removesuffix("s"):
        return True
    return len(other) >= _SHORTEST_MISTYPED and _is_one_slip(one, other)


def closest(sent: str, names: Collection[str]) -> str:
    """Return the name to suggest in place of `sent`, or "" if none is like it."""
    near = [name for name in names if is_near_miss(sent, name)]
    return next(iter(near or get_close_matches(shortened(sent).lower(), names, n=1, cutoff=0.7)), "")


def _plain(name: str) -> str:
    return re.sub(r"\[[0-9]*\]$|[-_. ]", "", shortened(name)).casefold()


def _is_one_slip(one: str, other: str) -> bool:
    """Return whether one letter is added, dropped or changed, or two neighbours are swapped."""
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    if (one[:1] + other[:1]).isalpha():
        is_swap = one[:2] == other[:2][::-1] and one[2:] == other[2:]
        return is_swap or one[1:] in (other, other[1:]) or one == other[1:]
    return False

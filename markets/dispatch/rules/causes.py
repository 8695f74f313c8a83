"""Why some MW of an offered block are not dispatched."""

from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    """Each value says it in words. Those down to CONSTRAINED come off an offer before the merit order is formed."""

    RESTATED = "Not offered as available"
    OUTAGE = "On outage"
    POTENTIAL = "Beyond its wind or solar potential"
    COLD = "Not started"
    RESERVE = "Held for operating reserve"
    WIND_LIMIT = "Above its wind and solar limit"
    SCHEDULE = "Beyond its interchange schedule"
    CONSTRAINED = "Constrained down"
    DISPATCH_DOWN = "Dispatched down"
    SURPLUS = "Cut in a supply surplus"
    INFLEXIBLE = "Inflexible, and passed over because it did not fit"
    BEHIND_INFLEXIBLE = "Above an inflexible block of its own that was passed over"
    MADE_ROOM = "Made room for a dearer inflexible block"
    PRO_RATA = "Shared pro rata with blocks at the same price"
    NOT_NEEDED = "Not needed"
    UNEXPLAINED = "Skipped with no cause"  # a plan that a stack made itself never has this


class Cut(NamedTuple):
    """Some MW that are not dispatched, in ten-thousandths. `note` adds detail, such as where a potential came from."""

    cause: Cause
    units: int
    note: str = ""

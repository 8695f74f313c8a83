"""What makes an offer or bid valid, and when it may change (201.5, 203.1, 203.3, 204.1 and 204.3)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from iso_core.intervals import ONE_DAY, at_local, date_and_he, start_of

ENERGY, DDS = "energy", "dds"
MOST_BLOCKS = 7
PRICE_CAP = Decimal("999.99")
LEAST_DDS_MW = 10
LONGEST_START_UP = 36
WINDOW_DAYS = 7
TWO_HOURS = timedelta(hours=2)
CONTROL_DAYS = 30
REASONS = [
    ("safety", "Safety"),
    ("reserve", "Standby reserve"),
    ("constraint", "Physical constraint"),
    ("intertie", "Intertie constraint"),
    ("force_majeure", "Force majeure"),
    ("on_site", "Used on site"),
    ("deviation", "Operational deviation"),
    ("testing", "Testing"),
]
SURPLUS = "surplus"  # the reason that is stored with a restatement under 202.5(2)(2)(d); nobody can choose it


class OfferedBlock(NamedTuple):
    """`mw` is the block's own size, not the running total."""

    price: Decimal
    mw: Decimal
    flexible: bool = True

    def __str__(self) -> str:
        return f"{self.mw.normalize():f} @ {self.price:.2f}{'' if self.flexible else ' inflexible'}"


_WRITTEN = re.compile(
    r"([0-9]{1,6}(?:\.[0-9]{1,4})?)\s*(?:mw)?\s*@\s*\$?(-?[0-9]{1,6}(?:\.[0-9]{1,6})?)\s*(i|inflexible)?"
)


def parse_blocks(text: str) -> list[OfferedBlock]:
    """From such as "200 @ 0 inflexible; 150 @ 35.50". Raises ValueError with the part that is not a block."""
    blocks = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]|,\s", text))):
        if not (found := _WRITTEN.fullmatch(part.lower().replace("−", "-"))):
            raise ValueError(f"'{part}' is not a block. Write MW @ price, and put a semicolon between blocks.")
        blocks.append(OfferedBlock(Decimal(found[2]), Decimal(found[1]), not found[3]))
    return blocks


@dataclass(frozen=True)
class Terms:
    """One hour's offer or bid. `is_started` stands for a long lead time asset's start time (202.4(5))."""

    blocks: Sequence[OfferedBlock]
    available_mw: Decimal
    minimum_stable_mw: Decimal
    ramp_rate: Decimal | None
    start_up_hours: Decimal | None
    is_started: bool = True

    @property
    def is_cold(self) -> bool:
        """It takes over an hour to start and has not, so it is out of the merit order."""
        return not self.is_started and (self.start_up_hours or 0) > 1

    @property
    def total_mw(self) -> Decimal:
        return sum((block.mw for block in self.blocks), Decimal(0))

    @property
    def sizes(self) -> dict[Decimal, Decimal]:
        """The MW at each price that has any, cheapest first."""
        return {block.price: block.mw for block in sorted(self.blocks) if block.mw}

    @property
    def cheapest(self) -> tuple[Decimal, Decimal]:
        """The price and MW of the lowest-priced block that has any."""
        return next(iter(self.sizes.items()), (Decimal(0), Decimal(0)))


class Bidder(NamedTuple):
    is_source: bool
    is_intertie: bool
    maximum_mw: Decimal
    is_commissioning: bool


def energy_faults(terms: Terms, asset: Bidder, has_reason: bool) -> Iterator[str]:
    blocks, total = terms.blocks, sum(block.mw for block in terms.blocks)
    most, capability = 1 if asset.is_intertie else MOST_BLOCKS, f"{asset.maximum_mw.normalize():f} MW"
    if len(blocks) > most:
        yield f"There are {len(blocks)} blocks, and this asset has {most} (201.5(2))."
    yield from _price_faults(blocks, Decimal(0), PRICE_CAP, "203.1(3)(3)" if asset.is_source else "203.1(7)(2)")
    if asset.is_intertie and any(block.price != (0 if asset.is_source else PRICE_CAP) for block in blocks):
        yield "An import is offered at $0, and an export is bid at $999.99 (201.5(2))."
    if not terms.ramp_rate or terms.start_up_hours is None:
        yield "Give a ramp rate above zero, and a start-up time (203.1(6))."
    elif terms.start_up_hours > LONGEST_START_UP:
        yield f"The start-up time can be at most {LONGEST_START_UP} hours (202.4(2))."
    if terms.available_mw > asset.maximum_mw:
        yield f"Available capability cannot pass the maximum capability of {capability} (203.1(5))."
    if not asset.is_source:
        if total > asset.maximum_mw:
            yield f"The blocks add up to {total} MW, which passes the maximum capability of {capability} (203.1(7)(3))."
        return
    if total != asset.maximum_mw:
        yield f"The blocks add up to {total} MW, and must equal the maximum capability of {capability} (203.1(3)(4))."
    if terms.available_mw < asset.maximum_mw and not has_reason:
        yield "Available capability below the maximum needs an acceptable operational reason (203.1(5))."
    lowest = min((block for block in blocks if block.mw), default=None)
    if lowest and terms.minimum_stable_mw > lowest.mw:
        yield f"Minimum stable generation cannot pass the {lowest.mw} MW of the lowest-priced block (203.1(3)(4))."
    if asset.is_commissioning and any(block.price for block in blocks):
        yield "An asset that is being commissioned offers at $0 (203.1(4))."


def dispatch_down_faults(terms: Terms, asset: Bidder, energy: Terms | None) -> Iterator[str]:
    """No blocks withdraws the offer."""
    if not asset.is_source or asset.is_intertie:
        yield "Only a source asset in Alberta can offer dispatch down service (201.5(2))."
    if len(terms.blocks) > 1 or not all(block.flexible for block in terms.blocks):
        yield "Dispatch down service is offered as one flexible block (204.1(3)(2))."
    yield from _price_faults(terms.blocks, -PRICE_CAP, Decimal(0), "204.1(3)(2)")
    total = sum(block.mw for block in terms.blocks)
    room = energy.available_mw - energy.minimum_stable_mw if energy else 0
    if terms.blocks and total < LEAST_DDS_MW:
        yield f"The least that can be offered is {LEAST_DDS_MW} MW (204.1(3)(2))."
    if total > max(room, 0):
        yield f"The energy offer has {max(room, 0)} MW above minimum stable generation, not {total} (204.1(3)(3))."


def _price_faults(blocks: Sequence[OfferedBlock], lowest: Decimal, highest: Decimal, rule: str) -> Iterator[str]:
    for block in blocks:
        if not lowest <= block.price <= highest or block.price != round(block.price, 2):
            yield f"The price {block.price} is not whole cents from {lowest} to {highest} ({rule})."
    if len({block.price for block in blocks}) < len(blocks):
        yield f"Two blocks have the same price. Join them into one ({rule})."


def noon_gate(day: date) -> datetime:
    return at_local(day - ONE_DAY, time(12))


def restatements(old: Terms, new: Terms) -> list[str]:
    """The kinds of restatement that lead from one to the other."""
    is_repriced = not {block.price for block in new.blocks} <= {block.price for block in old.blocks}
    kinds = {
        "price": is_repriced,
        "MW": not is_repriced and sorted(new.blocks) != sorted(old.blocks),
        "available capability": new.available_mw != old.available_mw,
        "minimum stable generation": new.minimum_stable_mw != old.minimum_stable_mw,
        "start time": (new.is_started, new.is_cold) != (old.is_started, old.is_cold),
        "constraints": (new.ramp_rate, new.start_up_hours) != (old.ramp_rate, old.start_up_hours),
    }
    return [kind for kind, applies in kinds.items() if applies]


def is_past_gate(now: datetime, hour: int, is_extended: bool) -> bool:
    """Return whether an hour's two-hour gate has closed. An extension holds it open only until the hour begins."""
    return now >= start_of(hour) - (timedelta(0) if is_extended else TWO_HOURS)


def timing_faults(
    now: datetime, hour: int, kinds: list[str] | None, *, by_noon: bool, has_reason: bool, is_extended: bool
) -> Iterator[str]:
    """Yield why it is too early or too late for a submission. `kinds` is None for an hour's first.

    An extension (201.4(4)) holds the gates open.
    """
    day = date_and_he(hour)[0]
    if now >= start_of(hour + 1):
        yield "The hour is over."
        return
    if now < at_local(day - timedelta(days=WINDOW_DAYS), time()):
        yield f"Submissions open {WINDOW_DAYS} days before the day (203.1(2)(2))."
    is_late = is_past_gate(now, hour, is_extended)
    if kinds is None:
        if by_noon and now >= noon_gate(day) and not is_extended:
            yield "A first offer or bid was due before noon on the day before (203.1(2)(2))."
        elif is_late:
            yield "A first offer or bid was due two hours before the hour (203.6(5), 204.1(2)(2))."
        return
    if is_late and "price" in kinds:
        yield "Prices cannot change within two hours of the hour (203.3(3), (6))."
    if is_late and not has_reason and {"MW", "start time"} & {*kinds}:
        yield "Within two hours, restating MW or a start time needs an acceptable operational reason (203.3(4))."
    # Before the noon gate a submission is simply replaced.
    is_binding = now >= noon_gate(day)
    if is_binding and not has_reason and {"available capability", "minimum stable generation"} & {*kinds}:
        yield "Restating capability or minimum stable generation needs an operational reason (203.3(2), (5))."


def _first_mw(sizes: dict[Decimal, Decimal], mw: Decimal) -> dict[Decimal, Decimal]:
    """Return how many of the cheapest `mw` lie at each price."""
    below = accumulate(sizes.values(), initial=Decimal(0))
    return {
        price: min(size, max(mw - under, Decimal(0)))
        for (price, size), under in zip(sizes.items(), below, strict=False)
    }


def late_offer_faults(since_gate: Sequence[Terms], new: Terms) -> Iterator[str]:
    """Yield why a source's blocks cannot change so within two hours, given its minimum stable generation (203.3(5)).

    `since_gate` has the terms as the gate closed, and each version since.
    """
    old = since_gate[-1]
    price, mw = old.cheapest
    if new.minimum_stable_mw > old.minimum_stable_mw:
        extra, dearer = new.sizes.get(price, mw) - mw, {at: size for at, size in old.sizes.items() if at != price}
        taken = _first_mw(dearer, extra)
        if extra > 0 and any(new.sizes.get(at, 0) != size - taken[at] for at, size in dearer.items()):
            yield "Take the MW for a higher minimum stable generation from the next cheapest blocks (203.3(5)(3))."
    if new.minimum_stable_mw < max(each.minimum_stable_mw for each in since_gate) and new.cheapest != old.cheapest:
        yield "With minimum stable generation lowered within two hours, the cheapest block stays (203.3(5)(2))."


def late_growth_faults(since_gate: Sequence[Terms], new: Terms) -> Iterator[str]:
    """Yield a fault if a bid or a dispatch down offer grows within two hours, other than back to what it was."""
    if new.total_mw > (most := max(each.total_mw for each in since_gate)):
        yield f"Within two hours, the MW cannot rise above {most.normalize():f} (203.3(7)(2), 204.3(3)(2))."


def reduces_only_zero_block(old: Terms, new: Terms) -> bool:
    """Return whether a restatement has fewer MW available at $0, and no fewer at any other price (203.3(4)(4))."""
    before, after = (_first_mw(each.sizes, each.available_mw) for each in (old, new))
    zero, inflexible = Decimal(0), {block.price for block in old.blocks if not block.flexible}
    return (
        {*restatements(old, new)} <= {"MW", "available capability"}
        and new.available_mw <= old.available_mw
        and all(block.flexible != (block.price in inflexible) for block in new.blocks)
        and after.get(zero, zero) < before.get(zero, zero)
        and all(after.get(price, zero) >= mw for price, mw in before.items() if price)
    )


def standing_start(now: datetime, today: date, replaces: bool) -> date:
    """203.1(8): a change reaches the day after the seven that are scheduled; a first one, the next open gate."""
    if replaces:
        return today + timedelta(days=WINDOW_DAYS + 1)
    return today + ONE_DAY * (1 if now < noon_gate(today + ONE_DAY) else 2)


def standing_timing_faults(now: datetime, hour: int) -> Iterator[str]:
    """Yield why a standing submission cannot start in an hour: that day's noon gate has closed (203.1(2)(2))."""
    if now >= noon_gate(date_and_he(hour)[0]):
        yield "A standing offer or bid starts on a day whose noon gate is still open (203.1(2)(2))."

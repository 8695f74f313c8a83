"""Finding where output broke a wind and solar limit, or rose too fast when one was raised (304.3(3))."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from iso_core.intervals import start_of_minute
from iso_core.money import units_of
from iso_core.web.formats import power
from markets.wind import rules
from markets.wind.models import FacilityLimit, SystemLimit
from markets.wind.queries import limit_at


class Breach(NamedTuple):
    limit: FacilityLimit
    minute: int
    working: str


def breaches(hours: range, output: Mapping[int, Mapping[int, Decimal]]) -> Iterator[Breach]:
    """Return the first breach of each limit in some hours, given the output by holding and minute.

    A limit binds from ten minutes after it is issued until the next one is.
    """
    first, stop = hours.start * 60, hours.stop * 60
    issued = SystemLimit.objects.filter(minute__gte=first, minute__lt=stop).order_by("minute", "id")
    systems = [*filter(None, [limit_at(start_of_minute(first - 1))]), *issued]
    stops = {each.pk: following.minute for each, following in pairwise(systems)}
    previous = {following.pk: each.pk for each, following in pairwise(systems)}
    shares = FacilityLimit.objects.filter(system__in=systems, holding__in=list(output))
    limits: dict[tuple[int | None, int], Decimal] = {}
    for each in shares.select_related("system", "holding__facility").order_by("system__minute", "id"):
        start, own, end = each.system.minute, output[each.holding_id], stops.get(each.system_id, stop)
        end = min(end, start + rules.INTERVAL_MINUTES) if each.system.lapses else end
        limits[each.system_id, each.holding_id] = each.mw
        before = limits.get((previous.get(each.system_id), each.holding_id), each.mw)
        was_held = before < min(each.potential_mw, each.mw)
        rising = range(start + 1, min(start + rules.COMPLY_MINUTES, end) if was_held else start)
        if found := _too_fast(each, own, rising) or _too_high(each, own, range(start + rules.COMPLY_MINUTES, end)):
            yield found


def _passes(limit: FacilityLimit, mw: Decimal, allowed: Decimal) -> bool:
    return rules.is_exceeded(units_of(mw), units_of(allowed), units_of(limit.holding.facility.maximum_mw))


def _too_high(limit: FacilityLimit, own: Mapping[int, Decimal], minutes: range) -> Breach | None:
    for at in minutes:
        if at in own and _passes(limit, own[at], limit.mw):
            working = f"It was at {power(own[at])} MW against a limit of {power(limit.mw)}, "
            return Breach(
                limit, at, f"{working}and may pass that by 2% of {power(limit.holding.facility.maximum_mw)} MW."
            )
    return None


def _too_fast(limit: FacilityLimit, own: Mapping[int, Decimal], minutes: range) -> Breach | None:
    for at in minutes:
        if limit.ramp_mw and at in own and at - 1 in own and _passes(limit, own[at] - own[at - 1], limit.ramp_mw):
            working = f"When its limit was raised it rose by {power(own[at] - own[at - 1])} MW in a minute, "
            return Breach(limit, at, f"{working}and may rise by {power(limit.ramp_mw)}.")
    return None

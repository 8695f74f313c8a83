"""Following an asset from a holding that has ended to the one that has it now. The plant runs on through midnight."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import TypeVar

from registration.participants.models import Holding
from registration.participants.rules import handovers, span_on

T = TypeVar("T")


def heirs_of(holding_ids: Iterable[int], day: date) -> dict[int, Holding]:
    """Return, for each of some holdings that has given up its asset by a day, the holding that has it in its place.

    That is whoever took it over, or else the asset's only holder. With no holdings, it makes no query.
    """
    wanted, found = set(holding_ids), {}
    related = Holding.objects.filter(asset__holdings__in=wanted).distinct()
    rows = list(related.select_related("participant__organisation", "asset").prefetch_related("tenures"))
    for old in (each for each in rows if each.pk in wanted and not span_on(each.spans, day)):
        if old.spans and not any(span.end and span.end < day for span in old.spans):
            continue  # it has yet to hold the asset
        spans, heir = {each: each.spans for each in rows if each.asset_id == old.asset_id}, old
        for since, giver, taker in handovers(spans):
            heir = taker if giver == heir and since <= day else heir
        holders = [each for each, its in spans.items() if span_on(its, day)]
        if heir in holders or len(holders) == 1:
            found[old.pk] = heir if heir in holders else holders[0]
    return found


def inherited(by_holding: Mapping[int, T], present: Collection[int], day: date) -> dict[int, T]:
    """Return some figures by holding, with those of holdings that are not `present` also under heirs that have none."""
    heirs = heirs_of((pk for pk in by_holding if pk not in present), day)
    return {heir.pk: by_holding[pk] for pk, heir in heirs.items()} | dict(by_holding)

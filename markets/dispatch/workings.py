"""Keeping what a price was worked out from, and the minutes in which each round is known to have stood."""

import json
import zlib
from datetime import datetime

from django.db.models import F

from iso_core.intervals import minute_of, start_of_minute
from markets.directives.models import Declaration
from markets.dispatch.models import Round, Working
from markets.dispatch.queries import is_following
from markets.dispatch.rules.planning import Stack
from markets.dispatch.rules.snapshots import Snapshot, snapshot_of, stack_from
from markets.prices.rules import MINUTES


def keep_working(minute: int, stack: Stack, made: Round | None = None, **more: object) -> Working:
    """Store the stack of a round, or of a minute that was worked out again. `more` is stored with it, as JSON."""
    first = minute - minute % MINUTES
    base = Working.objects.filter(minute__range=(first, first + MINUTES - 1), base=None).order_by("id").first()
    content = json.dumps({**snapshot_of(stack, content_of(base) if base else None), **more}, separators=(",", ":"))
    vouched = _vouched_from(minute) if made else 0
    return Working.objects.create(
        minute=minute, round=made, base=base, packed=zlib.compress(content.encode()), vouched=vouched
    )


def content_of(working: Working) -> Snapshot:
    """Return all that was stored in a working."""
    return json.loads(zlib.decompress(working.packed))


def stack_of(working: Working) -> Stack:
    """Return the stack as it stood."""
    return stack_from(content_of(working), content_of(working.base) if working.base else None)


def vouch_for(standing: Round | None, now: datetime) -> bool:
    """Note that a round stands from now, and say whether it can: it ends with its hour, or at a suspension.

    One from an earlier release has no working in which to note that.
    """
    minute = minute_of(now)
    if standing is None or standing.minute // MINUTES != minute // MINUTES:
        return False
    ended = {"end_at__gte": start_of_minute(standing.minute + 1), "end_at__lte": now}
    if Declaration.objects.filter(kind=Declaration.Kind.SUSPENSION, **ended).exists():
        return False
    vouched = F("vouched").bitand((1 << minute % MINUTES) - 1).bitor(_vouched_from(minute))
    working = Working.objects.filter(round=standing)
    return bool(working.exclude(vouched=vouched).update(vouched=vouched)) or working.exists()


def _vouched_from(minute: int) -> int:
    """The scheduler answers only for the minute in which it looks, and a controller for the rest of the hour."""
    bit = 1 << minute % MINUTES
    return bit if is_following() else (1 << MINUTES) - bit

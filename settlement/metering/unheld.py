"""Readings for hours in which a holding is not held. They are kept, but no run settles them."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from iso_core.accounts.actors import Actor
from iso_core.intervals import date_and_he
from iso_core.money import MISSING, Flags, Ints, mwh
from iso_core.series import columns
from iso_core.words import count_of, some_of
from registration.participants.models import Holding, Tenure
from registration.participants.rules import Days, held_hours
from settlement.metering.queries import readings


def held_flags(spans: Sequence[Days], hours: range) -> Flags:
    """Return, for each of the hours, whether it falls in one of the spans."""
    flags = np.zeros(len(hours), bool)
    for part in held_hours(spans, hours):
        flags[columns(part, hours)] = True
    return flags


def readings_shown(actor: Actor, holding: Holding, hours: range) -> Ints:
    """Return a holding's readings. A participant gets none for hours in which the asset was somebody else's alone."""
    read = readings([holding.pk], hours)[0]
    if not actor.is_staff and not (held := held_flags(holding.spans, hours)).all():
        others = Tenure.objects.filter(holding__asset=holding.asset_id).exclude(holding=holding)
        read[~held & held_flags([each.days for each in others], hours)] = MISSING
    return read


def unheld_warning(holding: str, hours: Sequence[int], units: int, holders: Sequence[str] = ()) -> str:
    """Return a warning about a holding's readings for some hours, and who holds the asset in them if anybody does."""
    first, last = (_day(hour) for hour in (min(hours), max(hours)))
    remedy = (
        f"{some_of(holders)} {'holds' if len(holders) == 1 else 'hold'} the asset then, and "
        "is settled only on readings that are loaded under its own ID, or under none."
        if holders
        else "They are settled only if the holding's dates are corrected."
    )
    return (
        f"Kept but not settled, because {holding} is not held then: {count_of(len(hours), 'reading')} "
        f"({mwh(units):,} MWh) {Days(first, last)}. {remedy}"
    )


def _day(hour: int) -> date:
    return date_and_he(hour)[0]

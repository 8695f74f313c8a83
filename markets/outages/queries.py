from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.cases.queries import cases
from iso_core.intervals import days_between, hours_between, minute_of, overlap
from iso_core.money import ZERO
from markets.outages.models import MonthlySubmission, Outage
from markets.outages.rules import LOAD, Spell, mean_mw, minutes_of, most_out
from markets.outages.workflows import LIVE, OUTAGE
from registration.participants.queries import spans_of
from registration.participants.rules import held_hours

OUTAGES = owned_by("organisation", scopes=[Role.TRADING])
SUBMISSIONS = owned_by("organisation", scopes=[Role.TRADING], staff=(*OUTAGE.staff_readers, Role.ISO_COMPLIANCE))


def visible_outages(actor: Actor) -> QuerySet[Outage]:
    """Return the outages that the actor may read, newest first."""
    return OUTAGES.visible(actor, cases(actor, Outage).select_related("holding__participant", "holding__asset"))


def monthly_submissions(actor: Actor) -> QuerySet[MonthlySubmission]:
    """Return the monthly submissions that the actor may read, newest first."""
    return SUBMISSIONS.visible(actor, MonthlySubmission.objects.select_related("organisation").order_by("-id"))


def outages_in(hours: range, known_at: datetime | None = None) -> QuerySet[Outage]:
    """Return the outages that take capability away in some hours. `known_at` leaves out those reported later.

    One that was cancelled after it began has had its end brought forward.
    """
    rows = Outage.objects.filter(opened_at__lte=known_at) if known_at else Outage.objects.all()
    return rows.filter(
        state__in=(*LIVE, "ended", "directed", "cancelled"), first_hour__lt=hours.stop, stop_hour__gt=hours.start
    ).exclude(is_void=True)


def lost_mw(hours: range, known_at: datetime | None = None) -> dict[tuple[int, int], Decimal]:
    """Return the most capability that outages take in any minute of an hour, by holding and hour."""
    spells: defaultdict[tuple[int, int], list[Spell]] = defaultdict(list)
    for each in outages_in(hours, known_at):
        for loss, spell in zip(each.losses, each.spells, strict=True):
            for hour in overlap(loss.hours, hours):
                spells[each.holding_id, hour].append(spell)
    return {
        (pk, hour): its[0].mw if len(its) == 1 else most_out(minutes_of(range(hour, hour + 1)), its)
        for (pk, hour), its in spells.items()
    }


def lost_mw_at(instant: datetime, known_at: datetime | None = None) -> dict[int, Decimal]:
    """Return the capability that outages take in the minute of an instant, by holding."""
    minute, lost = minute_of(instant), defaultdict[int, Decimal](Decimal)
    for each in outages_in(range(minute // 60, minute // 60 + 1), known_at):
        lost[each.holding_id] += sum((spell.mw for spell in each.spells if minute in spell.minutes), ZERO)
    return {pk: mw for pk, mw in lost.items() if mw}


@dataclass(frozen=True)
class DailyOutages:
    date: date
    supply_mw: int
    load_mw: int


def daily_outages(first_day: date, last_day: date) -> list[DailyOutages]:
    """Return each day's mean outages of supply and of load, with nothing to say whose they are (306.3(2)(5))."""
    outages = list(outages_in(hours_between(first_day, last_day)))
    spans = spans_of(each.holding_id for each in outages)
    supply: list[Spell] = []
    load: list[Spell] = []
    for each in outages:
        (load if each.outage_type == LOAD else supply).extend(
            Spell(overlap(spell.minutes, minutes_of(hours)), spell.mw)
            for spell in each.spells
            for hours in held_hours(spans[each.holding_id], each.hours)
        )
    return [DailyOutages(day, mean_mw(supply, day), mean_mw(load, day)) for day in days_between(first_day, last_day)]

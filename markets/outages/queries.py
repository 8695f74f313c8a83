from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.cases.queries import cases
from iso_core.intervals import days_between, hours_between, overlap
from iso_core.money import ZERO
from markets.outages.models import Outage
from markets.outages.rules import LOAD, Loss, mean_mw
from markets.outages.workflows import LIVE
from registration.participants.queries import spans_of
from registration.participants.rules import held_hours

OUTAGES = owned_by("organisation", scopes=[Role.TRADING])


def visible_outages(actor: Actor) -> QuerySet[Outage]:
    """Return the outages that the actor may read, newest first."""
    return OUTAGES.visible(actor, cases(actor, Outage).select_related("holding__participant", "holding__asset"))


def outages_in(hours: range) -> QuerySet[Outage]:
    """Those that take capability away. One that was cancelled after it began has had its end brought forward."""
    return Outage.objects.filter(
        state__in=(*LIVE, "ended", "directed", "cancelled"), first_hour__lt=hours.stop, stop_hour__gt=hours.start
    ).exclude(is_void=True)


def lost_mw(hours: range, known_at: datetime | None = None) -> dict[tuple[int, int], Decimal]:
    """Return the capability that outages take, by holding and hour. `known_at` leaves out those reported later."""
    lost: dict[tuple[int, int], Decimal] = {}
    for each in outages_in(hours).filter(opened_at__lte=known_at) if known_at else outages_in(hours):
        for loss in each.losses:
            for hour in overlap(loss.hours, hours):
                lost[each.holding_id, hour] = lost.get((each.holding_id, hour), ZERO) + loss.mw
    return lost


@dataclass(frozen=True)
class DailyOutages:
    date: date
    supply_mw: int
    load_mw: int


def daily_outages(first_day: date, last_day: date) -> list[DailyOutages]:
    """Return each day's mean outages of supply and of load, with nothing to say whose they are (306.3(2)(5))."""
    outages = list(outages_in(hours_between(first_day, last_day)))
    spans = spans_of(each.holding_id for each in outages)
    supply: list[Loss] = []
    load: list[Loss] = []
    for each in outages:
        (load if each.outage_type == LOAD else supply).extend(
            Loss(hours, loss.mw) for loss in each.losses for hours in held_hours(spans[each.holding_id], loss.hours)
        )
    return [DailyOutages(day, mean_mw(supply, day), mean_mw(load, day)) for day in days_between(first_day, last_day)]

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import owned_by
from iso_core.cases.queries import cases
from iso_core.intervals import days_between, hours_between, minute_of, overlap, start_of
from iso_core.money import ZERO
from markets.directives.models import Directive
from markets.directives.queries import in_force
from markets.outages.models import MonthlySubmission, Outage
from markets.outages.rules import FORCED, LOAD, Spell, mean_mw, minutes_of, most_out, outside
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


class Out(NamedTuple):
    """A spell of a holding's outage. `cause` is the outage, or a directive to cancel one that was refused."""

    holding_id: int
    spell: Spell
    cause: Outage | Directive

    @property
    def name(self) -> str:
        return f"outage {self.cause}" if isinstance(self.cause, Outage) else f"the outage under {self.cause}"

    @property
    def is_load(self) -> bool:
        return isinstance(self.cause, Outage) and self.cause.outage_type == LOAD

    def hours_in(self, hours: range) -> range:
        """Return those of some hours that it touches."""
        minutes = self.spell.minutes
        return overlap(range(minutes.start // 60, (minutes.stop + 59) // 60), hours) if minutes else range(0)


def refused_cancellations(hours: range) -> QuerySet[Directive]:
    """Return the directives to cancel an outage in some hours, whose recipients have answered that they cannot."""
    directed = in_force(Directive, start_of(hours.start), start_of(hours.stop))
    return directed.filter(kind=Directive.Kind.CANCEL_OUTAGE, holding__isnull=False).exclude(inability="")


def spells_in(hours: range, known_at: datetime | None = None) -> list[Out]:
    """Return all that takes capability away in some hours. `known_at` leaves out what the ISO was told later.

    An outage that could not be cancelled counts again from that answer, unless it has been reported anew.
    """
    outages = list(outages_in(hours, known_at).order_by("id"))
    found = [Out(each.holding_id, spell, each) for each in outages for spell in each.spells]
    for each in refused_cancellations(hours):
        refused_at = each.unable_at or each.acknowledged_at or each.start_at
        start = minute_of(max(each.start_at, refused_at))
        minutes = range(start, minute_of(each.end_at or start_of(hours.stop)))
        if each.holding_id and (known_at is None or refused_at <= known_at):
            anew = [outage.minutes for outage in outages if _reports_anew(outage, each, refused_at)]
            found += (Out(each.holding_id, Spell(part, each.mw or ZERO), each) for part in outside(minutes, anew))
    return found


def _reports_anew(outage: Outage, directive: Directive, refused_at: datetime) -> bool:
    """Say whether an outage stands for the one that a directive failed to cancel. A trip of other MW does not."""
    is_alike = outage.mw == directive.mw or outage.outage_type not in FORCED
    return outage.holding_id == directive.holding_id and outage.opened_at >= refused_at and is_alike


def lost_mw(hours: range, known_at: datetime | None = None) -> dict[tuple[int, int], Decimal]:
    """Return the most capability that outages take in any minute of an hour, by holding and hour."""
    spells: defaultdict[tuple[int, int], list[Spell]] = defaultdict(list)
    for each in spells_in(hours, known_at):
        for hour in each.hours_in(hours):
            spells[each.holding_id, hour].append(each.spell)
    return {
        (pk, hour): its[0].mw if len(its) == 1 else most_out(minutes_of(range(hour, hour + 1)), its)
        for (pk, hour), its in spells.items()
    }


def lost_mw_at(instant: datetime, known_at: datetime | None = None) -> dict[int, Decimal]:
    """Return the capability that outages take in the minute of an instant, by holding."""
    minute, lost = minute_of(instant), defaultdict[int, Decimal](Decimal)
    for each in spells_in(range(minute // 60, minute // 60 + 1), known_at):
        if minute in each.spell.minutes:
            lost[each.holding_id] += each.spell.mw
    return dict(lost)


@dataclass(frozen=True)
class DailyOutages:
    date: date
    supply_mw: int
    load_mw: int


def daily_outages(first_day: date, last_day: date) -> list[DailyOutages]:
    """Return each day's mean outages of supply and of load, with nothing to say whose they are (306.3(2)(5))."""
    hours = hours_between(first_day, last_day)
    found = spells_in(hours)
    spans = spans_of(each.holding_id for each in found)
    supply: list[Spell] = []
    load: list[Spell] = []
    for each in found:
        (load if each.is_load else supply).extend(
            Spell(overlap(each.spell.minutes, minutes_of(held)), each.spell.mw)
            for held in held_hours(spans[each.holding_id], hours)
        )
    return [DailyOutages(day, mean_mw(supply, day), mean_mw(load, day)) for day in days_between(first_day, last_day)]

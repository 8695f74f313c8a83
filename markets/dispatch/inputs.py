"""How old each input to dispatch is, and what is wrong with it. It is all worked out when it is asked for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.conf import settings
from django.db.models import Count, Max, Min, OuterRef, Subquery

from iso_core.intervals import describe_hour, hour_of, local_date, minute_of, start_of, start_of_minute
from iso_core.jobs.dispatch_worker import HEARTBEAT, SILENT_AFTER
from iso_core.jobs.schedules import last_run
from iso_core.money import mwh, units_of
from iso_core.web.formats import clock, moment, power
from iso_core.words import count_of, some_of
from markets.directives.queries import is_suspended
from markets.dispatch.models import Alarm, Demand, Round
from markets.dispatch.queries import DEMAND_LASTS, ROUND_LASTS, following, held_at, is_following, last_trusted, readings
from markets.dispatch.rules.trust import why_implausible
from markets.dispatch.shedding import SHED, Relief, units_by_recipient
from markets.facilities.models import Telemetry
from markets.facilities.queries import operating_on
from markets.interties.models import Transaction
from markets.interties.rules import CURTAILMENT_AT, ENERGY
from markets.interties.scheduling import SCHEDULE_INTERCHANGE
from markets.wind.potential import READING_LASTS, VARIABLE

Kind = Alarm.Kind
LATE_AFTER = timedelta(minutes=5)  # for a look at demand, an hour's first round, and an hour's schedules


class Fault(NamedTuple):
    """The cause of an alarm. It gives times and not ages, so that it stays the same while nothing changes."""

    kind: Alarm.Kind
    cause: str
    subjects: Sequence[str] = ()


@dataclass(frozen=True)
class Input:
    """One thing that dispatch depends on. `as_of` is None if it has never come, or is not in use."""

    name: str
    title: str
    as_of: datetime | None
    note: str
    now: datetime
    faults: Sequence[Fault] = ()

    @property
    def age_seconds(self) -> int | None:
        return None if self.as_of is None else max(int((self.now - self.as_of).total_seconds()), 0)

    @property
    def age(self) -> str:
        """Such as "4 s", "12 min" or "3 h", rounded down. It is empty if there is none."""
        if (seconds := self.age_seconds) is None:
            return ""
        units = ((2 * 86400, 86400, "days"), (2 * 3600, 3600, "h"), (60, 60, "min"), (0, 1, "s"))
        return next(f"{seconds // size:,} {unit}" for least, size, unit in units if seconds >= least)

    @property
    def is_at_fault(self) -> bool:
        return bool(self.faults)

    @property
    def cause(self) -> str:
        return " ".join(each.cause for each in self.faults)


def is_live(now: datetime) -> bool:
    """Return whether the market is dispatched here: unattended, or by hand within the last day."""
    return is_following() or _last_round(now) is not None


def inputs_at(now: datetime) -> list[Input]:
    """Return the state of every input, by a few queries however many assets there are."""
    return [each(now) for each in (_demand, _telemetry, _schedules, _round, _worker)]


def _demand(now: datetime) -> Input:
    trusted, faults = last_trusted(minute_of(now)), []
    note = f"{power(trusted.mw)} MW at {clock(trusted.start_at)}" if trusted else "No trusted reading"
    if held := held_at(now):
        against = f"is more than {power(settings.DEMAND_STEP_PERCENT)}% from the last trusted one, {note}"
        cause = f"The reading of {held.described} {against if trusted else 'cannot be right'}."
        faults.append(Fault(Kind.DEMAND_HELD, f"{cause} It is not followed until it is confirmed."))
        note += f"; {power(held.mw)} MW is held"
    if trusted is None:
        faults += [] if faults else [Fault(Kind.DEMAND_STALE, "There is no reading of demand to dispatch on.")]
    elif minute_of(now) - trusted.minute > settings.DEMAND_STALE_MINUTES:
        lapses = start_of_minute(trusted.minute + DEMAND_LASTS)
        then = "It stands until {}, when dispatch stops." if now < lapses else "It lapsed at {}, and dispatch stopped."
        cause = f"The last trusted reading is {trusted.described}. {then.format(clock(lapses))}"
        faults.append(Fault(Kind.DEMAND_STALE, cause))
    elif _is_frozen(minute_of(now)):
        cause = f"The readings have stayed at exactly {power(trusted.mw)} MW, so the feed may be frozen."
        faults.append(Fault(Kind.DEMAND_STALE, f"{cause} They are still followed."))
    return Input("demand", "Demand", trusted.start_at if trusted else None, note, now, faults)


def _is_frozen(minute: int) -> bool:
    """Say whether nearly every minute of the last hour has a trusted reading, and they are all of one figure."""
    recent = readings().filter(minute__range=(minute - DEMAND_LASTS + 1, minute), status__in=Demand.ACTED_ON)
    found = recent.aggregate(minutes=Count("minute", distinct=True), low=Min("mw"), high=Max("mw"))
    return bool(found["minutes"] >= settings.DEMAND_FROZEN_MINUTES and found["low"] == found["high"])


def _telemetry(now: datetime) -> Input:
    """Only wind and solar are dispatched on their readings, so only theirs can be stale, once they have begun."""
    present = minute_of(now)
    own = Telemetry.objects.filter(holding=OuterRef("holding"), minute__lte=present).order_by("-minute")
    latest = operating_on(local_date(now)).annotate(reading=Subquery(own.values("pk")[:1])).values("reading")
    facility = ("holding__asset__code", "holding__facility__technology", "holding__facility__maximum_mw")
    rows = Telemetry.objects.filter(pk__in=latest).values_list(*facility, "minute", "mw", "potential_mw")
    farms: list[int] = []
    others: list[int] = []
    stale, implausible = {}, {}
    for code, technology, maximum_mw, minute, mw, potential_mw in rows:
        (farms if technology in VARIABLE else others).append(minute)
        if technology in VARIABLE and present - minute > settings.TELEMETRY_STALE_MINUTES:
            stale[code] = f"since {moment(start_of_minute(minute))}"
        if present - minute <= READING_LASTS and (why := why_implausible(mw, potential_mw, maximum_mw)):
            implausible[code] = why
    after = "Two hours after its last, a facility counts at its forecast, or at the estimate."
    faults = [
        *_of_each(Kind.TELEMETRY_STALE, stale, f"No reading has come from {{}}. {after}"),
        *_of_each(Kind.TELEMETRY_IMPLAUSIBLE, implausible, "{}. A later reading replaces it."),
    ]
    if farms:
        as_of, note = min(farms), f"Oldest of {count_of(len(farms), 'wind or solar facility', 'wind and solar')}"
    else:
        as_of, note = max(others, default=0), "Newest reading; no wind or solar" if others else "No readings"
    note = f"{len(stale):,} of {len(farms):,} wind and solar silent" if stale else note
    note += f"; {len(implausible):,} implausible" if implausible else ""
    return Input("telemetry", "Telemetry", start_of_minute(as_of) if as_of else None, note, now, faults)


def _schedules(now: datetime) -> Input:
    """Schedules change only when a tag or a limit does, so their age is that of the scheduler's last look at them."""
    due = Transaction.objects.filter(hour__range=(hour_of(now), hour_of(now + CURTAILMENT_AT - LATE_AFTER)))
    rows = due.values_list("hour", "holding__asset__code", "holding__facility__maximum_mw", "service", "scheduled_mw")
    if not rows:
        return Input("schedules", "Interchange schedules", None, "No transactions this hour", now)
    totals: defaultdict[tuple[int, str, Decimal], Decimal] = defaultdict(Decimal)
    missing = {}
    for hour, code, maximum_mw, service, mw in rows:
        if mw is None:
            missing[describe_hour(hour)] = ""
        elif service == ENERGY and maximum_mw is not None:
            totals[hour, code, maximum_mw] += mw
    over = {
        code: f"is scheduled at {power(mw)} MW in {describe_hour(hour)}, and is capable of {power(maximum_mw)}"
        for (hour, code, maximum_mw), mw in sorted(totals.items())
        if mw > maximum_mw
    }
    faults = [
        *_of_each(Kind.SCHEDULE_STALE, missing, "The schedule for {} is late. Dispatch counts what was offered."),
        *_of_each(Kind.SCHEDULE_IMPLAUSIBLE, over, "{}. Curtail it, or correct the facility."),
    ]
    note = "A schedule is late" if missing else f"{count_of(len(rows), 'transaction')} scheduled"
    return Input("schedules", "Interchange schedules", last_run(SCHEDULE_INTERCHANGE), note, now, faults)


def _of_each(kind: Alarm.Kind, found: Mapping[str, str], words: str) -> list[Fault]:
    """Return one fault about some assets or hours, each with what is found of it, or none if there are none."""
    named = some_of([f"{subject} {found[subject]}".strip() for subject in sorted(found)], joiner="; ")
    return [Fault(kind, words.format(named), sorted(found))] if found else []


def _last_round(now: datetime) -> Round | None:
    recent = Round.objects.filter(minute__lte=minute_of(now), minute__gt=minute_of(now) - ROUND_LASTS)
    return recent.defer("stored_parts").order_by("minute", "id").last()


def _round(now: datetime) -> Input:
    """Following is as fresh as its last look, which may have changed nothing. A suspension stops it on purpose."""
    last, unattended, hour = _last_round(now), following(), hour_of(now)
    issued_at = last.start_at if last else None
    if is_suspended(now - LATE_AFTER, now):
        return Input("round", "Last round", issued_at, "None is due in a suspension", now)
    looked_at, causes = unattended.looked_at if unattended else None, []
    note = f"Last changed at {clock(issued_at)}" if looked_at else f"Issued at {clock(issued_at)}"
    if looked_at and now - looked_at > LATE_AFTER:
        causes.append(f"Demand has not been followed since {moment(looked_at)}. Issue by hand, and check the workers.")
    if issued_at and hour_of(issued_at) < hour and now - start_of(hour) > LATE_AFTER:
        causes.append(f"Nothing has been dispatched on this hour's offers. The last round is of {moment(issued_at)}.")
        looked_at = None  # looking has done no good
    faults = [Fault(Kind.ROUND_STALE, " ".join(causes))] if causes else []
    faults += _not_directed(now, last) if last and hour_of(last.start_at) == hour else []
    as_of = max(issued_at, looked_at or issued_at) if issued_at else None
    return Input("round", "Last round", as_of, note if issued_at else "None in the last day", now, faults)


def _not_directed(now: datetime, last: Round) -> list[Fault]:
    """Return a fault if a round counts on load coming off that there is nobody to direct."""
    relief, causes = Relief(now), {}
    if units := relief.not_directed(units_of(last.curtailed_mw)):
        causes["opportunity service"] = (
            f"Dispatch counts {power(mwh(units))} MW of opportunity service as curtailed that nobody on record can be "
            "directed to give up. Have it curtailed, and enter who has it in Load shed shares."
        )
    if last.shed_mw and not relief.sheddable:
        units = units_of(last.shed_mw) - units_by_recipient(relief.standing(SHED)).total()
        if units > 0:
            causes["firm load"] = (
                f"Dispatch counts {power(mwh(units))} MW of firm load as shed, and no owner that can comply has a "
                "load shed share."
            )
    return [Fault(Kind.NOT_DIRECTED, " ".join(causes.values()), sorted(causes))] if causes else []


def _worker(now: datetime) -> Input:
    """An installation that has never had this worker leaves dispatch to the others, and `_round` watches them."""
    heard, faults = last_run(HEARTBEAT), []
    if heard and now - heard >= SILENT_AFTER:
        cause = f"It was last heard from at {moment(heard)}. Any other worker dispatches meanwhile, but can be late."
        faults.append(Fault(Kind.WORKER_DOWN, cause))
    note = "Not running" if faults else "Running" if heard else "Never started"
    return Input("worker", "Dispatch worker", heard, note, now, faults)

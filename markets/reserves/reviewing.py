"""Telling providers and controllers of reserve that cannot be given, and keeping directives within what can."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Max, Min, Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.db import lock, try_lock
from iso_core.intervals import ONE_DAY, describe_hours, hour_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.jobs.schedules import last_run
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.operations import CONTROLLERS
from markets.outages.models import Outage
from markets.outages.rules import FORCED
from markets.reserves.availability import minutes_in
from markets.reserves.calls import keep_directive, positions_at, reserve_directives
from markets.reserves.models import Commitment, Suspension
from markets.reserves.rules import is_plain, mw_minutes
from registration.participants.models import Holding, Participant

REVIEW = "review reserve"
_OVERLAP = timedelta(minutes=5)  # an outage may be committed a little after the time that it bears
_NEWS = {
    "unavailable": ("cannot give all of its reserve", "That part is not paid, and cannot be dispatched or directed."),
    "available": ("can give more of its reserve again", "That part counts, and is paid, once more."),
}


def provider_message(event: str, subject: str, holding: Holding, body: str = "") -> Message:
    """Return a notice about a holding's commitments for its traders."""
    url = reverse("reserves:reserve-commitments")
    return Message(event, subject, holding.participant.organisation, (Role.TRADING,), body, url)


def controller_message(event: str, subject: str, body: str = "") -> Message:
    """Return a notice about commitments for the controllers."""
    return Message(event, subject, None, CONTROLLERS, body, reverse("reserves:reserve-commitments"))


def note_standing(actor: Actor, now: datetime, participant: Participant) -> None:
    """Keep the times at which a participant loses and regains its standing, which its status alone does not tell."""
    lasting = Suspension.objects.filter(participant=participant, end_at=None)
    if participant.status == Participant.Status.ACTIVE:
        lasting.update(end_at=now)
    elif not lasting.exists():
        Suspension.objects.create(participant=participant, start_at=now)


@transaction.atomic
def review_reserve(*, now: datetime) -> None:
    """Review the hours since the last review and those to come, and any that a forced outage has since changed."""
    lock("reserves")
    since = (last_run(REVIEW) or now - ONE_DAY) - _OVERLAP
    for outage in Outage.objects.filter(outage_type__in=FORCED, moved_at__gte=since).order_by("id"):
        is_touched = Q(hour__gte=outage.first_hour, hour__lt=outage.stop_hour)
        is_touched |= Q(reviewed__icontains=outage.number)
        rows = Commitment.objects.filter(is_touched, holding=outage.holding_id)
        if (ends := rows.aggregate(first=Min("hour"), last=Max("hour")))["first"] is not None:
            _review_hours(now, range(ends["first"], ends["last"] + 1), [outage.holding_id])
    if last := Commitment.objects.filter(hour__gte=hour_of(since)).aggregate(last=Max("hour"))["last"]:
        _review_hours(now, range(hour_of(since), last + 1))


def review(now: datetime, rows: Collection[Commitment]) -> None:
    """Review some commitments that have just been changed, and read them again. The caller holds the lock."""
    if rows:
        hours = [each.hour for each in rows]
        found = _review_hours(now, range(min(hours), max(hours) + 1), {each.holding_id for each in rows})
        for each in rows:
            each.reviewed = found[each.pk].reviewed
        trim_directives(now=now)


def _review_hours(now: datetime, hours: range, holding_ids: Collection[int] | None = None) -> dict[int, Commitment]:
    """Store what each commitment holds, tell of what its asset has lost or regained, and return them by ID."""
    found, news = minutes_in(hours, holding_ids), defaultdict(list)
    for row, stretches in found.items():
        before = row.as_reviewed
        more_lost = mw_minutes(stretches, "lost") - mw_minutes(before, "lost")
        if more_lost > 0:
            news[row.holding_id, "unavailable"].append(row)
        elif more_lost < 0 and mw_minutes(stretches, "units") > mw_minutes(before, "units"):
            news[row.holding_id, "available"].append(row)
        change(row, reviewed=[] if is_plain(stretches) else [list(each) for each in stretches])
    for (_, kind), rows in news.items():
        (what, effect), holding, event = _NEWS[kind], rows[0].holding, f"reserve.{kind}"
        subject = f"{holding.asset} {what} in {describe_hours(range(rows[0].hour, rows[-1].hour + 1))}"
        body = f"{effect} {rows[0].minutes and f'In the first hour: {rows[0].minutes}'}".strip()
        record(SCHEDULER, now, f"reserve.{kind}", subject, rows[0], holding.participant.organisation)
        notify(now, provider_message(event, subject, holding, body), controller_message(event, subject, body))
    return {each.pk: each for each in found}


@transaction.atomic
def trim_directives(*, now: datetime) -> None:
    """Lower or end each directive that is for more than its asset now holds, and tell the controllers.

    It does not wait for the lock, whose holder may be replacing the directives that are in force at `now`.
    """
    if not reserve_directives(now).exists() or not try_lock("reserves"):
        return
    for position in positions_at(now).values():
        directive, mw = position.directive, position.directed_mw
        if directive and directive.holding and not position.has_refused and mw < (directive.mw or 0):
            keep_directive(SCHEDULER, now, directive.holding, position, f"It replaces {directive}.")
            subject = f"{directive} for {directive.holding.asset} is cut to {power(mw)} MW, the reserve that it holds"
            notify(now, controller_message("reserve.short", subject))

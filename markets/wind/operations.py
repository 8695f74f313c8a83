"""Issuing and lifting wind and solar limits (304.3)."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.hooks import Hook
from iso_core.intervals import hour_of, local_date, minute_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, mwh, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from iso_core.words import some_of
from markets.directives.counting import directed_at
from markets.directives.models import Directive
from markets.facilities.heirs import inherited
from markets.facilities.models import Facility, Telemetry
from markets.facilities.queries import SMALLEST_MW, operating_on
from markets.outages.queries import lost_mw_at
from markets.wind import rules
from markets.wind.models import FacilityLimit, SystemLimit
from markets.wind.potential import VARIABLE, Potentials, latest_readings
from markets.wind.queries import facility_limits_at, limit_at
from registration.participants.models import Holding
from registration.waivers.models import Waiver
from registration.waivers.workflows import GRANTED

ESTIMATE_LASTS = 60  # minutes
# A check: the named parts of what the system can take in the next 20 minutes, given each facility's output.
room_parts: Hook[[datetime, Mapping[int, Decimal]], list[tuple[str, Decimal]]] = Hook("room_parts")


def _waived(day: date) -> dict[tuple[int, str], str]:
    """The number of each whole waiver of 304.3 in force, by its holder and each word that names its facility."""
    rows = Waiver.objects.filter(
        Q(expiry_date=None) | Q(expiry_date__gte=day), section="304.3", state__in=GRANTED, effective_date__lte=day
    )
    return {
        (each.organisation_id, word): each.number
        for each in rows.filter(outcome=Waiver.Outcome.WHOLE).exclude(relief=Waiver.Relief.VARIANCE)
        for word in re.findall(r"[A-Z0-9+!-]+", each.facility.upper())
    }


def _exemptions(farms: list[Facility], day: date) -> dict[int, str]:
    """Return, by holding, why each of some facilities takes no limit on a day (304.3(1))."""
    waived, found = _waived(day), {}
    for each in farms:
        if each.is_limit_exempt or each.maximum_mw < SMALLEST_MW:
            found[each.holding_id] = "it is exempt"
        elif waiver := waived.get((each.holding.participant.organisation_id, each.holding.asset.code)):
            found[each.holding_id] = f"it has the waiver {waiver}"
    return found


def _unshared(now: datetime) -> tuple[list[FacilityLimit], list[str]]:
    """Return an unsaved row for each facility that can be given a limit, and why each of the others cannot.

    One whose readings have stopped keeps its last limit, which stands for its output.
    """
    day, hour = local_date(now), hour_of(now)
    farms = list(operating_on(day).filter(technology__in=VARIABLE))
    if not farms:
        return [], []
    present, hours = {each.holding_id for each in farms}, range(hour, hour + 1)
    readings, potentials = latest_readings(now, present, rules.INTERVAL_MINUTES - 1), Potentials(now, hours, present)
    standing, exempt = inherited(facility_limits_at(now), present, day), _exemptions(farms, day)
    directed, lost = directed_at(now, present), lost_mw_at(now)
    rows, left_out = [], []
    for each in farms:
        pk, reading = each.holding_id, readings.get(each.holding_id)
        if pk in exempt or not (reading or pk in standing):
            left_out.append(f"{each.holding.asset}: {exempt.get(pk, 'it has no reading from the last 20 minutes')}")
            continue
        row = FacilityLimit(holding=each.holding, ramp_mw=each.maximum_mw * rules.RAMP_PERCENT / 100)
        if reading:
            capability = each.left_after(lost.get(pk, ZERO))
            curtailed = directed[pk].mw(Directive.Kind.CONSTRAINED_DOWN)
            row.output_mw, row.potential_mw = max(reading.mw, ZERO), potentials.of(each, minute_of(now), capability).mw
            row.most_mw = capability if curtailed is None else min(capability, curtailed)
        else:
            row.output_mw, row.potential_mw, row.most_mw, row.is_kept = standing[pk], ZERO, standing[pk], True
        rows.append(row)
    return rows, left_out


def _works_out_room() -> bool:
    return bool(SystemLimit.objects.order_by("id").values_list("works_out_room", flat=True).last())


@transaction.atomic
def issue_limits(
    *, actor: Actor, now: datetime, room_mw: Decimal | None = None, works_out_room: bool | None = None
) -> SystemLimit:
    """Issue the system limit and each facility's share of it.

    With no estimate of the room, one from the last hour stands. Failing that it is worked out from dispatch, if the
    controller has last said that it should be, and otherwise the floor of 6.5 MW a minute applies.
    """
    actor.require(Role.ISO_CONTROLLER)
    lock("wind")
    rows, left_out = _unshared(now)
    before, present = facility_limits_at(now), {each.holding_id for each in rows}
    if before and not rows:
        return _lift(actor, now, left_out or ["Every facility: it is no longer operating"])
    if all(each.is_kept for each in rows) and before.keys() <= present:
        raise Refusal("No wind or solar facility can be given a limit.", code="no_readings", details=left_out)
    minute, works_out = minute_of(now), _works_out_room() if works_out_room is None else works_out_room
    estimates = SystemLimit.objects.filter(is_estimate_new=True, minute__gt=minute - ESTIMATE_LASTS).order_by("id")
    room = estimates.values_list("room_mw", flat=True).last() if room_mw is None else room_mw
    output = {each.holding_id: each.output_mw for each in rows}
    parts = list(chain(*room_parts(now, output))) if room is None and works_out else []
    room = sum((mw for _, mw in parts), ZERO) if room is None else room
    farms = [rules.Farm(*map(units_of, (each.output_mw, each.potential_mw, each.most_mw))) for each in rows]
    limit = rules.system_limit(farms, units_of(room))
    system = SystemLimit.objects.create(
        minute=minute,
        output_mw=sum(output.values(), ZERO),
        room_mw=room,
        is_estimate_new=room_mw is not None,
        mw=mwh(limit),
        left_out=left_out,
        works_out_room=works_out,
        room_parts=[[what, str(mw)] for what, mw in parts],
    )
    for row, units in zip(rows, rules.facility_limits(farms, limit), strict=True):
        row.system, row.mw = system, mwh(units)
    FacilityLimit.objects.bulk_create(rows)
    notify(now, *(_message("wind.limited", each.holding, f"at most {power(each.mw)} MW") for each in rows))
    _release(now, before.keys() - present)
    if actor.user:
        record(actor, now, "wind.limited", f"Set the wind and solar limit at {power(system.mw)} MW", system)
    return system


@transaction.atomic
def lift_limits(*, actor: Actor, now: datetime, reason: str) -> SystemLimit:
    """Cancel the limits that stand, as when readings have stopped. The next ones are issued as usual."""
    actor.require(Role.ISO_CONTROLLER)
    lock("wind")
    if not facility_limits_at(now):
        raise Conflict("No wind or solar limit stands.")
    return _lift(actor, now, [f"Every facility: {reason.rstrip('.')}"])


def _lift(actor: Actor, now: datetime, left_out: list[str]) -> SystemLimit:
    _release(now, facility_limits_at(now))
    lifted = SystemLimit.objects.create(
        minute=minute_of(now),
        output_mw=ZERO,
        room_mw=ZERO,
        is_estimate_new=False,
        mw=ZERO,
        left_out=left_out,
        is_lifted=True,
        works_out_room=_works_out_room(),
    )
    record(actor, now, "wind.lifted", f"Lifted the wind and solar limits. {some_of(left_out, joiner='; ')}", lifted)
    return lifted


def _release(now: datetime, holding_ids: Collection[int]) -> None:
    """Tell some facilities that their limits are cancelled."""
    holdings = Holding.objects.filter(pk__in=holding_ids).select_related("asset", "participant__organisation")
    if messages := [_message("wind.lifted", each, "no limit") for each in holdings]:
        notify(now, *messages)


def _message(event: str, holding: Holding, what: str) -> Message:
    organisation, url = holding.participant.organisation, reverse("wind:wind-limits")
    return Message(event, f"{holding.asset}: {what}", organisation, (Role.TRADING,), url=url, feed_only=True)


def keep_limits(*, now: datetime) -> None:
    """Issue limits once in every 20 minutes of the clock, while there are readings or a limit to release (304.3(4))."""
    start = minute_of(now) - minute_of(now) % rules.INTERVAL_MINUTES
    recent = Telemetry.objects.filter(minute__range=(minute_of(now) - rules.INTERVAL_MINUTES + 1, minute_of(now)))
    if not SystemLimit.objects.filter(minute__gte=start).exists() and (recent.exists() or limit_at(now)):
        with suppress(Refusal):
            issue_limits(actor=SCHEDULER, now=now)

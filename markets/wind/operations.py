import re
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import local_date, minute_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, mwh, units_of
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import power
from markets.directives.models import Directive
from markets.directives.queries import in_force
from markets.facilities.models import Facility, Telemetry
from markets.facilities.queries import SMALLEST_MW, operating_on
from markets.wind import rules
from markets.wind.models import FacilityLimit, SystemLimit
from registration.participants.models import Holding
from registration.waivers.models import Waiver
from registration.waivers.workflows import GRANTED

ESTIMATE_LASTS = 60  # minutes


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


def _farms(now: datetime) -> tuple[dict[Holding, rules.Farm], list[str]]:
    """The facilities that can be given a limit, and why each of the others cannot."""
    minute, day = minute_of(now), local_date(now)
    recent = Telemetry.objects.filter(
        minute__lte=minute, minute__gt=minute - rules.INTERVAL_MINUTES, potential_mw__isnull=False
    )
    readings, waived = {each.holding_id: each for each in recent.order_by("minute")}, _waived(day)
    curtailed = {
        each.holding_id: each.mw or ZERO
        for each in in_force(Directive, now).filter(kind=Directive.Kind.CONSTRAINED_DOWN)
    }
    farms, left_out = {}, []
    for each in operating_on(day).filter(technology__in=[Facility.Technology.WIND, Facility.Technology.SOLAR]):
        holding = each.holding
        waiver = waived.get((holding.participant.organisation_id, holding.asset.code))
        reasons = {
            "it is exempt": each.is_limit_exempt or each.maximum_mw < SMALLEST_MW,
            f"it has the waiver {waiver}": waiver,
            "it has no reading from the last 20 minutes": holding.pk not in readings,
        }
        if reason := next((reason for reason, applies in reasons.items() if applies), ""):
            left_out.append(f"{holding.asset}: {reason}")
            continue
        reading, most = readings[holding.pk], min(each.maximum_mw, curtailed.get(holding.pk, each.maximum_mw))
        output, potential = max(reading.mw, ZERO), reading.potential_mw or ZERO
        farms[holding] = rules.Farm(units_of(output), units_of(potential), units_of(most))
    return farms, left_out


@transaction.atomic
def issue_limits(*, actor: Actor, now: datetime, room_mw: Decimal | None = None) -> SystemLimit:
    """With no estimate of the room, one from the last hour stands; failing that, the floor of 6.5 MW a minute."""
    actor.require(Role.ISO_CONTROLLER)
    lock("wind")
    by_holding, left_out = _farms(now)
    minute, farms = minute_of(now), list(by_holding.values())
    if not farms:
        raise Refusal("No wind or solar facility can be given a limit.", code="no_readings", details=left_out)
    estimate = (
        SystemLimit.objects.filter(is_estimate_new=True, minute__gt=minute - ESTIMATE_LASTS).order_by("id").last()
    )
    room = room_mw if room_mw is not None else estimate.room_mw if estimate else ZERO
    limit = rules.system_limit(farms, units_of(room))
    system = SystemLimit.objects.create(
        minute=minute,
        output_mw=mwh(sum(farm.output for farm in farms)),
        room_mw=room,
        is_estimate_new=room_mw is not None,
        mw=mwh(limit),
        left_out=left_out,
    )
    shares = FacilityLimit.objects.bulk_create(
        FacilityLimit(
            system=system,
            holding=holding,
            output_mw=mwh(farm.output),
            potential_mw=mwh(farm.potential),
            most_mw=mwh(farm.most),
            mw=mwh(units),
        )
        for holding, farm, units in zip(by_holding, farms, rules.facility_limits(farms, limit), strict=True)
    )
    url = reverse("wind:wind-limits")
    notify(
        now,
        *(
            Message(
                "wind.limited",
                f"{each.holding.asset}: at most {power(each.mw)} MW",
                each.holding.participant.organisation,
                (Role.TRADING,),
                url=url,
                feed_only=True,
            )
            for each in shares
        ),
    )
    if actor.user:
        record(actor, now, "wind.limited", f"Set the wind and solar limit at {power(system.mw)} MW", system)
    return system


def keep_limits(*, now: datetime) -> None:
    """304.3(4): once in every 20 minutes of the clock, while there are readings."""
    minute = minute_of(now)
    if not SystemLimit.objects.filter(minute__gte=minute - minute % rules.INTERVAL_MINUTES).exists():
        try:
            issue_limits(actor=SCHEDULER, now=now)
        except Refusal:
            return

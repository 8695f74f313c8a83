"""Imports and exports that the tariff cannot bill, for want of a Rate IOS, XOS or XOM service or of its volumes."""

from collections import Counter
from datetime import datetime

from django.db import transaction
from django.urls import reverse

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, set_deadline
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.money import mwh, units_of
from iso_core.notices.operations import Message, notify
from iso_core.remembering import remembered
from iso_core.web.formats import power
from markets.interties.queries import energy_schedule
from markets.interties.rules import EXPORT, IMPORT
from registration.participants.models import Holding
from settlement.metering.queries import readings
from settlement.runs.inputs import volume_rows
from settlement.tariff.inputs import read_points, service_for, services_of
from settlement.tariff.models import PointSeries
from settlement.tariff.previews import service_rows
from settlement.tariff.register import Register
from settlement.tariff.rules.terms import INTERTIE_RATES

_UNBILLED = "so the tariff bills nothing for it"
_NO_SERVICE = {
    direction: f"with no Rate {rates} service, {_UNBILLED}. Enter the service from its first day."
    for direction, rates in ((IMPORT, "IOS"), (EXPORT, "XOS or XOM"))
}
_NO_VOLUME = f"with no schedule and no readings at its point, {_UNBILLED}. Load its interchange, or those readings."
_SUBJECT = "unserved interchange "


def unserved_warnings(period: Period) -> list[str]:
    """Return a sentence for each holding and path whose energy in a month the tariff does not bill.

    An hour that has a reading and no schedule names no path, so any service in its direction will do for it, provided
    that the service is billed on its point's readings.
    """
    hours, unbilled = period.hours, Counter[tuple[str, str, str]]()  # by holding, direction and cause
    services = [each for each in Register().terms(period) if each.rate in INTERTIE_RATES]
    schedule, metered = energy_schedule(hours), read_points(period, services)
    for row in schedule:
        if service_for(row, services) is None:
            cause = f"on {row.path} {_NO_SERVICE[row.direction]}"
            unbilled[f"{row.participant}/{row.asset}", row.direction, cause] += units_of(row.mw)
    scheduled = {(row.holding, row.hour) for row in schedule}
    held = list(Holding.objects.filter(asset__kind__in=_NO_SERVICE).select_related("participant", "asset"))
    for holding, read in zip(held, readings([each.pk for each in held], hours), strict=True):
        participant, direction = holding.participant.code, holding.asset.kind
        own = [each for each in services if each.participant == participant]
        for hour, units in zip(hours, read.tolist(), strict=True):
            if units > 0 and (holding.pk, hour) not in scheduled:
                points = {each.point for each in services_of(participant, direction, hour, own)}
                if not points & metered:
                    cause = _NO_VOLUME if points else _NO_SERVICE[direction]
                    unbilled[f"{participant}/{holding.asset.code}", direction, cause] += units
    return [
        f"{who} {direction}ed {power(mwh(units))} MWh {cause}"
        for (who, direction, cause), units in sorted(unbilled.items())
        if units
    ]


def shown_warnings(period: Period) -> list[str]:
    """Return `unserved_warnings`, working them out again only if the month's rows have changed."""
    sources = [*service_rows(), *volume_rows(period.hours), PointSeries.objects.filter(period=period)]
    return remembered(("unserved interchange", period), sources, lambda: unserved_warnings(period))


@transaction.atomic
def queue_unserved(*, now: datetime) -> None:
    """Keep each month that has unserved interchange in settlement's work queue, until it can be billed.

    It looks at this month, those that a later basis can still bill, and any other that is in the queue.
    """
    this, first = Period.of(local_date(now)), first_period()
    waiting = Deadline.objects.filter(subject__startswith=_SUBJECT, closed_at=None)
    queued = {Period.parse(each.subject.removeprefix(_SUBJECT)) for each in waiting}
    for period in sorted(queued | {this.shifted(-back) for back in range(6)}):
        warnings = shown_warnings(period) if period >= (first or period) else []
        if period in queued and not warnings:
            close_deadlines(now, waiting.filter(subject=f"{_SUBJECT}{period}"))
        elif warnings and period not in queued:
            _queue(now, period, warnings)


def _queue(now: datetime, period: Period, warnings: list[str]) -> None:
    """Ask for the services by the day of the month's statements of account, or within five business days if later."""
    calendar, roles = business_calendar(), (Role.ISO_SETTLEMENT,)
    day = max(calendar.settlement_dates(period).final, calendar.after(local_date(now), 5))
    title = f"Enter the services or volumes for the imports and exports of {period.name}"
    url = reverse("tariff:billing", query={"period": str(period)})
    terms = {"title": title, "rule": "Rates IOS and XOS 1", "roles": roles, "url": url}
    set_deadline(now, f"{_SUBJECT}{period}", "serve", due_at=close_of_business(day), **terms)
    notify(now, Message("tariff.unserved", title, None, roles, "\n".join(warnings), url))

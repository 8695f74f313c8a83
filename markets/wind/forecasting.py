"""Forecasts of wind and solar potential, from the holder or from the ISO's forecaster (304.9)."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Refusal
from iso_core.intervals import date_and_he, describe_hour, describe_hours, hour_of
from iso_core.loads.kinds import Loading, Outcome
from iso_core.web.formats import power
from iso_core.words import count_of
from markets.facilities.loading import Holdings
from markets.facilities.models import Facility
from markets.wind.layouts import ForecastRow, read_forecasts
from markets.wind.models import PotentialForecast
from registration.participants.models import Holding
from registration.participants.rules import span_on


def _fault(facility: Facility | None, mw: Decimal) -> str:
    """Return why a facility cannot have a forecast of some MW, or nothing if it can."""
    if facility is None or not facility.is_variable:
        return "it is not on record as a wind or solar facility"
    return f"its maximum capability is only {power(facility.maximum_mw)} MW" if mw > facility.maximum_mw else ""


@transaction.atomic
def submit_forecast(
    *, actor: Actor, now: datetime, asset: Holding, hours: range, mw: Decimal
) -> list[PotentialForecast]:
    """Store what a facility is expected to be able to make in some hours. Those that are over are left as they were."""
    organisation = asset.participant.organisation
    if not actor.has(Role.ISO_CONTROLLER):
        actor.require(Role.TRADING, organisation=organisation)
    coming, spans = range(max(hours.start, hour_of(now)), hours.stop), asset.spans
    if not coming:
        raise Refusal(f"{describe_hour(hours[-1])} is over, so its forecast stands.", code="too_late")
    fault = _fault(Facility.objects.filter(holding=asset).first(), mw)
    if not all(span_on(spans, date_and_he(hour)[0]) for hour in coming):
        fault = f"{asset.participant} does not hold it then"
    if fault:
        raise Refusal(f"{asset.asset} cannot have that forecast: {fault}.", code="invalid_forecast")
    made = PotentialForecast.objects.bulk_create(
        PotentialForecast(holding=asset, hour=hour, mw=mw, submitted_at=now, submitted_by=actor.name) for hour in coming
    )
    summary = f"Forecast {power(mw)} MW from {asset} for {describe_hours(coming)}"
    record(actor, now, "wind.forecast", summary, made[0], organisation)
    return made


def load_forecasts(loading: Loading) -> Outcome:
    """Store a file of forecasts. A row that differs from the newest for its asset and hour becomes a new version."""
    holdings, outcome = Holdings(loading.source.name), Outcome("forecast")
    facilities = {each.holding_id: each for each in Facility.objects.all()}
    given: dict[tuple[int, int], ForecastRow] = {}
    for row in read_forecasts(loading.source, loading.options):
        if held := holdings.find(row.row, row.participant, row.asset, date_and_he(row.hour)[0]):
            first = given.setdefault((held.id, row.hour), row)
            twice = "" if first is row else f"row {first.row} already has this asset and hour"
            if fault := twice or _fault(facilities.get(held.id), row.mw):
                holdings.problems.add(row.row, "asset", row.asset, fault)
    holdings.problems.refuse_if_any()
    hours = [hour for _, hour in given] or [0]
    versions = PotentialForecast.objects.filter(hour__range=(min(hours), max(hours))).order_by("id")
    stored = {(pk, hour): f"{mw:.4f} MW" for pk, hour, mw in versions.values_list("holding", "hour", "mw")}
    made = PotentialForecast.objects.bulk_create(
        (
            PotentialForecast(
                holding_id=pk, hour=hour, mw=row.mw, submitted_at=loading.now, submitted_by=loading.actor.name
            )
            for (pk, hour), row in given.items()
            if outcome.tally(f"{row.asset}, {describe_hour(hour)}", stored.get((pk, hour)), f"{row.mw:.4f} MW")
        ),
        5000,
    )
    if late := sum(each.hour < hour_of(loading.now) for each in made):
        outcome.warnings.append(f"{count_of(late, 'forecast')} came after the hour, and cannot change its dispatch.")
    return outcome

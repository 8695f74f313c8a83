from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.intervals import hour_of, local_date, minute_of
from iso_core.web.formats import moment, power
from markets.facilities.models import Facility, Telemetry
from registration.participants.models import Holding
from registration.participants.rules import handovers

KEEPERS = (Role.ISO_REGISTRATION, Role.ISO_CONTROLLER)
SCADA = (Role.ISO_CONTROLLER, Role.ISO_COMPLIANCE)


@transaction.atomic
def set_facility(*, actor: Actor, now: datetime, asset: Holding, **values: object) -> Facility:
    """Enter or change a facility record. It also goes to whoever is to take the asset over, unless theirs differs."""
    actor.require(*KEEPERS)
    holdings = asset.asset.holdings.select_related("participant__organisation", "asset").prefetch_related("tenures")
    stored = {each.holding_id: each.terms for each in Facility.objects.filter(holding__asset=asset.asset_id)}
    facility, reached = _store(actor, now, asset, values), {asset}
    for day, old, new in handovers({each: each.spans for each in holdings}):
        is_copy = stored.get(new.pk) in (None, stored.get(old.pk))
        if day > local_date(now) and old in reached and new not in reached and is_copy:
            _store(actor, now, new, facility.terms)
            reached.add(new)
    return facility


def save_facility(now: datetime, holding_id: int, values: dict[str, object]) -> tuple[Facility, dict[str, list[str]]]:
    """Store a facility record, and return it with its changes. Minutes that are over keep their maximum capability."""
    facility, _ = Facility.objects.get_or_create(holding_id=holding_id, defaults=values)
    if values["maximum_mw"] != facility.maximum_mw:
        change(facility, earlier_maximums=[*facility.earlier_maximums, [minute_of(now), str(facility.maximum_mw)]])
    return facility, change(facility, **values)


def _store(actor: Actor, now: datetime, asset: Holding, values: dict[str, object]) -> Facility:
    facility, changes = save_facility(now, asset.pk, values)
    summary = f"Set the capability of {asset} to {values['maximum_mw']} MW"
    record(actor, now, "facility.set", summary, facility, asset.participant.organisation, changes)
    return facility


def store_telemetry(rows: Iterable[Telemetry]) -> list[Telemetry]:
    """A reading replaces any for the same holding and minute."""
    keys, values = ["holding", "minute"], ["mw", "potential_mw"]
    return Telemetry.objects.bulk_create(rows, 5000, update_conflicts=True, unique_fields=keys, update_fields=values)


@transaction.atomic
def enter_telemetry(
    *,
    actor: Actor,
    now: datetime,
    asset: Holding,
    mw: Decimal,
    potential_mw: Decimal | None = None,
    start_at: datetime | None = None,
) -> Telemetry:
    """Store a minute's reading. One for an hour that is over is a correction, and goes in the audit trail."""
    actor.require(*SCADA)
    start_at = start_at or now
    old = Telemetry.objects.filter(holding=asset, minute=minute_of(start_at)).first()
    (made,) = store_telemetry([Telemetry(holding=asset, minute=minute_of(start_at), mw=mw, potential_mw=potential_mw)])
    if hour_of(start_at) < hour_of(now):
        summary = f"Corrected the output of {asset} at {moment(start_at)} to {power(mw)} MW"
        changes = {"mw": [str(old.mw) if old else "", str(mw)]}
        record(actor, now, "facility.reading_corrected", summary, made, asset.participant.organisation, changes)
    return made

from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from markets.facilities.models import Facility
from registration.participants.models import Holding

KEEPERS = (Role.ISO_REGISTRATION, Role.ISO_CONTROLLER)


@transaction.atomic
def set_facility(*, actor: Actor, now: datetime, asset: Holding, **values: object) -> Facility:
    actor.require(*KEEPERS)
    facility, _ = Facility.objects.get_or_create(holding=asset, defaults=values)
    summary = f"Set the capability of {asset} to {values['maximum_mw']} MW"
    record(actor, now, "facility.set", summary, facility, asset.participant.organisation, change(facility, **values))
    return facility

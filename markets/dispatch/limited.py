"""Ending dispatch down service that limited markets operations keep in effect (202.7(4)(c))."""

from datetime import datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date, minute_of
from iso_core.web.formats import price
from markets.directives.models import Declaration, DispatchDownEnding
from markets.directives.queries import in_force
from markets.dispatch.models import Dispatch
from markets.dispatch.operations import issue_dispatches
from markets.dispatch.queries import round_at
from markets.dispatch.rules.planning import DDS
from markets.dispatch.stack import reference_price
from registration.participants.models import Holding


def limited_operations(now: datetime) -> Declaration:
    """Return the declaration of limited markets operations that is in force, or refuse."""
    declared = in_force(Declaration, now).filter(kind=Declaration.Kind.LIMITED).first()
    if declared is None:
        raise Conflict("Outside limited markets operations, dispatch ends dispatch down service by itself.")
    return declared


@transaction.atomic
def end_dispatch_down(*, actor: Actor, now: datetime, asset: Holding | None = None) -> list[Dispatch]:
    """End one asset's dispatch down service, or everyone's, until limited operations end, and dispatch afresh."""
    actor.require(Role.ISO_CONTROLLER)
    lock("dispatch")
    declared, standing, reference = limited_operations(now), round_at(minute_of(now)), reference_price(local_date(now))
    if standing is None or (reference is not None and standing.price <= reference):
        message = f"It can be ended only while the marginal price is above the reference price, {price(reference)}."
        raise Refusal(message, code="within_reference", rule="202.7(4)(c)")
    if asset and not any(part.service == DDS and part.holding == asset.pk for part in standing.parts):
        raise Refusal(f"{asset.asset} is not dispatched down.", code="not_dispatched")
    ending = DispatchDownEnding.objects.create(declaration=declared, holding=asset, ended_at=now)
    summary = f"Ended the dispatch down service of {asset or 'every asset'} until {declared} ends"
    record(actor, now, "dispatch.down_ended", summary, ending, asset.participant.organisation if asset else None)
    return issue_dispatches(actor=actor, now=now, trusted_only=True)

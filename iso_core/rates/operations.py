from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Refusal
from iso_core.money import format_rate
from iso_core.rates.catalogue import RateDefinition
from iso_core.rates.models import Rate


@transaction.atomic
def set_rate(*, actor: Actor, now: datetime, definition: RateDefinition, effective_date: date, value: Decimal) -> Rate:
    """Give a rate a value from a date on. Runs that are already calculated keep the value that they pinned."""
    actor.require(Role.ISO_SETTLEMENT)
    if fault := definition.fault(value):
        raise Refusal(f"{fault}.", code="bad_rate")
    rate = Rate.objects.create(name=definition.name, effective_date=effective_date, value=value, recorded_at=now)
    summary = f"Set {definition.title} to {format_rate(value)} {definition.unit} from {effective_date}"
    record(actor, now, "rate.set", summary, rate)
    return rate

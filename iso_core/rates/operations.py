from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.errors import Refusal
from iso_core.money import format_rate
from iso_core.rates.catalogue import RATES, RateDefinition
from iso_core.rates.changes import announce, changes_by, require_approval
from iso_core.rates.hooks import rates_changed
from iso_core.rates.models import Rate


@transaction.atomic
def set_rate(
    *,
    actor: Actor,
    now: datetime,
    definition: RateDefinition,
    effective_date: date,
    value: Decimal,
    caller_announces: bool = False,
) -> Rate:
    """Give a rate a value from a date on. Runs that are already calculated keep the value that they pinned.

    A change needs an approver if it reaches into a month that has statements, or gives the trading charge less than 30
    days' notice. Participants are told of a change to the trading charge, here or by a caller that says it will do so.
    """
    actor.require(Role.ISO_SETTLEMENT)
    if fault := definition.fault(value):
        raise Refusal(f"{fault}.", code="bad_rate")
    rate = Rate(name=definition.name, effective_date=effective_date, value=value, recorded_at=now)
    changes = changes_by([rate])
    require_approval(actor, now, changes)
    rate.save()
    rates_changed(now, changes)
    summary = f"Set {definition.title} to {format_rate(value)} {definition.unit} from {effective_date}"
    record(actor, now, "rate.set", summary, rate)
    if not caller_announces:
        announce(now, changes)
    return rate


def set_named_rate(*, actor: Actor, now: datetime, name: str, effective_date: date, value: Decimal) -> Rate:
    """Give a value to the rate with that name, as `set_rate` does."""
    return set_rate(actor=actor, now=now, definition=RATES[name], effective_date=effective_date, value=value)

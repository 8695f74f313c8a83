from datetime import datetime, timedelta
from decimal import Decimal

from iso_core.accounts.models import Organisation
from iso_core.jobs.schedules import periodic
from iso_core.money import format_money
from registration.participants.hooks import approval_blockers, termination_blockers
from registration.participants.models import Participant
from settlement.ledger.bringing_forward import watch_brought_forward
from settlement.ledger.models import OpenItem

periodic("watch balances brought forward", every=timedelta(minutes=15))(watch_brought_forward)


def _unpaid(organisation: Organisation) -> list[str]:
    items = OpenItem.objects.filter(organisation=organisation, outstanding__gt=0).order_by("id")
    return [f"{format_money(item.outstanding)} is unpaid on {item}." for item in items]


@approval_blockers.register
def _no_old_debts(now: datetime, organisation: Organisation, estimate_mwh: Decimal) -> list[str]:
    return _unpaid(organisation)


@termination_blockers.register
def _nothing_owed(now: datetime, participant: Participant) -> list[str]:
    return _unpaid(participant.organisation)

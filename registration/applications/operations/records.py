"""Asking for a market participant's records, and charging for them (103.6(3))."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.cases.operations import Documents, make_move, open_case
from iso_core.errors import Forbidden
from iso_core.intervals import local_date
from iso_core.money import format_money, round_cents
from iso_core.rates.catalogue import RECORDS_FEE
from iso_core.rates.queries import rate_on
from registration.applications.hooks import outsider_fee_raised
from registration.applications.models import RecordsRequest
from registration.applications.workflows import RECORDS
from registration.participants.hooks import fee_raised
from registration.participants.models import Participant


@transaction.atomic
def request_records(*, actor: Actor, now: datetime, records: str) -> RecordsRequest:
    """Open a request for copies of the ISO's records of an organisation, whether or not it is a pool participant.

    An agent must be one that may read what comes back.
    """
    actor.require(*RECORDS.members)
    if not actor.may_read(*RECORDS.agent_scopes):
        raise Forbidden("An agent needs the Settlement scope to ask for records.")
    request = RecordsRequest(organisation=actor.organisation, title="Request for records", records=records)
    return open_case(actor, now, RECORDS, request)


@transaction.atomic
def provide_records(
    *, actor: Actor, now: datetime, case: RecordsRequest, hours: Decimal, note: str = "", documents: Documents = ()
) -> None:
    """Provide the records, and bill the work: on a pool statement, or to an outsider on a statement of account."""
    rate = rate_on(RECORDS_FEE, local_date(now))
    fee = round_cents(hours * rate)
    make_move(actor, now, case, "provide", note=note, documents=documents, fee=fee)
    if fee:
        description = f"{case}: {hours} hours at {format_money(rate)}"
        if participant := Participant.objects.filter(organisation=case.organisation).first():
            fee_raised(now, participant, "records_fee", case.number, description, fee)
        else:
            outsider_fee_raised(now, case.organisation, "records_fee", case.number, description, fee)

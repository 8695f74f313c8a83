"""Financial information, and material adverse changes (103.3(8))."""

from datetime import date, datetime
from decimal import Decimal
from typing import NotRequired, TypedDict, Unpack

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from registration.participants.changes import lift_suspension, set_standing
from registration.participants.models import Participant
from settlement.credit.models import AdverseChange, InformationRequest, SecurityDemand
from settlement.credit.operations.demands import demand
from settlement.credit.operations.lifting import lift_remedies
from settlement.credit.operations.remedies import participant_of, terminate
from settlement.credit.workflows import ADVERSE, CREDIT_STAFF, INFORMATION, SETTLEMENT_USERS
from settlement.tariff.operations.suspensions import hand_over_services


@transaction.atomic
def request_information(
    *, actor: Actor, now: datetime, organisation: Organisation, wanted: str, due_date: date
) -> InformationRequest:
    """Ask an organisation for financial information by a date (103.3(8)(1))."""
    actor.require(*CREDIT_STAFF)
    if close_of_business(due_date) <= now:
        raise Refusal("The due date must be still to come.", code="too_early")
    request = InformationRequest(
        organisation=organisation, title="Financial information", wanted=wanted, due_date=due_date
    )
    return open_case(actor, now, INFORMATION, request, note=wanted)


@transaction.atomic
def report_change(
    *,
    actor: Actor,
    now: datetime,
    description: str,
    known_date: date,
    organisation: Organisation | None = None,
    documents: Documents = (),
) -> AdverseChange:
    """Record a material adverse change, for the actor's organisation or, for staff, the `organisation` named."""
    actor.require(*(CREDIT_STAFF if organisation else SETTLEMENT_USERS))
    if known_date > local_date(now):
        raise Refusal("It cannot have become known in the future.", code="bad_date")
    case = AdverseChange(
        organisation=organisation or actor.organisation,
        title="Material adverse change",
        description=description,
        known_date=known_date,
        is_late=now > close_of_business(business_calendar().after(known_date, 2)),
    )
    return open_case(actor, now, ADVERSE, case, documents=documents)


class _Remedy(TypedDict):
    amount: Decimal
    is_prepayment: NotRequired[bool]
    note: str
    documents: NotRequired[Documents]


@transaction.atomic
def demand_remedy(*, actor: Actor, now: datetime, case: AdverseChange, **terms: Unpack[_Remedy]) -> None:
    """Demand security or prepayment because of a material adverse change. Meeting it restores system access."""
    lock("credit")
    made = demand(actor=actor, now=now, organisation=case.organisation, ground=SecurityDemand.Ground.CHANGE, **terms)
    make_move(actor, now, case, "demand", note=f"See {made}.")
    hand_over_services(case, made)


@transaction.atomic
def change_standing(
    *, actor: Actor, now: datetime, case: AdverseChange, move: str, note: str, documents: Documents = ()
) -> None:
    """Suspend, reinstate or terminate, as `move` says, one that is or may be insolvent (103.3(8)(4)(b)(i))."""
    if move == "terminate":
        terminate(actor=actor, now=now, case=case, note=note, documents=documents)
        return
    lock("loads")  # a suspension can undo a transfer
    make_move(actor, now, case, move, note=note, documents=documents)
    if move == "suspend":
        set_standing(actor, now, participant_of(case), Participant.Status.SUSPENDED, case.number)
    else:
        lift_suspension(actor, now, case)
        lift_remedies(now, case)


@transaction.atomic
def close_change(*, actor: Actor, now: datetime, case: AdverseChange, note: str, documents: Documents = ()) -> None:
    """Close an adverse change that needs no remedy, and restore any service that it suspended."""
    make_move(actor, now, case, "close", note=note, documents=documents)
    lift_remedies(now, case)

"""Changing a registration's details and assets (201.1(7))."""

from datetime import date, datetime
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from registration.applications.models import BILLING_DETAILS, RegistrationUpdate
from registration.applications.operations.applying import copy_details
from registration.applications.operations.handovers import cancel_update as cancel_update
from registration.applications.operations.handovers import check_giving_up, check_transferee, hand_over
from registration.applications.operations.lapsing import refuse_if_outlived
from registration.applications.operations.records import provide_records as provide_records
from registration.applications.operations.records import request_records as request_records
from registration.applications.rules import ASSET_TYPES
from registration.applications.workflows import ADMINISTRATORS, UPDATE
from registration.participants import changes
from registration.participants.hooks import refuse_if_blocked, transfer_blockers
from registration.participants.models import Holding, Participant
from registration.participants.queries import own_participant

Change = RegistrationUpdate.Change


@transaction.atomic
def request_update(
    *,
    actor: Actor,
    now: datetime,
    change: Change,
    asset: Holding | None = None,
    transferee: Participant | None = None,
    note: str = "",
    documents: Documents = (),
    **values: Any,
) -> RegistrationUpdate:
    """Ask the ISO to change the details or the assets of the actor's registration."""
    actor.require(*ADMINISTRATORS)
    participant = own_participant(actor)
    if (asset and asset.participant != participant) or transferee == participant:
        raise Refusal("Choose an asset of your own, and another participant to take it.", code="bad_asset")
    update = RegistrationUpdate(organisation=participant.organisation, change=change, holding=asset, **values)
    for name in BILLING_DETAILS:  # one that is only repeated must not undo a change made while this waits
        if getattr(update, name) == getattr(participant.organisation, name):
            setattr(update, name, None)
    update.counterparty = transferee.organisation if transferee else None
    update.is_technical = change == Change.ADD and not update.asset_type.startswith("forward")
    subject = asset.asset.code if asset else update.asset_name
    update.title = f"{change.label}: {subject}" if subject else "Change of details"
    _check(now, update, update.effective_date)
    return open_case(actor, now, UPDATE, update, state="offered" if transferee else "", note=note, documents=documents)


@transaction.atomic
def approve_update(
    *,
    actor: Actor,
    now: datetime,
    case: RegistrationUpdate,
    effective_date: date | None = None,
    asset_code: str = "",
    note: str = "",
    documents: Documents = (),
) -> None:
    """Make the change: details at once, and assets from the start of the effective date."""
    lock("loads")  # before the case, because a termination that holds this lock closes the participant's cases
    begin_move(actor, case, "approve")
    refuse_if_outlived(case)
    day, holding = effective_date or case.effective_date, case.holding
    _check(now, case, day)
    if holding and case.counterparty and day:
        check_transferee(holding, case.counterparty.participant, day)
        blockers = transfer_blockers(now, holding, case.counterparty.participant, day)
        refuse_if_blocked(blockers, "The transfer cannot be approved yet.", code="security_short", rule="103.3(3)")
    if case.change == Change.DETAILS or day is None:
        copy_details(actor, now, case, case.organisation)
        day = None
    elif holding is None:
        _, direction, kind = ASSET_TYPES[case.asset_type]
        participant = case.organisation.participant
        holding = changes.add_asset(
            actor, now, participant, day, name=case.asset_name, direction=direction, kind=kind, code=asset_code
        )
    else:
        hand_over(actor, now, case, holding, day)
    make_move(actor, now, case, "approve", note=note, documents=documents, holding=holding, effective_date=day)


def _check(now: datetime, update: RegistrationUpdate, day: date | None) -> None:
    if update.change == Change.DETAILS:
        return
    if day is None or day <= local_date(now):
        raise Refusal(
            "A change to an asset starts tomorrow at the earliest: past hours never change.", code="too_early"
        )
    if update.holding:
        check_giving_up(update.holding, day, is_transfer=update.counterparty is not None)

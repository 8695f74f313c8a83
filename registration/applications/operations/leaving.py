"""Suspension and termination, by the ISO (201.1(8)) or by choice (201.1(9))."""

from datetime import date, datetime

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from registration.applications.models import StandingReview, Termination
from registration.applications.workflows import ADMINISTRATORS, REGISTRARS, REVIEW, TERMINATION
from registration.participants.changes import set_standing, wind_up
from registration.participants.hooks import refuse_if_blocked, termination_blockers
from registration.participants.models import Participant
from registration.participants.queries import own_participant

Status = Participant.Status
_OUTCOMES = {"suspend": Status.SUSPENDED, "reinstate": Status.ACTIVE, "terminate": Status.TERMINATED}


@transaction.atomic
def give_notice(
    *,
    actor: Actor,
    now: datetime,
    participant: Participant,
    grounds: list[str],
    reply_date: date,
    note: str,
    documents: Documents = (),
) -> StandingReview:
    actor.require(*REGISTRARS)
    if reply_date <= local_date(now):
        raise Refusal(
            "Give the participant until tomorrow, at least, to explain.", code="too_early", rule="201.1(8)(1)"
        )
    review = StandingReview(
        organisation=participant.organisation, title="Review of eligibility", grounds=grounds, reply_date=reply_date
    )
    return open_case(actor, now, REVIEW, review, note=note, documents=documents)


@transaction.atomic
def decide_standing(
    *, actor: Actor, now: datetime, case: StandingReview, move: str, note: str, documents: Documents = ()
) -> None:
    """Make the move suspend, reinstate or terminate, and set the participant's standing to match."""
    begin_move(actor, case, move)
    if case.state == "notified" and now <= close_of_business(case.reply_date):
        message = f"The participant has until close of business on {case.reply_date} to explain."
        raise Refusal(message, code="not_heard", rule="201.1(8)(2)")
    make_move(actor, now, case, move, note=note, documents=documents)
    participant = case.organisation.participant
    if move != "terminate" or participant.status != Status.TERMINATED:  # another case may have terminated it first
        set_standing(actor, now, participant, _OUTCOMES[move], case.number)


@transaction.atomic
def request_termination(
    *, actor: Actor, now: datetime, last_date: date, retire_assets: bool, note: str = "", documents: Documents = ()
) -> Termination:
    actor.require(*ADMINISTRATORS)
    organisation = own_participant(actor).organisation
    if not retire_assets:
        raise Refusal("The notice must ask the ISO to retire your assets.", code="incomplete", rule="201.1(9)")
    if last_date < local_date(now):
        raise Refusal("The last day cannot be in the past.", code="too_early")
    if earlier := Termination.objects.filter(organisation=organisation, closed_at=None).first():
        raise Conflict(f"{earlier} already gives notice.")
    notice = Termination(organisation=organisation, title="Notice to leave the pool", last_date=last_date)
    return open_case(actor, now, TERMINATION, notice, note=note, documents=documents)


@transaction.atomic
def accept_termination(
    *, actor: Actor, now: datetime, case: Termination, note: str = "", documents: Documents = ()
) -> None:
    """Accept the notice, and retire the assets. If the day asked for has gone by, the last day is today."""
    make_move(
        actor, now, case, "accept", note=note, documents=documents, last_date=max(case.last_date, local_date(now))
    )
    wind_up(actor, now, case.organisation.participant, case.last_date)


@transaction.atomic
def complete_termination(
    *, actor: Actor, now: datetime, case: Termination, note: str = "", documents: Documents = ()
) -> None:
    make_move(actor, now, case, "complete", note=note, documents=documents)
    participant, today = case.organisation.participant, local_date(now)
    early = [f"Its last day, {case.last_date}, is not over."] if today <= case.last_date else []
    blockers = [early, *termination_blockers(now, participant)]
    refuse_if_blocked(blockers, "The termination cannot be completed yet.", code="obligations_remain", rule="201.1(9)")
    if participant.status != Status.TERMINATED:
        set_standing(actor, now, participant, Status.TERMINATED, case.number)

"""Suspension and termination, by the ISO (201.1(8)) or by choice (201.1(9))."""

from datetime import date, datetime
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import close_of_business
from iso_core.cases.models import Case
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date
from registration.applications.models import StandingReview, Termination
from registration.applications.operations import winding_up
from registration.applications.operations.lapsing import refuse_if_outlived
from registration.applications.workflows import ADMINISTRATORS, REGISTRARS, REVIEW, TERMINATION
from registration.participants.changes import set_standing
from registration.participants.hooks import refuse_if_blocked, termination_blockers
from registration.participants.models import Participant
from registration.participants.queries import own_participant, registered_participants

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
    """Tell a participant why the ISO doubts that it is still eligible, and by when to explain (201.1(8)(1))."""
    actor.require(*REGISTRARS)
    lock("loads")  # so that it is not being terminated meanwhile
    if not registered_participants().filter(pk=participant.pk).exists():
        raise Refusal(f"{participant} is no longer a pool participant.", code="not_a_participant")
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
    if move == "terminate" and _is_already_done(actor, case):
        return
    _begin(actor, now, case, move)
    if case.state == "notified" and now <= close_of_business(case.reply_date):
        message = f"The participant has until close of business on {case.reply_date} to explain."
        raise Refusal(message, code="not_heard", rule="201.1(8)(2)")
    make_move(actor, now, case, move, note=note, documents=documents)
    set_standing(actor, now, case.organisation.participant, _OUTCOMES[move], case.number)


@transaction.atomic
def request_termination(
    *, actor: Actor, now: datetime, last_date: date, retire_assets: bool, note: str = "", documents: Documents = ()
) -> Termination:
    """Give notice to leave the pool after `last_date` (201.1(9))."""
    actor.require(*ADMINISTRATORS)
    lock("loads")  # one notice at a time, and none while it is being terminated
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
    *,
    actor: Actor,
    now: datetime,
    case: Termination,
    last_date: date | None = None,
    note: str = "",
    documents: Documents = (),
) -> None:
    """Accept the notice, and retire the assets after the day that it names, even if that has gone by (201.1(9)(c)).

    `last_date` is a later day, for a participant that went on trading.
    """
    _begin(actor, now, case, "accept")
    dates = _dates(now, case, last_date, note)
    day = dates["last_date"]
    outcome = (
        f"The assets are retired, and were held until {day}."
        if day < local_date(now)
        else f"The assets are held until the end of {day}, and retire then."
    )
    make_move(actor, now, case, "accept", note=f"{outcome}\n{note}".strip(), documents=documents, **dates)
    _wind_up(actor, now, case, before=None)


@transaction.atomic
def move_last_day(
    *, actor: Actor, now: datetime, case: Termination, last_date: date, note: str, documents: Documents = ()
) -> None:
    """Set an accepted notice's last day to the day on which the participant really stopped."""
    _begin(actor, now, case, "move_last_day")
    before, dates = case.last_date, _dates(now, case, last_date, note)
    if last_date == before:
        raise Refusal(f"The last day is already {before}.", code="bad_date")
    lost = winding_up.restore_assets(actor, now, case)
    told = "\n".join([f"The last day is {last_date}, in place of {before}.", *lost, note])
    make_move(actor, now, case, "move_last_day", note=told, documents=documents, **dates)
    _wind_up(actor, now, case, before)


@transaction.atomic
def stay(*, actor: Actor, now: datetime, case: Termination, note: str = "", documents: Documents = ()) -> None:
    """Withdraw an accepted notice before its last day is over, and put the assets back."""
    _begin(actor, now, case, "stay")
    lost = winding_up.restore_assets(actor, now, case)
    told = "\n".join([*lost, "Any instruction that the notice ended must be registered again.", note]).strip()
    make_move(actor, now, case, "stay", note=told, documents=documents, given_up=None)


@transaction.atomic
def complete_termination(
    *, actor: Actor, now: datetime, case: Termination, note: str = "", documents: Documents = ()
) -> None:
    """Terminate the registration, once its last day is over and nothing is owed (201.1(9)(d))."""
    if _is_already_done(actor, case):
        return
    _begin(actor, now, case, "complete")
    participant, today = Participant.objects.get(organisation=case.organisation), local_date(now)
    early = [f"Its last day, {case.last_date}, is not over."] if today <= case.last_date else []
    blockers = [early, *termination_blockers(now, participant)]
    refuse_if_blocked(blockers, "The termination cannot be completed yet.", code="obligations_remain", rule="201.1(9)")
    winding_up.report_left_out(actor, now, case)
    make_move(actor, now, case, "complete", note=note, documents=documents)
    set_standing(actor, now, participant, Status.TERMINATED, case.number)


def _begin(actor: Actor, now: datetime, case: Case, move: str) -> None:
    lock("loads")  # before the case, because a termination that holds this lock closes the participant's other cases
    begin_move(actor, case, move, now)
    refuse_if_outlived(case)


def _is_already_done(actor: Actor, case: Case) -> bool:
    """Return whether another case has terminated the participant, and so closed this one as terminating would."""
    actor.require(*REGISTRARS)
    is_done = Case.objects.filter(
        pk=case.pk, events__move="outlive", organisation__participant__status=Status.TERMINATED
    ).exists()
    case.refresh_from_db()
    return is_done


def _dates(now: datetime, case: Termination, day: date | None, note: str) -> dict[str, Any]:
    """Return a notice's dates with `day` as the last, or refuse a day that the ISO may not set."""
    asked = case.notified_date
    if day is None or day == asked:
        return {"last_date": asked, "asked_date": None}
    if not asked < day <= local_date(now):
        message = f"The last day is {asked}, as the notice says, or a later day that has already come."
        raise Refusal(message, code="bad_date", rule="201.1(9)(c)")
    if not note.strip():
        raise Refusal("Say in the note why the last day is not the one in the notice.", code="incomplete")
    return {"last_date": day, "asked_date": asked}


def _wind_up(actor: Actor, now: datetime, case: Termination, before: date | None) -> None:
    winding_up.retire_assets(actor, now, case)
    winding_up.follow_change_of_day(actor, now, case, before)
    winding_up.report_left_out(actor, now, case)

"""Lifting what a case has imposed, once it has no more cause. The caller has authorised it."""

from datetime import datetime

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.cases.operations import make_move, post_message
from iso_core.jobs.operations import SCHEDULER
from registration.participants.changes import lift_suspension
from registration.participants.models import Participant
from settlement.credit.models import AdverseChange
from settlement.tariff.operations.suspensions import restore_services


def lift_remedies(now: datetime, case: Case) -> None:
    """Lift the suspensions, of the registration and of system access, that a case imposed before it closed."""
    why = f"{case} is now “{case.standing.label}”."
    if lift_suspension(SCHEDULER, now, case):
        post_message(actor=SCHEDULER, now=now, case=case, note=f"{why} The suspension that it imposed is lifted.")
    restore_services(now, case, why)


def end_suspensions(actor: Actor, now: datetime, participant: Participant) -> None:
    """Close the adverse changes that were keeping a participant suspended, now that it is terminated."""
    for case in AdverseChange.objects.filter(organisation=participant.organisation, state="suspended").order_by("id"):
        make_move(SCHEDULER, now, case, "overtake")

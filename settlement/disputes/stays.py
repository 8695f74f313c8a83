"""How a dispute stays a suspension, for as long as the participant does not default (201.1(8)(4))."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change
from iso_core.cases.models import Case, Event
from iso_core.cases.operations import make_move
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import local_date
from iso_core.jobs.operations import SCHEDULER
from registration.applications.models import StandingReview
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from registration.participants.queries import registered_participants
from registration.participants.registrations import has_registered_since
from settlement.credit.models import SecurityDemand
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.workflows import UNPAID
from settlement.disputes import rules
from settlement.disputes.models import Dispute


def lock_register(case: Dispute) -> None:
    """Take the lock on loads, before any other, if the dispute may suspend. A suspension can undo a transfer."""
    if case.suspension_id:
        lock("loads")


def begin_stay(actor: Actor, now: datetime, case: Dispute, review: StandingReview) -> None:
    """Stay the suspension that is disputed, unless the participant is in default."""
    if review.organisation != case.organisation or review.state != "suspended":
        raise Refusal(f"{review} is not a suspension of yours.", code="not_suspended")
    if Dispute.objects.filter(suspension=review).exclude(pk=case.pk).exists():
        raise Refusal(f"{review} has already been disputed, and is stayed only once.", code="already_disputed")
    change(case, is_staying=_still_applies(review) and not _is_in_default(case))
    if case.is_staying:
        _set_standing(actor, now, review, Participant.Status.ACTIVE)


def close_stay(actor: Actor, now: datetime, case: Dispute, review: StandingReview) -> None:
    """Lift the suspension if the dispute that has closed was upheld, and otherwise let it take effect."""
    was_staying = case.is_staying
    change(case, is_staying=False)
    if not _still_applies(review):
        return
    if case.outcome == Dispute.Outcome.UPHELD:
        make_move(SCHEDULER, now, review, "reinstate", note=f"{case} was upheld.")
        if not was_staying:
            _set_standing(actor, now, review, Participant.Status.ACTIVE)
    elif was_staying:
        _set_standing(actor, now, review, Participant.Status.SUSPENDED)


def drop_stay(actor: Actor, now: datetime, case: Dispute) -> None:
    """Part a dispute from a suspension that it should not have named, which then takes effect again."""
    if (review := case.suspension) and case.is_staying and _still_applies(review):
        _set_standing(actor, now, review, Participant.Status.SUSPENDED)
    change(case, suspension=None, is_staying=None)


def follow_stays(*, now: datetime) -> None:
    """End each stay whose participant has since defaulted, and restore one if the default proves to be a mistake."""
    ended = Event.objects.filter(move="end_stay").values("case")
    cases = Dispute.objects.filter(Q(is_staying=True) | Q(pk__in=ended), closed_at=None)
    for case in cases.order_by("id"):
        _follow(now, case)


@transaction.atomic
def _follow(now: datetime, case: Dispute) -> None:
    lock_register(case)
    Case.objects.select_for_update(no_key=True).get(pk=case.pk)
    case.refresh_from_db()
    if case.closed_at or (review := case.suspension) is None:
        return
    if not _still_applies(review):
        change(case, is_staying=False)
    elif _is_in_default(case) or _has_defaulted_since(case):
        if case.is_staying:
            note = f"The participant has defaulted, so the suspension under {review} takes effect (201.1(8)(4))."
            make_move(SCHEDULER, now, case, "end_stay", note=note, is_staying=False)
            _set_standing(SCHEDULER, now, review, Participant.Status.SUSPENDED)
    elif not case.is_staying:
        note = f"The participant did not default after all, so the suspension under {review} is stayed again."
        make_move(SCHEDULER, now, case, "restore_stay", note=note, is_staying=True)
        _set_standing(SCHEDULER, now, review, Participant.Status.ACTIVE)


def _set_standing(actor: Actor, now: datetime, review: StandingReview, status: Participant.Status) -> None:
    set_standing(actor, now, review.organisation.participant, status, review.number)


def _still_applies(review: StandingReview) -> bool:
    """Return whether a suspension has not been lifted, and the registration that it suspended has not ended."""
    suspended = review.events.filter(move="suspend").first()
    return (
        review.state == "suspended"
        and registered_participants().filter(organisation=review.organisation_id).exists()
        and not (suspended and has_registered_since(suspended))
    )


def _is_in_default(case: Dispute) -> bool:
    own = {"organisation": case.organisation_id}
    return not rules.stays_suspension(
        has_unpaid_default=PaymentDefault.objects.filter(state__in=(*UNPAID, "written_off"), **own).exists(),
        has_missed_demand=SecurityDemand.objects.filter(state="defaulted", **own).exists(),
    )


def _has_defaulted_since(case: Dispute) -> bool:
    """Return whether a payment or a demand has been late since the dispute was opened, even if it has now been met."""
    debts = DefaultedDebt.objects.filter(
        item__organisation=case.organisation_id, item__due_date__gte=local_date(case.opened_at)
    )
    demands = SecurityDemand.objects.filter(organisation=case.organisation_id)
    missed = Deadline.objects.filter(subject__in=demands.values("number"), key="deliver", due_at__gte=case.opened_at)
    return debts.exclude(status=DefaultedDebt.Status.ON_TIME).exists() or missed.exclude(missed_at=None).exists()

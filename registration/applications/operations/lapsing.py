"""Closing the cases of a registration that has ended, so that none of them can act on a later one (201.1(11)).

Updates, reviews and notices to leave close here, and appointments in `agents`. Applications, records requests and
waivers need no registration, so they go on.
"""

from datetime import datetime

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.cases.models import Case
from iso_core.cases.operations import make_move
from iso_core.db import lock
from iso_core.errors import Conflict
from iso_core.jobs.operations import SCHEDULER
from registration.applications.workflows import APPLICATION, REVIEW, TERMINATION, UPDATE
from registration.participants.models import Participant


def outlived_cases() -> QuerySet[Case]:
    """Return the open cases with a party that has been terminated since, whether or not it has registered again."""
    # An application can be started only after a termination, so one with a higher ID shows that there was one.
    later = Case.objects.filter(kind=APPLICATION.kind, state="approved", pk__gt=OuterRef("pk"))
    has_ended = Q()
    for party in ("organisation", "counterparty"):
        has_ended |= Q(**{f"{party}__participant__status": Participant.Status.TERMINATED})
        has_ended |= Q(Exists(later.filter(organisation=OuterRef(party))))
    kinds = (UPDATE.kind, REVIEW.kind, TERMINATION.kind)
    return Case.objects.filter(has_ended, kind__in=kinds, closed_at=None).order_by("id")


def refuse_if_outlived(case: Case) -> None:
    """Refuse a case that belongs to a registration which has ended."""
    if outlived_cases().filter(pk=case.pk).exists():
        raise Conflict(
            f"{case} belongs to a registration that has ended, and closes within the hour.", rule="201.1(11)"
        )


def close_cases_of(actor: Actor, now: datetime, participant: Participant) -> None:
    """Close a terminated participant's updates, reviews and notice to leave, and tell every party."""
    own = participant.organisation
    _close(actor, now, outlived_cases().filter(Q(organisation=own) | Q(counterparty=own)))


def close_outlived_cases(*, now: datetime) -> None:
    """Close any case that is still open from a registration which has ended, as stored data may have."""
    if outlived_cases().exists():
        with transaction.atomic():
            lock("loads")
            _close(SCHEDULER, now, outlived_cases())


def _close(actor: Actor, now: datetime, cases: QuerySet[Case]) -> None:
    for case in cases.select_for_update(no_key=True, of=("self",)):
        whose = "The registration of one of the parties" if case.counterparty_id else "The registration"
        make_move(actor, now, case, "outlive", note=f"{whose} has been terminated.")

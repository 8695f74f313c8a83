"""Which registration a case concerns. An organisation that is terminated can register again (201.1(11))."""

from datetime import date

from iso_core.cases.models import Case, Event
from iso_core.intervals import local_date
from registration.participants.models import Holding, Participant


def has_registered_since(event: Event) -> bool:
    """Return whether a case's organisation has had an application approved since an event on that case."""
    approvals = Event.objects.filter(case__kind="application", move="approve", pk__gt=event.pk)
    return approvals.filter(case__organisation=event.case.organisation_id).exists()


def predates_registration(case: Case) -> bool:
    """Return whether a case was opened before its organisation's present registration."""
    participant = getattr(case.organisation, "participant", None)
    if participant and (participant.registered_date or date.min) < local_date(case.opened_at):
        return False  # as for most cases, so a list of them needs no query for each
    opening = case.events.first()
    return opening is not None and has_registered_since(opening)


def is_terminated(case: Case) -> bool:
    """Return whether a case's organisation has been terminated, and has not registered again."""
    participant = getattr(case.organisation, "participant", None)
    return participant is not None and participant.status == Participant.Status.TERMINATED


def is_suspended_under(case: Case) -> bool:
    """Return whether a case is one of those that keep its organisation's registration suspended."""
    participant = getattr(case.organisation, "participant", None)
    return participant is not None and case.number in participant.suspended_under


def is_transferred_from(holding: Holding, day: date) -> bool:
    """Return whether an approved transfer passes a holding to another participant from a day."""
    terms = {"holding": holding, "change": "transfer", "effective_date": day}
    lookups = {f"registrationupdate__{name}": value for name, value in terms.items()}
    return Case.objects.filter(state="approved", **lookups).exists()

"""Giving the register participants' opening statuses, and taking them back. The caller authorises, and locks loads."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

from django.db.models import Q, QuerySet

from iso_core.accounts.actors import Actor
from iso_core.audit.models import AuditEntry
from iso_core.audit.operations import entry_for, set_fields
from iso_core.cases.models import Case
from iso_core.cases.operations import amend_quietly, bring_in_case
from iso_core.intervals import local_date
from iso_core.words import some_of
from registration.applications.models import StandingReview
from registration.applications.workflows import REVIEW
from registration.participants.hooks import (
    holding_corrected,
    participant_reinstated,
    participant_suspended,
    participant_terminated,
)
from registration.participants.models import Holding, OpeningStatus, Participant
from registration.participants.opening import save_holdings
from registration.participants.renewal import drop_undue_renewals
from registration.participants.rules import Days

Status = Participant.Status
_FIELDS = ("status", "suspended_under", "registered_date", "last_date", "estimate_mwh")


def participants() -> QuerySet[Participant]:
    """Return every participant, with any opening status."""
    return Participant.objects.select_related("organisation", "opening_status__suspension").order_by("code")


def stored_for(participant: Participant) -> OpeningStatus | None:
    """Return the status that a file gave a participant, if one did."""
    return getattr(participant, "opening_status", None)


def has_moved_on(participant: Participant) -> bool:
    """Return whether a case here, such as an application or a review, has changed what opening data says of it."""
    stored = stored_for(participant) or OpeningStatus(status=Status.ACTIVE)
    return (
        participant.status != stored.status
        or participant.suspended_under != ([stored.suspension.number] if stored.suspension else [])
        or participant.registered_date != stored.registered_date
        or bool(participant.last_date) != (stored.status == Status.TERMINATED)
    )


def restore_holdings(actor: Actor, now: datetime, among: Collection[Participant]) -> list[str]:
    """Give holdings back the days that some participants' opening terminations took, and return any warning."""
    taken = {each["holding"]: each for one in among if (stored := stored_for(one)) for each in stored.shortened}
    restored, left = [], []
    for holding in _holdings().filter(pk__in=taken):
        kept = taken[holding.pk]
        if [span.stored() for span in holding.spans] == kept["after"]:
            holding.provisional_ends = [date.fromisoformat(day) for day in kept["provisional_ends"]]
            restored.append((holding, [Days.from_stored(span) for span in kept["before"]]))
        else:
            left.append(str(holding))
    _save(actor, now, restored)
    return [f"These holdings have since been given other days, which they keep: {some_of(left)}."] if left else []


def set_standings(
    actor: Actor,
    now: datetime,
    given: Mapping[Participant, OpeningStatus | None],
    last_days: Mapping[Participant, date],
    how: str,
) -> list[str]:
    """Put new opening statuses, or none, in place of the stored ones, and return any warning.

    `last_days` has each one that is terminated, and `how` ends the sentence in the audit trail.
    """
    shortened, entries, suspended, reinstated = _end_holdings(actor, now, last_days), [], [], []
    for participant, new in given.items():
        old, terms = stored_for(participant), new or OpeningStatus(status=Status.ACTIVE)
        terms.suspension = _suspension(actor, now, participant, old.suspension if old else None, terms)
        terms.shortened = shortened.get(participant.pk, [])
        under = [terms.suspension.number] if terms.suspension else []
        values = (terms.status, under, terms.registered_date, last_days.get(participant), terms.estimate_mwh)
        if changes := set_fields(participant, **dict(zip(_FIELDS, values, strict=True))):
            summary = f"{participant} is {participant.status}, {how}"
            entries.append(
                entry_for(actor, now, "participant.changed", summary, participant, participant.organisation, changes)
            )
        if under and "status" in changes:
            suspended.append(participant)
        elif terms.status == Status.ACTIVE and "status" in changes:
            reinstated.append(participant)
    OpeningStatus.objects.filter(participant__in=list(given)).delete()
    OpeningStatus.objects.bulk_create(filter(None, given.values()))
    Participant.objects.bulk_update(list(given), _FIELDS, batch_size=200)
    AuditEntry.objects.bulk_create(entries)
    drop_undue_renewals([each.pk for each in given])
    for participant in suspended:
        participant_suspended(actor, now, participant)
    for participant in reinstated:
        participant_reinstated(actor, now, participant)
    return _close_business(actor, now, last_days)


def _suspension(
    actor: Actor, now: datetime, participant: Participant, case: Case | None, terms: OpeningStatus
) -> Case | None:
    """Return the review under which a participant is to be suspended, if it is. One that is not needed is closed."""
    if terms.status != Status.SUSPENDED:
        if case:
            amend_quietly(actor, now, case, "Taken out", f"The opening status is {terms.status}.", state="cleared")
        return None
    note = f"The ISO suspended the registration {f'on {terms.suspended_date}' if terms.suspended_date else 'before'}."
    day = terms.suspended_date or local_date(now)
    if case:
        amend_quietly(actor, now, case.specific, "Corrected", note, reply_date=day)
        return case
    title = "Suspension in force when the market was taken over"
    review = StandingReview(organisation=participant.organisation, title=title, grounds=[], reply_date=day)
    review.state, review.opened_at, review.moved_at = "suspended", now, now
    bring_in_case(actor, now, REVIEW, review, note)
    return review


def _end_holdings(actor: Actor, now: datetime, last_days: Mapping[Participant, date]) -> dict[int, list[Any]]:
    """End leavers' holdings after their last days, and return for each leaver's ID what undoes that."""
    ended = []
    shortened: dict[int, list[Any]] = {}
    for holding in _holdings().filter(participant__in=list(last_days)):
        until = Days(None, last_days[holding.participant])
        if (kept := [span.within(until) for span in holding.spans if span.touches(until)]) != holding.spans:
            ended.append((holding, kept))
            shortened.setdefault(holding.participant_id, []).append(
                {
                    "holding": holding.pk,
                    "before": [span.stored() for span in holding.spans],
                    "after": [span.stored() for span in kept],
                    "provisional_ends": [day.isoformat() for day in holding.provisional_ends],
                }
            )
            holding.provisional_ends = [day for day in holding.provisional_ends if day != until.end]
    _save(actor, now, ended)
    return shortened


def _holdings() -> QuerySet[Holding]:
    return Holding.objects.select_related("participant__organisation", "asset").prefetch_related("tenures")


def _save(actor: Actor, now: datetime, changed: list[tuple[Holding, list[Days]]]) -> None:
    """Store holdings' new days, and tell the other apps as an asset list does. A retired one has nothing with them."""
    in_use = {holding.pk: holding.spans for holding, _ in changed if holding.status != Holding.Status.RETIRED}
    save_holdings(changed)
    for holding in _holdings().filter(pk__in=in_use):
        holding_corrected(actor, now, holding, in_use[holding.pk])


def _close_business(actor: Actor, now: datetime, leavers: Collection[Participant]) -> list[str]:
    """End what any termination ends, for those that have open cases, and return a warning that names them."""
    ids = [each.organisation_id for each in leavers]
    cases = Case.objects.filter(Q(organisation__in=ids) | Q(counterparty__in=ids), closed_at=None)
    parties = {party for pair in cases.values_list("organisation", "counterparty") for party in pair}
    if not (busy := [each for each in leavers if each.organisation_id in parties]):
        return []
    for participant in busy:
        participant_terminated(actor, now, participant)
    return [
        "Any agents, unsecured credit and open updates of these participants end with their registrations, and do not "
        f"come back if the status is corrected: {some_of([each.code for each in busy])}."
    ]

"""Setting and keeping deadlines. These are parts of other apps' operations, which authorise and audit."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet

from iso_core.accounts.models import Organisation, User
from iso_core.accounts.roles import STAFF, Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.deadlines.models import Deadline
from iso_core.hooks import Hook
from iso_core.intervals import ALBERTA, local_date
from iso_core.notices.kinds import MONEY_DEADLINES
from iso_core.notices.operations import Message, notify

REMINDER_BUSINESS_DAYS = 2

deadline_missed: Hook[[datetime, Deadline], None] = Hook("deadline_missed")


def open_deadlines(subject: str) -> QuerySet[Deadline]:
    return Deadline.objects.filter(subject=subject, closed_at=None)


def new_deadline(
    now: datetime,
    subject: str,
    key: str,
    *,
    title: str,
    due_at: datetime,
    roles: Sequence[Role],
    url: str,
    rule: str = "",
    organisation: Organisation | None = None,
    watchers: Sequence[Role] = (),
    assignee: User | None = None,
    concerns: Organisation | None = None,
) -> Deadline:
    """Return a deadline that is not yet stored. Staff `roles` make it the ISO's.

    Its `organisation` can see it. One that is about an organisation which must not see it names that in `concerns`.
    """
    owed_by_iso = roles[0] in STAFF
    return Deadline(
        subject=subject,
        key=key,
        title=title[:300],
        rule=rule,
        url=url,
        organisation=organisation,
        concerns=concerns,
        owed_by_iso=owed_by_iso,
        roles=list(roles),
        watchers=list(watchers or (roles if owed_by_iso else ())),
        assignee=assignee if owed_by_iso else None,
        started_at=now,
        due_at=due_at,
    )


def set_deadline(now: datetime, subject: str, key: str, *, due_at: datetime, **terms: Any) -> Deadline:
    """Start a deadline, on the terms of `new_deadline`; or move the open one with this subject and key."""
    if existing := open_deadlines(subject).filter(key=key).first():
        if existing.due_at != due_at:
            existing.due_at, existing.reminded_at = due_at, None
            existing.missed_at = existing.missed_at if due_at < now else None
            existing.save()
        return existing
    made = new_deadline(now, subject, key, due_at=due_at, **terms)
    made.save()
    return made


def close_deadlines(now: datetime, deadlines: QuerySet[Deadline], *, cancel: bool = False) -> None:
    """Mark deadlines as done, or as no longer needed. One that is done late stays on record as missed."""
    still_open = deadlines.filter(closed_at=None)
    if not cancel:
        still_open.filter(due_at__lt=now, stopped_at=None, missed_at=None).update(missed_at=F("due_at"))
    still_open.update(closed_at=now, is_cancelled=cancel)


def stop_clock(now: datetime, deadline: Deadline) -> None:
    if deadline.stopped_at is None:
        deadline.stopped_at = now
        deadline.missed_at = deadline.due_at if deadline.due_at < now else None
        deadline.save()


def restart_clock(now: datetime, deadline: Deadline) -> None:
    """Put the deadline back by the business days for which its clock was stopped."""
    if deadline.stopped_at is not None:
        calendar = business_calendar()
        waited = calendar.count(local_date(deadline.stopped_at), local_date(now))
        deadline.due_at = close_of_business(calendar.after(local_date(deadline.due_at), waited))
        deadline.stopped_at = deadline.reminded_at = None
        deadline.save()


def remind_in_notice(now: datetime, deadlines: QuerySet[Deadline]) -> str:
    """Return a sentence that says when a new service target is due, if it is already time to remind people of it.

    The caller puts it in the notice that asks for the work, so no reminder follows to say the same.
    """
    new = deadlines.filter(rule="", started_at=now, reminded_at=None, closed_at=None, stopped_at=None)
    target = new.order_by("due_at").first()
    if target is None or target.due_at > _soon(now):
        return ""
    Deadline.objects.filter(pk=target.pk).update(reminded_at=now)
    return f"It is due at {_due_in_words(target)}."


def watch_deadlines(*, now: datetime) -> None:
    """Remind people of what falls due soon, and tell them, once, of what has been missed."""
    running = Deadline.objects.filter(closed_at=None, stopped_at=None, missed_at=None)
    waiting = running.filter(due_at__lte=_soon(now), reminded_at=None) | running.filter(due_at__lt=now)
    for deadline_id in waiting.order_by("due_at").values_list("id", flat=True):
        with transaction.atomic():
            if deadline := waiting.select_for_update(skip_locked=True).filter(pk=deadline_id).first():
                _announce(now, deadline)


def _soon(now: datetime) -> datetime:
    """Return the latest due time of which people are reminded now."""
    return close_of_business(business_calendar().after(local_date(now), REMINDER_BUSINESS_DAYS))


def _due_in_words(deadline: Deadline) -> str:
    under = f", under {deadline.rule}" if deadline.rule else ""
    return f"{deadline.due_at.astimezone(ALBERTA):%Y-%m-%d %H:%M}, Alberta time{under}"


def _announce(now: datetime, deadline: Deadline) -> None:
    missed = deadline.due_at < now
    if missed:
        deadline.missed_at = deadline.due_at
    deadline.reminded_at = now
    deadline.save()
    due = _due_in_words(deadline)
    concerns = f" It concerns {deadline.party.with_id}." if deadline.party else ""
    audiences = [(None if deadline.owed_by_iso else deadline.organisation, deadline.roles)]
    if missed and not deadline.owed_by_iso and deadline.watchers:
        audiences.append((None, deadline.watchers))
    notify(
        now,
        *(
            Message(
                event="deadline.missed" if missed else "deadline.near",
                subject=f"{'Missed' if missed else 'Due soon'}: {deadline.title} ({deadline.subject})",
                body=f"{'It was' if missed else 'It is'} due at {due}.{'' if organisation else concerns}",
                organisation=organisation,
                roles=[Role(role) for role in roles],
                url=deadline.url,
                reference=deadline.subject,
                only=None if missed else deadline.assignee,  # a miss goes to the whole team
                is_about_money=deadline.key in MONEY_DEADLINES,
            )
            for organisation, roles in audiences
        ),
    )
    if missed:
        deadline_missed(now, deadline)

"""Telling people things: in their inbox at once, and by e-mail when the scheduler next comes round."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.queries import actors_in, delegations_on, memberships_of, principals, users_with_roles
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.errors import Forbidden
from iso_core.intervals import local_date
from iso_core.notices.mail import try_address
from iso_core.notices.models import Delivery, Notice
from iso_core.notices.queries import addressed_to, reader_of

logger = logging.getLogger(__name__)
EMAILS_AT_A_TIME = 500


@dataclass(frozen=True)
class Message:
    """A notice to be sent. With no organisation it goes to staff; with `only`, to that user's inbox alone.

    An agent gets it only within its scope. One for every role, the default, needs a line in `scopes.EVENT_SCOPES` to
    reach an agent whose reading is limited.
    """

    event: str
    subject: str
    organisation: Organisation | None = None
    roles: Sequence[Role] = MEMBERS
    body: str = ""
    url: str = ""
    reference: str = ""
    only: User | None = None
    feed_only: bool = False  # for what is too frequent to mail, or to count as unread


def notify(now: datetime, *messages: Message) -> None:
    """Store notices and their deliveries, in the caller's transaction."""
    notices = Notice.objects.bulk_create(
        Notice(
            organisation=each.organisation,
            roles=list(each.roles),
            event=each.event,
            reference=each.reference,
            subject=" ".join(each.subject.split())[:300],  # it becomes an e-mail header, which is one line
            body=each.body,
            url=each.url,
            created_at=now,
        )
        for each in messages
    )
    people = users_with_roles({each.organisation_id for each in notices}, local_date(now))
    withheld = _withheld_from_agents(local_date(now), notices, people)
    deliveries = []
    for message, notice in zip(messages, notices, strict=True):
        if message.feed_only:
            continue
        readers = {user for user, roles in people[notice.organisation_id] if not roles.isdisjoint(message.roles)}
        readers -= {user for user in readers if (user, notice.pk) in withheld}
        if message.only and message.only.pk in readers:
            readers = {message.only.pk}
        deliveries += [Delivery(notice=notice, user_id=user) for user in readers]
    Delivery.objects.bulk_create(deliveries)


def _withheld_from_agents(
    day: date, notices: Sequence[Notice], people: Mapping[int | None, Sequence[tuple[int, object]]]
) -> set[tuple[int, int]]:
    """Return each pair of IDs, of an agent's user and of one of the notices, that its appointment does not open."""
    withheld = set()
    for principal in {each.principal for each in delegations_on(day).filter(principal__in=people.keys() - {None})}:
        ids = {each.pk for each in notices if each.organisation_id == principal.pk}
        for user in User.objects.filter(pk__in=[user_id for user_id, _ in people[principal.pk]]):
            ways = list(actors_in(user, principal, day))
            if any(each.is_agent for each in ways):
                allowed = [addressed_to(each).filter(pk__in=ids).values_list("pk", flat=True) for each in ways]
                withheld |= {(user.pk, notice_id) for notice_id in ids.difference(*allowed)}
    return withheld


def read_notice(*, actor: Actor, now: datetime, notice: Notice) -> None:
    """Mark one of the actor's notices as read."""
    if not addressed_to(actor).filter(pk=notice.pk).exists():
        raise Forbidden("That notice is not addressed to you.")
    mark_read(actor=actor, now=now, notice_ids=[notice.pk])


def read_inbox(*, actor: Actor, now: datetime) -> None:
    """Mark all of the actor's notices as read, for the organisation acted for."""
    actor.require(*MEMBERS, *STAFF)
    mark_read(actor=actor, now=now)


def mark_read(*, actor: Actor, now: datetime, notice_ids: Iterable[int] | None = None) -> None:
    """Mark some of the actor's notices as read, or all of those that they can now see."""
    chosen = Q(notice__in=addressed_to(actor)) if notice_ids is None else Q(notice_id__in=notice_ids)
    Delivery.objects.filter(chosen, user=actor.user, read_at=None).update(read_at=now)


def send_emails(*, now: datetime) -> None:
    """Send what is waiting. If the mail server is down, it all waits for the next call."""
    waiting = Delivery.objects.filter(emailed_at=None).order_by("id")
    ids = list(waiting.values_list("id", flat=True)[:EMAILS_AT_A_TIME])
    if not ids:
        return
    locked = waiting.select_for_update(skip_locked=True, of=["self"]).select_related("notice__organisation", "user")
    with get_connection() as server:
        for delivery_id in ids:
            with transaction.atomic():
                if delivery := locked.filter(pk=delivery_id).first():
                    # A role or an appointment may have changed while it waited.
                    if reader_of(delivery.notice, delivery.user, local_date(now)):
                        _send(server, delivery, _link_for(local_date(now), delivery))
                    delivery.emailed_at = now
                    delivery.save(update_fields=["emailed_at"])


def _link_for(day: date, delivery: Delivery) -> str:
    """Return the link for an e-mail. Whoever acts for several organisations is led to the notice, to switch there."""
    if memberships_of(delivery.user).count() > 1 or principals(delivery.user, day).exists():
        return settings.SITE_URL + reverse("notices:detail", args=[delivery.notice_id])
    return f"{settings.SITE_URL}{delivery.notice.url}"


def _send(server: BaseEmailBackend, delivery: Delivery, link: str) -> None:
    notice = delivery.notice
    whose = f"For {notice.organisation}" if notice.organisation else ""
    body = "\n\n".join(filter(None, [notice.subject, whose, notice.body, link]))
    subject = f"{settings.ACCOUNT_EMAIL_SUBJECT_PREFIX}{notice.subject}"
    if delivery.user.is_active and not try_address(delivery.user.email, subject, body, connection=server):
        logger.warning(
            "The address of user %s was refused; notice %s is in their inbox only", delivery.user_id, notice.pk
        )

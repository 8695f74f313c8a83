"""Telling people things: in their inbox at once, and by e-mail when the scheduler comes round."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.core.mail import get_connection
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation, User
from iso_core.accounts.queries import actors_in, delegations_on, users_with_roles
from iso_core.accounts.roles import MEMBERS, STAFF, Role
from iso_core.errors import Forbidden
from iso_core.intervals import local_date
from iso_core.notices import emailing
from iso_core.notices.kinds import ABOUT_MONEY
from iso_core.notices.models import Delivery, Notice
from iso_core.notices.queries import addressed_to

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
    is_about_money: bool = False  # it also goes to the billing e-mail, as every event in `kinds.ABOUT_MONEY` does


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
    delivered = {notice: message for message, notice in zip(messages, notices, strict=True) if not message.feed_only}
    if not delivered:
        return
    people = users_with_roles({each.organisation_id for each in delivered}, local_date(now))
    withheld = _withheld_from_agents(local_date(now), list(delivered), people)
    deliveries = []
    for notice, message in delivered.items():
        readers = {user for user, roles in people[notice.organisation_id] if not roles.isdisjoint(message.roles)}
        readers -= {user for user in readers if (user, notice.pk) in withheld}
        if message.only and message.only.pk in readers:
            readers = {message.only.pk}
        deliveries += [Delivery(notice=notice, user_id=user) for user in readers]
        if message.is_about_money or message.event.startswith(ABOUT_MONEY):
            deliveries += emailing.billing_copies(notice)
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


def send_emails(*, now: datetime, gather: bool = False) -> None:
    """Send what is waiting, in one e-mail for each address and kind. If the mail server is down, it goes on waiting.

    With `gather`, a kind of notice that is not urgent is held until no more of it is coming. Nothing is held if
    the scheduler runs only once or seldom, because the mail would then wait for its next run.
    """
    if not emailing.unsent().exists():
        return
    emailing.give_up_early_mail(now)
    if ready := emailing.bundles(now, gather=gather and emailing.is_ticking(now))[:EMAILS_AT_A_TIME]:
        with get_connection() as server:
            for ids in ready:
                emailing.send_bundle(server, now, ids)


# Released names
from iso_core.notices.emailing import logger as logger

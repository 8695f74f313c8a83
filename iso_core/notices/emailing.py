"""Choosing which waiting notices go out together, and sending them. One address gets one e-mail for each kind."""

import logging
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.contrib.postgres.aggregates import ArrayAgg
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import Count, Max, Min, QuerySet
from django.db.models.functions import Coalesce, Lower

from iso_core.accounts.models import User
from iso_core.accounts.queries import memberships_of, principals
from iso_core.installation.queries import first_period, is_before_first_period
from iso_core.intervals import at_local, local_date
from iso_core.jobs.schedules import last_run
from iso_core.notices.kinds import URGENT, WARNINGS
from iso_core.notices.letters import Entry, letter
from iso_core.notices.mail import try_address
from iso_core.notices.models import Delivery, Notice
from iso_core.notices.queries import readable_by

logger = logging.getLogger(__name__)

SCHEDULE = "send e-mail"
LULL = 6 * settings.TICK  # a kind of notice has stopped coming when there has been none for this long
LONGEST_WAIT = timedelta(minutes=30)


def unsent() -> QuerySet[Delivery]:
    """Return the deliveries whose e-mail has been neither sent nor given up."""
    return Delivery.objects.filter(emailed_at=None)


def billing_copies(notice: Notice) -> list[Delivery]:
    """Return a delivery of a notice for each of its organisation's billing addresses, not yet stored."""
    return [Delivery(notice=notice, billing_address=each) for each in notice.billing_addresses]


def give_up_early_mail(now: datetime) -> None:
    """Give up e-mailing organisations the notices from before the first period. Those stay in their inboxes."""
    if first := first_period():
        begins = at_local(first.first_date, time())
        early = unsent().filter(notice__organisation__isnull=False, notice__created_at__lt=begins)
        early.exclude(notice__event__in=WARNINGS).update(emailed_at=now)


def is_ticking(now: datetime) -> bool:
    """Return whether the scheduler has just been round, and so can be expected back soon for mail that is held."""
    last = last_run(SCHEDULE)
    return last is not None and now - last < LULL


def bundles(now: datetime, *, gather: bool) -> list[list[int]]:
    """Return the IDs of the deliveries that make up each e-mail, the urgent first and then the oldest.

    With `gather`, a kind of notice that is still coming is left to wait. That goes by when this function first saw
    each one, because all the notices of a long job bear the time at which the job began.
    """
    waiting = unsent().filter(notice__organisation=None) if is_before_first_period(now) else unsent()
    if gather:
        waiting.filter(seen_at=None).update(seen_at=now)
    address = Lower(Coalesce("user__email", "billing_address"))
    found = (
        waiting.values("notice__event", address=address)
        .annotate(ids=ArrayAgg("id"), oldest=Min("id"))
        .annotate(seen=Count("seen_at"), first=Min("seen_at"), last=Max("seen_at"))
        .order_by("oldest")
    )
    urgent, others = [], []
    for each in found:
        has_stopped = each["seen"] == len(each["ids"]) and now - each["last"] >= LULL
        if each["notice__event"].startswith(URGENT):
            urgent.append(each["ids"])
        elif not gather or has_stopped or (each["seen"] and now - each["first"] >= LONGEST_WAIT):
            others.append(each["ids"])
    return urgent + others


@transaction.atomic
def send_bundle(server: BaseEmailBackend, now: datetime, ids: Sequence[int]) -> None:
    """Send the e-mail about some deliveries, and mark them all as sent. If the server fails, they all go on waiting."""
    rows = unsent().filter(pk__in=ids).select_related("notice__organisation", "user").order_by("id")
    deliveries = list(rows.select_for_update(skip_locked=True, of=["self"]))
    by_address: dict[str, list[Delivery]] = {}
    for each in deliveries:  # there is one address, unless somebody has just changed theirs
        by_address.setdefault(each.address.lower(), []).append(each)
    # What waited for a billing address that has been replaced goes, next time, to the addresses that have no copy.
    replacements = [copy for each in by_address.pop("", []) for copy in billing_copies(each.notice)]
    Delivery.objects.bulk_create(replacements, ignore_conflicts=True)
    for own in by_address.values():
        entries = _entries(own, local_date(now))
        if entries and not try_address(own[0].address, *letter(entries), connection=server):
            logger.warning("The address of delivery %s was refused; its notices are in the inbox only", own[0].pk)
    Delivery.objects.filter(pk__in=[each.pk for each in deliveries]).update(emailed_at=now)


def _entries(deliveries: Sequence[Delivery], day: date) -> list[Entry]:
    """Return, once each, the notices that one address is still to be told of."""
    entries = {each.notice_id: Entry(each.notice, each.notice.url, True) for each in deliveries if each.user is None}
    for user in {each.user for each in deliveries if each.user and each.user.is_active}:
        own = [each.notice for each in deliveries if each.user == user]
        acts_for_several = _acts_for_several(user, day)
        for notice in readable_by(user, own, day):  # a role or an appointment may have changed while it waited
            # Whoever acts for several organisations is led to the notice, to switch there.
            path = notice.get_absolute_url() if acts_for_several else notice.url
            entries[notice.pk] = Entry(notice, path, notice.pk in entries and user.last_login is None)
    return [entries[pk] for pk in sorted(entries)]


def _acts_for_several(user: User, day: date) -> bool:
    return memberships_of(user).count() > 1 or principals(user, day).exists()

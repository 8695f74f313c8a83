"""Keeping a cost that is shared among participants in step with the data that it was shared by."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db import transaction

from iso_core.accounts.roles import Role
from iso_core.business_days.queries import due_in_business_days
from iso_core.cases.models import Case
from iso_core.cases.operations import post_message
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Refusal
from iso_core.jobs.operations import SCHEDULER
from iso_core.notices.operations import Message, notify
from settlement.claims.models import Sharing

BUSINESS_DAYS_TO_MEND = 5  # a service target, which puts it in the work queue
_MENDERS = (Role.ISO_SETTLEMENT,)


class SharedCost(NamedTuple):
    """A cost under a case. `version` changes whenever its data does.

    `share_again` works the cost out afresh and queues the differences, or refuses if the data is incomplete.
    """

    name: str
    case: Case
    version: str
    share_again: Callable[[], None]


def keep_shared(now: datetime, costs: Sequence[SharedCost]) -> None:
    """Share again each cost whose data has changed. One that cannot be shared goes in settlement's work queue."""
    seen = dict(Sharing.objects.filter(name__in=[cost.name for cost in costs]).values_list("name", "version"))
    for cost in costs:
        if seen.get(cost.name) == cost.version:
            continue
        with transaction.atomic():
            lock("statements")  # an item must not be replaced while a statement is taking it
            try:
                with transaction.atomic():
                    cost.share_again()
                stop_waiting(now, cost.name)
            except Refusal as refusal:
                _wait_for_data(now, cost, refusal)
            Sharing.objects.update_or_create(name=cost.name, defaults={"version": cost.version})


def stop_waiting(now: datetime, name: str) -> None:
    """Take a cost that has been shared out of the work queue, and have the next tick check it once more."""
    close_deadlines(now, open_deadlines(_subject(name)))
    Sharing.objects.filter(name=name).delete()


def _subject(name: str) -> str:
    return f"sharing {name}"


def _wait_for_data(now: datetime, cost: SharedCost, refusal: Refusal) -> None:
    """Tell staff, once, why a cost cannot be shared. Only they may read that, as it names other participants."""
    if open_deadlines(_subject(cost.name)).exists():
        return
    title, url = f"Complete the data by which {cost.name} is shared", cost.case.get_absolute_url()
    why = "\n".join([f"{cost.name} cannot be shared again. {refusal.message}", *refusal.details])
    due_at = due_in_business_days(now, BUSINESS_DAYS_TO_MEND)
    set_deadline(now, _subject(cost.name), "data", title=title, due_at=due_at, roles=_MENDERS, url=url)
    post_message(actor=SCHEDULER, now=now, case=cost.case, note=why, internal=True)
    notify(now, Message("sharing.blocked", title, None, _MENDERS, why, url))

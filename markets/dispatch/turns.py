"""Taking turns to dispatch. The dispatch worker, the ordinary workers and controllers can all be doing it at once."""

from datetime import datetime, timedelta

from django.db.models import Max, Q

from iso_core.db import lock
from markets.directives.models import Directive

LONGEST_WAIT = timedelta(seconds=30)


def take_turn(now: datetime) -> datetime:
    """Lock dispatch until the transaction ends, and return the instant at which to act.

    Whoever went first may have read the clock later. Its directives would not yet be in force at `now`, and would be
    issued again, so the instant is no earlier than the last of them was issued or ended.
    """
    lock("dispatch")
    lasting = Directive.objects.filter(Q(end_at=None) | Q(end_at__gt=now))
    since = lasting.filter(changed_at__range=(now, now + LONGEST_WAIT))
    return since.aggregate(last=Max("changed_at"))["last"] or now

"""Having defaults and demands follow the ledger in the same transaction, so that none waits for the scheduler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from functools import wraps
from typing import ParamSpec, TypeVar

from django.db import transaction
from django.db.models import Max

from iso_core.db import lock
from settlement.ledger.hooks import Changes, ledger_changed
from settlement.ledger.models import Allocation, Posting

P = ParamSpec("P")
R = TypeVar("R")

_LOCKS = ("credit", "statements", "ledger")  # all that the followers need, in the order in which everybody takes them
_is_following = ContextVar("is_following", default=False)


@contextmanager
def following(now: datetime) -> Iterator[None]:
    """Run a block in a transaction, and then tell the apps above what it changed. Enter it before taking any lock.

    Only the outermost block tells them, so they never act on a correction that is half made.
    """
    with transaction.atomic():
        if _is_following.get():
            yield
            return
        for name in _LOCKS:
            lock(name)
        changes = Changes(
            Posting.objects.filter(pk__gt=Posting.objects.aggregate(last=Max("id", default=0))["last"]),
            Allocation.objects.filter(pk__gt=Allocation.objects.aggregate(last=Max("id", default=0))["last"]),
        )
        token = _is_following.set(True)
        try:
            yield
            ledger_changed(now, changes)
        finally:
            _is_following.reset(token)


def followed(operation: Callable[P, R]) -> Callable[P, R]:
    """Make an operation that takes `now` run within `following`."""

    @wraps(operation)
    def run(*args: P.args, **keywords: P.kwargs) -> R:
        now = keywords["now"]
        assert isinstance(now, datetime)
        with following(now):
            return operation(*args, **keywords)

    return run

"""Opening data can be loaded and corrected only until the first statements are issued."""

from typing import Any

from django.db.models import Exists, QuerySet

from iso_core.actions.declaring import Attempt, Guard
from iso_core.db import lock
from iso_core.errors import Conflict
from settlement.statements.models import Issue


def first_issue() -> Issue | None:
    """Return the first statements of any kind that were issued here."""
    return Issue.objects.order_by("id").first()


def require_no_issue(instead: str) -> None:
    """Refuse a change to opening data once statements are out, saying what to do `instead`.

    It takes the locks on credit and statements, so that none is issued while the change is made.
    """
    lock("credit")
    lock("statements")
    if issue := first_issue():
        raise Conflict(f"{issue} are out, so opening data can no longer change. {instead}", code="opening_closed")


def marked_if_fixed(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Return a list's rows, each of which `is_fixed` if statements are out."""
    return rows.annotate(is_fixed=Exists(Issue.objects.all()))


def unless_fixed(instead: str) -> Guard:
    """Return a guard that refuses an action on one of `marked_if_fixed` once statements are out, with no query."""

    def guard(attempt: Attempt) -> None:
        if getattr(attempt.row, "is_fixed", False):
            message = f"Statements are out, so opening data can no longer change. {instead}"
            raise Conflict(message, code="opening_closed")

    return guard

"""Lines that come from no run, and that the product still works out again: shares of a cost, interest and annual fees.

The app that raises such a code says here how to find what one of its lines should be now.
"""

from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from typing import NamedTuple

from settlement.statements.models import PendingItem, StatementLine
from settlement.statements.rules import CERTIFICATE_FEE, PARTICIPATION_FEE


class Figures(NamedTuple):
    """What a line bills for, what that came to with the line, and what it comes to with every correction since.

    A line and those that correct it have the same `subject`. Corrections count whether they are billed or waiting.
    """

    subject: Hashable
    then: Decimal
    now: Decimal


# Given an issued line, it returns its figures, or nothing if that line is never worked out again.
Reworker = Callable[[StatementLine], Figures | None]
_REWORKERS: dict[str, Reworker] = {}


def reworks(reworker: Reworker, *codes: str) -> None:
    """Declare that lines of some codes are worked out again, so that a dispute's credit on one is an advance."""
    _REWORKERS.update(dict.fromkeys(codes, reworker))


def figures_of(line: StatementLine) -> Figures | None:
    """Return the figures of an issued line that comes from no run, if it is ever worked out again."""
    return _REWORKERS[line.code](line) if line.code in _REWORKERS else None


def item_billed_on(line: StatementLine) -> PendingItem | None:
    """Return the pending item that a line billed, if there was one."""
    if line.item_id:
        return line.item
    # The first release stored no link. Its lines and items that read alike are in the same order.
    alike = {"statement": line.statement_id, "code": line.code, "amount": line.amount, "description": line.description}
    place = StatementLine.objects.filter(**alike, position__lt=line.position).count()
    return PendingItem.objects.filter(**alike).order_by("id")[place:].first()


def add_up(subject: Hashable, items: Iterable[PendingItem], last: PendingItem | None, start: Decimal) -> Figures:
    """Return the figures of a subject that is `start` and some items, as it stood with `last` and as it is now."""
    amounts = {each.pk: each.amount for each in items}
    then = sum((amount for pk, amount in amounts.items() if last and pk <= last.pk), start)
    return Figures(subject, then, sum(amounts.values(), start))


def by_its_corrections(line: StatementLine) -> Figures:
    """Return the figures of a line whose corrections are items of its code that each name the first amount billed."""
    item = item_billed_on(line)
    first = (item.corrects_line or item.corrects_item or item) if item else line
    naming = {"corrects_line" if isinstance(first, StatementLine) else "corrects_item": first}
    return add_up(first, PendingItem.objects.filter(code=line.code, **naming), item, first.amount)


reworks(by_its_corrections, PARTICIPATION_FEE, CERTIFICATE_FEE)

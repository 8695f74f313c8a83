"""Finding which of a file's movements the portal has seen before, in this format or another."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Count, Q

from settlement.banking import rules
from settlement.banking.layouts.statements import TABLE, Movement
from settlement.banking.models import BankLine
from settlement.ledger.models import Payment
from settlement.ledger.rules import NEAR_DAYS


@dataclass
class Repeats:
    """Stored lines, by the index of the movement that repeats each."""

    identical: dict[int, BankLine] = field(default_factory=dict)  # the same line, in the same format
    same: dict[int, BankLine] = field(default_factory=dict)  # the same money, written differently
    possible: dict[int, list[BankLine]] = field(default_factory=dict)  # only a person can tell


def find_repeats(movements: Sequence[Movement], file_format: str) -> Repeats:
    """Pair movements with stored lines. A line answers for only one movement, so two equal payments stay two."""
    amounts = {amount for each in movements for amount in (each.amount, each.batch_amount) if amount}
    stored = BankLine.objects.filter(Q(amount__in=amounts) | Q(batch_amount__in=amounts))
    by_amount: dict[Decimal | None, list[BankLine]] = defaultdict(list)
    for line in stored.exclude(status=BankLine.Status.STRUCK).select_related("file").order_by("-id"):
        for amount in {line.amount, line.batch_amount} - {None}:
            by_amount[amount].append(line)
    near = [
        [
            line
            for line in dict.fromkeys([*by_amount[each.amount], *by_amount[each.batch_amount]])
            if abs((line.date - each.date).days) <= NEAR_DAYS and _compared(each, line)
        ]
        for each in movements
    ]
    found = Repeats(_identical(movements, near, file_format))
    taken = {_money(line) for line in found.identical.values()}
    opposite_days = _opposite_days(movements)
    tests: list[Callable[[Movement, BankLine], bool]] = [_has_same_reference, _has_mangled_reference]
    for test in tests:
        for index, each in enumerate(movements):
            for line in () if index in found.identical or index in found.same else near[index]:
                is_free = _money(line) not in taken or each.amount != line.amount
                first, last = sorted([line.date, each.date])
                may_have_bounced = any(first <= day <= last for day in opposite_days[each.amount])
                is_same_day = first == last or (line.file.format != file_format and not may_have_bounced)
                if is_free and is_same_day and test(each, line):
                    found.same[index] = line
                    taken.add(_money(line))
                    break
    for index, each in enumerate(movements):
        if index not in found.identical and index not in found.same:
            apart = {_money(line) for line in near[index] if _is_told_apart(each, line, file_format)}
            found.possible[index] = [line for line in near[index] if _money(line) not in taken | apart]
    return found


def _opposite_days(movements: Sequence[Movement]) -> dict[Decimal, set[date]]:
    """Return, for each movement's amount, the days on which as much went the other way.

    Two formats may date one entry differently. But with such a day between them, it may have bounced and come again.
    """
    opposites = {-each.amount for each in movements}
    lines = BankLine.objects.filter(amount__in=opposites).exclude(status=BankLine.Status.STRUCK)
    returns = Payment.objects.filter(amount__in=opposites, origin__status=Payment.Status.RETURNED)
    days = defaultdict(set)
    for amount, day in (
        *((each.amount, each.date) for each in movements),
        *lines.values_list("amount", "date"),
        *returns.values_list("amount", "date"),
    ):
        days[-amount].add(day)
    return days


def _identical(movements: Sequence[Movement], near: list[list[BankLine]], file_format: str) -> dict[int, BankLine]:
    """Return the lines that are given again.

    With no reference, a line is given again only if the rest of its file's day is too. Otherwise this may be a second
    payment, in a later file of the same day.
    """
    alike = [
        [line for line in lines if line.file.format == file_format and _key(line) == _key(each)]
        for each, lines in zip(movements, near, strict=True)
    ]
    given = Counter((line.file_id, line.date) for line in {line for lines in alike for line in lines})
    days = BankLine.objects.filter(file__in={file for file, _ in given}).exclude(status=BankLine.Status.STRUCK)
    whole_days = {
        (file, day)
        for file, day, count in days.values_list("file", "date").annotate(Count("id"))
        if given[file, day] == count
    }
    found: dict[int, BankLine] = {}
    taken = set()
    for index, lines in enumerate(alike):
        for line in sorted(
            lines, key=lambda line: (line.party, line.memo) != (movements[index].party, movements[index].memo)
        ):
            if line not in taken and (rules.is_real(line.reference) or (line.file_id, line.date) in whole_days):
                found[index] = line
                taken.add(line)
                break
    return found


def _key(each: Movement | BankLine) -> tuple[object, ...]:
    if rules.is_real(each.reference):
        return each.date, each.amount, each.reference, each.sender_reference if each.batch_amount else ""
    return each.date, each.amount, each.party, each.memo, each.sender_reference


def _money(line: BankLine) -> int:
    """Return the ID that a line shares with its duplicates."""
    return line.original_id or line.pk


def _compared(each: Movement, line: BankLine) -> tuple[str, str] | None:
    """Return the references to compare, if the amounts agree. One format may total a batch that another details."""
    if each.amount == line.amount:
        return each.reference, line.reference
    if each.batch_amount == line.amount and line.batch_amount is None:
        return each.batch_reference, line.reference
    if each.amount == line.batch_amount and each.batch_amount is None:
        return each.reference, line.batch_reference
    return None


def _has_same_reference(each: Movement, line: BankLine) -> bool:
    new, old = _compared(each, line) or ("", "")
    return rules.is_real(new) and new.upper() == old.upper()


def _has_mangled_reference(each: Movement, line: BankLine) -> bool:
    new, old = _compared(each, line) or ("", "")
    return rules.is_real(new) and (rules.is_mangled(new, old) or rules.is_mangled(old, new))


def _is_told_apart(each: Movement, line: BankLine, file_format: str) -> bool:
    """Return whether a line is surely other money. Only within one format do references and dates show that."""
    new, old = _compared(each, line) or ("", "")
    if line.file.format != file_format or _has_same_reference(each, line) or _has_mangled_reference(each, line):
        return False
    if file_format == TABLE and rules.may_be_rounded(new, old):
        return line.date != each.date
    return line.date != each.date or (rules.is_real(new) and rules.is_real(old))

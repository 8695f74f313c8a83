"""A bank statement in BAI2."""

from decimal import Decimal
from typing import Any

from bai2 import bai2
from bai2.constants import AsOfDateModifier, GroupStatus, TypeCodeTransaction
from bai2.exceptions import IntegrityException, NotSupportedYetException, ParsingException

from iso_core.files import FileRefused
from iso_core.intervals import ONE_DAY
from settlement.banking.layouts.bai_records import whole_records
from settlement.banking.layouts.statements import Balance, Movement, Statement, one_line

_OPENING, _CLOSING = "010", "015"
_REVERSALS = {
    *("123", "168", "252", "255", "257", "258", "261", "266", "395"),  # a debit that came back
    *("423", "468", "552", "555", "557", "558", "561", "566", "694"),  # a credit that was taken back
}
_INTEREST = {"354"}


def read_bai2(name: str, text: str) -> list[Statement]:
    """Return a statement for each account and day of a file, whose control totals and record counts must agree."""
    try:
        lines = whole_records(text)
        if sum(line.startswith("01,") for line in lines) > 1:
            raise FileRefused(f"{name} holds several BAI2 files, one after another. Load each by itself.")
        parsed = bai2.parse_from_lines(lines)
    except (IntegrityException, NotSupportedYetException, ParsingException, ValueError) as error:
        raise FileRefused(f"{name} is not a sound BAI2 file.", details=[one_line(str(error))[:300]]) from None
    except (IndexError, TypeError, StopIteration):
        raise FileRefused(f"{name} is not a sound BAI2 file: a record has too few fields.") from None
    return [_statement(name, group.header, account) for group in parsed.children for account in group.children]


def _statement(name: str, group: Any, account: Any) -> Statement:
    if group.group_status in (GroupStatus.deletion, GroupStatus.test_only):
        raise FileRefused(f"{name} is marked by the bank as a test or a deletion, so it holds no money.")
    if (day := group.as_of_date) is None:
        raise FileRefused(f"{name} is not a sound BAI2 file: a group has no date.")
    currency = one_line(account.header.currency or group.currency).upper()
    statement = Statement(one_line(account.header.customer_account_number), currency)
    is_pending = group.as_of_date_modifier == AsOfDateModifier.interim_same_day
    for summary in () if is_pending else account.header.summary_items:
        if summary.type_code and summary.amount is not None:
            if summary.type_code.code == _OPENING:
                statement.opening = Balance(day - ONE_DAY, _dollars(summary.amount))
            elif summary.type_code.code == _CLOSING:
                statement.closing = Balance(day, _dollars(summary.amount))
    for number, detail in enumerate(account.children, 1):
        place, code = f"Entry {number} of {day}", detail.type_code
        sign = {TypeCodeTransaction.credit: 1, TypeCodeTransaction.debit: -1}.get(code and code.transaction)
        if not detail.amount or (code and code.transaction == TypeCodeTransaction.misc):
            continue  # it carries only words
        if sign is None:
            raise FileRefused(f"{name} is not a sound BAI2 file.", details=[f"{place} is neither debit nor credit."])
        statement.movements.append(
            Movement(
                place,
                day,
                sign * _dollars(detail.amount),
                one_line(detail.bank_reference),
                one_line(detail.customer_reference),
                memo=one_line(detail.text).strip(",/ "),
                currency=currency,
                is_reversal=code.code in _REVERSALS or detail.amount < 0,
                is_pending=is_pending,
                is_the_banks=code.code in _INTEREST,
            )
        )
    return statement


def _dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)

"""The time limits of a dispute, and how much one person may credit on it (103.2 and 103.4(25))."""

from datetime import date
from decimal import Decimal

from iso_core.business_days.rules import BusinessCalendar
from iso_core.intervals import Period
from iso_core.money import ZERO, format_money

SUBMISSION_BUSINESS_DAYS = 20  # 103.4(25)
LATEST_MONTHS = 26  # 103.4(25)
FINAL_BASIS_MONTHS = 4  # a month's final basis is on the statement for this many months later
BUDGET_BUSINESS_DAYS = 30  # 103.2(3)(3)(e)
ACKNOWLEDGEMENT_BUSINESS_DAYS = 10  # 103.2(4)
DECISION_BUSINESS_DAYS = 30  # 103.2(5)
OBJECTION_BUSINESS_DAYS = 30  # 103.2(6)
WRITTEN_CREDIT_DAYS = 365  # for this long, credits on an organisation's written disputes count toward one limit


def closing_statement(month: Period, billed_in: Period) -> Period:
    """Return the period of the statement from which the time to dispute a line runs (103.4(25)).

    That is the one with the month's final basis, or the line's own if it is later.
    """
    return max(month.shifted(FINAL_BASIS_MONTHS), billed_in)


def last_day_to_submit(calendar: BusinessCalendar, issued: date) -> date:
    """Return the last day to dispute a line, given when its `closing_statement` is issued (103.4(25))."""
    return calendar.after(issued, SUBMISSION_BUSINESS_DAYS)


def may_be_admitted_late(month: Period, today: date) -> bool:
    """Return whether counsel can still admit a late dispute of a month (103.4(25))."""
    return Period.of(today) <= month.shifted(LATEST_MONTHS)


def last_day_to_dispute_budget(calendar: BusinessCalendar, board_date: date) -> date:
    """Return the last day to dispute a board decision on the budget review (103.2(3)(3)(e))."""
    return calendar.after(board_date, BUDGET_BUSINESS_DAYS)


def is_complete(*, is_officer: bool, signatory: str, contact: str, solution: str) -> bool:
    """Return whether a written dispute has a contact, a proposed solution and an officer's signature (103.2(3))."""
    return bool(is_officer and signatory and contact and solution)


def stays_suspension(*, has_unpaid_default: bool, has_missed_demand: bool) -> bool:
    """Return whether a dispute stays a suspension, as it does unless the participant is in default (201.1(8)(4))."""
    return not (has_unpaid_default or has_missed_demand)


def amount_to_bill(awarded_before: Decimal | None, awarded: Decimal | None) -> Decimal:
    """Return what a decision (103.2(5)) adds to the next statement: the change in the award, with a credit negative."""
    return (awarded_before or ZERO) - (awarded or ZERO)


def grounds_for_approval(
    *,
    credit: Decimal,
    awarded_before: Decimal,
    claimed: Decimal | None,
    line: Decimal | None,
    by_others: Decimal,
    limit: Decimal,
    is_of_an_award: bool = False,
) -> list[str]:
    """Return each reason why an award (103.2(5)) needs an approver, worded to follow "it". Usually there is none.

    `credit` is the dispute's whole award. `line` is the amount of the line disputed, of either sign, and `limit` takes
    its place if there is none. `by_others` is what other disputes have credited against the same line or limit.
    `is_of_an_award` says that the line only pays an earlier dispute's award, so its size is no measure of a new one.
    """
    if credit < min(awarded_before, ZERO):
        return ["is a charge to the participant"]
    if credit <= max(awarded_before, ZERO):
        return []
    grounds = ["adds to what an earlier dispute awarded"] if is_of_an_award else []
    if claimed is not None and credit > claimed:
        grounds.append(f"is more than the {format_money(claimed)} claimed")
    most = limit if line is None else abs(line)
    if credit + by_others > most:
        ceiling = f"the line's {format_money(most)}"
        others = "other disputes of the line"
        if line is None:
            ceiling = f"the {format_money(most)} that one person may credit on a written dispute"
            others = "its other written disputes in the past year"
        together = (
            f"comes to {format_money(credit + by_others)} with the {format_money(by_others)} credited on {others}"
        )
        grounds.append(f"{together}, which is more than {ceiling}" if by_others else f"is more than {ceiling}")
    return grounds

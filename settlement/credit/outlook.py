"""The month so far, and when cover would run out at its rate."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import business_calendar
from iso_core.intervals import Period
from iso_core.money import ZERO
from settlement.credit.positions import Position
from settlement.credit.rules.amounts import run_out_date
from settlement.runs.positions import asset_positions


@dataclass(frozen=True)
class Outlook:
    """Net energy at actual pool prices, before tax. `unpaid` adds last month's until its settlement date."""

    month_mwh: Decimal
    month_amount: Decimal
    through_date: date | None
    unpaid: Decimal
    run_out_date: date | None


def outlook(actor: Actor, position: Position) -> Outlook | None:
    if not position.participant:
        return None
    participant_id, period = position.organisation.participant.pk, Period.of(position.as_of)
    month, before = (asset_positions(actor, each, participant_id) for each in (period, period.shifted(-1)))
    amount, earlier = (sum((row.amount for row in each.rows), ZERO) for each in (month, before))
    is_settled = business_calendar().settlement_dates(period.shifted(-1)).settlement < position.as_of
    unpaid = amount + (ZERO if is_settled else earlier)
    # Until this month has readings, last month's rate is the present rate.
    value, hours = (amount, month.hours) if month.rows and month.hours else (earlier, before.hours)
    through = period.first_date + timedelta(days=(month.hours - 1) // 24) if month.rows and month.hours else None
    daily = Fraction(value) * 24 / hours if hours else Fraction(0)
    return Outlook(
        month_mwh=sum((row.open_mwh * (-1 if row.direction == "source" else 1) for row in month.rows), ZERO),
        month_amount=amount,
        through_date=through,
        unpaid=unpaid,
        run_out_date=run_out_date(through or period.shifted(-1).last_date, unpaid, daily, position.cover),
    )

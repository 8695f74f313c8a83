"""Interest and the late charge (103.7(2) and (3)). Only the difference from what has been raised is ever billed."""

from datetime import date, datetime
from decimal import Decimal

from iso_core.audit.operations import change
from iso_core.intervals import ONE_DAY
from iso_core.money import ZERO, simple_interest
from iso_core.rates.catalogue import PRIME
from iso_core.rates.queries import rate_history
from settlement.defaults import rules
from settlement.defaults.billing import keep_totals, raise_item
from settlement.defaults.models import DebtCharge, DefaultedDebt, PaymentDefault
from settlement.defaults.queries import debts_of, money_by_day, unpaid
from settlement.ledger.models import Acceleration, BroughtForward, OpenItem
from settlement.ledger.queries import interest_days, last_due_date
from settlement.statements.rules import INTEREST, LATE_CHARGE


def late_costs(item: OpenItem, through: date) -> tuple[Decimal, Decimal]:
    """Return the interest through a day, and the late charge.

    What was paid on time bears none, and what is written off bears no interest after that day. What an earlier system
    has charged on a debt that was brought forward is not charged again.
    """
    paid, prime = money_by_day(item), rate_history(PRIME)
    spans = list(Acceleration.objects.filter(organisation=item.organisation).values_list("start_date", "end_date"))
    stops = [stop for debt in DefaultedDebt.objects.filter(item=item) for stop in debt.write_offs]

    def stopped_before(day: date) -> Decimal:
        return next((amount for when, amount in reversed(stops) if when < day), ZERO)

    def on(day: date, stopped: Decimal = ZERO) -> tuple[Decimal, Decimal]:
        settled = sum((amount for when, amount in paid.items() if when < day or when <= item.due_date), stopped)
        balance = max(item.amount - settled, ZERO)
        is_accelerated = any(start <= day <= end for start, end in spans)
        return balance, rules.interest_percent(prime.required_on(day), is_accelerated) if balance else ZERO

    charged_elsewhere = old.interest_charged_date if (old := BroughtForward.of(item)) else None
    days = [day for day in interest_days(item.due_date, through) if day > (charged_elsewhere or date.min)]
    daily = (on(day, stopped_before(day)) for day in days)
    if charged_elsewhere:
        return simple_interest(daily), ZERO
    never_due = stopped_before(item.due_date)
    return simple_interest(daily), simple_interest([on(item.due_date + ONE_DAY, never_due)] * rules.LATE_CHARGE_DAYS)


def charge_debt(now: datetime, case: PaymentDefault, debt: DefaultedDebt, day: date) -> None:
    """Raise whatever one debt's interest and late charge up to `day` differ by from what has been raised."""
    if debt.is_charges:
        return
    item, whose = debt.item, case.organisation
    raised_to = debt.charged_date
    if raised_to and item.due_date < raised_to < day and late_costs(item, raised_to)[0] < debt.interest:
        charge_debt(now, case, debt, raised_to)  # a correction stands apart from new interest, so it can be credited
    interest, late_charge = late_costs(item, day)
    for code, what, last_date, total, before in (
        (INTEREST, f"on {item}, due {item.due_date}, up to {day}", day, interest, debt.interest),
        (LATE_CHARGE, f"two days' interest on {item}", item.due_date, late_charge, debt.late_charge),
    ):
        description = f"{case}: {'correction, ' if total < before else ''}{what}"
        if raised := raise_item(now, case, whose, code, description, total - before):
            DebtCharge.objects.create(item=raised, debt=item, last_date=last_date, running_total=total)
    change(debt, interest=interest, late_charge=late_charge, charged_date=day)


def charge_through(now: datetime, case: PaymentDefault, day: date) -> None:
    """Raise whatever the interest and late charges up to `day` add to what has been raised."""
    for debt in debts_of(case):
        if debt.item.due_date > last_due_date(now):
            continue
        if unpaid(debt.item):
            charge_debt(now, case, debt, day if debt.item.outstanding else min(day, debt.write_off_date or day))
        elif debt.status == DefaultedDebt.Status.UNPAID:
            charge_debt(now, case, debt, min(day, max(money_by_day(debt.item))))
    keep_totals(case)

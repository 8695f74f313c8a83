"""Setting the bank's balance against the ledger's, as of any day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, Min, Q
from django.db.models.functions import Coalesce

from iso_core.business_days.queries import business_calendar
from iso_core.intervals import ONE_DAY
from iso_core.money import ZERO
from settlement.banking.models import BankLine
from settlement.banking.queries import OPENING_FUNDS, VOID, counted_lines, standing_balances, whose_payment
from settlement.ledger.models import Account, Payment, Posting
from settlement.ledger.queries import total_of

NOT_AT_BANK = "In the ledger, not yet at the bank"
NOT_IN_LEDGER = "At the bank, not in the ledger"
DATED_LATER = "At the bank, and dated later in the ledger"
PUSHED_LATER = "At the bank, and posted after a closed month"
VOIDED_LATER = "In the ledger by mistake, and voided later"


@dataclass(frozen=True)
class Difference:
    """Something that only one side has. `amount` is what it adds to the bank's balance to reach the ledger's."""

    cause: str
    date: date
    reference: str
    party: str
    amount: Decimal


@dataclass(frozen=True)
class Reconciliation:
    """The two balances at the end of a day, and what lies between them."""

    day: date
    bank_balance: Decimal | None
    ledger_balance: Decimal
    differences: list[Difference]
    waiting_lines: int

    @property
    def explained(self) -> Decimal:
        return sum((each.amount for each in self.differences), ZERO)

    @property
    def unexplained(self) -> Decimal | None:
        """What the bank has beyond the ledger once the differences are allowed for, or None with no bank balance."""
        return None if self.bank_balance is None else self.bank_balance + self.explained - self.ledger_balance


def reconciliation(day: date) -> Reconciliation:
    """Return the bank reconciliation at the end of a day."""
    booked = total_of(Posting.objects.filter(account=Account.BANK, journal__date__lte=day))
    waiting = [
        Difference(NOT_IN_LEDGER, line.date, f"{line} {line.reference}".strip(), line.party, -line.amount)
        for line in BankLine.objects.filter(status=BankLine.Status.WAITING, date__lte=day).order_by("date", "id")
    ]
    differences = [*_payments_on_one_side(day), *waiting]
    return Reconciliation(day, bank_balance(day), booked, differences, len(waiting))


def bank_balance(day: date) -> Decimal | None:
    """Return the bank's balance at the end of a day, or None if it is not known.

    A day with no balance of its own takes the last one and the lines since, if the bank has not been open since or if
    the lines lead on to the next balance.
    """
    if (last := standing_balances().filter(date__lte=day).first()) is None:
        return None
    if business_calendar().after(last.date, 1) <= day:
        following = standing_balances().filter(date__gt=day).order_by("date", "-id").first()
        if following is None or last.amount + moved(last.date, following.date) != following.amount:
            return None
    return last.amount + moved(last.date, day)


def moved(after: date, until: date) -> Decimal:
    """Return the total of the bank's lines after one day, up to the end of another."""
    return total_of(counted_lines().filter(date__gt=after, date__lte=until))


def first_day_of_lines() -> date | None:
    """Return the day from which the bank's lines are kept. An earlier payment is taken to be in the first balance."""
    first_line: date | None = counted_lines().aggregate(first=Min("date"))["first"]
    if (first := standing_balances().order_by("date", "id").first()) is None:
        return first_line
    return first.date + ONE_DAY if first.is_opening else min(first.date + ONE_DAY, first_line or date.max)


def _payments_on_one_side(day: date) -> list[Difference]:
    # A journal from before journals named their payments is dated as its payment is.
    booked = Coalesce(Min("journals__date", filter=Q(journals__postings__account=Account.BANK)), F("date"))
    cash = Payment.objects.filter(kind__in=Payment.CASH).annotate(booked=booked)
    cash = cash.select_related("organisation__participant").order_by("date", "id")
    is_in_first_balance = Q(date__lt=first_day_of_lines() or date.min) | Q(reference=OPENING_FUNDS)
    at_bank = Q(cleared_date__lte=day) | (Q(cleared_date=None, date__lte=day) & is_in_first_balance)
    true, mistaken = cash.exclude(VOID), cash.filter(VOID, booked__lte=day)
    undone = {each.origin_id for each in mistaken if each.status == Payment.Status.REVERSAL}
    found = [
        *((NOT_AT_BANK, each, each.amount) for each in true.exclude(at_bank).filter(booked__lte=day)),
        *(
            (PUSHED_LATER if each.booked > each.date else DATED_LATER, each, -each.amount)
            for each in true.filter(at_bank).filter(booked__gt=day)
        ),
        *(
            (VOIDED_LATER, each, each.amount)
            for each in mistaken
            if each.status == Payment.Status.VOIDED and each.pk not in undone
        ),
    ]
    return [Difference(cause, each.date, each.reference, whose_payment(each), amount) for cause, each, amount in found]

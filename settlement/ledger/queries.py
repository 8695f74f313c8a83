import re
from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypedDict

from django.conf import settings
from django.db.models import F, Min, Prefetch, Q, QuerySet, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, owned_by
from iso_core.business_days.queries import close_of_business
from iso_core.intervals import ONE_DAY, Period, days_between, local_date
from iso_core.money import ZERO
from settlement.ledger import balances
from settlement.ledger.models import Acceleration, Account, Journal, OpenItem, Payment, Posting

ACCOUNTS = owned_by("organisation", scopes=[Role.SETTLEMENT])  # their items, payments and postings
ALLOCATIONS = owned_by("item__organisation", scopes=[Role.SETTLEMENT])
BOOKKEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_CREDIT, Role.ISO_AUDITOR)
BOOKS = for_staff(*BOOKKEEPERS)


def total_of(rows: QuerySet[Any]) -> Decimal:
    """Return the sum of `amount` over some rows, which for none is zero."""
    return rows.aggregate(total=Sum("amount", default=ZERO))["total"]


def open_items(actor: Actor) -> QuerySet[OpenItem]:
    return ACCOUNTS.visible(
        actor, OpenItem.objects.select_related("organisation__participant").order_by("-due_date", "-id")
    )


def payments(actor: Actor) -> QuerySet[Payment]:
    return ACCOUNTS.visible(actor, Payment.objects.select_related("organisation__participant").order_by("-date", "-id"))


def postings(actor: Actor) -> QuerySet[Posting]:
    return ACCOUNTS.visible(
        actor, Posting.objects.select_related("journal", "organisation__participant").order_by("-journal_id", "id")
    )


def unmatched_receipts(actor: Actor) -> QuerySet[Payment]:
    """Return the receipts that wait for somebody to say whose they are."""
    return payments(actor).filter(organisation=None, kind__in=Payment.RECEIPTS, status=Payment.Status.STANDING)


def journals_of(payment: Payment) -> QuerySet[Journal]:
    """Return a payment's journals, oldest first. One that the first release posted has only its reference."""
    own = Q(payment=payment)
    if not Posting.objects.filter(journal__payment=payment, account=Account.BANK).exists():
        own |= Q(payment=None, reference=re.sub(r" \(void(, [0-9]+)?\)$", "", payment.reference))
    return Journal.objects.filter(own).order_by("id")


def journals_behind(payment: Payment) -> QuerySet[Journal]:
    """Return the journals of a payment, of its parts and of its reversal, oldest first and with their postings."""
    every = Journal.objects.filter(Q(pk__in=journals_of(payment)) | Q(payment__origin=payment)).order_by("id")
    lines = Posting.objects.select_related("organisation__participant").order_by("-amount", "id")
    return every.prefetch_related(Prefetch("postings", lines))


def standing_parts(payment: Payment) -> QuerySet[Payment]:
    """Return the parts that a receipt is now split into."""
    parts = payment.followers.filter(kind=Payment.Kind.PART, status=Payment.Status.STANDING)
    return parts.select_related("organisation__participant").order_by("id")


def last_due_date(now: datetime) -> date:
    """Return the latest due date that has passed. A debt is overdue after close of business on its due date."""
    today = local_date(now)
    return today if now > close_of_business(today) else today - ONE_DAY


def overdue_debts(now: datetime) -> QuerySet[OpenItem]:
    """Return everybody's debts that are unpaid and past their due dates."""
    return OpenItem.objects.filter(outstanding__gt=0, due_date__lte=last_due_date(now))


def standing_write_offs() -> QuerySet[Payment]:
    """Return the write-offs that have not been wholly recovered or undone."""
    return Payment.objects.filter(kind=Payment.Kind.WRITE_OFF, amount__gt=F("set_aside"))


def collateral_by_security(*organisations: Organisation) -> dict[str, Decimal]:
    """Return the cash that is held for each of some organisations' securities, by its number."""
    own = Posting.objects.filter(account=Account.COLLATERAL, organisation__in=organisations).order_by("subaccount")
    return {number: -total for number, total in own.values_list("subaccount").annotate(Sum("amount")) if total}


def collateral_held(security_number: str) -> Decimal:
    """Return the cash that the ledger holds for a security."""
    return ZERO - total_of(Posting.objects.filter(account=Account.COLLATERAL, subaccount=security_number))


def balance(organisation: Organisation | None, as_of: date = date.max) -> Decimal:
    """Return what an organisation owes the ISO at the end of a day, leaving out its cash collateral.

    With no day, it counts the payments of approved runs whose dates are still to come.
    """
    return total_of(balances.postings_to(as_of).filter(account=Account.PARTICIPANTS, organisation=organisation))


class AccountTotal(TypedDict):
    account: str
    debit: Decimal
    credit: Decimal


def trial_balance(actor: Actor, as_of: date = date.max) -> list[AccountTotal]:
    """Return each of the ISO's accounts with its balance at the end of a day, as a debit or a credit."""
    sides = balances.debits_and_credits(postings(actor).filter(journal__date__lte=as_of), Account.values)
    return [{"account": Account(key).label, "debit": debit, "credit": credit} for key, (debit, credit) in sides.items()]


def ageing(actor: Actor, today: date) -> list[balances.Ageing]:
    """Return every account that has had a debt or a prepayment, as at the end of a day, the most overdue first."""
    holders = postings(actor).exclude(organisation=None).order_by().values_list("organisation", flat=True)
    return balances.age_accounts(today, holders.distinct())


def settlement_days(period: Period) -> dict[int, int]:
    """Return the business day on which each organisation with an accelerated date settles the period."""
    covering = Acceleration.objects.filter(first_period__lte=period, last_period__gte=period)
    return dict(covering.values_list("organisation").annotate(Min("business_day")))


def interest_days(due_date: date, paid_date: date) -> list[date]:
    """Return the days from the due date up to and including the day of payment (103.7(2)(1))."""
    return days_between(due_date, paid_date)[0 if settings.INTEREST_COUNTS_DUE_DATE else 1 :]


def paid_by_day(item: OpenItem) -> defaultdict[date, Decimal]:
    """Return what was paid on an item each day, without any receipt that has been reversed."""
    return defaultdict(
        Decimal, item.allocations.values_list("payment__date").annotate(net=Sum("amount")).exclude(net=0)
    )


# Released names
from settlement.ledger.balances import Ageing as Ageing

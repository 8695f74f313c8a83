import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypedDict

from django.conf import settings
from django.db.models import Min, Prefetch, Q, QuerySet, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.accounts.whose import for_staff, owned_by
from iso_core.intervals import Period, days_between
from iso_core.money import ZERO
from settlement.ledger.models import Acceleration, Account, Journal, OpenItem, Payment, Posting

ACCOUNTS = owned_by("organisation", scopes=[Role.SETTLEMENT])  # their items, payments and postings
ALLOCATIONS = owned_by("item__organisation", scopes=[Role.SETTLEMENT])
BOOKS = for_staff()
BOOKKEEPERS = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_CREDIT, Role.ISO_AUDITOR)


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


def collateral_by_security(organisation: Organisation) -> dict[str, Decimal]:
    """Return the cash that is held for each of an organisation's securities, by its number."""
    own = Posting.objects.filter(account=Account.COLLATERAL, organisation=organisation).order_by("subaccount")
    return {number: -total for number, total in own.values_list("subaccount").annotate(Sum("amount")) if total}


def collateral_held(security_number: str) -> Decimal:
    """Return the cash that the ledger holds for a security."""
    own = Posting.objects.filter(account=Account.COLLATERAL, subaccount=security_number)
    return ZERO - (own.aggregate(total=Sum("amount"))["total"] or ZERO)


def balance(organisation: Organisation | None) -> Decimal:
    """Return what an organisation owes the ISO, leaving out its cash collateral."""
    own = Posting.objects.filter(account=Account.PARTICIPANTS, organisation=organisation)
    return own.aggregate(total=Sum("amount"))["total"] or ZERO


class AccountTotal(TypedDict):
    account: str
    debit: Decimal
    credit: Decimal


def trial_balance(actor: Actor) -> list[AccountTotal]:
    """Return each of the ISO's accounts with its balance, as a debit or a credit."""
    totals = dict(postings(actor).order_by().values_list("account").annotate(Sum("amount")))
    return [
        {
            "account": account.label,
            "debit": max(total := totals.get(account, ZERO), ZERO),
            "credit": max(ZERO - total, ZERO),
        }
        for account in Account
    ]


@dataclass
class Ageing:
    organisation: Organisation
    not_due: Decimal = ZERO
    to_30_days: Decimal = ZERO
    to_60_days: Decimal = ZERO
    over_60_days: Decimal = ZERO
    prepaid: Decimal = ZERO

    @property
    def balance(self) -> Decimal:
        return self.not_due + self.to_30_days + self.to_60_days + self.over_60_days + self.prepaid


def ageing(actor: Actor, today: date) -> list[Ageing]:
    """Return every account that has had a debt or a prepayment, the most overdue first."""
    everyone = Organisation.objects.filter(pk__in=postings(actor).values("organisation")).order_by("name")
    rows = {organisation.pk: Ageing(organisation) for organisation in everyone.select_related("participant")}
    for item in open_items(actor).exclude(outstanding=0):
        late = (today - item.due_date).days
        band = (
            "not_due" if late <= 0 else "to_30_days" if late <= 30 else "to_60_days" if late <= 60 else "over_60_days"
        )
        setattr(rows[item.organisation_id], band, getattr(rows[item.organisation_id], band) + item.outstanding)
    for organisation_id, unapplied in (
        payments(actor).exclude(organisation=None).exclude(unapplied=0).values_list("organisation", "unapplied")
    ):
        rows[organisation_id].prepaid -= unapplied
    return sorted(rows.values(), key=lambda row: row.not_due + row.prepaid - row.balance)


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

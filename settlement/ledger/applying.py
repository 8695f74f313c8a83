"""Putting an account's money toward its debts.

What pays what is worked out afresh from the whole account, and only the difference is stored, as new allocations. So an
account ends up the same whenever, and in whatever order, its receipts were entered or corrected.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Min, Sum
from django.db.models.functions import Coalesce, Greatest

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import close_of_business
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, new_deadline, open_deadlines
from iso_core.installation.queries import is_before_first_period
from iso_core.money import ZERO, format_money
from settlement.ledger import rules
from settlement.ledger.journals import CASHIERS, Entry, first_open_day, post
from settlement.ledger.models import Account, Allocation, BroughtForward, OpenItem, Payment, Posting
from settlement.ledger.queries import paid_by_day

_TIED = (Payment.Kind.SET_OFF, Payment.Kind.WRITE_OFF)
_BOOKED = Coalesce("date", "matching_day__date", Greatest("payment__date", "item__billed_date"))


class _History:
    """The allocations to some debts, by their days in the books."""

    def __init__(self, debts: Iterable[int]) -> None:
        self.held: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        # By the keys of a payment and an item. With None for one of them, it is the other's total.
        self._by_day: dict[tuple[int | None, int | None], dict[date, Decimal]] = defaultdict(
            lambda: defaultdict(Decimal)
        )
        stored = Allocation.objects.filter(item__in=list(debts)).annotate(booked=_BOOKED)
        for row in stored.values_list("payment", "item", "booked", "amount"):
            self._add(*row)

    def allocate(self, payment: Payment, debt: OpenItem, amount: Decimal, day: date) -> None:
        """Allocate so that on no day is a debt overpaid, a payment overspent, or more taken off than was put on."""
        if amount > 0:
            limits = [(debt.amount, self._by_day[None, debt.pk]), (payment.amount, self._by_day[payment.pk, None])]
        else:
            limits = [(ZERO, {on: -each for on, each in self._by_day[payment.pk, debt.pk].items()})]
        for booked, step in rules.book_in_steps(abs(amount), _booking_day(payment, debt, day), limits).items():
            _store(payment, debt, step.copy_sign(amount), booked)
            self._add(payment.pk, debt.pk, booked, step.copy_sign(amount))

    def _add(self, payment: int, item: int, booked: date, amount: Decimal) -> None:
        self.held[payment, item] += amount
        for key in ((payment, item), (payment, None), (None, item)):
            self._by_day[key][booked] += amount


def apply_receipts(now: datetime, organisation: Organisation, day: date) -> None:
    """Bring an account's allocations into line with `rules.allocate`, after something that is dated `day`.

    A set-off or a write-off that is no longer needed is taken back. The caller holds the ledger's lock.
    """
    debts, own = _read(organisation)
    history = _History(debts)
    wanted = rules.allocate(*_for_rules(debts, own))
    changes = {pair: wanted.get(pair, ZERO) - history.held.get(pair, ZERO) for pair in (*wanted, *history.held)}
    changed = sorted((pair for pair in changes if changes[pair]), key=lambda pair: changes[pair] > 0)  # undoing first
    payments = own | Payment.objects.in_bulk({payment for payment, _ in changed} - own.keys())
    for payment, item in changed:
        history.allocate(payments[payment], debts[item], changes[payment, item], day)
    keep_deadlines(now, {debts[item] for _, item in changed})
    for unneeded in (payment for payment in own.values() if payment.kind in _TIED and payment.unapplied):
        take_back(now, unneeded, unneeded.unapplied, day)


def debts_and_money(organisation: Organisation) -> tuple[list[rules.Debt], list[rules.Money]]:
    """Return an account as `rules.allocate` takes it."""
    return _for_rules(*_read(organisation))


def allocate(payment: Payment, item: OpenItem, amount: Decimal, day: date) -> None:
    """Put some of a payment toward an item, or with the opposite sign take it off again."""
    _store(payment, item, amount, _booking_day(payment, item, day))


def _booking_day(payment: Payment, item: OpenItem, day: date) -> date:
    booked = max(day, payment.date, item.billed_date or day, first_open_day())
    if payment.kind == Payment.Kind.SET_OFF:  # it has no journal, and is in the books from its first allocation
        booked = max(booked, payment.allocations.aggregate(first=Min("date", default=booked))["first"])
    return booked


def _store(payment: Payment, item: OpenItem, amount: Decimal, booked: date) -> None:
    Allocation.objects.create(payment=payment, item=item, amount=amount, date=booked)
    change(payment, unapplied=payment.unapplied - amount)
    change(item, outstanding=item.outstanding - amount)


def allocations_of(payment: Payment) -> dict[OpenItem, Decimal]:
    """Return what a payment now has on each item."""
    items = OpenItem.objects.filter(allocations__payment=payment).annotate(net=Sum("allocations__amount"))
    return {item: item.net for item in items.exclude(net=0).order_by("id")}


def set_aside(payment: Payment, amount: Decimal) -> None:
    """Keep some of a payment from paying debts, or with the opposite sign free it again."""
    change(payment, set_aside=payment.set_aside + amount, unapplied=payment.unapplied - amount)


def take_back(now: datetime, payment: Payment, amount: Decimal, day: date) -> None:
    """Undo some of a set-off, so that the ISO owes it again, or of a write-off, so that it counts as recovered.

    The books show that from `day`, but never from before they showed what is undone.
    """
    set_aside(payment, amount)
    if other_side := payment.origin:
        (credit,) = allocations_of(other_side)
        allocate(other_side, credit, amount, day)
        set_aside(other_side, -amount)
        keep_deadlines(now, [credit])
        return
    charged = Posting.objects.filter(journal__payment=payment, amount__gt=0).order_by("id")[0].account
    amounts = {Account.PARTICIPANTS: amount, charged: -amount}
    description = f"Write-off of {payment.pays} taken back"
    post(now, Entry(max(day, payment.date), payment.reference, description, payment.organisation, amounts, payment))


def take_back_set_offs(now: datetime, credit: OpenItem, most: Decimal, day: date) -> None:
    """Undo up to an amount of a credit's set-offs, the newest first. The caller then applies the account's receipts."""
    halves = credit.allocations.filter(payment__kind=Payment.Kind.SET_OFF).values("payment")
    for given in Payment.objects.filter(origin__in=halves).order_by("-id"):
        if (amount := min(most, given.amount - given.set_aside)) > 0:
            take_back(now, given, amount, day)
            most -= amount
    credit.refresh_from_db(fields=["outstanding"])


def keep_deadlines(now: datetime, items: Iterable[OpenItem]) -> None:
    """Close the deadline of each item that is settled. For each other, keep one open that says what is left."""
    for item in items:
        running = open_deadlines(item.reference).filter(key="pay")
        if item.outstanding:
            deadline = payment_deadline(now, item)
            is_early = BroughtForward.of(item) and is_before_first_period(now)
            if not running.update(title=deadline.title) and not is_early:
                deadline.save()
            continue
        # It was met when the money moved, not when that was entered.
        paid_date = max(paid_by_day(item))
        close_deadlines(min(now, close_of_business(paid_date)), running)
        every = Deadline.objects.filter(subject=item.reference, key="pay")
        every.update(missed_at=close_of_business(item.due_date) if paid_date > item.due_date else None)


def payment_deadline(now: datetime, item: OpenItem) -> Deadline:
    """Return the deadline for paying an item, not yet stored."""
    is_owed = item.amount > 0
    return new_deadline(
        now,
        item.reference,
        "pay",
        title=f"Pay {format_money(abs(item.outstanding))}{'' if is_owed else f' to {item.organisation.with_id}'}",
        rule="103.4(20)",
        due_at=close_of_business(item.due_date),
        roles=[Role.SETTLEMENT] if is_owed else CASHIERS,
        watchers=CASHIERS,
        url=f"/ledger/accounts/{item.organisation.reference}/" if is_owed else "/ledger/payment-list/",
        organisation=item.organisation,
    )


def _read(organisation: Organisation) -> tuple[dict[int, OpenItem], dict[int, Payment]]:
    debts = OpenItem.objects.filter(organisation=organisation, amount__gt=0)
    debts = debts.select_related("organisation", "brought_forward")
    own = Payment.objects.filter(organisation=organisation, amount__gt=0, status=Payment.Status.STANDING)
    return debts.in_bulk(), own.in_bulk()


def _for_rules(debts: dict[int, OpenItem], own: dict[int, Payment]) -> tuple[list[rules.Debt], list[rules.Money]]:
    numbers = [item.reference for item in sorted(debts.values(), key=lambda item: (item.due_date, item.pk))]
    former = {item.reference: old.reference for item in debts.values() if (old := BroughtForward.of(item))}
    return [_as_debt(item) for item in debts.values()], [_as_money(each, numbers, former) for each in own.values()]


def _as_debt(item: OpenItem) -> rules.Debt:
    return rules.Debt(item.pk, item.reference, item.billed_date or date.min, item.due_date, item.amount)


def _as_money(payment: Payment, numbers: list[str], former: dict[str, str]) -> rules.Money:
    """Return a payment as money. What it `pays` is paid in that order, and what its memo names from the oldest.

    `former` has the earlier system's reference for each number that was brought forward.
    """
    names = rules.named_in(payment.pays or payment.memo, numbers)
    if payment.pays:
        names.sort(key=lambda name: payment.pays.upper().index(name.upper()))
    elif former:
        quoted = rules.quoted_in(payment.memo, [*former.values(), *names])
        names = [each for each in numbers if each in names or rules.one_spelling(former.get(each, "")) in quoted]
    return rules.Money(
        payment.pk,
        payment.date,
        max(payment.amount - payment.set_aside, ZERO),
        names,
        is_tied=payment.kind in _TIED,
        is_write_off=payment.kind == Payment.Kind.WRITE_OFF,
    )

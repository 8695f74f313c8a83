"""What an approver must know about a run: its warnings, what has changed under it, and a digest of all they saw."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from iso_core.accounts.actors import Actor
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from iso_core.words import count_of, some_of
from settlement.ledger.models import Account, Allocation, OpenItem, Payment, Posting
from settlement.ledger.queries import overdue_debts, total_of
from settlement.payouts.iso_account import iso_account
from settlement.payouts.models import BankDetails, PaymentRun, Payout, PayoutItem
from settlement.payouts.queries import details_in, items_of, payouts_of

LATELY = timedelta(days=30)


@dataclass(frozen=True)
class Review:
    """`changes` bar approval until the run is prepared again. Each of the `warnings` has a `code` and a `message`."""

    changes: list[str]
    warnings: list[dict[str, str]]
    digest: str


def review(run: PaymentRun, now: datetime) -> Review:
    """Return how a live run stands now. One that is no longer live has the warnings with which it was approved."""
    if not run.is_live:
        return Review([], run.accepted_warnings, "")
    payouts, items = list(payouts_of(run)), items_of(run)
    paid, paid_items = [each for each in payouts if each.amount], list(items.filter(amount__gt=0))
    found = {
        "early": _early(run, paid_items),
        "not_collected": _not_collected(paid_items),
        "not_in_bank": _not_in_bank(run),
        "payee_owes": _payees_owing(run, paid),
        "new_details": _new_details(now, paid),
        "sent_before": _sent_before(paid, paid_items),
    }
    warnings = [{"code": code, "message": message} for code, messages in found.items() for message in messages]
    seen = [
        [run.number, run.payment_date, iso_account(), warnings],
        [(each.reference, each.details_id, each.amount, each.ledger_digest) for each in payouts],
        list(items.values_list("item", "amount", "hold", "reason")),
    ]
    return Review(list(_changes(run, payouts, now)), warnings, _digest(seen))


def ledger_digests(organisations: Collection[int]) -> dict[int, str]:
    """Return a hash for each account that changes with what is open on it, what is withheld and what is set off."""
    state = defaultdict(list)
    items = OpenItem.objects.filter(organisation__in=organisations).exclude(outstanding=0).order_by("id")
    set_offs = Payment.objects.filter(organisation__in=organisations, kind=Payment.Kind.SET_OFF).order_by("id")
    for whose, *row in (
        *items.values_list(
            "organisation", "reference", "outstanding", "due_date", "withheld_because", "withheld_amount"
        ),
        *set_offs.values_list("organisation", "reference", "amount", "set_aside"),
    ):
        state[whose].append(row)
    return {each: _digest(state[each]) for each in organisations}


def approved_alone_by(run: PaymentRun, actor: Actor) -> list[Payout]:
    """Return the run's payouts into accounts that were never paid before, and that only this person at the ISO saw."""
    alone = run.payouts.filter(amount__gt=0, details__letter="")
    approvers = set(alone.values_list("details__approved_by", flat=True))
    alone = alone.filter(details__approved_by__in=list(filter(actor.is_one_of, approvers)))
    paid_before = Payout.objects.filter(payment__status=Payment.Status.STANDING).values("details")
    return list(alone.exclude(details__in=paid_before))


def _changes(run: PaymentRun, payouts: list[Payout], now: datetime) -> Iterator[str]:
    if run.payment_date < local_date(now):
        yield f"Its payment date, {run.payment_date}, has passed."
    digests = ledger_digests([each.organisation_id for each in payouts])
    approved = details_in(BankDetails.Status.APPROVED)
    overdue = set(overdue_debts(now).values_list("organisation", flat=True))
    for payout in payouts:
        if payout.details != approved.get(payout.organisation_id):
            yield f"The bank details of {payout.payee} have changed."
        if payout.ledger_digest != digests[payout.organisation_id]:
            yield f"The account of {payout.payee} has changed."
        elif payout.amount and payout.organisation_id in overdue:
            yield f"{payout.payee} now has an overdue debt, which has to be set off."


def _early(run: PaymentRun, items: list[PayoutItem]) -> Iterator[str]:
    if early := [each for each in items if each.item.due_date > run.payment_date]:
        total = format_money(sum((each.amount for each in early), ZERO))
        days = count_of((max(each.item.due_date for each in early) - run.payment_date).days, "day")
        yield f"It pays {total} up to {days} early: {some_of([str(each) for each in early])}."


def _not_collected(items: list[PayoutItem]) -> Iterator[str]:
    """Yield each month for which the ISO would have paid out more than it has collected. A write-off is not money."""
    for period in sorted({each.item.period for each in items if each.item.period}):
        settled = Allocation.objects.filter(item__period=period).exclude(payment__kind=Payment.Kind.WRITE_OFF)
        collected = total_of(settled.filter(item__amount__gt=0))
        paying = sum((each.amount for each in items if each.item.period == period), ZERO)
        if (paid := paying - total_of(settled.filter(item__amount__lt=0))) > collected:
            yield (
                f"It brings what is paid out for {period.name} to {format_money(paid)}, which is "
                f"{format_money(paid - collected)} more than has been collected."
            )


def _not_in_bank(run: PaymentRun) -> Iterator[str]:
    free = total_of(Posting.objects.filter(account__in=[Account.BANK, Account.COLLATERAL]))  # collateral is a credit
    if run.total and run.total > free:
        yield (
            f"It pays {format_money(run.total)}, and by the ledger the bank holds {format_money(free)} "
            "apart from cash collateral."
        )


def _payees_owing(run: PaymentRun, payouts: list[Payout]) -> Iterator[str]:
    payees = {each.organisation_id: each.payee for each in payouts}
    debts = OpenItem.objects.filter(organisation__in=payees, outstanding__gt=0, due_date__lte=run.payment_date)
    for debt in debts.order_by("id"):
        yield f"{payees[debt.organisation_id]} owes {format_money(debt.outstanding)} on {debt}, due {debt.due_date}."


def _new_details(now: datetime, payouts: list[Payout]) -> Iterator[str]:
    waiting = details_in(BankDetails.Status.WAITING)
    for payout in payouts:
        if payout.details and (since := payout.details.approved_at) and since > now - LATELY:
            yield f"The bank details of {payout.payee} changed on {local_date(since)}."
        if payout.organisation_id in waiting:
            yield f"A change to the bank details of {payout.payee} is waiting. This run pays the former account."


def _sent_before(payouts: list[Payout], items: list[PayoutItem]) -> Iterator[str]:
    """Yield each earlier payment of these items that came back from the same account, or that the bank may yet make."""
    accounts = {each.details_id for each in payouts}
    paid = PayoutItem.objects.filter(item__in=[each.item_id for each in items], amount__gt=0)
    earlier = Payout.objects.filter(pk__in=paid.values("payout")).select_related("payment", "run")
    for each in earlier.exclude(payment=None):
        if each.status == "returned" and each.details_id in accounts:
            yield f"{each} came back from the account of {each.payee} that this run pays."
        elif each.status == "cancelled" and each.was_in_file:
            yield f"{each} to {each.payee} was cancelled after its file was downloaded. Check that it was not paid."


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()

"""Working out which of the ledger's payments a bank line confirms, returns or might be."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from settlement.banking import rules
from settlement.banking.models import BankLine
from settlement.banking.queries import cash_payments, uncleared_payments
from settlement.ledger.matching import clues_in
from settlement.ledger.models import Payment
from settlement.ledger.rules import NEAR_DAYS, REALISING_DAYS, could_be_fee, named_in

Kind, Status = Payment.Kind, Payment.Status
_RETURN_WORDS = re.compile(r"\b(RETURN(ED)?|REVERS(AL|ED)|REJECT(ED)?|RECALL(ED)?|NSF|RTN)\b", re.IGNORECASE)


def says_it_is_a_return(line: BankLine) -> bool:
    """Return whether the bank marks a line as a return or a reversal, or its memo calls it one."""
    return line.is_reversal or bool(_RETURN_WORDS.search(line.memo))


def confirmed_by(line: BankLine) -> list[Payment]:
    """Return the uncleared payments that a line surely is: one that it names, or a whole payment run."""
    equal = list(uncleared_payments().filter(amount=line.amount))
    if line.amount > 0:  # a receipt that had already bounced may have been presented again
        equal = [each for each in equal if not _had_bounced(each, line)]
    if line.is_reversal:
        equal = [each for each in equal if each.status == Status.REVERSAL]
    if line.amount < 0 and (own := _payout_with_id(line)):
        return [own] if own in equal else []
    if cancelled_payout_id(line):
        return []
    for test in (_has_reference_of, _names):
        if found := [each for each in equal if test(line, each)]:
            return found if len(found) == 1 else []
    if line.is_reversal:
        return []
    runs = runs_of(line.amount)
    named = [runs[number] for number in named_in(_text(line), runs)]
    # A run of several payments is known by its total alone, unless the line says that it is something else.
    is_bare = not re.search(r"\b[A-Z]{2,3}-[0-9]{6}\b", line.memo.upper())
    near = [
        run for run in runs.values() if is_bare and len(run) > 1 and 0 <= (line.date - run[0].date).days <= NEAR_DAYS
    ]
    found_runs = named or near
    return found_runs[0] if len(found_runs) == 1 else []


def cancelled_payout_id(line: BankLine) -> str:
    """Return the end-to-end ID that a line carries, if it is that of a run's payment which has been voided."""
    given = filter(None, (line.sender_reference.upper(), line.reference.upper()))
    return next(filter(cancelled_payout, given), "")


def cancelled_payout(end_to_end_id: str) -> Payment | None:
    """Return the voided payment of a run that had an end-to-end ID."""
    return _cancelled().filter(reference__startswith=f"{end_to_end_id} (void").first()


def id_of_cancelled(voided: Payment) -> str:
    """Return the end-to-end ID that a run's payment had before it was voided."""
    return voided.reference.partition(" (void")[0]


def cancelled_and_unmade() -> QuerySet[Payment]:
    """Return the voided payments of runs, but for those that the bank is known to have made anyway."""
    return _cancelled().exclude(pk__in=payouts().exclude(origin=None).values("origin"))


def cancelled_runs_of(amount: Decimal) -> dict[str, list[Payment]]:
    """Return, by number, the cancelled payments of each run that comes to an amount with its uncleared ones."""
    runs = defaultdict(list)
    for each in cancelled_and_unmade():
        runs[each.batch].append(each)
    uncleared = uncleared_payments().filter(batch__in=runs).order_by()
    rest = dict(uncleared.values_list("batch").annotate(Sum("amount")))
    return {
        number: voided
        for number, voided in runs.items()
        if sum(each.amount for each in voided) + rest.get(number, 0) == amount
    }


def possibly_made_by(line: BankLine) -> list[Payment]:
    """Return the payments that a debit may have made although they were cancelled, or had been made already."""
    if voided := cancelled_payout(cancelled_payout_id(line)):
        return [voided]
    if own := _payout_with_id(line):
        return [own] if own.cleared_date else []
    unmade, runs = list(cancelled_and_unmade()), cancelled_runs_of(line.amount)
    named = named_in(_text(line), {each.batch for each in unmade})
    return [each for each in unmade if each.amount == line.amount or each.batch in (*runs, *named)]


def last_making(payment: Payment, day: date) -> Payment:
    """Return the standing payment by which the bank had made one again by a day, or else that payment itself."""
    return payment.followers.filter(kind=Kind.PAYOUT, status=Status.STANDING, date__lte=day).last() or payment


def runs_of(amount: Decimal) -> dict[str, list[Payment]]:
    """Return, by number, the runs whose uncleared payments come to an amount, with or without the returned ones."""
    runs = defaultdict(list)
    for each in uncleared_payments().filter(kind=Kind.PAYOUT, amount__lt=0).exclude(batch="") if amount < 0 else ():
        runs[each.batch].append(each)
    return {
        number: payments
        for number, run in runs.items()
        for payments in (run, [each for each in run if each.status == Status.STANDING])
        if sum(each.amount for each in payments) == amount
    }


def payouts() -> QuerySet[Payment]:
    """Return the payments that the ISO has made, whether or not they came back."""
    return cash_payments().filter(kind=Kind.PAYOUT, amount__lt=0)


def paid_runs_of(amount: Decimal) -> dict[str, list[Payment]]:
    """Return, by number, the runs that the bank has already paid, and that come to an amount."""
    paid = payouts().exclude(batch="").exclude(cleared_date=None)
    totals = paid.order_by().values_list("batch").annotate(total=Sum("amount")).filter(total=amount)
    return {number: list(paid.filter(batch=number)) for number, _ in totals}


def returnable_by(line: BankLine) -> list[Payment]:
    """Return the payments that a line could undo, by their amounts and dates."""
    standing = cash_payments().filter(status__in=[Status.STANDING, Status.SPLIT])
    return list(standing.filter(amount=-line.amount, date__lte=line.date).prefetch_related("bank_lines"))


def returned_by(line: BankLine) -> tuple[list[Payment], bool]:
    """Return the payments that a line names with the opposite amount, and whether it surely undoes the one."""
    opposite, is_said = returnable_by(line), says_it_is_a_return(line)
    if line.amount > 0 and (own := _payout_with_id(line)):
        # Only a return brings back the ID that the ISO gave its payment, though a bank may have kept a fee from it.
        own = last_making(own, line.date)
        return [own], own in opposite
    if found := [each for each in opposite if _shares_a_reference(line, each)]:
        return found, len(found) == 1 and is_said
    found = [each for each in opposite if _names(line, each)]
    if found or not is_said:
        return found, len(found) == 1 and is_said
    return opposite, False


def possibly_posted_as(now: datetime, line: BankLine) -> list[Payment]:
    """Return the uncleared payments that a line might be: those near its day, and any with the bank's reference."""
    found = []
    drawn = Q(kind=Kind.REALISED, amount__gt=0) if line.amount > 0 else Q()
    for each in uncleared_payments().filter(Q(amount=line.amount) | drawn):
        days = (line.date - each.date).days
        if each.kind == Kind.REALISED:
            is_short = could_be_fee(each.amount - line.amount, each.amount) and not are_others(now, line, [each])
            is_alike = (each.amount == line.amount or is_short) and -NEAR_DAYS <= days <= REALISING_DAYS
            is_possible = is_alike or _names(line, each)
        else:
            is_same = rules.is_real(line.reference) and line.reference.upper() == each.reference.upper()
            is_possible = (is_same or abs(days) <= NEAR_DAYS) and not are_others(now, line, [each])
        if is_possible:
            found.append(each)
    return found


def are_others(now: datetime, line: BankLine, payments: Iterable[Payment]) -> bool:
    """Return whether some payments are on accounts, and a line points only to other accounts than those."""
    owners = {each.organisation for each in payments}
    if not owners or None in owners:
        return False
    clues = clues_in(now, Payment(reference=line.reference, amount=line.amount, payer=line.party), line.memo)
    named = {
        *clues.payers,
        *(each.organisation for each in clues.items),
        *(each.organisation for each in clues.deposits),
    }
    return bool(named) and named.isdisjoint(owners)


def _cancelled() -> QuerySet[Payment]:
    voided = Payment.objects.filter(kind=Kind.PAYOUT, status=Status.VOIDED, amount__lt=0)
    return voided.exclude(batch="").order_by("id")


def _had_bounced(payment: Payment, line: BankLine) -> bool:
    """Return whether a payment was returned before the day of a line."""
    returns = payment.followers.filter(status=Status.REVERSAL, date__lt=line.date)
    return payment.status == Status.RETURNED and returns.exists()


def _payout_with_id(line: BankLine) -> Payment | None:
    """Return the ISO's payment whose reference a line carries."""
    references = {line.reference, line.sender_reference, line.reference.upper(), line.sender_reference.upper()}
    return payouts().filter(reference__in=references).first()


def _text(line: BankLine) -> str:
    return f"{line.reference} {line.sender_reference} {line.memo}"


def _has_reference_of(line: BankLine, payment: Payment) -> bool:
    """Return whether a line has a payment's reference. A payer may give one of its own again, for the next month."""
    own, is_near = payment.reference.upper(), abs((line.date - payment.date).days) <= NEAR_DAYS
    return is_near and any(
        rules.is_real(each) and (each.upper() == own or rules.is_mangled(each, own) or rules.is_mangled(own, each))
        for each in (line.reference, line.sender_reference)
    )


def _shares_a_reference(line: BankLine, payment: Payment) -> bool:
    """Return whether a line has a reference of a payment, or of the line that cleared it."""
    known = {payment.reference}
    known.update(each for earlier in payment.bank_lines.all() for each in (earlier.reference, earlier.sender_reference))
    given = {line.reference.upper(), line.sender_reference.upper()}
    return any(rules.is_real(each) and each.upper() in given for each in known)


def _names(line: BankLine, payment: Payment) -> bool:
    """Return whether a line's words name a payment, the statement that the ISO paid by it, or its security."""
    if payment.status == Status.REVERSAL and payment.origin:
        return _shares_a_reference(line, payment.origin) or _names(line, payment.origin)
    if payment.kind == Kind.PAYOUT:
        numbers = re.findall(r"[A-Z]{2,3}-[0-9]{6}(?![-0-9])", f"{payment.memo} {payment.reference}")
        return bool(named_in(_text(line), [payment.reference, *(each for each in numbers if each != payment.batch)]))
    if payment.kind == Kind.REALISED:
        return bool(named_in(_text(line), [payment.reference.partition("/")[0]]))
    # A short reference, such as 1, could be any word of a memo.
    return (
        line.amount * payment.amount < 0
        and len(payment.reference) > 3
        and bool(named_in(line.memo, [payment.reference]))
    )

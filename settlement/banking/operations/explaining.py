"""Saying what an unexplained line of the bank's is, and posting it so."""

import re
from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.errors import Conflict, Refusal
from iso_core.money import ZERO, format_money
from iso_core.words import some_of
from settlement.banking import lines, recognising
from settlement.banking.models import BankLine
from settlement.banking.operations.shared import begin, check_not_struck
from settlement.banking.queries import (
    cash_payments,
    counted_lines,
    uncleared_payments,
)
from settlement.ledger.following import followed
from settlement.ledger.matching import refuse_if_posted
from settlement.ledger.models import Account, Payment
from settlement.ledger.rules import USUAL_FEE

Status = BankLine.Status


class Meaning(models.TextChoices):
    PAYMENT = "payment", "A payment or receipt that the ledger already has"
    PAYMENT_WITH_FEE = "payment_with_fee", "A payment or receipt that the ledger has, with a bank fee"
    RETURN = "return", "The return of a payment or receipt"
    RETURN_WITH_FEE = "return_with_fee", "The return of a payment or receipt, with a bank fee"
    PAID_TWICE = "paid_twice", "A payment or run that the bank paid twice"
    CANCELLED = "cancelled", "A cancelled payment or run that the bank made anyway"
    RECEIPT = "receipt", "A new receipt"
    CHARGE = "charge", "A bank fee or interest"
    TRANSFER = "transfer", "The ISO's own transfer"
    DUPLICATE = "duplicate", "A duplicate of another line"


_NEW_MONEY = (Meaning.RECEIPT, Meaning.CHARGE, Meaning.TRANSFER)  # these name nothing that the ledger has
_OF_SEVERAL = (Meaning.PAYMENT, Meaning.PAYMENT_WITH_FEE, Meaning.PAID_TWICE, Meaning.CANCELLED)


def check_waiting(line: BankLine) -> None:
    """Refuse unless a line is unexplained."""
    check_not_struck(line)
    if line.status != Status.WAITING:
        raise Conflict(f"{line} is already explained. Reopen it first.")


@followed
def explain_line(
    *,
    actor: Actor,
    now: datetime,
    row: BankLine,
    meaning: str,
    references: str = "",
    note: str = "",
    is_other_money: bool = False,
) -> BankLine:
    """Say what an unexplained line is. `references` names, one to a line, the payments, run or line concerned."""
    begin(actor, row)
    check_waiting(row)
    named = list(dict.fromkeys(filter(None, map(str.strip, references.splitlines()))))
    if meaning not in Meaning.values:
        raise Refusal(f"A line is one of: {', '.join(Meaning.values)}.", code="bad_meaning")
    if bool(named) == (meaning in _NEW_MONEY):
        advice = "needs no reference" if named else "needs the reference of what it concerns"
        raise Refusal(f"{Meaning(meaning).label} {advice}.", code="bad_reference")
    if len(named) > 1 and meaning not in _OF_SEVERAL:
        raise Refusal("Give one reference only.", code="bad_reference")
    if meaning in _NEW_MONEY:
        _post_as_new(actor, now, row, meaning, is_other_money)
    elif meaning == Meaning.PAYMENT:
        payments = _uncleared(row, named)
        _require_amount(row, _total(payments), "That comes to")
        lines.clear(now, row, Status.CONFIRMED, payments)
    elif meaning == Meaning.PAYMENT_WITH_FEE:
        payments = _uncleared(row, named)
        fee = _fee(row, _total(payments))
        lines.clear(now, row, Status.CONFIRMED, payments)
        _post_fee(actor, now, row, fee)
    elif meaning == Meaning.RETURN_WITH_FEE:
        payment = _returned(row, named[0])
        kept = payment.bank_lines.exclude(fee=None).values_list("fee__amount", flat=True).first()
        fee = _fee(row, -payment.amount, refundable=-(kept or ZERO))
        lines.post_return(actor, now, row, payment, note)
        _post_fee(actor, now, row, fee)
    elif meaning == Meaning.PAID_TWICE:
        lines.post_repeats(actor, now, row, _already_paid(row, named))
    elif meaning == Meaning.RETURN:
        payment = _returned(row, named[0])
        _require_amount(row, -payment.amount, f"The return of {payment} would be")
        lines.post_return(actor, now, row, payment, note)
    elif meaning == Meaning.CANCELLED:
        lines.post_cancelled(actor, now, row, _made_anyway(row, named))
    else:
        lines.mark_duplicate(now, row, _original(row, named[0]))
    what = Meaning(meaning).label + (f" ({', '.join(named)})" if named else "")
    change(row, note=f"{what}, says {actor.name}. {note}".strip())
    record(actor, now, "bank.line_explained", f"Explained {row}: {what}. {note}".strip(), row)
    return row


def _post_as_new(actor: Actor, now: datetime, line: BankLine, meaning: str, is_other_money: bool) -> None:
    """Post a line as a receipt, fee or transfer, but ask first if somebody may have entered that money by hand."""
    if meaning == Meaning.RECEIPT and line.amount < 0:
        raise Refusal(f"{line} is money out of the account, so it is not a receipt.", code="bad_receipt")
    if not is_other_money:
        refuse_if_posted(recognising.possibly_posted_as(now, line))
    if meaning == Meaning.RECEIPT:
        lines.post_receipt(actor, now, line)
    else:
        lines.post_entry(actor, now, line, Account.BANK_CHARGES if meaning == Meaning.CHARGE else Account.OTHER_FUNDS)


def _fee(line: BankLine, amount: Decimal, refundable: Decimal = ZERO) -> Decimal:
    """Return the fee by which a line falls below an amount. It is negative if the bank gives an earlier fee back."""
    fee = amount - line.amount
    if not fee or fee < -refundable or amount * line.amount <= 0:
        message = f"That comes to {format_money(amount)}, and {line} is {format_money(line.amount)}."
        raise Refusal(f"{message} A fee makes a credit smaller, or a debit larger.", code="bad_amount")
    return fee


def _post_fee(actor: Actor, now: datetime, line: BankLine, fee: Decimal) -> None:
    lines.post_fee(actor, now, line, fee)
    if fee > USUAL_FEE:
        because = f"A bank fee of {format_money(fee)} needs an approver, as it is over {format_money(USUAL_FEE)}."
        actor.require_second_person(Role.ISO_APPROVER, because=because)


def _total(payments: list[Payment]) -> Decimal:
    return sum((each.amount for each in payments), ZERO)


def _payment(reference: str) -> Payment:
    if (payment := cash_payments().filter(reference=reference).first()) is None:
        raise Refusal(
            f"The ledger has no payment through the bank with the reference {reference}.", code="bad_reference"
        )
    return payment


def _returned(line: BankLine, reference: str) -> Payment:
    """Return what staff say a line returns. If the bank made that payment again, or anyway, it is that making."""
    if (voided := recognising.cancelled_payout(reference.upper())) and (
        made := recognising.last_making(voided, line.date)
    ) != voided:
        return made
    return recognising.last_making(_payment(reference), line.date)


def _made_anyway(line: BankLine, references: list[str]) -> list[Payment]:
    """Return the payments of runs, some of them cancelled, that staff say a debit is.

    A run stands for its uncleared payments and its cancelled ones, or only those cancelled ones that are also named.
    """
    references = [each.upper() for each in references]
    named = {each: voided for each in references if (voided := recognising.cancelled_payout(each))}
    unmade = recognising.cancelled_and_unmade().exclude(batch__in=[each.batch for each in named.values()])
    found = list(named.values())
    for reference in (each for each in references if each not in named):
        uncleared = uncleared_payments().exclude(batch="").filter(Q(batch=reference) | Q(reference=reference))
        more = [*uncleared, *unmade.filter(batch=reference)]
        if not more and all(each.batch != reference for each in named.values()):
            message = f"{reference} names nothing of a run that was cancelled, or that the bank has yet to show."
            raise Refusal(message, code="bad_reference")
        found += more
    payments = list(dict.fromkeys(found))
    if all(each.status != Payment.Status.VOIDED for each in payments):
        raise Refusal(f"Nothing of {some_of(references)} was cancelled.", code="bad_reference")
    _require_amount(line, _total(payments), "That comes to")
    return payments


def _uncleared(line: BankLine, references: list[str]) -> list[Payment]:
    """Return the payments, or the run, that staff say a line is."""
    if len(references) == 1 and (run := recognising.runs_of(line.amount).get(references[0].upper())):
        return run
    rest = uncleared_payments().filter(batch=references[0].upper(), status=Payment.Status.STANDING)
    if len(references) == 1 and rest:
        return list(rest)
    payments = [_payment(each) for each in references]
    for each in payments:
        if each.cleared_date:
            raise Conflict(f"The bank already shows {each}, on {each.cleared_date}. This line may be a duplicate.")
    return payments


def _already_paid(line: BankLine, references: list[str]) -> list[Payment]:
    """Return the payments, or the run, that staff say the bank has made a second time."""
    run = recognising.payouts().filter(batch=references[0].upper())
    payments = list(run) if len(references) == 1 and run else [_payment(each) for each in references]
    for each in payments:
        if each.kind != Payment.Kind.PAYOUT or each.amount > 0:
            raise Refusal(f"{each} is not a payment by the ISO.", code="bad_reference")
        if not each.cleared_date:
            raise Conflict(f"The bank has not yet shown {each}, so this line may be that payment itself.")
    _require_amount(line, _total(payments), "That comes to")
    return payments


def _original(line: BankLine, reference: str) -> BankLine:
    """Return the line that staff mean by its number or its bank reference."""
    others, number = counted_lines().exclude(pk=line.pk), re.fullmatch(r"BL-([0-9]{1,12})", reference.upper())
    found = list(others.filter(pk=number[1]) if number else others.filter(reference=reference, amount=line.amount))
    if len(found) != 1:
        raise Refusal(
            f"{reference} does not name one other line that counts. Give its BL number.", code="bad_reference"
        )
    (original,) = found
    if original.batch_amount != line.amount and original.amount != line.batch_amount:
        _require_amount(line, original.amount, f"{original} is")
    return original


def _require_amount(line: BankLine, amount: Decimal, start: str) -> None:
    if amount != line.amount:
        raise Refusal(f"{start} {format_money(amount)}, and {line} is {format_money(line.amount)}.", code="bad_amount")

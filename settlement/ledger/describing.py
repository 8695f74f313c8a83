"""Saying in words what a payment is, where it is, and what correcting it would do."""

from collections.abc import Iterable

from iso_core.accounts.models import Organisation
from iso_core.cases.models import Case
from iso_core.money import format_money
from iso_core.words import count_of, some_of
from registration.participants.models import Participant
from settlement.ledger import rules
from settlement.ledger.applying import allocations_of
from settlement.ledger.corrections import why_approver_is_needed
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.naming import account_name
from settlement.ledger.queries import standing_parts
from settlement.ledger.reclaiming import refunds_resting_on

Kind, Status = Payment.Kind, Payment.Status


def what_it_is(payment: Payment) -> str:
    """Return a few words for a row of an account. They name nobody, so its holder may read them."""
    words = str(Kind(payment.kind).label)
    if payment.status == Status.REVERSAL:
        return f"Reversal of a {'payment' if payment.amount > 0 else 'receipt'}"
    if payment.status != Status.STANDING:
        return f"{words}, {'undone' if payment.kind == Kind.PART else payment.status}"
    if payment.held_for:
        return f"Deposit or fee for {payment.held_for}"
    if payment.kind == Kind.SET_OFF:
        words = "Set-off, paying a debt" if payment.amount > 0 else "Set-off, from what the ISO owed"
    if not payment.set_aside or payment.kind == Kind.BANK_ENTRY:
        return words
    fates: dict[str, str] = {Kind.SET_OFF: "taken back", Kind.WRITE_OFF: "taken back", Kind.COLLATERAL: "not needed"}
    fate = fates.get(payment.kind, "refunded")
    return f"{words} ({format_money(abs(payment.set_aside))} {fate})"


def where_it_is(payment: Payment) -> str:
    """Return a sentence for staff on where a payment now is."""
    if payment.status == Status.SPLIT:
        return f"It is split into {count_of(standing_parts(payment).count(), 'part')}."
    if payment.status == Status.REVERSAL:
        return f"It undoes {payment.origin}."
    if payment.status != Status.STANDING:
        return f"It was {'undone' if payment.kind == Kind.PART else payment.status}, and pays nothing."
    if payment.organisation is None:
        return "It is the ISO's own." if payment.kind == Kind.BANK_ENTRY else "It waits in the unmatched queue."
    whose = account_name(payment.organisation)
    if payment.held_for:
        return f"It is the deposit or fee of {whose} for {payment.held_for}, and pays no debt."
    return f"It is on the account of {whose}."


def effect_of_taking_off(payment: Payment) -> str:
    """Return some sentences on what follows when a payment, or each of its parts, leaves its account."""
    return " ".join(words for each in (payment, *standing_parts(payment)) for words in _effects(each))


def effect_on_other_refunds(payment: Payment) -> str:
    """Return a warning if correcting a receipt may undo the refund of another."""
    resting = [f"{format_money(amount)} of the refund {item}" for item, amount in refunds_resting_on(payment).items()]
    if not resting:
        return ""
    return (
        f"Up to {some_of(resting)} may be undone, as it was only left over because of this receipt. "
        "What the ISO has not yet paid of that is cancelled, and what it has paid is owed back."
    )


def need_for_approval(payment: Payment) -> str:
    """Return a sentence that says so, if voiding or returning a payment needs a second person."""
    why = why_approver_is_needed(payment)
    return f"{why[0].upper()}{why[1:]}, so nothing changes until an approver agrees." if why else ""


def without_others_memos(payments: Iterable[Payment], reader: Organisation | None) -> list[Payment]:
    """Return payments as an organisation may read them, or with none as staff do. They are not to be saved.

    A payer is left out if it is another participant. So is a memo that one wrote, or that names one,
    its item or its case.
    """
    payments = list(payments)
    if reader is None:
        return payments
    numbers = {number for each in payments for number in rules.possible_numbers(each.memo)}
    items = OpenItem.objects.filter(reference__in=numbers).exclude(organisation=reader)
    cases = Case.objects.filter(number__in=numbers).exclude(organisation=reader)
    others_numbers = set(items.values_list("reference", flat=True).union(cases.values_list("number", flat=True)))
    names: dict[bool, set[str]] = {True: {rules.plain_name(reader.name)}, False: set()}
    for whose, code, name in Participant.objects.values_list("organisation", "code", "organisation__name"):
        names[whose == reader.pk] |= {rules.plain_name(code), rules.plain_name(name)}
    others = names[False] - names[True]
    for each in payments:
        words = f" {rules.plain_name(each.memo)} "
        if rules.possible_numbers(each.memo) & others_numbers or any(f" {name} " in words for name in others if name):
            each.memo = ""
        if rules.plain_name(each.payer) in others:
            each.payer = ""
            if each.kind in (Kind.RECEIPT, Kind.REALISED):  # the memo of any other row is the ISO's own
                each.memo = ""
    return payments


def _effects(payment: Payment) -> list[str]:
    if payment.organisation is None:
        return []
    whose, effects = account_name(payment.organisation), []
    paid = some_of([f"{format_money(abs(amount))} on {item}" for item, amount in allocations_of(payment).items()])
    if payment.amount < 0:
        return [f"The ISO will again owe {whose} {paid}."]
    if paid:
        effects.append(f"{whose} will again owe {paid}, unless its other money covers that.")
    if payment.kind == Kind.REALISED:
        effects.append("Its security can be drawn for that much again, but after a return it is no cover.")
    if payment.unapplied:
        effects.append(f"{whose} loses a prepayment of {format_money(payment.unapplied)}.")
    if payment.held_for:
        effects.append(f"{format_money(payment.amount)} no longer counts toward {payment.held_for}.")
    elif payment.set_aside:
        refunded = format_money(payment.set_aside)
        effects.append(f"Its refund of {refunded} is cancelled, and whatever was paid of that is owed back.")
    return effects

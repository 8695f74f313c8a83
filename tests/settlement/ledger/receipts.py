"""Correcting small receipts, and standing in for the apps that the ledger's hooks call."""

from datetime import date
from decimal import Decimal

from iso_core.audit.models import AuditEntry
from settlement.ledger import corrections, hooks
from settlement.ledger.applying import allocations_of
from settlement.ledger.models import Payment, Posting
from settlement.ledger.paying import pay
from tests.settlement.ledger.books import NOW

CENT = Decimal("0.01")


def march(day):
    return date(2025, 3, day)


def correct(people, operation, payment, **terms):
    return operation(**{"actor": people.settlement, "now": NOW, "payment": payment, "reason": "A slip", **terms})


def split(people, payment, *parts):
    """Each part is (an actor, an amount, and perhaps what it pays first)."""
    parts = [corrections.Part(who.organisation, Decimal(amount), *pays) for who, amount, *pays in parts]
    return correct(people, corrections.split_receipt, payment, parts=parts)


def bounce(people, payment, day=27, **terms):
    return correct(people, corrections.return_payment, payment, day=march(day), **terms)


def paid_out(people, reference, amounts):
    """Pay {item: amount} on 25 March."""
    whose, amounts = next(iter(amounts)).organisation, {item: Decimal(each) for item, each in amounts.items()}
    return pay(people.settlement, NOW, whose, amounts, reference=reference, day=march(25))


def row(reference, amount, day=25, who=None, **terms):
    """Store a payment with no journal, for a test that only reads."""
    terms = {"unapplied": 0, "organisation": who and who.organisation, **terms}
    day = day if isinstance(day, date) else march(day)
    return Payment.objects.create(reference=reference, amount=Decimal(amount), date=day, **terms)


def deposit(who, number, amount, **terms):
    return hooks.Awaited(who.organisation, number, "Cash", Decimal(amount), f"collateral:{number}", **terms)


def awaiting(monkeypatch, *awaited):
    monkeypatch.setattr(hooks.awaited_money, "functions", [lambda now: list(awaited)])


def heard(monkeypatch, hook):
    """Return a list that gains the arguments, after `now`, of each call of a hook."""
    calls = []
    monkeypatch.setattr(hook, "functions", [lambda now, *arguments: calls.append(arguments)])
    return calls


def paying(payment):
    return {item.reference: amount for item, amount in allocations_of(payment).items()}


def balances():
    """{account: its balance}, for those that have one."""
    totals = {}
    for account, amount in Posting.objects.values_list("account", "amount"):
        totals[account] = totals.get(account, 0) + amount
    return {account: total for account, total in totals.items() if total}


def journal_days(payment):
    return [each.date.day for each in payment.journals.order_by("id")]


def corrected(payment):
    return [each.summary for each in payment.corrections.order_by("id")]


def summaries(action):
    return [each.summary for each in AuditEntry.objects.filter(action=action).order_by("id")]

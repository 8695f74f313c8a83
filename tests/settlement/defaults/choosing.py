"""Choosing remedies as credit staff, and reading what they leave behind."""

from decimal import Decimal

from settlement.credit.operations.securities import submit_security
from settlement.defaults import operations
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.operations import receive
from tests.conftest import on
from tests.settlement.checks import fresh
from tests.settlement.credit.example import held
from tests.settlement.defaults.scenes import seconded
from tests.settlement.ledger.books import owe

DAY = "2025-04-14"  # the 18th day of interest on what was due on 28 March
NOW = on(DAY)
CENT = Decimal("0.01")


def choose(people, remedy, case, day=DAY, **terms):
    """Use a remedy, with an approver's agreement."""
    terms = {"description": "A lawyer", **terms} if remedy == "add_costs" else {"note": "So", **terms}
    getattr(operations, remedy)(actor=seconded(people, people.credit), now=on(day), case=case, **terms)


def overdue(who, number, amount, day="2025-03-31", **terms):
    """Bill a debt, and return the default that it is in on a day."""
    item = owe(who, number, amount, **terms)
    watch_payments(now=on(day))
    return PaymentDefault.objects.get(debts__item=item)


def money(people, reference, amount, day="2025-04-10", **terms):
    """A receipt that no default has followed yet."""
    return receive(people.settlement, NOW, reference=reference, day=on(day).date(), amount=Decimal(amount), **terms)


def collateral(people, dollars, who=None, is_accepted=True):
    """Cash security, with its deposit in the ledger."""
    who = who or people.retail
    if is_accepted:
        security = held(people, who, Decimal(dollars) / 10**6)
    else:
        security = submit_security(actor=who, now=NOW, form="cash", amount=Decimal(dollars))
    money(people, f"For {security}", dollars, "2025-03-03", memo=security.number)
    return fresh(security)


def moves(case):
    return list(case.events.exclude(move="").values_list("move", flat=True))


def said(case, move):
    """The lines of the newest step of a kind."""
    return case.events.filter(move=move).last().text.splitlines()

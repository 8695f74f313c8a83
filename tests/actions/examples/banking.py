from decimal import Decimal

from settlement.banking.models import BankLine
from settlement.banking.operations import enter_balance
from tests.actions.harness import Ask, example
from tests.conftest import NOW

CASHIERS = {"iso_settlement"}
SLIP = {"reason": "A slip."}


def _line(load, amount):
    load("receipts", f"reference,date,amount\nA,2026-06-12,{amount}\n")
    return BankLine.objects.get()


def _balance(people):
    return enter_balance(actor=people.settlement, now=NOW, day=NOW.date(), amount=Decimal(5))


@example("bank-lines.explain", may=CASHIERS)
def _(load):
    return Ask(_line(load, -15), {"meaning": "charge"})


@example("bank-lines.reopen", may=CASHIERS)
def _(load):
    return Ask(_line(load, 15), SLIP)


@example("bank-lines.strike", may=CASHIERS)
def _(load):
    return Ask(_line(load, 15), SLIP)


@example("bank-files.strike", may=CASHIERS)
def _(load):
    return Ask(_line(load, 15).file, SLIP)


@example("bank-balances.new", may=CASHIERS)
def _():
    return Ask(data={"day": "2026-06-12", "amount": "5.00"})


@example("bank-balances.withdraw", may=CASHIERS)
def _(people):
    return Ask(_balance(people), SLIP)


@example("bank-balances.opening-funds", may=CASHIERS)
def _(people):
    _balance(people)
    return Ask(data={"amount": "5.00", "reason": "The ISO's own float."})

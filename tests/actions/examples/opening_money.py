"""Opening balances are settlement staff's to correct, and security and limits are credit staff's."""

from settlement.credit.models import OpeningCover
from settlement.ledger.models import BroughtForward
from tests.actions.harness import Ask, example

WHY = {"reason": "It was in the file by mistake."}


@example("opening-balances.new", may={"iso_settlement"})
def _(people):
    return Ask(None, {"organisation": "GENCO", "reference": "INV 1", "due_date": "2025-02-28", "amount": "100", **WHY})


@example("opening-balances.take-out", may={"iso_settlement"})
def _(people, load):
    load("balances", "participant,reference,due_date,amount\nGENCO,INV 1,2025-02-28,100\n")
    return Ask(BroughtForward.objects.get(), WHY)


@example("opening-securities.take-out", may={"iso_credit"})
def _(people, load):
    load("securities", "participant,form,amount,reference\nGENCO,cash,100,C1\n")
    return Ask(OpeningCover.objects.get(), WHY)


@example("opening-credit-limits.take-out", may={"iso_credit"})
def _(people, load):
    load("credit-limits", "participant,amount\nGENCO,100\n")
    return Ask(OpeningCover.objects.get(), WHY)

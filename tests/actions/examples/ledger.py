from decimal import Decimal

from django.db import transaction

from settlement.ledger.models import Account, OpenItem
from settlement.ledger.operations import bill, record_receipt
from settlement.ledger.refunds import refund
from tests.actions.harness import Ask, example
from tests.conftest import NOW

CASHIERS = {"iso_settlement"}


def _receipt(people, payer):
    return record_receipt(
        actor=people.settlement, now=NOW, reference="B1", day=NOW.date(), amount=Decimal(5), payer=payer
    )


@transaction.atomic
def _owed_by_the_iso(people):
    item = OpenItem(
        organisation=people.genco.organisation, reference="FS-000001", description="May", due_date=NOW.date()
    )
    bill(NOW, item, {Account.POOL: Decimal(-100)})
    return item


@example("ledger.receive", may=CASHIERS)
def _():
    return Ask(data={"reference": "B1", "day": "2026-06-15", "amount": "5.00", "payer": "GENCO"})


@example("ledger.match", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "Nobody known"), {"account": "GENCO"})


@example("ledger.reverse", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"reason": "Another payer's."})


@example("ledger.withhold", may=CASHIERS)
def _(people):
    return Ask(_owed_by_the_iso(people), {"reason": "The meter is wrong."})


@example("ledger.move", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"account": "RETAIL", "reason": "Another payer's."})


@example("ledger.split", may=CASHIERS)
def _(people):
    why, parts = (
        {"reason": "It is for two."},
        [{"account": "GENCO", "amount": "2"}, {"account": "RETAIL", "amount": "3"}],
    )
    boxes = {"parts_account": ["GENCO", "RETAIL"], "parts_amount": ["2", "3"]}
    return Ask(_receipt(people, "GENCO"), why | boxes, api_data=why | {"parts": parts})


@example("ledger.void", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"reason": "Mistyped."})


@example("ledger.return", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"day": "2026-06-15", "reason": "Recalled."})


@example("ledger.refund", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"reason": "Paid twice."})


@example("ledger.cancel-refund", may=CASHIERS)
def _(people):
    item = refund(actor=people.settlement, now=NOW, payment=_receipt(people, "GENCO"), reason="Paid twice.")
    return Ask(item, {"reason": "They would rather leave it."})

from decimal import Decimal

from django.db import transaction

from settlement.ledger.models import Account, OpenItem
from settlement.ledger.operations import bill, record_receipt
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
    return Ask(_receipt(people, "Nobody known"), {"organisation": people.genco.organisation.pk})


@example("ledger.reverse", may=CASHIERS)
def _(people):
    return Ask(_receipt(people, "GENCO"), {"reason": "Another payer's."})


@example("ledger.withhold", may=CASHIERS)
def _(people):
    return Ask(_owed_by_the_iso(people), {"reason": "The meter is wrong."})


@example("ledger.pay", may=CASHIERS)
def _(people):
    return Ask(data={"references": _owed_by_the_iso(people).reference})

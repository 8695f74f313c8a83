"""What the tests of bad debts share. At 10% a year, $36,500 bears $10 a day."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Sum

from settlement.cycle.auditing import audit
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.ledger.corrections import return_payment
from settlement.ledger.models import Payment, Posting
from settlement.statements.models import PendingItem
from tests.conftest import on
from tests.market import FEBRUARY, issue, load_month, volumes
from tests.settlement.credit.example import held
from tests.settlement.defaults.test_operations import PRIME
from tests.settlement.ledger.books import owe, receive

MARCH = FEBRUARY.shifted(1)


@pytest.fixture
def small(people, load):
    """RETAIL has not paid $36,500, due on 28 March."""
    load("rates", PRIME)
    owe(people.retail, 1, 36_500, period=FEBRUARY)
    watch_payments(now=on("2025-03-31"))
    return PaymentDefault.objects.get()


@pytest.fixture
def pool(people, load):
    """RETAIL still owes $36,500 for February, due on 28 March. A levy falls on GENCO and TRADER, 1 to 3."""
    load_month(load)
    load("rates", PRIME)
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": "30"}))
    issue(now=on("2025-03-21"))
    receive(people, "February", 3 * 356_328, payer="TRADER")
    receive(people, "Most", 356_328 - 36_500)
    watch_payments(now=on("2025-03-31"))
    return PaymentDefault.objects.get()


def bill_pending(load, period=MARCH, day="2025-04-22", **energy):
    load_month(load, period, **{"supplied": "0", "consumed": "0", **energy})
    return issue(period, now=on(day))


def paid(people, amount, day, entered=None, payer="RETAIL", memo=""):
    payment = receive(people, f"W{Payment.objects.count()}", amount, day, payer, memo, on(entered or day))
    watch_payments(now=on(entered or day))
    return payment


def bounce(people, payment, day):
    return_payment(actor=people.settlement, now=on(day), payment=payment, day=date.fromisoformat(day), reason="NSF")
    watch_payments(now=on(day))


def deposited(people, dollars):
    """Cash security of RETAIL's, which the ledger holds as collateral."""
    security = held(people, people.retail, Decimal(dollars) / 10**6)
    receive(people, "Deposit", dollars, "2025-03-03", memo=security.number, now=on("2025-03-03"))
    return security


def seconded(people, actor):
    return replace(actor, seconded_by=people.approver)


def net(**filters):
    """{(participant ID, code): total} of what has been raised, leaving out what nets to nothing."""
    rows = PendingItem.objects.filter(**filters).values_list("organisation__participant__code", "code")
    return {(whose, code): total for whose, code, total in rows.annotate(Sum("amount")) if total}


def account(name):
    return Posting.objects.filter(account=name).aggregate(total=Sum("amount", default=0))["total"]


def assert_sound():
    assert audit()[1] == []

"""February's statements, billed on 21 March and due on the 28th, and other small things to put in the books.

GENCO supplies, and RETAIL buys, 6,720 MWh at $50. Each pays a trading charge of $3,360, and GST is 5%.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import StringIO

from django.core.management import call_command

from iso_core.cases.models import Case
from iso_core.intervals import Period
from settlement.books.chart import CHART
from settlement.books.closing import close_month
from settlement.books.codes import set_code
from settlement.ledger.hooks import Awaited
from settlement.ledger.placing import Place, put
from tests.conftest import SYSTEM, on
from tests.market import issue, load_month
from tests.settlement.ledger.books import BILLED, NOW, receive

MARCH, APRIL = Period(2025, 3), Period(2025, 4)
IN_MARCH, IN_APRIL = (MARCH.first_date, MARCH.last_date), (APRIL.first_date, APRIL.last_date)
OWED_BY_RETAIL = 336_000 + 3_360 + 16_968
OWED_TO_GENCO = 336_000 + 16_800 - 3_360 - 168
day = date.fromisoformat


def bill_february(load, now=BILLED):
    load_month(load)
    return issue(now=now)


def close(people, period=MARCH, now=NOW, **terms):
    both = replace(people.settlement, seconded_by=people.approver)
    return close_month(actor=both, now=now, period=period, **{"reason": "Agreed on paper.", **terms})


def hold(people, reference, amount, organisation, number, account, gst_share=0, when="2025-03-25"):
    """Receive money that is awaited for a case, and not toward a debt."""
    Case.objects.get_or_create(
        number=number, defaults={"organisation": organisation, "opened_at": NOW, "moved_at": NOW, "closed_at": NOW}
    )
    payment = receive(people, reference, amount, when, payer="", now=on(when))
    awaited = Awaited(organisation, number, "", payment.amount, account, gst_share=Decimal(gst_share))
    put(on(when), payment, Place(organisation, payment.amount, awaited=awaited), "Receipt matched")
    return payment


def pay_fee(people, organisation):
    """Receive an application fee of $500 and $25 of GST."""
    return hold(people, "FEE", 525, organisation, "AP-000009", "revenue:fees", Decimal(25) / 525)


def code_every_account():
    for account in CHART:
        set_code(actor=SYSTEM, now=NOW, account=account, code=account.partition(":")[0].upper())


def export(*arguments):
    output = StringIO()
    call_command("export", *arguments, stdout=output)
    return output.getvalue().splitlines()

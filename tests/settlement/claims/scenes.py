"""What the tests of cost claims share. In the directive's two hours RETAIL consumes 20 MWh, and TRADER 60."""

from dataclasses import replace
from decimal import Decimal

from django.db.models import Sum

from iso_core.intervals import hour_of
from markets.directives.operations import issue_directive
from settlement.claims.operations import approve, assess, submit_claim
from settlement.statements.models import PendingItem
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, holding, load_month, volumes

START, END, CLAIMED = on("2025-02-10", "17:00"), on("2025-02-10", "19:00"), on("2025-03-03")
HOURS = range(hour_of(START), hour_of(END))


def directive(load, kind):
    load_month(load)
    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": "30"}))
    load("facilities", "asset,maximum_mw,technology\nGEN1,300,thermal")
    asset = holding("GENCO", "GEN1")
    return issue_directive(actor=SYSTEM, now=START, kind=kind, asset=asset, mw=Decimal(10), end_at=END)


def claim(actor, event, dollars=6000):
    terms = {"asset": event.holding, "event": event, "claimed": Decimal(dollars), "explanation": "Fuel"}
    return submit_claim(actor=actor, now=CLAIMED, **terms)


def allow(people, case, dollars=5000, **more):
    assess(actor=people.settlement, now=CLAIMED, case=case, allowed=Decimal(dollars), **more)
    approve(actor=people.approver, now=CLAIMED, case=case)
    return case


def seconded(people):
    return replace(people.settlement, seconded_by=people.approver)


def totals(**filters):
    """{participant ID: all that has been raised under claims}, leaving out what nets to nothing."""
    items = PendingItem.objects.filter(reference__contains="CC-", **filters)
    rows = items.values_list("organisation__participant__code").annotate(Sum("amount"))
    return {code: total for code, total in rows if total}

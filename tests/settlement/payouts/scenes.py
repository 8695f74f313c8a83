"""Bank details and payment runs, made through their operations."""

from decimal import Decimal

from django.db import transaction

from iso_core.deadlines.queries import work_queue
from iso_core.intervals import local_date
from settlement.ledger.models import OpenItem
from settlement.ledger.operations import bill
from settlement.payouts import approving, bank_details, preparing
from settlement.payouts.reviewing import review
from tests.conftest import on

LONG_AGO, BILLED, DAY = on("2025-01-06"), on("2025-03-21"), on("2025-03-28")  # the last is a Friday
NUMBER = "7364519028"
ACCOUNT = {"holder": "Example Generation Ltd.", "institution": "998", "transit": "12345", "account": NUMBER}


def set_iso_account(settings):
    settings.ISO_BANK_NAME, settings.ISO_BANK_INSTITUTION = "Example Bank", "999"
    settings.ISO_BANK_TRANSIT, settings.ISO_BANK_ACCOUNT = "54321", "1000001"


def give(who, now=LONG_AGO, **changes):
    return bank_details.give_details(actor=who, now=now, **ACCOUNT | changes)


def approved_details(people, who, now=LONG_AGO, by=None, **changes):
    return bank_details.approve_details(actor=by or people.settlement, now=now, details=give(who, now, **changes))


@transaction.atomic
def owe(who, number, amount, due=None, **terms):
    """Bill FS-00000N to an actor's organisation. The ISO owes a negative amount."""
    item = OpenItem(organisation=who.organisation, reference=f"FS-{number:06}", due_date=due or DAY.date(), **terms)
    bill(BILLED, item, {"pool": Decimal(amount)})
    return item


def prepare(people, now=DAY, **terms):
    return preparing.prepare_run(actor=people.settlement, now=now, **{"payment_date": local_date(now), **terms})


def submit(people, run, now=DAY):
    return preparing.submit_run(actor=people.settlement, now=now, run=run)


def approve(people, run, now=DAY, by=None, digest=None):
    run.refresh_from_db()
    return approving.approve_run(
        actor=by or people.approver, now=now, run=run, digest=digest or review(run, now).digest
    )


def paid_run(people, now=DAY):
    return approve(people, submit(people, prepare(people, now), now), now)


def queue(actor):
    """The subjects of what is in an actor's work queue about runs, payments and bank details."""
    return [each.subject for each in work_queue(actor) if each.subject.startswith(("PAY-", "BD-"))]

"""A $250,000 cash security of RETAIL's, and the money for it."""

from decimal import Decimal

from django.db.models import Sum

from settlement.credit.collateral import missing_deposits
from settlement.credit.models import Deposit
from settlement.credit.operations import securities
from settlement.ledger.models import Posting
from tests.settlement.credit.example import position
from tests.settlement.ledger.books import NOW

DEPOSIT = Decimal(250_000)


def submit(people, amount=DEPOSIT, **terms):
    return securities.submit_security(actor=people.retail, now=NOW, form="cash", amount=Decimal(amount), **terms)


def accept(people, case):
    securities.accept_security(actor=people.credit, now=NOW, case=case)
    return case


def amend(people, case, amount, expiry=None):
    securities.amend(actor=people.retail, now=NOW, case=case, new_amount=Decimal(amount), new_expiry_date=expiry)


def cover():
    return position(day=NOW.date()).security_held


def books():
    """{account: balance} for each account that has one, with credits negative."""
    totals = Posting.objects.values_list("account").annotate(Sum("amount"))
    return {account: total for account, total in totals if total}


def missing():
    """{case: amount} of the list of missing deposits, which must be all of those that lack anything."""
    listed = {str(each): each.missing for each in missing_deposits()}
    assert listed.keys() == {str(each) for each in Deposit.with_figures() if each.missing}
    return listed

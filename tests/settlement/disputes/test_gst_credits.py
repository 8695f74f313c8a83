"""A credit on a GST line is a correction of tax. February bears GST of $16,968 for RETAIL, and pays GENCO $16,800."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from settlement.books.tax import gst_account, gst_by_participant
from settlement.ledger.models import Account, Posting
from settlement.statements.adjustments import approve_adjustment, cancel_adjustment, propose_adjustment
from settlement.statements.models import PendingItem
from tests.market import issue, load_month
from tests.settlement.checks import participant
from tests.settlement.defaults.scenes import seconded
from tests.settlement.disputes.scenes import DECIDED, assert_all_checks_out, award, later, rule

EVER = (date(2025, 1, 1), date(2026, 12, 31))


@pytest.fixture
def february(people, load):
    load_month(load)
    return issue().statements


def assert_reported(whose, collected, paid):
    rows = gst_by_participant(*EVER)
    (row,) = (each for each in rows if each.participant == whose)
    assert (row.collected, row.paid, row.exempt_charges, row.exempt_payments) == (collected, paid, 0, 0)
    assert gst_account(*EVER).net_tax == sum(each.net for each in rows)
    assert sum(Posting.objects.filter(account=Account.POOL).values_list("amount", flat=True)) == 0
    assert_all_checks_out()


def test_a_credit_of_gst_on_charges_reduces_the_tax_collected(people, load, february, client):
    case = award(people, february.get(participant_code="RETAIL").lines.get(code="gst_on_charges"), 968)
    march = later(load, 1)
    assert (march.total, case.credited_on) == (-968, [march.number])
    assert_reported("RETAIL", 16_000, 0)
    client.force_login(people.retail.user)
    assert "Correction of GST" in client.get(march.lines.get(reference=case.number).get_absolute_url()).text


def test_a_credit_of_gst_on_payments_adds_to_the_tax_paid(people, load, february):
    award(people, february.get(participant_code="GENCO").lines.get(code="gst_on_payments"), 200, by=people.genco)
    assert later(load, 1, whose="GENCO").total == -200
    assert_reported("GENCO", 168, 17_000)


@pytest.mark.parametrize("is_billed", [False, True])
def test_a_conclusion_that_lowers_a_credit_of_gst_is_tax_too(people, load, february, is_billed):
    case = award(people, february.get(participant_code="RETAIL").lines.get(code="gst_on_charges"), 968)
    if is_billed:
        later(load, 1)
    rule(people, make_move(people.retail, DECIDED, case, "object"), 68, move="conclude")
    later(load, 2)
    assert_reported("RETAIL", 16_900, 0)


def test_a_dispute_or_adjustment_of_a_credit_of_gst_is_tax_too(people, load, february):
    def adjust(amount):
        terms = {"participant": participant("RETAIL"), "amount": Decimal(amount), "description": "Too much"}
        made = propose_adjustment(actor=people.settlement, now=DECIDED, line=line, **terms)
        approve_adjustment(actor=people.approver, now=DECIDED, case=made)
        return made

    case = award(people, february.get(participant_code="RETAIL").lines.get(code="gst_on_charges"), 900)
    line = later(load, 1).lines.get(reference=case.number)
    cancel_adjustment(actor=seconded(people, people.settlement), now=DECIDED, case=adjust(7), note="A slip")
    assert not PendingItem.objects.filter(statement=None).exists()
    adjust(100)
    award(people, line, 30)
    assert later(load, 2).total == 70
    assert_reported("RETAIL", 16_138, 0)

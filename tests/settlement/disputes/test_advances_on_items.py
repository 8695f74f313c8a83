"""A credit is an advance on any line that the product works out again, and not only on one from a run."""

from decimal import Decimal
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from iso_core.audit.operations import change
from registration.participants.models import Renewal
from settlement.claims.billing import follow_claims
from settlement.claims.operations import cancel
from settlement.defaults import operations as defaults
from settlement.defaults.charges import watch_payments
from settlement.defaults.levies import follow_energy
from settlement.defaults.models import CollectionCost, DebtCharge
from settlement.disputes.models import Dispute
from settlement.ledger.models import OpenItem
from settlement.statements.adjustments import add_pending
from settlement.statements.leavers import correct_annual_fees
from settlement.statements.models import Advance, PendingItem
from settlement.statements.reworking import figures_of
from tests.conftest import NOW, on
from tests.market import FEBRUARY, issue, load_month, volumes
from tests.settlement.checks import participant
from tests.settlement.claims.scenes import HOURS, allow, claim, directive, seconded
from tests.settlement.defaults.choosing import choose, collateral
from tests.settlement.defaults.scenes import MARCH, bill_pending, paid, pool, small  # noqa: F401
from tests.settlement.disputes.scenes import assert_all_checks_out, award, awards

# ruff: noqa: F811
FIRST, SECOND = "DS-000001", "DS-000002"
APRIL, MAY, JUNE = (MARCH.shifted(months) for months in (1, 2, 3))


def statement(issued, whose="RETAIL"):
    return issued.statements.get(participant_code=whose)


def line_of(issued, code, whose="RETAIL"):
    return statement(issued, whose).lines.get(code=code)


def link_as_stored():
    """Forget what each charge is for, which the first release did not store, and have the migration find it."""
    DebtCharge.objects.all().delete()
    CollectionCost.items.through.objects.all().delete()
    name = "0009_link_stored_charges"
    apps = MigrationLoader(connection).project_state(("defaults", name)).apps
    import_module(f"settlement.defaults.migrations.{name}").link_charges(apps, None)


@pytest.fixture
def costs(people, load):
    """GENCO is paid $4,000, of which RETAIL bears $1,000 and TRADER $3,000."""
    return allow(people, claim(people.genco, directive(load, "long_lead")))


def read_trader(load, mwh):
    load("volumes", volumes(HOURS, {"TRADER,TRD+": mwh}))
    follow_claims(now=on("2025-03-25"))


def test_103_6_6_sharing_a_claim_again_takes_back_a_credit_on_a_share(people, load, costs, client):
    case = award(people, line_of(issue(now=on("2025-03-21")), "long_lead_charge"), 600)
    assert case.stands_apart is False
    read_trader(load, "70")  # RETAIL's share is 20 of 160 MWh, or $500
    march = statement(bill_pending(load))
    assert awards(march) == [(FIRST, -600), (FIRST, 500)]
    award(people, march.lines.get(code="long_lead_charge"), 300)  # from $400, where the first ends, down to $100
    cancel(actor=seconded(people), now=on("2025-04-23"), case=costs, note="In error")
    april = statement(bill_pending(load, APRIL, "2025-05-22"))
    assert awards(april) == [(SECOND, -300), (FIRST, 100), (SECOND, 300)]
    assert_all_checks_out()
    client.force_login(people.retail.user)
    page = client.get(april.lines.filter(advance__isnull=False).first().get_absolute_url()).text
    assert "figure was $1,000.00" in page and "figure is now $0.00" in page and costs.number not in page


def test_a_credit_on_a_claim_s_payment_is_taken_back_as_the_claimant_is_paid_more(people, load, costs):
    award(people, line_of(issue(now=on("2025-03-21")), "long_lead_payment", "GENCO"), 500, by=people.genco)
    load("volumes", volumes(HOURS, {"GENCO,GEN1": "8"}))  # its receipts are $200 less
    follow_claims(now=on("2025-03-25"))
    assert awards(statement(bill_pending(load), "GENCO")) == [(FIRST, -500), (FIRST, 200)]


def test_two_lines_that_read_alike_each_follow_their_own_corrections(people, load):
    load_month(load)
    terms = (NOW, people.retail.organisation, "long_lead_charge")
    for reference in ("/A", "/B"):
        add_pending(*terms, reference, "A share", Decimal(100))
    one, other = statement(issue()).lines.filter(code="long_lead_charge")
    award(people, one, 50)
    award(people, other, 60)
    add_pending(*terms, "/B/1", "Less", Decimal(-70), corrects=PendingItem.objects.get(reference="/B"))
    assert awards(statement(bill_pending(load)))[2:] == [(SECOND, 60)]


def test_103_6_7_sharing_a_default_charge_again_takes_back_a_credit_on_it_even_if_that_was_stored(people, load, pool):
    defaults.levy(actor=people.credit, now=on("2025-04-14"), case=pool)
    award(people, line_of(bill_pending(load), "default_charge", "TRADER"), 10_000, by=people.trader)
    Advance.objects.all().delete()
    Dispute.objects.update(stands_apart=None)
    name = "0003_stored_credits_are_advances"
    apps = MigrationLoader(connection).project_state(("disputes", name)).apps
    import_module(f"settlement.disputes.migrations.{name}").make_advances(apps, None)

    load("volumes", volumes(FEBRUARY.hours, {"TRADER,TRD+": "10"}))
    bill_pending(load, APRIL, "2025-05-22")
    follow_energy(now=on("2025-05-23"))  # from $27,375 to $18,250
    assert awards(statement(bill_pending(load, MAY, "2025-06-20"), "TRADER")) == [(FIRST, 9_125)]
    assert_all_checks_out()


def test_103_6_7_6_a_refund_of_a_default_charge_takes_back_a_credit_on_it(people, load, pool):
    defaults.levy(actor=people.credit, now=on("2025-04-14"), case=pool)
    march = statement(bill_pending(load), "TRADER")
    award(people, march.lines.get(code="default_charge"), 10_000, by=people.trader)
    paid(people, march.total, "2025-04-23", payer="TRADER", memo=march.number)
    paid(people, pool.item.amount, "2025-04-24", memo=pool.item.reference)
    april = statement(bill_pending(load, APRIL, "2025-05-22"), "TRADER")
    assert april.lines.get(code="default_refund").amount == -27_375  # the whole of its share
    assert awards(april) == [(FIRST, -10_000), (FIRST, 10_000)]
    assert_all_checks_out()


@pytest.mark.parametrize("is_stored", [False, True])
def test_103_7_2_a_credit_on_interest_is_taken_back_as_its_own_days_are_corrected_whatever_accrues_later(
    people, load, small, is_stored
):
    watch_payments(now=on("2025-04-01"))
    march = bill_pending(load)  # $40 for 28 to 31 March, and a late charge of $20
    paid(people, 60, "2025-04-23", memo=statement(march).number)
    watch_payments(now=on("2025-05-01"))
    april = bill_pending(load, APRIL, "2025-05-22")  # $300
    paid(people, 300, "2025-05-23", memo=statement(april).number)
    if is_stored:
        link_as_stored()
    award(people, line_of(march, "interest"), 40)
    award(people, line_of(march, "late_charge"), 20)
    award(people, line_of(april, "interest"), 200)
    watch_payments(now=on("2025-06-02"))
    paid(people, 18_250, "2025-03-27", entered="2025-06-03", memo="LS-000001")  # half was paid on time
    taken_back = awards(statement(bill_pending(load, MAY, "2025-06-20")))[3:]
    assert taken_back == [(FIRST, 20), (SECOND, 10), ("DS-000003", 150)]
    assert_all_checks_out()


@pytest.mark.parametrize("is_stored", [False, True])
def test_103_7_4_credits_on_charges_that_a_credit_note_withdraws_are_taken_back(people, load, small, is_stored):
    defaults.add_costs(actor=people.credit, now=on("2025-04-01"), case=small, amount=Decimal(100), description="Writ")
    watch_payments(now=on("2025-04-01"))
    march = bill_pending(load)
    if is_stored:
        link_as_stored()
    award(people, line_of(march, "interest"), 40)
    award(people, line_of(march, "collection_costs"), 30)
    paid(people, 36_500, "2025-03-27", entered="2025-05-05", memo="LS-000001")
    assert OpenItem.objects.filter(reference__startswith="DI-", amount__lt=0).exists()
    april = statement(bill_pending(load, APRIL, "2025-05-22"))
    assert (awards(april), april.total) == ([(FIRST, -40), (SECOND, -30), (FIRST, 40), (SECOND, 30)], 0)


def test_201_1_12_a_leaver_s_refund_of_next_year_s_fee_takes_back_a_credit_on_it(people, load):
    december, retail = FEBRUARY.shifted(-2), participant("RETAIL")
    load_month(load, december)
    award(people, line_of(issue(december), "participation_fee"), 100)
    change(Renewal.objects.get(participant=retail, year=2025), participation_fee=Decimal(0))
    correct_annual_fees(NOW, retail, 2025, "TN-000001")
    assert awards(statement(bill_pending(load, december.shifted(1)))) == [(FIRST, -100), (FIRST, 100)]


@pytest.mark.parametrize("code", ["records_fee", "interest", "adjustment"])
def test_a_credit_on_an_amount_that_is_never_worked_out_again_is_no_advance(people, load, code):
    load_month(load)
    add_pending(NOW, people.retail.organisation, code, "X", "An item", Decimal(100))
    assert award(people, line_of(issue(), code), 100).stands_apart is None


def test_103_7_5_a_credit_on_interest_that_an_invoice_left_for_the_statement_is_taken_back(people, load, small):
    watch_payments(now=on("2025-04-01"))
    choose(people, "realise", small, security=collateral(people, 36_500 + 130))  # of $180, up to 14 April
    march = bill_pending(load)
    assert line_of(march, "interest").amount == 50
    paid(people, 70, "2025-04-23", memo=statement(march).number)
    award(people, line_of(march, "interest"), 50)
    paid(people, 3650, "2025-03-27", entered="2025-05-05", memo="LS-000001")  # a tenth was paid on time
    assert awards(statement(bill_pending(load, APRIL, "2025-05-22"))) == [(FIRST, -50), (FIRST, 18)]
    assert_all_checks_out()


def test_103_7_5_a_credit_on_costs_that_an_invoice_left_for_the_statement_is_taken_back(people, load, small):
    choose(people, "add_costs", small, amount=Decimal(100))
    choose(people, "realise", small, security=collateral(people, 36_500 + 180 + 20 + 42))  # $40 of costs, with GST
    line = line_of(bill_pending(load), "collection_costs")
    assert line.amount == 60
    award(people, line, 60)
    paid(people, 36_500, "2025-03-27", entered="2025-04-23", memo="LS-000001")
    assert awards(statement(bill_pending(load, APRIL, "2025-05-22"))) == [(FIRST, -60), (FIRST, 60)]
    assert_all_checks_out()


def test_103_7_4_a_credit_on_costs_follows_its_own_costs_and_not_others_that_read_alike(people, load, small):
    costs = {"actor": people.credit, "case": small, "now": on("2025-04-01")}
    defaults.add_costs(amount=Decimal(100), description="Writ", **costs)
    defaults.add_costs(amount=Decimal(300), description="Writ of enforcement", **costs)
    choose(people, "realise", small, security=collateral(people, 36_500 + 180 + 20 + 42))  # $40 of costs, with GST
    line = statement(bill_pending(load)).lines.get(code="collection_costs", amount=60)
    assert figures_of(line)[1:] == (100, 100)

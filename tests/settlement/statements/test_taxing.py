"""A correction is taxed as the month or line that it corrects was taxed."""

import json
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from iso_core.audit.operations import change
from settlement.books.tax import gst_documents
from settlement.defaults import billing
from settlement.defaults.credit_notes import credit_statements
from settlement.defaults.drawing import charges_not_yet_due
from settlement.defaults.levies import follow_refunds
from settlement.statements.adjustments import add_pending, approve_adjustment, find_metering_fault
from settlement.statements.documents import FORMATS
from settlement.statements.documents.basis import as_basis
from settlement.statements.drafting import assemble, digest
from settlement.statements.models import Adjustment, Kind, PendingItem, StatementLine
from tests.conftest import NOW, on
from tests.market import FEBRUARY, issue, load_month, organisation_of
from tests.settlement.checks import fresh, participant
from tests.settlement.defaults.stored import carry, in_default, queue, rate
from tests.settlement.defaults.test_levies import debt, recover  # noqa: F401
from tests.settlement.disputes.scenes import assert_all_checks_out, award, later, read, taxes
from tests.settlement.ledger.books import receive

# ruff: noqa: F811


def exempt(is_exempt=True, code="RETAIL"):
    change(organisation_of(code), gst_exempt=is_exempt)


def pending(code, amount, reference="X", **terms):
    return add_pending(NOW, organisation_of("RETAIL"), code, reference, "An item", Decimal(amount), **terms)


@pytest.fixture
def february(people, load):
    load_month(load)


def test_a_later_basis_keeps_its_month_s_rate_as_issued_and_each_rate_has_its_own_line(
    people, load, february, client, api
):
    issue()
    rate("gst_percent", "2025-02-01", 7)
    read(load, 8)
    april = later(load, 2, consumed="1")
    assert taxes(april) == [  # 1,344 and 720 MWh, at $50.50
        ("charges", "5.00% of −$67,872.00", Decimal("-3393.60")),
        ("charges", "7.00% of $36,360.00", Decimal("2545.20")),
    ]
    assert json.loads(as_basis(april))["version"] == 2
    assert_all_checks_out()
    assert all(each.write(april) for each in FORMATS.values())
    reported = next(
        each for each in gst_documents(date(2025, 1, 1), date(2030, 1, 1)) if each.reference == april.number
    )
    assert (reported.taxable_charges, reported.collected) == (-31_512, Decimal("-848.40"))

    client.force_login(people.retail.user)
    assert "taxed as what it corrects was taxed: February 2025, at 5.00%." in client.get(april.get_absolute_url()).text
    page = client.get(april.lines.filter(code="gst_on_charges").first().get_absolute_url()).text
    assert "× 5.00%" in page and "36,000.00" not in page
    lines = api(people.retail.user).get(f"/api/v1/statements/{april}/").json()["lines"]
    assert [Decimal(each["gst_percent"]) for each in lines] == [7, 7, 5, 5, 5, 7]


@pytest.mark.parametrize(("was_exempt", "gst"), [(False, "-3393.60"), (True, "1818.00")])
def test_a_later_basis_keeps_the_status_of_its_month_and_a_file_with_one_rate_stays_at_version_1(
    load, february, was_exempt, gst
):
    exempt(was_exempt)
    issue()
    exempt(not was_exempt)
    read(load, 8)
    april = later(load, 2, consumed="1")
    assert (april.gst, json.loads(as_basis(april))["version"]) == (Decimal(gst), 1)
    assert_all_checks_out()


def test_with_no_statement_for_the_month_the_status_is_that_on_the_first_to_bill_it(load, february):
    issue()
    rate("gst_percent", "2025-02-01", 7)
    header = "Asset Name,Asset ID,Asset Type,Operating Status,Pool Participant Name,Pool Participant ID,Kind"
    load("assets", f"{header}\nExample Mill,MILL,Sink,Active,Example Mill Ltd.,LATE,load")
    read(load, 1, "LATE,MILL")
    assert later(load, 2, whose="LATE").gst == Decimal("1696.80")
    exempt(code="LATE")
    read(load, 0, "LATE,MILL")
    assert later(load, 4, whose="LATE").gst == Decimal("-1696.80")


def test_a_code_that_was_free_of_gst_in_its_month_stays_so(load, february, settings):
    settings.GST_FREE_CODES = ["trading_charge"]
    issue()
    settings.GST_FREE_CODES = []
    read(load, 8)
    assert later(load, 2).gst == -3360


def test_crediting_disputed_interest_refunds_no_gst(people, load, february):
    pending("interest", 1000)
    award(people, issue().statements.get(participant_code="RETAIL").lines.get(code="interest"), 1000)
    march = later(load, 1)
    assert (march.total, taxes(march)) == (-1000, [])


def test_an_item_is_taxed_as_the_item_that_it_corrects_whether_or_not_that_has_been_billed(load, february):
    fee = pending("records_fee", 100)
    issue()
    rate("gst_percent", "2025-03-01", 7)
    pending(
        "adjustment", -10, "B", corrects=pending("adjustment", -30, "A", corrects=PendingItem.objects.get(pk=fee.pk))
    )
    pending("adjustment", -50, "C", corrects=pending("interest", 50))
    pending("adjustment", 100, "D", corrects=pending("long_lead_payment", -300))
    assert taxes(later(load, 1)) == [("charges", "5.00% of −$40.00", -2), ("payments", "7.00% of −$200.00", -14)]


def test_103_4_17_metering_interest_that_is_taxed_is_taxed_as_its_month_was(people, load, february, settings):
    settings.GST_FREE_CODES = []
    rate("bank_rate_percent", "2020-01-01", 3)
    exempt()
    issue()
    exempt(False)
    find_metering_fault(
        actor=people.settlement, now=NOW, participant=participant("RETAIL"), period=FEBRUARY, reason="So"
    )
    read(load, 11)
    july = later(load, 5)
    assert (july.lines.get(code="interest").amount > 0, july.gst) == (True, 0)


def test_103_6_7_a_refund_of_a_default_charge_returns_the_gst_that_the_charge_bore_even_if_it_was_stored(people, debt):
    statement = carry(people.trader)
    receive(people, "Share", "78.75", "2025-04-23", payer="TRADER", memo=statement.reference, now=on("2025-04-25"))
    recover(people, debt, 100)
    follow_refunds(NOW)
    exempt(code="TRADER")

    def tax():
        refunds = PendingItem.objects.filter(code="default_refund")
        return billing.tax_on_waiting(organisation_of("TRADER"), refunds, date(2025, 5, 31))

    assert tax() == Decimal("-3.75")
    PendingItem.objects.filter(statement=None).update(corrects_item=None)
    name = "0006_refunds_name_their_charge"
    apps = MigrationLoader(connection).project_state(("defaults", name)).apps
    import_module(f"settlement.defaults.migrations.{name}").name_charges(apps, None)
    assert tax() == Decimal("-3.75")


def test_a_debtor_s_credit_that_waits_for_a_statement_keeps_the_gst_of_its_charge(people):
    case = in_default(people.retail, 1, 100).case
    queue(case, collection_costs=200)
    carry(people.retail)
    queue(case, collection_costs=-200)
    assert not credit_statements(on("2025-04-23"), case)  # as things stand, the next statement will do
    exempt()
    assert (
        billing.tax_on_waiting(case.organisation, PendingItem.objects.filter(statement=None), date(2025, 5, 31)) == -10
    )


def test_an_approval_covers_each_line_s_rate_even_if_the_gst_comes_to_the_same(people):
    def approved(*percents):
        lines = [StatementLine(period=FEBRUARY, code="adjustment", amount=Decimal(100)) for _ in percents]
        for line, percent in zip(lines, percents, strict=True):
            line.fix_tax(Decimal(percent))
        return digest([assemble(FEBRUARY, people.retail.organisation, "X", lines, Decimal(5), NOW.date(), [])])

    assert approved(5, 7) == approved("5.0", "7.00") != approved(7, 5)


@pytest.mark.parametrize("by", ["page", "api"])
def test_a_manual_adjustment_that_names_a_line_is_taxed_as_that_was(people, load, february, client, api, by):
    line = issue().statements.get(participant_code="GENCO").lines.get(code="energy_supplied")
    rate("gst_percent", "2025-03-01", 7)
    data = {"participant": "GENCO", "amount": "-1000", "description": "More"}
    data |= {"statement": line.statement.number.lower(), "position": line.position}
    if by == "api":
        assert api(people.settlement.user).post(reverse("api-adjustments-list"), data).status_code == 201
    else:
        client.force_login(people.settlement.user)
        assert f"{line.statement}, line 1" in client.post(reverse("cases:new-adjustment"), data, follow=True).text
    approve_adjustment(actor=people.approver, now=NOW, case=Adjustment.objects.get())
    assert taxes(later(load, 1, whose="GENCO")) == [("payments", "5.00% of −$1,000.00", -50)]
    assert_all_checks_out()


def test_a_manual_adjustment_names_only_a_billed_line_of_its_own_participant_and_no_gst_line(people, february, api):
    early = issue(kind=Kind.PRELIMINARY).statements.get(participant_code="RETAIL")
    own, other = (issue().statements.get(participant_code=code) for code in ("RETAIL", "GENCO"))
    for named, why in (
        ({"statement": early.number, "position": 1}, "is preliminary"),
        ({"statement": other.number, "position": 1}, "is not a statement of"),
        ({"statement": own.number, "position": own.line_count}, "is GST"),
        ({"statement": own.number, "position": 99}, "no such statement and line"),
        ({"statement": own.number}, "no such statement and line"),
        ({"position": 1}, "no such statement and line"),
    ):
        data = {"participant": "RETAIL", "amount": "-1", "description": "Less", **named}
        assert why in api(people.settlement.user).post(reverse("api-adjustments-list"), data).text
    assert not Adjustment.objects.exists()


@pytest.mark.parametrize(("was_exempt", "owed"), [(False, 210), (True, 200)])
def test_103_7_5_charges_that_are_not_yet_due_are_drawn_with_the_gst_that_they_bore(
    people, load, february, was_exempt, owed
):
    case = in_default(people.retail, 1, 100).case
    queue(case, collection_costs=200)
    exempt(was_exempt)
    issue()
    exempt(not was_exempt)
    rate("gst_percent", "2025-02-01", 7)
    assert list(charges_not_yet_due(fresh(case)).values()) == [owed]


@pytest.mark.parametrize(("is_exempt", "figures"), [(False, ("0.05", "1")), (True, ("0", "1.05"))])
def test_an_invoiced_charge_too_small_to_bear_a_cent_is_reported_as_taxable_and_so_is_its_credit(
    people, is_exempt, figures
):
    exempt(is_exempt)
    case = fresh(in_default(people.retail, 1, 100).case)
    queue(case, collection_costs="0.05", interest=1)
    billing.invoice_charges(NOW, case)
    queue(case, collection_costs="-0.05", interest=-1)
    billing.credit_invoiced_charges(NOW, case)
    reported = [(each.taxable_charges, each.exempt_charges) for each in gst_documents(date.min, date(2030, 1, 1))]
    taxable, free = map(Decimal, figures)
    assert reported == [(taxable, free), (-taxable, -free)]


def test_of_two_items_that_read_alike_a_correction_is_taxed_as_the_one_that_it_names(people, load, february):
    exempt()
    untaxed = pending("adjustment", 100, "A")
    issue()
    exempt(False)
    pending("adjustment", 50, "B", corrects=untaxed)
    taxed = pending("adjustment", 50, "C")
    later(load, 1)
    pending("adjustment", -50, "D", corrects=taxed)
    assert later(load, 2).lines.get(reference="D").applied_percent == 5

"""How a statement stands to those before it: what they billed, and the year's renewals (103.4(19)(2), 201.1(12))."""

from decimal import Decimal

from iso_core.intervals import Period
from registration.participants.models import Renewal
from settlement.statements import queries
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Kind
from tests.conftest import NOW
from tests.market import FEBRUARY, billed, issue, load_month
from tests.settlement.statements.test_lines import APRIL, JUNE, MARCH, correct


def energy_line(an_issue, basis):
    return an_issue.statements.get(participant_code="RETAIL").lines.get(code="energy_purchased", basis=basis)


def test_what_was_billed_before_is_what_earlier_finals_of_other_periods_billed(load):
    for period in (FEBRUARY, APRIL, JUNE):
        load_month(load, period)
    initial = energy_line(issue(FEBRUARY), "initial")
    correct(load, FEBRUARY, LOAD1=12)
    interim = energy_line(issue(APRIL), "interim")
    late_preliminary = energy_line(issue(APRIL, Kind.PRELIMINARY), "interim")
    assert (late_preliminary.amount, list(queries.billed_before(late_preliminary))) == (100, [initial])
    correct(load, FEBRUARY, LOAD1=11)
    final = energy_line(issue(JUNE), "final")
    assert [list(queries.billed_before(line)) for line in (interim, final)] == [[initial], [initial, interim]]
    assert final.billed_amount == 336_100


def test_statements_with_no_month_in_common_are_compared_whole(people, load):
    for period, mwh in ((FEBRUARY, "0"), (MARCH, "1")):
        load_month(load, period, consumed=mwh)
    add_pending(NOW, people.retail.organisation, "records_fee", "RR-000001", "Records", Decimal(100))
    statements = [issue(period).statements.get(participant_code="RETAIL") for period in (FEBRUARY, MARCH)]
    assert [(each.code, each.difference) for each in queries.compare_statements(*statements)] == [
        ("energy_purchased", 743 * 50),  # the clocks go forward in March
        ("gst_on_charges", Decimal("1876.08") - 5),
        ("trading_charge", Decimal("371.50")),
        ("records_fee", -100),
    ]


def test_201_1_12_december_s_statements_renew_registrations_if_the_scheduler_has_not_and_no_other_month_s_do(load):
    november, december = Period(2025, 11), Period(2025, 12)
    for period in (november, december):
        load_month(load, period, supplied="0", consumed="0")
    assert (billed(issue(november), "RETAIL"), Renewal.objects.count()) == ({}, 0)
    assert billed(issue(december), "RETAIL") == {
        ("2025-12", "", "participation_fee"): "150.00",
        ("2025-12", "", "gst_on_charges"): "7.50",
    }

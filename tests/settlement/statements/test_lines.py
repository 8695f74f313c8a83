"""What a statement carries: its bases, later changes, adjustments, interest and due date (103.4(16) to (20))."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar
from iso_core.cases.operations import make_move
from settlement.runs.rules.codes import CODES
from settlement.statements import adjustments, operations, queries
from settlement.statements.adjustments import add_pending
from settlement.statements.drafting import due_on, pending_lines
from settlement.statements.models import Kind, MeteringFault, PendingItem
from tests.conftest import NOW, SYSTEM, on
from tests.market import FEBRUARY, issue, load_month, prices, volumes
from tests.settlement.checks import audited, fresh, participant, refused, sees, who_may

MARCH, APRIL, JUNE, JULY = (FEBRUARY.shifted(months) for months in (1, 2, 4, 5))


def correct(load, period, **readings):
    """Change the first hour's reading of GEN1 or LOAD1, which was 10 MWh."""
    holdings = {"GEN1": "GENCO,GEN1", "LOAD1": "RETAIL,LOAD1"}
    load("volumes", volumes(period.hours[:1], {holdings[asset]: mwh for asset, mwh in readings.items()}))


def test_103_4_20_1_a_statement_that_is_issued_on_or_after_its_settlement_date_gives_five_business_days(db):
    days = [due_on(business_calendar(), FEBRUARY, date(2025, 3, day)) for day in (27, 28)]
    assert days == [date(2025, 3, 28), date(2025, 4, 4)]


def test_103_4_17_a_change_after_the_final_basis_is_post_final_and_bears_interest_only_for_one_s_own_faulty_metering(
    people, load
):
    for period in (FEBRUARY, MARCH):
        load_month(load, period)
        issue(period)
    load("pool-prices", prices(range(JULY.hours.start, JULY.shifted(1).hours.stop)))
    load("rates", "name,effective_from,value\nbank_rate_percent,2020-01-01,2.15\n")
    for period in (FEBRUARY, MARCH):
        correct(load, period, LOAD1=30, GEN1=30)
    find = partial(adjustments.find_metering_fault, now=NOW, period=FEBRUARY, reason="A dead meter")
    assert who_may(people, lambda actor: find(actor=actor, participant=participant("RETAIL"))) == {"iso_settlement"}
    for code in ("RETAIL", "RETAIL", "GENCO", "TRADER"):
        find(actor=people.settlement, participant=participant(code))
    assert (MeteringFault.objects.count(), audited("metering.fault")[0]) == (3, people.retail.organisation)

    def drafted(period, day):
        _, drafts = operations.prepare(actor=SYSTEM, now=on(day), period=period)
        return [
            [(line.period.month, line.basis, line.amount) for line in draft.lines if not line.is_tax]
            for draft in drafts
        ]

    # July's is due on 29 August: 155 days from 28 March, both included, at 3.65% on $1,010. GENCO was underpaid.
    assert drafted(JULY, "2025-08-22") == [
        [(3, "final", -1000), (3, "final", 10), (2, "post_final", -1000), (2, "post_final", 10)],
        [
            (3, "final", 1000),
            (3, "final", 10),
            (2, "post_final", 1000),
            (2, "post_final", 10),
            (7, "", Decimal("15.66")),
        ],
        [],
    ]
    # August's is due on 29 September, 186 days on. The newer month comes first, and no fault was found in it.
    assert drafted(JULY.shifted(1), "2025-09-22")[1] == [
        *((month, "post_final", amount) for month in (3, 2) for amount in (1000, 10)),
        (8, "", Decimal("18.79")),
    ]


@pytest.fixture
def history(people, load):
    """RETAIL's statements: February's final, and April's preliminary and final, with a correction before each."""
    for period in (FEBRUARY, APRIL):
        load_month(load, period)
    february = issue(FEBRUARY)
    correct(load, FEBRUARY, LOAD1=12)
    preliminary = issue(APRIL, Kind.PRELIMINARY)
    correct(load, FEBRUARY, LOAD1=13)
    add_pending(NOW, people.retail.organisation, "records_fee", "RR-000001/2", "Records", Decimal(1000))
    return [each.statements.get(participant_code="RETAIL") for each in (february, preliminary, issue(APRIL))]


def test_103_4_19_2_a_statement_shows_each_basis_under_its_heading_with_what_was_billed_before(people, history):
    february, preliminary, final = history
    parts = queries.sections(list(final.lines.all()))
    assert [(part.title, part.is_difference, part.total) for part in parts] == [
        ("April 2025, initial basis", False, 720 * 505),
        ("February 2025, interim basis", True, Decimal("151.50")),
        ("Fees and other items", False, 1000),
    ]
    change, fee = parts[1].lines[0], parts[2].lines[0]
    assert (change.mwh, change.billed_mwh, change.billed_amount, fee.reference) == (3, 6720, 336_000, "RR-000001")
    assert list(queries.billed_before(change)) == [february.lines.get(position=1)]
    assert [list(queries.billed_before(line)) for line in (parts[0].lines[0], february.lines.first())] == [[], []]
    assert (len(queries.line_hours(change)), queries.line_hours(fee), queries.line_workings(fee)) == (672, [], [])
    assert list(queries.statements(people.retail)) == [final, preliminary, february]
    assert [each.period for each in queries.issues(people.auditor)] == [APRIL, APRIL, FEBRUARY]
    assert (queries.issues(people.retail).count(), queries.pool_issues(APRIL).count()) == (0, 2)

    def notes(statement):
        found = queries.notes(statement, queries.sections(list(statement.lines.all())))
        return [
            word for each in found for word in ("Canadian", "no debt", "is due", "ISO pays", "earlier") if word in each
        ]

    others = [february.issue.statements.get(participant_code=code) for code in ("GENCO", "TRADER")]
    assert [notes(each)[1:] for each in (*history, *others)] == [
        ["is due"],
        ["no debt", "earlier"],
        ["is due", "earlier"],
        ["ISO pays"],
        [],
    ]
    assert notes(final)[0] == "Canadian"


def test_two_statements_are_compared_on_the_months_that_both_carry_with_the_largest_change_first(history):
    def changes(earlier, later):
        return [(each.code, each.difference) for each in queries.compare_statements(earlier, later)]

    february, preliminary, final = history
    assert changes(february, final) == [("energy_purchased", 150), ("trading_charge", Decimal("1.50"))]
    assert changes(final, preliminary) == [
        ("records_fee", -1000),
        ("gst_on_charges", Decimal("-52.53")),  # 5% of $364,701.00, less 5% of $365,751.50
        ("energy_purchased", -50),
        ("trading_charge", Decimal("-0.50")),
    ]


def test_waiting_amounts_go_in_order_to_a_pool_statement_unless_they_are_the_tariff_s_or_an_outsider_s(
    people, organisation
):
    tariff, retail = next(name for name, code in CODES.items() if code.is_tariff), people.retail.organisation
    for amount, (whose, code) in enumerate(
        [
            (retail, "interest"),
            (retail, "interest"),
            (retail, tariff),
            (retail, "adjustment"),
            (organisation, "interest"),
        ]
    ):
        add_pending(NOW, whose, code, str(amount), "x" * 400, Decimal(amount))

    def waiting(is_tariff):
        return {
            pk: [each.amount for each in lines]
            for pk, (lines, _) in pending_lines(FEBRUARY, is_tariff=is_tariff).items()
        }

    assert (waiting(False), waiting(True)) == ({retail.pk: [1, 3]}, {retail.pk: [2], organisation.pk: [4]})


def test_an_adjustment_is_proposed_by_an_analyst_and_is_seen_and_billed_only_once_another_person_approves(
    people, staff
):
    terms = {"now": NOW, "participant": participant("RETAIL"), "description": "A slip"}
    propose, both = (
        partial(adjustments.propose_adjustment, **terms),
        Actor.of(staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER)),
    )
    assert who_may(people, lambda actor: propose(actor=actor, amount=Decimal(5))) == {"iso_settlement"}
    with refused("incomplete"):
        propose(actor=both, amount=Decimal(0))
    case, rejected = propose(actor=both, amount=Decimal(-5)), propose(actor=both, amount=Decimal(7))
    approve = partial(adjustments.approve_adjustment, now=NOW, case=case)
    assert who_may(people, lambda actor: approve(actor=actor)) == {"iso_approver"}
    assert who_may(people, lambda actor: make_move(actor, NOW, rejected, "reject")) == {
        "iso_approver",
        "iso_settlement",
    }
    for actor in (both, SYSTEM):
        with refused("forbidden", "someone other"):
            approve(actor=actor)
    make_move(people.approver, NOW, rejected, "reject")
    assert (sees(people.retail, case), sees(people.retail, rejected), fresh(rejected).closed_at) == (False, False, NOW)
    approve(actor=people.approver)
    assert (sees(people.retail, case), PendingItem.objects.values_list("code", "amount").get()) == (
        True,
        ("adjustment", -5),
    )
    with refused("conflict"):
        approve(actor=both)

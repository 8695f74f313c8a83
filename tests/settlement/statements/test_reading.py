"""What a stored statement says to its reader: its notes, where to pay, what was billed before and what changed."""

from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.models import Organisation
from registration.participants.models import Holding
from settlement.statements import queries
from settlement.statements.instructions import payment_instructions
from settlement.statements.models import Issue, Kind, Statement, StatementLine
from tests.conftest import NOW
from tests.market import ASSETS, FEBRUARY
from tests.settlement.checks import refused

MARCH, APRIL = FEBRUARY.shifted(1), FEBRUARY.shifted(2)


def line(code="energy_purchased", amount=1, **terms):
    return StatementLine(code=code, amount=amount, **{"period": FEBRUARY, "basis": "initial", **terms})


def statement(organisation, *lines, period=FEBRUARY, kind=Kind.FINAL, runs=None):
    """Store a statement with these lines, without settling anything."""
    terms = {"issued_at": NOW, "is_override": False, "runs": runs or {}}
    issue, _ = Issue.objects.get_or_create(period=period, kind=kind, defaults=terms)
    total = sum(each.amount for each in lines)
    stored = Statement.objects.create(
        number=f"S-{Statement.objects.count()}",
        issue=issue,
        organisation=organisation,
        gst_exempt=False,
        gst_percent=5,
        due_date=date(2025, 3, 28),
        is_estimated=False,
        line_count=len(lines),
        subtotal=total,
        gst=0,
        total=total,
    )
    for position, each in enumerate(lines, start=1):
        each.statement, each.position = stored, position
    StatementLine.objects.bulk_create(lines)
    return stored


@pytest.mark.parametrize(
    ("kind", "total", "expected"),
    [
        (Kind.FINAL, "0.01", ["is due"]),
        (Kind.FINAL, "0", []),
        (Kind.FINAL, "-0.01", ["ISO pays"]),
        (Kind.PRELIMINARY, "0.01", ["no debt"]),
        (Kind.PRELIMINARY, "-0.01", ["no debt"]),
    ],
)
def test_103_4_20_only_a_final_statement_says_who_pays_and_it_does_so_from_one_cent(kind, total, expected):
    notes = queries.notes(Statement(issue=Issue(kind=kind), total=Decimal(total)), [])
    words = ("Canadian", "no debt", "is due", "ISO pays", "earlier")
    assert [word for each in notes for word in words if word in each] == ["Canadian", *expected]


def test_a_statement_says_where_to_pay_only_if_it_asks_for_money_and_was_issued_with_instructions():
    def instructions(total, bank):
        return payment_instructions(Statement(number="FS-1", issue=Issue(issuer_bank=bank), total=Decimal(total)))

    bank = {"account": "1234567"}
    assert instructions("0.01", bank).facts == [("Reference", "FS-1"), ("Account number", "1234567")]
    assert instructions("0.01", {}).advice == "Ask the ISO for its bank details. Quote FS-1 with your payment."
    assert [instructions("0", bank), instructions("-0.01", bank), instructions("0.01", None)] == [None] * 3


def test_each_month_of_a_basis_has_a_section_and_other_items_share_one():
    lines = [
        line(basis="post_final", period=MARCH),
        line(basis="post_final"),
        line("interest", basis="", period=APRIL),
        line("records_fee", basis=""),
        line("gst_on_charges", basis=""),
    ]
    assert [(each.title, each.total) for each in queries.sections(lines)] == [
        ("March 2025, post-final basis", 1),
        ("February 2025, post-final basis", 1),
        ("Fees and other items", 2),
    ]


def test_a_line_has_hours_only_if_it_comes_from_a_run_and_is_a_holding_s():
    assert [queries.line_hours(line(**terms)) for terms in ({"run_id": 1}, {"holding_id": 1})] == [[], []]


def test_what_was_billed_before_is_the_same_organisation_s_same_line_for_the_same_month(organisation, load):
    load("assets", ASSETS)
    statement(Organisation.objects.create(name="Example Other Ltd."), line())
    same = line()
    decoys = [
        line(period=FEBRUARY.shifted(-2)),
        line("trading_charge"),
        line(holding=Holding.objects.first()),
        line(row="another"),
        line(asset_code="OTHER"),
        line(basis=""),
    ]
    statement(organisation, same, *decoys)
    statement(organisation, line(), kind=Kind.PRELIMINARY)
    statement(organisation, interim := line(basis="interim"), period=APRIL)
    assert list(queries.billed_before(interim)) == [same]


def test_a_period_s_pool_issues_leave_out_the_tariff_s_and_the_two_kinds_are_not_compared(organisation):
    pool, tariff = statement(organisation), statement(organisation, kind=Kind.TARIFF)
    statement(organisation, period=MARCH)
    assert list(queries.pool_issues(FEBRUARY)) == [pool.issue]
    with refused("not_comparable"):
        queries.compare_statements(pool, tariff)


def test_statements_of_account_are_compared_whole_with_equal_changes_in_order_of_code(organisation):
    terms = {"kind": Kind.TARIFF, "runs": {"2025-02": 1}}
    earlier = statement(organisation, line("records_fee", 5), line("late_charge", 7), **terms)
    later = statement(
        organisation, line("interest", 5), line("late_charge", 7), line("adjustment", 1), period=APRIL, **terms
    )
    changes = [(each.code, each.difference) for each in queries.compare_statements(earlier, later)]
    assert changes == [("interest", 5), ("records_fee", -5), ("adjustment", 1)]

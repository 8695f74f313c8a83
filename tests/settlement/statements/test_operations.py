from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import pytest
from django.db import DatabaseError, connection, transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Conflict, Forbidden, Refusal
from settlement.runs.operations import settle
from settlement.statements.models import Issue, Kind, Statement, StatementLine
from settlement.statements.operations import issue_statements
from tests.conftest import NOW, SYSTEM
from tests.market import ASSETS, FEBRUARY, RATES, billed, issue, load_month, prices, run, volumes


def test_103_4_19_a_statement_has_its_lines_and_gst_on_payments_and_charges_apart(load):
    load_month(load)
    issued = issue(now=datetime(2025, 3, 21, 18, tzinfo=UTC))
    assert billed(issued, "GENCO") == {
        ("2025-02", "initial", "energy_supplied"): "-336000.00",
        ("2025-02", "initial", "trading_charge"): "3360.00",
        ("2025-02", "", "gst_on_charges"): "168.00",
        ("2025-02", "", "gst_on_payments"): "-16800.00",
    }
    assert [(each.number, str(each.total), each.due_date) for each in issued.statements.order_by("number")] == [
        ("FS-000001", "-349272.00", date(2025, 3, 28)),
        ("FS-000002", "356328.00", date(2025, 3, 28)),
        ("FS-000003", "0.00", date(2025, 3, 28)),
    ]
    assert AuditEntry.objects.filter(action="statements.overridden").count() == 1


def test_an_exempt_participant_has_no_gst(load):
    load_month(load)
    Organisation.objects.filter(participant__code="RETAIL").update(gst_exempt=True)
    assert {code for _, _, code in billed(issue(), "RETAIL")} == {"energy_purchased", "trading_charge"}


def test_103_4_19_2_earlier_months_return_as_differences_from_what_finals_billed(load):
    april, june = FEBRUARY.shifted(2), FEBRUARY.shifted(4)
    for period in (FEBRUARY, april, june):
        load_month(load, period)
    issue(FEBRUARY)
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "12"}))
    issue(april, Kind.PRELIMINARY)  # bills nothing, so the final carries the same difference
    interim = billed(issue(april), "RETAIL")
    assert (interim["2025-02", "interim", "energy_purchased"], interim["2025-02", "interim", "trading_charge"]) == (
        "100.00",
        "1.00",
    )
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "11"}))
    final = billed(issue(june), "RETAIL")
    assert final["2025-02", "final", "energy_purchased"] == "-50.00"
    assert not [key for key in final if key[0] == "2025-04"]


def test_a_month_never_billed_here_is_left_out(load):
    load_month(load)
    load_month(load, FEBRUARY.shifted(2))
    issue(FEBRUARY, Kind.PRELIMINARY)
    assert {period for period, _, _ in billed(issue(FEBRUARY.shifted(2)), "RETAIL")} == {"2025-04"}


def test_gaps_refuse_the_issue_and_once_accepted_mark_the_statement(load):
    load("assets", ASSETS)
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours[1:], {"GENCO,GEN1": "10"}), volumes(FEBRUARY.hours, {"RETAIL,LOAD1": "10"}))
    with pytest.raises(Refusal, match="2025-02-01 HE 01"):
        issue()
    assert not Issue.objects.exists()
    run(accept_gaps=True)
    assert list(issue().statements.filter(is_estimated=True).values_list("number", "participant_code")) == [
        ("FS-000001", "GENCO")
    ]


def test_a_period_cannot_be_issued_until_it_has_ended_in_alberta(load):
    load_month(load)
    with pytest.raises(Refusal, match="has not ended"):
        issue(now=datetime(2025, 3, 1, 6, 59, tzinfo=UTC))
    assert issue(now=datetime(2025, 3, 1, 7, tzinfo=UTC))


def test_an_indicative_or_outdated_run_cannot_be_issued(load):
    load_month(load)
    with pytest.raises(Refusal, match="whole of 2025-02"):
        issue(reviewed=run(first_date=FEBRUARY.first_date, last_date=FEBRUARY.last_date))
    reviewed = run()
    load("pool-prices", prices(FEBRUARY.hours[:1], "51"))
    with pytest.raises(Conflict, match="has changed"):
        issue(reviewed=reviewed)


def test_finals_need_an_approver_who_did_not_make_the_run(load, staff):
    load_month(load)
    approver = Actor.of(staff(Role.ISO_APPROVER))
    own = settle(actor=approver, now=NOW, period=FEBRUARY)
    with pytest.raises(Forbidden, match="someone other"):
        issue_statements(actor=approver, now=NOW, period=FEBRUARY, kind=Kind.FINAL, reviewed=own)
    with pytest.raises(Forbidden):
        issue_statements(actor=Actor.of(staff(Role.ISO_SETTLEMENT)), now=NOW, period=FEBRUARY, kind=Kind.FINAL)


@pytest.mark.django_db(transaction=True)
def test_two_people_issuing_at_once_issue_once(load):
    load_month(load)

    def attempt(_):
        try:
            return issue_statements(actor=SYSTEM, now=NOW, period=FEBRUARY, kind=Kind.FINAL).is_repeat
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(attempt, range(2))) == [False, True]
    assert Statement.objects.count() == 3


def test_postgresql_refuses_any_change_to_an_issued_statement(load):
    load_month(load)
    statement = issue().statements.get(participant_code="RETAIL")
    for tamper in (
        lambda: Statement.objects.update(name="Another"),
        lambda: StatementLine.objects.update(amount=0),
        lambda: StatementLine.objects.all().delete(),
        lambda: StatementLine.objects.create(statement=statement, position=9, period=FEBRUARY, code="x", amount=1),
    ):
        with pytest.raises(DatabaseError, match=r"Cannot update or delete|cannot gain"), transaction.atomic():
            tamper()


def test_issuing_out_of_order_neither_reopens_a_final_basis_nor_nets_an_initial_one(load):
    april, june = FEBRUARY.shifted(2), FEBRUARY.shifted(4)
    for period in (FEBRUARY, april, june):
        load_month(load, period)
    issue(FEBRUARY)
    load_month(load, consumed="11")
    issue(june)
    load_month(load, consumed="12")
    assert {period for period, _, _ in billed(issue(april), "RETAIL")} == {"2025-04"}
    assert billed(issue(FEBRUARY, Kind.PRELIMINARY), "RETAIL")["2025-02", "initial", "energy_purchased"] == "403200.00"

"""A tick with nothing new to see does little, and still misses nothing."""

import re
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from settlement.cycle.looks import drafting_rows
from settlement.cycle.models import Preparation
from settlement.runs import changes
from settlement.statements import operations
from settlement.statements.adjustments import add_pending, find_metering_fault
from tests.conftest import NOW, SYSTEM
from tests.market import FEBRUARY, billed, load_month, prices, volumes
from tests.settlement.cycle.scenes import JULY, JUNE, approve, bill_quiet_month, day, kinds, tick


@pytest.fixture
def july(people, load):
    """February is past its final basis, and July's data is in."""
    for period in (FEBRUARY, JUNE):
        bill_quiet_month(load, period)
    load_month(load, JULY)


@pytest.mark.parametrize("number", [2, 7, 13, 17])
def test_an_idle_tick_only_reads_and_takes_a_few_queries(july, number):
    for _ in range(2):
        tick(JULY, number)
    with CaptureQueriesContext(connection) as queries:
        tick(JULY, number)
    assert len(queries) <= 13
    assert all(each["sql"].startswith("SELECT") for each in queries)


def test_a_tick_that_issues_drafts_once(july, people, monkeypatch):
    drafted, draft = [], operations.draft_statements
    monkeypatch.setattr(operations, "draft_statements", lambda *given: drafted.append(given[0]) or draft(*given))
    tick(JULY, 12)
    approve(people.approver, JULY)
    tick(JULY, 13)
    tick(JULY, 15)
    assert kinds(JULY) == ["preliminary", "final"]
    assert drafted == [JULY] * 3  # to issue the preliminaries, to see what that changed, and to issue the finals


def test_a_change_after_idle_ticks_has_the_finals_prepared_again_at_the_next(july, people, load):
    seen = set()
    for act in (
        lambda: None,
        lambda: load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": 11})),
        lambda: load("pool-prices", prices(FEBRUARY.hours[:1], "51")),
        lambda: load("rates", "name,effective_from,value\ntrading_charge,2025-07-15,0.60\n"),
        lambda: add_pending(NOW, people.retail.organisation, "records_fee", "RR-1", "Records", Decimal(1)),
    ):
        act()
        tick(JULY, 13)
        digest = Preparation.objects.get(period=JULY).digest
        assert digest not in seen
        seen.add(digest)
        tick(JULY, 13)


def test_a_tick_that_is_undone_is_done_again(july):
    with transaction.atomic():
        tick(JULY, 5)
        transaction.set_rollback(True)
    tick(JULY, 5)
    assert kinds(JULY) == ["preliminary"]


def test_finals_are_issued_only_after_every_old_month_has_been_read_again(july, people, load, monkeypatch):
    tick(JULY, 12)
    approve(people.approver, JULY)
    monkeypatch.setattr(
        changes, "_stamped_fingerprint", lambda month: changes._known[month][1]
    )  # a stamp that is blind
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": 12}))
    tick(JULY, 15)
    assert kinds(JULY) == ["preliminary"]
    approve(people.approver, JULY)
    tick(JULY, 15)
    issued = operations.Issue.objects.get(period=JULY, kind="final")
    assert billed(issued, "RETAIL")["2025-02", "post_final", "energy_purchased"] == "100.00"


def test_the_stamp_covers_every_table_that_drafting_reads(july, people, load):
    load("rates", "name,effective_from,value\nbank_rate_percent,2020-01-01,2\n")
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": 12}))
    participant = people.retail.organisation.participant
    find_metering_fault(actor=people.settlement, now=NOW, participant=participant, period=FEBRUARY, reason="Seal")
    with CaptureQueriesContext(connection) as queries:
        operations.prepare(actor=SYSTEM, now=day(JULY, 12), period=JULY)
    read = {table for each in queries for table in re.findall(r'(?:FROM|JOIN) "(\w+)"', each["sql"])}
    stamped = {rows.model._meta.db_table for rows in drafting_rows(FEBRUARY, JULY)}
    written_once = {"runs_runline", "runs_pinnedbasis", "statements_statement", "statements_statementline"}
    fixed_before_commitment = {"reserves_requirement", "reserves_reserveoffer"}
    assert read - stamped <= written_once | fixed_before_commitment

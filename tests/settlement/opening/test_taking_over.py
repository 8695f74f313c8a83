"""A takeover from end to end. At 10 MWh an hour and $50, February is $336,000 and a trading charge of $3,360 a side."""

import csv
from collections import Counter
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.cycle.models import TakeoverCheck
from settlement.cycle.queries import blockers_of
from settlement.statements.documents.pdf import as_pdf
from settlement.statements.models import Issue, Kind, Statement, StatementLine
from tests.conftest import NOW
from tests.market import ASSET_HEADER, ASSETS, FEBRUARY, RATES, amounts, begin_with, load_month, prices, run, volumes
from tests.settlement.cycle.scenes import APRIL, day, through_finals, tick
from tests.settlement.defaults.stored import rate
from tests.settlement.disputes.scenes import assert_all_checks_out
from tests.settlement.opening.scenes_of_cases import BILLED

HEADER = "participant,period,asset,code,amount\n"


@pytest.fixture
def command(db, tmp_path, time_machine):
    """command(*arguments, file=text) runs a command, and returns its output and its warnings."""
    time_machine.move_to(NOW)

    def command(*arguments, file=None):
        if file:
            (path := tmp_path / "file.csv").write_text(file)
            arguments += (str(path),)
        call_command(*arguments, stdout=(output := StringIO()), stderr=(warnings := StringIO()))
        return output.getvalue(), warnings.getvalue()

    return command


def load_by_command(command, period):
    command("load", "assets", file=ASSETS)
    command("load", "rates", file=RATES)
    command("load", "pool-prices", file=prices(period.hours))
    return command("load", "volumes", file=volumes(period.hours, {"GENCO,GEN1": 10, "RETAIL,LOAD1": 10}))[1]


def test_history_that_is_loaded_before_the_first_period_is_named_is_warned_of_and_then_never_issued(command):
    may = Period(2026, 5)
    assert "2026-05 will be billed" in load_by_command(command, may)
    command("setup", "--first-period", "2026-06")
    tick(may, 16)
    command("settle", "2026-05")
    with pytest.raises((Refusal, CommandError), match="before the first period"):
        command("issue", "2026-05", "final")
    assert not Issue.objects.exists() and not Deadline.objects.filter(closed_at=None).exists()


def test_the_commands_bill_a_difference_with_its_tax_and_do_not_tax_a_balance_again(command):
    for period in (FEBRUARY, APRIL):
        load_by_command(command, period)
    command("load", "billed", file=BILLED.replace("purchased,336000", "purchased,335000"))
    command("load", "balances", file="participant,reference,due_date,amount\nRETAIL,A-1,2025-03-28,1050\n")
    command("setup", "--first-period", "2025-04")
    command("settle", "2025-02")
    compared = command("export", "parallel-run", "2025-02")[0].splitlines()
    assert compared[1] == "RETAIL,LOAD1,energy_purchased,335000.00,336000.00,1000.00"
    command("issue", "2025-04", "final")
    rows = csv.reader(command("export", "statements", "2025-04", "final")[0].splitlines())
    assert [row[1:5] for row in rows if row[0] == "RETAIL"] == [
        ["2025-04", "initial", "energy_purchased", "360000.00"],
        ["2025-04", "initial", "trading_charge", "3600.00"],
        ["2025-02", "interim", "energy_purchased", "1000.00"],
        ["2025-04", "", "gst_on_charges", "18230.00"],
    ]
    assert "RETAIL,383880.00,0.00" in command("export", "balances")[0]


@pytest.mark.slow
def test_after_eight_months_of_the_scheduler_each_month_billed_elsewhere_adds_up_to_a_fresh_run(people, load, client):
    """November is first, at a new rate of GST. October's load turns out to have been TRADER's, and RETAIL has left."""
    first = Period(2024, 11)
    earlier = [first.shifted(-count) for count in (4, 3, 2, 1)]
    october, billed = earlier[-1], Counter()
    for month in earlier[:-1]:
        load_month(load, month)
    for month in earlier:
        billed["GENCO", month, "GEN1", "energy_supplied"] = -360_000
        billed["RETAIL", month, "LOAD1", "energy_purchased"] = 350_000
        billed["RETAIL", month, "", "uplift_charge"] = 40
    load("billed", HEADER + "".join(",".join(map(str, (*key, amount))) + "\n" for key, amount in billed.items()))
    begin_with(first)
    load("statuses", "participant,status,last_date\nRETAIL,terminated,2024-09-30\n")
    load(
        "assets", f"{ASSET_HEADER},Start Date\nExample Town,LOAD1,Sink,Active,Example Trading LP,TRADER,load,2024-10-01"
    )
    rate("gst_percent", "2024-11-01", 7)
    for count in range(-1, 8):
        period = first.shifted(count)
        load("pool-prices", prices(period.hours))
        load("volumes", volumes(period.hours, {"GENCO,GEN1": 10, "TRADER,LOAD1": 10}))
        if count >= 0:
            load("volumes", *(volumes(month.hours[:1], {"GENCO,GEN1": 11 + count}) for month in earlier))
            tick(period, 12)
            assert blockers_of(period) == []
            assert through_finals(people, period)

    lines = StatementLine.objects.filter(statement__issue__kind=Kind.FINAL, period__in=earlier)
    for line in lines:
        billed[line.statement.participant_code, line.period, line.asset_code, line.code] += line.amount
    fresh = {
        (participant, month, asset or "", code): Decimal(amount)
        for month in earlier
        for (participant, asset, code), amount in amounts(run(month)).items()
    }
    assert {key: amount for key, amount in billed.items() if amount} == fresh
    assert fresh["GENCO", october, "GEN1", "energy_supplied"] == -50 * (7440 + 8)
    assert {line.applied_percent for line in lines} == {5}
    fees = StatementLine.objects.filter(code="participation_fee", statement__issue__kind=Kind.FINAL)
    assert [(each.statement.participant_code, each.applied_percent) for each in fees] == [("GENCO", 7), ("TRADER", 7)]
    assert not Deadline.objects.filter(closed_at=None, key="takeover").exists()
    assert_all_checks_out()
    client.force_login(people.retail.user)
    leavers = Statement.objects.get(participant_code="RETAIL", issue__kind=Kind.FINAL, issue__period=first.shifted(1))
    assert as_pdf(leavers).startswith(b"%PDF")
    assert {client.get(line.get_absolute_url()).status_code for line in leavers.lines.all()} == {200}


def test_clearing_the_first_period_withdraws_what_was_asked_for_months_billed_elsewhere(people, load, command):
    begin_with(APRIL)
    load("billed", BILLED)
    tick(FEBRUARY, 1)
    assert Deadline.objects.get(closed_at=None).due_at.date() == day(APRIL, 5).date()
    command("setup", "--clear-first-period")
    assert not Deadline.objects.filter(closed_at=None).exists() and not TakeoverCheck.objects.exists()


def test_a_file_of_what_was_billed_that_has_no_rows_is_refused(people, load):
    with pytest.raises(Refusal):
        load("billed", HEADER)

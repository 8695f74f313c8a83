import csv
from datetime import date
from decimal import Decimal

import pytest

from iso_core.errors import Refusal
from iso_core.intervals import Period
from settlement.runs.queries import is_current
from settlement.runs.workings import FORMULAS, workings
from settlement.statements.documents.basis import as_basis
from settlement.statements.verifying import verify
from tests.market import EXAMPLES, FEBRUARY, amounts, issue, load_month, prices, run

HEADER = "participant,asset,date,he,service,price,mw,start_minute,minutes\n"


@pytest.fixture
def example(load):
    for kind in ("assets", "rates", "smp", "volumes", "nsis", "dispatches"):
        load(kind, EXAMPLES / "fall-back-day" / f"{kind}.csv")


def test_the_fall_back_day_with_dispatches_gives_its_lines_and_workings_that_add_up(example):
    result = run(Period(2021, 11), first_date=date(2021, 11, 7), last_date=date(2021, 11, 7))
    with (EXAMPLES / "fall-back-day" / "expected-lines-with-dispatches.csv").open() as file:
        expected = {(row[0], row[1] or None, row[2]): row[3] for row in list(csv.reader(file))[1:]}
    assert amounts(result) == expected
    for line in result.lines.filter(code__in=FORMULAS):
        assert (
            sum(each.amount for each in workings(result.pk, line.participant.code, line.holding_id, line.code))
            == line.amount
        )


def test_verify_recomputes_every_kind_of_dispatch_line(example, load):
    november = Period(2021, 11)
    load("pool-prices", prices([hour for hour in november.hours if hour not in november.hours[144:169]]))
    verdicts = [
        each for statement in issue(november, accept_gaps=True).statements.all() for each in verify(as_basis(statement))
    ]
    assert {each.result for each in verdicts} == {"agrees"}
    assert all(any(code in each.what for each in verdicts) for code in FORMULAS.keys() - {"reserve_payment"})


def test_103_4_7_the_drill_down_shows_a_b_c_and_d(load, people, client, api):
    load_month(load)
    load("dispatches", HEADER + "GENCO,GEN1,2025-02-03,9,energy,20,8,0,60\nGENCO,GEN1,2025-02-03,9,energy,80,12,0,20\n")
    line = issue().statements.get(participant_code="GENCO").lines.get(code="uplift_payment")
    url = f"/api/v1/statements/{line.statement}/lines/{line.position}/hours/"
    (row,) = api(people.genco.user).get(url).json()["workings"]
    assert [Decimal(row[key]) for key in ("a", "b", "c", "d", "amount")] == [10, 8, 12, 80, -60]
    client.force_login(people.genco.user)
    assert "2.000000 MWh × $30.00/MWh" in client.get(line.get_absolute_url()).text


def test_new_dispatches_replace_a_holding_s_hour_and_a_repeat_changes_nothing(load):
    load_month(load)
    first = HEADER + "GENCO,GEN1,2025-02-03,9,energy,80,12,0,20\n"
    load("dispatches", first)
    earlier = run()
    assert not load("dispatches", first).changes_something
    assert load("dispatches", first.replace(",80,", ",90,")).replaced == 1
    assert not is_current(earlier)
    assert [amounts(each)["GENCO", "GEN1", "uplift_payment"] for each in (earlier, run())] == ["-120.00", "-160.00"]


def test_a_run_is_refused_with_nobody_to_share_or_no_minute_prices(load):
    load_month(load, consumed="0")
    load("dispatches", HEADER + "GENCO,GEN1,2025-02-03,9,energy,80,12,0,20\n")
    assert "nobody to share" in run(FEBRUARY).blockers[0]
    load("dispatches", HEADER + "GENCO,GEN1,2025-02-03,9,dds,-5,12,0,20\n")
    assert "minute prices" in run(FEBRUARY).blockers[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("GENCO,GEN1,2025-02-03,9,energy,80,12,50,20", "past the end"),
        ("GENCO,GEN1,2025-02-03,9,dds,5,12,0,20", "or less"),
        ("RETAIL,LOAD1,2025-02-03,9,tcr,5,12,0,20", "only a source"),
        ("RETAIL,GEN1,2025-02-03,9,energy,5,12,0,20", "no such asset"),
    ],
)
def test_a_bad_dispatch_refuses_the_file(people, load, row, cause):
    with pytest.raises(Refusal, match=cause):
        load("dispatches", HEADER + row)

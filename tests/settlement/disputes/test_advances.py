"""A credit on a calculated line is an advance on the correction. RETAIL's line is $336,000."""

import json
from decimal import Decimal
from importlib import import_module
from itertools import product

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from iso_core.cases.operations import make_move
from iso_core.errors import Conflict, Refusal
from registration.participants.changes import set_standing
from settlement.cycle.auditing import audit
from settlement.disputes import operations
from settlement.disputes.models import Dispute
from settlement.statements import rules, verifying
from settlement.statements.documents.basis import as_basis
from settlement.statements.models import Advance, Kind, PendingItem, StatementLine
from settlement.statements.verifying import verify
from tests.conftest import on
from tests.market import FEBRUARY, issue, prices
from tests.settlement.checks import fresh, participant
from tests.settlement.defaults.stored import rate
from tests.settlement.disputes.scenes import DECIDED, assert_all_checks_out, award, awards, later, read, rule, taxes
from tests.settlement.disputes.test_operations import line  # noqa: F401
from tests.settlement.tariff.conftest import readings, serve  # noqa: F401
from tests.settlement.tariff.test_statements import issue as issue_tariff

# ruff: noqa: F811
FIRST, SECOND = "DS-000001", "DS-000002"


def test_each_advance_covers_the_next_dollars_below_its_figure_that_no_older_one_covers():
    choices = list(product((0, 2, 5), (0, 1, 4)))
    for advances, figure in product(product(choices, repeat=3), (-9, -2, 1, 3, 6)):
        covered, expected = set(), []
        for disputed, credit in advances:  # dollar n is the one from n - 1 to n
            own = [n for n in range(disputed, -20, -1) if n not in covered][:credit]
            covered.update(own)
            expected.append(sum(n > figure for n in own))
        assert rules.taken_back([(Decimal(b), Decimal(c)) for b, c in advances], Decimal(figure)) == expected
        stated = [{"disputed": b, "credit": c} for b, c in advances]
        assert verifying._taken_back(stated, Decimal(figure)) == expected[-1]


def test_a_wrong_meter_that_counsel_has_credited_is_not_credited_again_by_the_corrected_readings(
    people, load, line, client, api
):
    case = award(people, line, 67_200)
    march = later(load, 1)
    assert awards(march) == [(FIRST, -67_200)]
    read(load, 8)
    assert awards(later(load, 2, Kind.PRELIMINARY)) == [(FIRST, 67_200)]
    april = later(load, 2)
    assert awards(april) == [(FIRST, 67_200)]
    assert april.subtotal == -672  # only the trading charge on 1,344 MWh is left to credit
    assert awards(later(load, 4)) == []
    assert_all_checks_out()

    client.force_login(people.retail.user)
    sentence = f"$67,200.00 of the advance has been taken back, on {april}."
    page = client.get(case.get_absolute_url()).text
    assert sentence in page and "Taken back on" not in page
    page = client.get(april.lines.get(code="dispute_adjustment").get_absolute_url()).text
    assert "figure was $336,000.00" in page and "figure is now $268,800.00" in page
    shown = api(people.retail.user).get(f"/api/v1/disputes/{case}/").json()
    assert (shown["credited_on"], shown["taken_back_on"]) == ([march.number], [april.number])

    basis = json.loads(as_basis(april))
    assert basis["version"] == 1
    next(each for each in basis["lines"] if "taking_back" in each)["amount"] = "67200.01"
    differing = [each.what for each in verify(json.dumps(basis).encode()) if each.result == "DIFFERS"]
    assert differing == ["2025-04 dispute_adjustment"]


def test_it_is_taken_back_only_as_far_as_the_line_moves_and_given_again_if_that_moves_back(people, load, line):
    award(people, line, 67_200)
    read(load, 9)
    assert awards(later(load, 2)) == [(FIRST, -67_200), (FIRST, 33_600)]
    read(load, 5)
    assert awards(later(load, 4)) == [(FIRST, 33_600)]
    read(load, 11)
    assert awards(later(load, 5)) == [(FIRST, -67_200)]
    assert_all_checks_out()


def test_a_correction_billed_before_the_decision_counts_and_each_dollar_repays_only_one_advance(people, load, line):
    read(load, 9)
    interim = later(load, 2).lines.get(code="energy_purchased")
    award(people, line, 50_000)  # from 336,000 down to 286,000
    award(people, interim, 30_000)  # from 302,400, so from 286,000 down to 256,000
    assert awards(later(load, 3)) == [(FIRST, -50_000), (SECOND, -30_000), (FIRST, 33_600)]
    read(load, 8)  # 268,800
    assert awards(later(load, 4)) == [(FIRST, 16_400), (SECOND, 17_200)]
    assert_all_checks_out()


@pytest.mark.parametrize(("credit", "change"), [(0, -50_000), (20_000, -30_000), (90_000, 17_200)])
def test_the_taking_back_follows_a_conclusion_that_changes_the_award(people, load, line, credit, change):
    case = award(people, line, 50_000)
    read(load, 8)
    later(load, 2)
    rule(people, make_move(people.retail, DECIDED, case, "object"), credit, "conclude")
    assert awards(later(load, 3)) == [(FIRST, 50_000 - credit), (FIRST, change)]


def test_a_credit_that_stands_apart_is_kept_and_counsel_can_change_the_mark_after_the_dispute_has_closed(
    people, load, line, client, api, time_machine
):
    time_machine.move_to(DECIDED)
    case = operations.dispute_line(actor=people.retail, now=DECIDED, line=line, basis="Why")
    make_move(people.counsel, DECIDED, case, "acknowledge")
    client.force_login(people.counsel.user)
    assert "stands apart from the data" in client.get(reverse("cases:dispute-decide", args=[FIRST])).text
    terms = {"outcome": "upheld", "credit": "1000", "stands_apart": True, "note": "For the trouble"}
    counsel, url = api(people.counsel.user), f"/api/v1/disputes/{case}/"
    assert counsel.post(f"{url}decide/", terms).json()["stands_apart"] is True
    operations.finish(actor=people.retail, now=DECIDED, case=case, move="accept")
    read(load, 8)
    assert awards(later(load, 2)) == [(FIRST, -1000)]

    with pytest.raises(Conflict, match="Only a credit that is an advance"):
        operations.mark_credit(actor=people.counsel, now=DECIDED, case=case, stands_apart=True, note="Again")
    with pytest.raises(Refusal, match="reason"):
        operations.mark_credit(actor=people.counsel, now=DECIDED, case=case, stands_apart=False, note=" ")
    assert counsel.post(f"{url}make-advance/", {"note": "It was for the meter"}).json()["state"] == "closed"
    assert awards(later(load, 3)) == [(FIRST, 1000)]
    client.post(reverse("cases:dispute-set_apart", args=[FIRST]), {"note": "It was not"})
    june = later(load, 4)
    assert awards(june) == [(FIRST, -1000)]
    assert fresh(case).advance == f"What was taken back has been given again, on {june}."
    assert_all_checks_out()


def test_a_participant_that_has_been_terminated_gets_a_statement_for_the_taking_back_alone(people, load, line):
    case = award(people, line, 1000, stands_apart=True)
    read(load, 8)
    later(load, 2)
    set_standing(people.credit, on("2025-04-30"), participant("RETAIL"), "terminated", "MC-000001")
    operations.mark_credit(actor=people.counsel, now=DECIDED, case=case, stands_apart=False, note="For the meter")
    may = FEBRUARY.shifted(3)
    load("pool-prices", prices(may.hours))
    statement = issue(may).statements.get(participant_code="RETAIL")
    assert (awards(statement), statement.total) == ([(FIRST, 1000)], 1050)


def test_a_supplier_s_advance_is_taken_back_as_it_is_paid_more_on_the_side_of_payments(people, load, line):
    supplied = StatementLine.objects.get(code="energy_supplied")
    award(people, supplied, 40_000, by=people.genco)
    assert taxes(later(load, 1, whose="GENCO")) == [("payments", "5.00% of −$40,000.00", -2000)]
    read(load, 11, "GENCO,GEN1")
    april = later(load, 2, whose="GENCO")
    assert awards(april) == [(FIRST, 33_600)]
    assert [(side, amount) for side, _, amount in taxes(april)] == [("charges", Decimal("16.80")), ("payments", 0)]


def test_an_advance_on_a_statement_of_account_is_taken_back_there_at_that_month_s_rate(people, load, serve):
    """Losses of 1% at $50 are $336 in February for each MW."""
    for point in "GH":
        serve(point, "STS", "GENCO", loss_factor_percent=1)
        load("point-readings", readings(point, 100))
    losses = issue_tariff(FEBRUARY).statements.get().lines.get(code="losses", asset_code="G")
    award(people, losses, 5000, by=people.genco)
    rate("gst_percent", "2025-03-01", 7)
    april = FEBRUARY.shifted(2)
    load("pool-prices", prices(april.hours))
    load("point-readings", readings("G", 90), readings("H", 50), readings("G", 0, april), readings("H", 0, april))
    statement = issue_tariff(april).statements.get()
    assert awards(statement) == [(FIRST, 3360)]
    assert taxes(statement) == [("charges", "5.00% of −$16,800.00", -840)]
    assert audit()[1] == []


def test_a_credit_that_the_release_stored_becomes_an_advance_and_is_taken_back_with_the_tax_that_it_bore(
    people, load, line
):
    rate("gst_percent", "2025-03-01", 7)
    award(people, line, 1000)
    PendingItem.objects.update(corrects_line=None)
    Advance.objects.all().delete()
    assert later(load, 1).gst == -70
    award(people, line, 200)
    PendingItem.objects.filter(statement=None).update(corrects_line=None)
    Advance.objects.all().delete()
    Dispute.objects.update(stands_apart=None)

    name = "0003_stored_credits_are_advances"
    apps = MigrationLoader(connection).project_state(("disputes", name)).apps
    import_module(f"settlement.disputes.migrations.{name}").make_advances(apps, None)
    assert [each.stands_apart for each in Dispute.objects.all()] == [False, False]
    read(load, 9)
    april = later(load, 2)
    assert awards(april) == [(SECOND, -200), (FIRST, 1000), (SECOND, 200)]
    assert taxes(april) == [
        ("charges", "5.00% of −$33,936.00", Decimal("-1696.80")),
        ("charges", "7.00% of $1,000.00", 70),
    ]

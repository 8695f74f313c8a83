"""A month whose supply and consumption are far apart waits for a person, and the approver sees why."""

from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.models import AuditEntry
from iso_core.errors import Forbidden, Refusal
from iso_core.notices.queries import notices
from settlement.cycle import operations
from settlement.cycle.models import Preparation
from settlement.statements.models import Kind
from settlement.statements.operations import issue_statements
from tests.conftest import NOW
from tests.market import FEBRUARY, RATES, issue, load_month, prices, run, volumes
from tests.settlement.cycle.scenes import (
    APRIL,
    JULY,
    JUNE,
    MARCH,
    approve,
    bill_quiet_month,
    day,
    kinds,
    load_february_with_a_gap,
    queued,
    through_finals,
    tick,
)


def accept(actor, period=FEBRUARY, reason="The town was evacuated"):
    return operations.accept_imbalance(actor=actor, now=day(period, 6), period=period, reason=reason)


def february_s_load_is(load, mwh):
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": mwh}))


def test_a_month_with_no_load_s_readings_waits_with_its_reason_even_once_approved(people, load, client, time_machine):
    load("rates", RATES)
    load("pool-prices", prices(FEBRUARY.hours))
    load("volumes", volumes(FEBRUARY.hours, {"GENCO,GEN1": 10}))
    tick(FEBRUARY, 5)
    through_finals(people, FEBRUARY)
    assert (kinds(FEBRUARY), queued(people.settlement, "imbalance")) == ([], ["2025-02"])
    assert notices(people.settlement).filter(event="cycle.imbalance").count() == 1
    time_machine.move_to(day(FEBRUARY, 15))
    client.force_login(people.settlement.user)
    reason = "are 100.00% apart: 6,720.0000 MWh were supplied, and 0.0000 MWh consumed. The limit is 5%."
    for page in ("/cycle/", "/cycle/2025-02/", "/cycle/2025-02/accept-imbalance/"):
        assert reason in client.get(page).text
    assert "No readings, so zero, for 1 active metered holding: RETAIL/LOAD1." in client.get("/cycle/2025-02/").text

    client.post("/cycle/2025-02/accept-imbalance/", {"reason": "The <town> was empty"})
    tick(FEBRUARY, 15)
    assert (kinds(FEBRUARY), queued(people.settlement, "imbalance")) == (["preliminary", "final"], [])
    assert "The <town> was empty" in AuditEntry.objects.get(action="statements.imbalance_accepted").summary
    assert "The <town> was empty" in notices(people.approver).get(event="cycle.imbalance_accepted").body
    client.force_login(people.approver.user)
    for page in ("/cycle/", "/cycle/2025-02/"):
        assert "The &lt;town&gt; was empty" in client.get(page).text


@pytest.mark.parametrize(
    ("supplied", "consumed", "limit", "waits"),
    [("10", "9.5", 5, False), ("10", "9.4999", 5, True), ("9.4999", "10", 5, True), ("10", "8", 20, False)],
)
def test_the_limit_is_a_setting_and_a_share_of_the_larger_side(
    people, load, settings, supplied, consumed, limit, waits
):
    settings.IMBALANCE_LIMIT_PERCENT = Decimal(limit)
    load_month(load, supplied=supplied, consumed=consumed)
    tick(FEBRUARY, 5)
    assert kinds(FEBRUARY) == ([] if waits else ["preliminary"])


def test_correcting_the_data_ends_the_wait_and_leaves_nothing_to_accept(people, load):
    load_month(load, consumed="1")
    tick(FEBRUARY, 5)
    with pytest.raises(Refusal, match="Give a reason"):
        accept(people.settlement, reason=" ")
    february_s_load_is(load, 10)
    with pytest.raises(Refusal, match="no longer has to wait"):
        accept(people.settlement)
    tick(FEBRUARY, 5)
    assert (kinds(FEBRUARY), queued(people.settlement, "imbalance")) == (["preliminary"], [])
    with pytest.raises(Refusal, match="is not waiting"):
        accept(people.settlement)


@pytest.mark.parametrize(("corrected", "waits"), [("7.5", False), ("9", False), ("7.4", True), ("11", True)])
def test_an_acceptance_holds_for_a_later_basis_unless_it_is_further_out_by_the_limit(people, load, corrected, waits):
    load_month(load, consumed="8")
    tick(FEBRUARY, 5)
    accept(people.settlement)
    through_finals(people, FEBRUARY)
    bill_quiet_month(load, MARCH)
    load_month(load, APRIL)
    february_s_load_is(load, corrected)
    tick(APRIL, 5)
    assert (kinds(APRIL), queued(people.settlement, "imbalance")) == (
        ([], ["2025-02"]) if waits else (["preliminary"], [])
    )


def test_small_corrections_do_not_add_up_unseen(people, load):
    load_month(load, consumed="8")
    tick(FEBRUARY, 5)
    accept(people.settlement)
    through_finals(people, FEBRUARY)
    february_s_load_is(load, "7.6")
    bill_quiet_month(load, APRIL)
    bill_quiet_month(load, APRIL.shifted(1))
    load_month(load, JUNE)
    february_s_load_is(load, "7.2")
    tick(JUNE, 5)
    assert (kinds(JUNE), queued(people.settlement, "imbalance")) == ([], ["2025-02"])


def test_a_post_final_correction_that_throws_a_month_out_waits_under_that_month_s_name(people, load):
    for period in (FEBRUARY, JUNE):
        bill_quiet_month(load, period)
    load_month(load, JULY)
    tick(JULY, 5)
    february_s_load_is(load, 100)
    assert through_finals(people, JULY) is None
    with pytest.raises(Refusal, match="July 2025 is not waiting"):
        accept(people.settlement, JULY)
    accept(people.settlement, FEBRUARY)
    tick(JULY, 15)
    assert kinds(JULY) == ["preliminary", "final"]


def test_an_override_warns_and_issues_and_what_it_billed_does_not_hold_up_later_bases(people, load):
    load_month(load, consumed="5")
    tick(FEBRUARY, 5)
    issued = issue_statements(actor=people.administrator, now=NOW, period=FEBRUARY, kind=Kind.FINAL, override=True)
    assert "50.00% apart" in issued.warnings[0]
    assert "50.00% apart" in AuditEntry.objects.get(action="statements.overridden").summary
    assert queued(people.settlement, "imbalance") == []
    bill_quiet_month(load, MARCH)
    load_month(load, APRIL)
    tick(APRIL, 5)
    assert kinds(APRIL) == ["preliminary"]


def test_issuing_by_hand_warns_beforehand_and_a_preliminary_accepts_nothing(people, load, client):
    load_month(load, consumed="5")
    made = run()
    client.force_login(people.settlement.user)
    for page in (made.get_absolute_url(), f"/statements/issue/{made.pk}/"):
        assert "50.00% apart" in client.get(page).text
    issue_statements(actor=people.settlement, now=NOW, period=FEBRUARY, kind=Kind.PRELIMINARY, reviewed=made)
    assert through_finals(people, FEBRUARY) is None


def test_a_withdrawn_acceptance_makes_the_month_wait_again_before_or_after_it_is_billed(people, load):
    def withdraw(now):
        operations.withdraw_imbalance(actor=people.settlement, now=now, period=FEBRUARY, reason="A slip")

    load_month(load, consumed="5")
    tick(FEBRUARY, 5)
    with pytest.raises(Refusal, match="No imbalance stands accepted"):
        withdraw(day(FEBRUARY, 5))
    accept(people.settlement)
    tick(FEBRUARY, 6)
    withdraw(day(FEBRUARY, 7))
    assert queued(people.settlement, "imbalance") == ["2025-02"]
    assert through_finals(people, FEBRUARY) is None
    accept(people.settlement)
    tick(FEBRUARY, 15)
    assert kinds(FEBRUARY) == ["preliminary", "final"]
    withdraw(day(FEBRUARY, 16))
    bill_quiet_month(load, MARCH)
    load_month(load, APRIL)
    tick(APRIL, 5)
    assert (kinds(APRIL), queued(people.settlement, "imbalance")) == ([], ["2025-02"])


def test_one_person_does_not_both_accept_an_imbalance_and_approve_it_in_either_order(people, load, staff):
    both = Actor.of(staff(Role.ISO_SETTLEMENT, Role.ISO_APPROVER))
    load_month(load, consumed="5")
    tick(FEBRUARY, 12)
    accept(both)
    with pytest.raises(Forbidden):
        approve(both, FEBRUARY)
    operations.withdraw_imbalance(actor=both, now=day(FEBRUARY, 12), period=FEBRUARY, reason="For another to judge")
    approve(both, FEBRUARY)
    with pytest.raises(Forbidden):
        accept(both)


def test_the_approver_reads_names_gaps_balances_and_unusual_movements_by_page_and_api(people, load, client, api):
    load_february_with_a_gap(load)
    issue(accept_gaps=True)
    bill_quiet_month(load, MARCH)
    february_s_load_is(load, "10.2")
    load_month(load, APRIL, supplied="12.5", consumed="12.6", price="100")
    tick(APRIL, 12)
    review = api(people.auditor.user).get("/api/v1/settlement-months/2025-04/").json()
    assert [
        (each["period"], each["basis"], each["supply_mwh"], each["consumption_mwh"], each["gaps_accepted_by"])
        for each in review["months"]
    ] == [
        ("2025-04", "initial", "9000.0000", "9072.0000", []),
        ("2025-02", "interim", "6700.0000", "6854.4000", ["Test"]),
    ]
    # The plant is up by exactly 25% an hour, which is not over the setting, whatever the price has done.
    assert [
        (each["period"], each["asset"], each["mwh_before"], each["mwh"], each["amount_before"], each["amount"])
        for each in review["unusual_movements"]
    ] == [
        ("2025-04", "LOAD1", "7430.0000", "9072.0000", "371500.00", "907200.00"),
        ("2025-02", "LOAD1", "6720.0000", "6854.4000", "336000.00", "342720.00"),
    ]
    assert {each["participant"]: each["name"] for each in review["totals"]}["GENCO"] == "Example Generation Ltd."
    client.force_login(people.approver.user)
    page = client.get("/cycle/2025-04/").text
    for words in (
        "Example Generation Ltd.",
        "Example Town (LOAD1)",
        "6,854.4000",
        "at 1 holding: GENCO/GEN1",
        "$6,720.00",
    ):
        assert words in page
    assert api(people.genco.user).get("/api/v1/settlement-months/2025-04/").status_code == 403


def test_the_approver_sees_what_is_owed_each_way(people, load, client):
    load_month(load)
    tick(FEBRUARY, 12)
    client.force_login(people.approver.user)
    shown = client.get("/cycle/2025-02/").context
    # 6,720 MWh at $50, with a trading charge of $0.50 and 5% GST.
    assert (shown["owed_to_iso"], shown["owed_by_iso"], shown["changed_count"]) == (356_328, 349_272, 0)


def test_finals_that_were_prepared_without_a_list_of_their_runs_can_still_be_reviewed(people, load, api):
    load_month(load)
    tick(FEBRUARY, 12)
    Preparation.objects.update(runs=[])
    months = api(people.approver.user).get("/api/v1/settlement-months/2025-02/").json()["months"]
    assert [(each["period"], each["basis"]) for each in months] == [("2025-02", "initial")]


def test_a_program_lists_what_waits_and_accepts_it_once(people, load, api):
    load_month(load, consumed="5")
    tick(FEBRUARY, 5)
    client, url = api(people.settlement.user), "/api/v1/settlement-months/"
    assert [(each["period"], each["cause"]) for each in client.get(url).json()] == [("2025-02", "imbalance")]
    assert [client.get(f"{url}{month}/").status_code for month in ("2025-02", "2025-13")] == [404, 400]
    first, second = (client.post(f"{url}2025-02/accept-imbalance/", {"reason": "Checked"}) for _ in range(2))
    assert (first.json()["imbalance_mwh"], second.status_code, client.get(url).json()) == ("-3360.0000", 409, [])

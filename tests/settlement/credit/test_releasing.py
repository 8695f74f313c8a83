"""No security gets out while anything is overdue, and a leaver's waits for its final basis (201.1(10)(2))."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from iso_core.cases.operations import make_move
from iso_core.errors import Conflict
from iso_core.proposals import operations as proposals
from iso_core.proposals.models import Proposal
from registration.applications.operations import applying
from registration.participants.changes import add_asset, end_holding, set_standing, wind_up
from registration.participants.models import Tenure
from settlement.credit.operations import monitoring, securities
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.offsetting import write_off
from settlement.payouts.approving import cancel_run, check_sendable
from settlement.tariff.statements import issue_tariff
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, holding, issue, load_month, prices, volumes
from tests.registration.applications.test_applying import CRITERIA, submitted
from tests.settlement.checks import SECOND, deadlines, due, fresh, participant, refused, undone
from tests.settlement.credit.deposit_rows import cash, demanded, security
from tests.settlement.credit.example import MILLION, held
from tests.settlement.credit.test_cover import LETTER
from tests.settlement.credit.test_demands import demand, oblige
from tests.settlement.credit.test_securities import change
from tests.settlement.ledger.books import NOW, outstanding, owe, receive
from tests.settlement.payouts import scenes
from tests.settlement.tariff.conftest import readings, set_up

LAST_DAY, JULY, AUGUST = on("2025-02-28"), on("2025-07-22"), on("2025-08-01")
CLOSE = on("2025-04-10", "17:00")


def release(actor, case, now=NOW):
    securities.release(actor=actor, now=now, case=fresh(case))


def pay_all(people, now):
    if owed := sum(
        OpenItem.objects.filter(organisation=people.retail.organisation).values_list("outstanding", flat=True)
    ):
        receive(people, f"W{now:%m%d}", owed, str(now.date()), now=now)


@pytest.fixture
def leaver(people, load):
    """RETAIL's letter of credit. RETAIL left on 28 February, and owes $356,328 for that month on 28 March."""
    load_month(load)
    case = held(people, people.retail, 1, now=LAST_DAY, **LETTER)
    set_standing(people.registration, LAST_DAY, participant("RETAIL"), "terminated", "SR-000001")
    issue(now=on("2025-03-21"))
    return case


@pytest.fixture
def prompted(people, load, leaver):
    """The same, once June's statement has billed February's final basis, and that is paid on 1 August."""
    pay_all(people, on("2025-03-28"))
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 11}))
    load("pool-prices", prices(FEBRUARY.shifted(4).hours))
    monitoring.recalculate(now=on("2025-06-30"))
    issue(FEBRUARY.shifted(4), now=JULY)
    monitoring.recalculate(now=JULY)
    assert "release" not in deadlines(leaver, JULY)
    pay_all(people, AUGUST)
    monitoring.recalculate(now=AUGUST)
    return leaver


def test_the_30_days_start_once_the_last_month_s_final_basis_is_billed_and_paid(people, prompted):
    assert due(prompted, "release") == on("2025-08-31", "17:00")
    release(people.credit, prompted, AUGUST)
    assert deadlines(prompted, AUGUST)["release"] == "met"


def test_the_prompt_closes_while_something_is_owed_and_starts_afresh_when_it_is_paid(people, prompted):
    owe(people.retail, 1, 5, due="2025-08-04")
    monitoring.recalculate(now=on("2025-08-05"))
    assert deadlines(prompted, AUGUST)["release"] == "cancelled"
    pay_all(people, on("2025-08-11"))
    monitoring.recalculate(now=on("2025-08-11"))
    assert due(prompted, "release") == on("2025-09-10", "17:00")


def test_201_1_11_the_prompt_closes_as_the_leaver_is_registered_again(people, prompted):
    case = submitted(people.retail, AUGUST)
    make_move(people.registration, AUGUST, case, "acknowledge")
    applying.approve(actor=people.registration, now=AUGUST, case=case, criteria=CRITERIA)
    assert deadlines(prompted, AUGUST)["release"] == "cancelled"


def test_an_approver_can_release_a_leaver_s_security_sooner_but_never_while_it_is_overdue(people, leaver):
    seconded = replace(people.credit, seconded_by=people.approver)
    with refused("still_needed", r"\$356,328.00 is overdue"):
        release(seconded, leaver)
    pay_all(people, NOW)
    for step in (
        lambda: release(people.credit, leaver),
        lambda: change(people, fresh(leaver), Decimal("0.5"), now=NOW),
        lambda: change(people, fresh(leaver), 1, date(2025, 12, 31), NOW),
    ):
        with undone(), refused("needs_second_person", "February 2025, its last month, has not had its final basis"):
            step()
    release(seconded, leaver)
    assert fresh(leaver).state == "released"


def test_an_early_release_is_proposed_from_the_page_and_checked_again_on_approval(people, leaver, client, time_machine):
    time_machine.move_to(NOW)
    pay_all(people, NOW)
    client.force_login(people.credit.user)
    client.post(f"{leaver.get_absolute_url()}release/", {"note": "It has a strong parent."})
    client.force_login(people.approver.user)
    assert Proposal.objects.get().number in client.get(leaver.get_absolute_url()).text
    with undone(), refused("still_needed"):
        owe(people.retail, 1, 5)
        proposals.approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    proposals.approve(actor=people.approver, now=NOW, proposal=Proposal.objects.get())
    assert fresh(leaver).state == "released"


def test_one_whose_last_day_is_over_is_a_leaver_before_its_termination_is_completed(people):
    case = held(people, people.retail, 1, now=LAST_DAY, **LETTER)
    wind_up(people.registration, LAST_DAY, participant("RETAIL"), date(2025, 2, 28))
    with refused("needs_second_person"):
        release(people.credit, case, on("2025-03-03"))


def test_a_debt_that_is_written_off_and_a_demand_that_was_missed_are_overdue(people):
    case = held(people, people.retail, 1, **LETTER)
    with undone(), refused("still_needed", r"\$5.00 of LS-000001 is written off"):
        write_off(SYSTEM, NOW, owe(people.retail, 1, 5), Decimal(5))
        release(people.credit, case)
    missed = demanded(people.retail, state="defaulted", due_date=date(2025, 3, 26))
    with refused("still_needed", f"{missed} was missed"):
        release(people.credit, case)


@pytest.mark.parametrize("expiry", [None, date(2026, 1, 1)])
def test_an_expiry_is_not_brought_forward_while_anything_is_overdue_even_with_an_increase(people, expiry):
    case = held(people, people.retail, 1, expiry_date=expiry, **LETTER)
    owe(people.retail, 1, 5)
    with undone(), refused("still_needed", "overdue"):
        change(people, fresh(case), 2, date(2025, 12, 31), NOW)
    change(people, case, 2, expiry, NOW)
    assert case.amount == 2 * MILLION


def test_103_3_2_2_security_that_is_needed_is_not_made_to_expire_within_the_two_months_that_it_covers(people):
    case = held(people, people.retail, 1, **LETTER)
    oblige(people, people.retail, 1)
    with undone(), refused("still_needed", "short from 2025-04-11"):
        change(people, fresh(case), 1, date(2025, 4, 10), NOW)
    change(people, case, 1, date(2026, 4, 10), NOW)
    assert case.expiry_date == date(2026, 4, 10)


def test_a_debtor_s_record_of_an_instrument_is_released_only_if_it_keeps_one_that_is_as_good(people):
    terms = LETTER | {"reference": "LC 1"}
    case = security(people.retail, **terms)
    owe(people.retail, 1, 5)
    for who, other in (
        (people.genco, {}),
        (people.retail, {"amount": 99}),
        (people.retail, {"expiry_date": NOW.date()}),
    ):
        with undone(), refused("still_needed", "overdue"):
            security(who, **terms | other)
            release(people.credit, case)
    security(people.retail, **terms)
    release(people.credit, case)
    assert fresh(case).state == "released"


def test_released_cash_that_waits_in_a_payment_run_is_set_off_against_what_has_fallen_overdue(people, settings):
    scenes.set_iso_account(settings)
    scenes.approved_details(people, people.retail)
    owe(people.retail, 1, 60, due="2025-04-10")
    release(people.credit, cash(people.retail, held=100))
    run, friday = (
        scenes.submit(people, scenes.prepare(people, NOW, payment_date=date(2025, 4, 11)), NOW),
        on("2025-04-11"),
    )
    with pytest.raises(Conflict, match="overdue debt"):
        scenes.approve(people, run, friday)
    cancel_run(actor=people.settlement, now=friday, run=run, reason="Out of date")
    scenes.paid_run(people, friday)
    assert (outstanding(), Payment.objects.get(kind="payout").amount) == ([0, 0], -40)


def test_a_debt_is_overdue_for_a_payment_run_from_close_of_business_on_its_due_date(people, settings):
    scenes.set_iso_account(settings)
    scenes.approved_details(people, people.retail)
    owe(people.retail, 1, 60, due="2025-04-10")
    release(people.credit, cash(people.retail, held=100))
    run, evening = scenes.submit(people, scenes.prepare(people, NOW, payment_date=NOW.date()), NOW), CLOSE + SECOND
    with undone(), pytest.raises(Conflict, match="overdue debt"):
        scenes.approve(people, run, evening)
    with undone():
        scenes.approve(people, fresh(run), CLOSE)
        check_sendable(fresh(run), CLOSE)
        with pytest.raises(Conflict, match="is overdue on LS-000001"):
            check_sendable(fresh(run), evening)
    cancel_run(actor=people.settlement, now=evening, run=fresh(run), reason="Out of date")
    scenes.prepare(people, evening, payment_date=date(2025, 4, 11))
    assert outstanding() == [-40, 0]


def test_a_demand_is_missed_for_a_release_though_the_scheduler_has_not_yet_recorded_it(people):
    case = held(people, people.retail, 1, **LETTER)
    missed = demand(people)
    with undone(), refused("still_needed", f"{missed} was missed"):
        release(people.credit, case)
    securities.amend(actor=people.retail, now=missed.opened_at, case=fresh(case), new_amount=0, new_expiry_date=None)
    with refused("still_needed", f"{missed} was missed"):
        securities.allow_change(actor=people.credit, now=NOW, case=fresh(case))


@pytest.mark.parametrize(("paid", "last_day"), [("2025-07-25", "2025-08-24"), ("2025-07-01", "2025-08-21")])
def test_the_30_days_run_from_the_day_on_which_the_leaver_became_clear_whenever_that_is_noticed(
    people, load, leaver, paid, last_day
):
    pay_all(people, on("2025-03-28"))
    load("volumes", volumes(FEBRUARY.hours, {"RETAIL,LOAD1": 11}))
    load("pool-prices", prices(FEBRUARY.shifted(4).hours))
    issue(FEBRUARY.shifted(4), now=JULY)  # so money that came on 1 July had nothing to pay until the 22nd
    receive(people, "Last", "35632.80", paid, now=on("2025-08-15"))
    monitoring.recalculate(now=on("2025-08-15"))
    assert due(leaver, "release") == on(last_day, "17:00")


def test_the_30_days_do_not_run_while_staff_have_another_obligation_on_file(people, prompted):
    oblige(people, people.retail, 1, AUGUST)
    oblige(people, people.retail, 0, on("2025-10-01"))
    assert due(prompted, "release") == on("2025-10-31", "17:00")


@pytest.mark.parametrize("keeps_an_asset", [False, True])
def test_one_that_gives_up_its_load_and_stays_needs_an_approver_until_that_is_billed_and_paid(
    people, load, keeps_an_asset
):
    load_month(load)
    case = held(people, people.retail, 1, now=LAST_DAY, **LETTER)
    end_holding(people.registration, LAST_DAY, holding("RETAIL", "LOAD1"), LAST_DAY.date())
    if keeps_an_asset:
        add_asset(SYSTEM, LAST_DAY, participant("RETAIL"), date(2025, 3, 1), name="Shed", direction="sink", kind="load")
    with undone(), refused("needs_second_person", "February 2025"):
        release(people.credit, case, on("2025-03-03"))
    issue(now=on("2025-03-21"))
    with undone(), refused("needs_second_person", r"\$356,328.00 is unpaid"):
        release(people.credit, case, on("2025-03-24"))
    pay_all(people, on("2025-03-28"))
    if keeps_an_asset:
        owe(people.retail, 1, 5, due="2025-04-29")  # what it goes on to owe is measured by its obligations
        release(people.credit, case)
    else:
        with undone(), refused("needs_second_person", "final basis"):
            release(people.credit, case)
        release(replace(people.credit, seconded_by=people.approver), case)
    assert fresh(case).state == "released"


def test_a_customer_whose_service_has_ended_needs_an_approver_until_its_last_month_is_billed_and_paid(people, load):
    set_up(load)("A", end_date="2025-02-28")
    load("point-readings", readings("A", 10))
    case = held(people, people.retail, 1, now=LAST_DAY, **LETTER)
    with undone(), refused("needs_second_person", "February 2025"):
        release(people.credit, case, on("2025-03-03"))
    issue_tariff(actor=SYSTEM, now=on("2025-03-21"), period=FEBRUARY, override=True)
    with undone(), refused("needs_second_person", "is unpaid"):
        release(people.credit, case, on("2025-03-24"))
    pay_all(people, on("2025-03-28"))
    release(people.credit, case)
    assert fresh(case).state == "released"


@pytest.mark.parametrize("has_other_customers", [True, False])
def test_a_leaver_s_security_waits_for_the_final_basis_of_its_ended_service(people, load, has_other_customers):
    serve, june = set_up(load), FEBRUARY.shifted(4)
    serve("A", participant="TRADER", end_date="2025-02-28")
    if has_other_customers:
        serve("B", start_date="2025-06-01")
    load("point-readings", readings("A", 10))
    case = held(people, people.trader, 1, now=LAST_DAY, **LETTER)
    Tenure.objects.filter(holding__participant__code="TRADER").delete()
    set_standing(people.registration, LAST_DAY, participant("TRADER"), "terminated", "SR-000001")
    issue_tariff(actor=SYSTEM, now=on("2025-03-21"), period=FEBRUARY, override=True)
    receive(people, "February", sum(outstanding()), "2025-03-28", payer="TRADER")
    with undone(), refused("needs_second_person", "February 2025.*final basis"):
        release(people.credit, case, on("2025-07-02" if has_other_customers else "2025-06-30"))
    if has_other_customers:
        load("pool-prices", prices(june.hours))
        issue_tariff(actor=SYSTEM, now=JULY, period=june, override=True)
    monitoring.recalculate(now=on("2025-07-25"))
    # With no service left in the market, June has no statements of account to wait for.
    assert due(case, "release") == on("2025-08-21" if has_other_customers else "2025-07-31", "17:00")
    release(people.credit, case, on("2025-07-25"))

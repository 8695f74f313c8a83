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
from registration.participants.changes import set_standing, wind_up
from settlement.credit.operations import monitoring, securities
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.offsetting import write_off
from settlement.payouts.approving import cancel_run
from tests.conftest import SYSTEM, on
from tests.market import FEBRUARY, issue, load_month, prices, volumes
from tests.registration.applications.test_applying import CRITERIA, submitted
from tests.settlement.checks import deadlines, due, fresh, participant, refused, undone
from tests.settlement.credit.deposit_rows import cash, demanded, security
from tests.settlement.credit.example import MILLION, held
from tests.settlement.credit.test_cover import LETTER
from tests.settlement.credit.test_demands import oblige
from tests.settlement.credit.test_securities import change
from tests.settlement.ledger.books import NOW, outstanding, owe, receive
from tests.settlement.payouts import scenes

LAST_DAY, JULY, AUGUST = on("2025-02-28"), on("2025-07-22"), on("2025-08-01")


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

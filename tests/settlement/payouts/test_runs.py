"""Preparing, approving and cancelling a payment run (103.4(20))."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.intervals import Period
from iso_core.notices.models import Notice
from settlement.ledger.corrections import return_payment
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.operations import withhold
from settlement.ledger.refunds import refund
from settlement.payouts import approving, bank_details, preparing
from settlement.payouts.models import PaymentRun
from settlement.payouts.queries import items_of, payouts_of
from settlement.payouts.queueing import watch_payouts
from settlement.payouts.reviewing import review
from tests.conftest import at_once, on
from tests.settlement.checks import fresh, refused, told
from tests.settlement.ledger.books import outstanding, receive
from tests.settlement.payouts.scenes import (
    BILLED,
    DAY,
    approve,
    approved_details,
    give,
    owe,
    paid_run,
    prepare,
    queue,
    submit,
)

FEBRUARY = Period(2025, 2)


@pytest.fixture
def details(people):
    """GENCO's long-standing account. The ISO owes it $1,000 on FS-000001."""
    owe(people.genco, 1, -1000, period=FEBRUARY)
    return approved_details(people, people.genco)


def lines(run):
    return [(str(each), each.set_off, each.amount, each.hold) for each in items_of(run)]


def warnings(run, now=DAY):
    return {each["code"]: each["message"] for each in review(fresh(run), now).warnings}


def statuses(run):
    return [each.status for each in payouts_of(run)]


def test_103_4_20_4_approval_posts_one_payment_for_each_payee_and_nothing_is_paid_before(people, details):
    owe(people.genco, 2, "-0.25")
    approved_details(people, people.retail)
    refund(actor=people.settlement, now=DAY, payment=receive(people, "B1", 40, now=DAY), reason="Paid twice.")
    run = prepare(people, payment_date=date(2025, 3, 31))
    assert (queue(people.settlement), queue(people.approver)) == (["PAY-000001"], [])
    submit(people, run)
    assert (queue(people.settlement), queue(people.approver)) == ([], ["PAY-000001"])
    assert outstanding() == [-1000, Decimal("-0.25"), -40]
    approve(people, run)
    paid = Payment.objects.filter(batch="PAY-000001").order_by("id").values_list("reference", "amount", "date")
    assert list(paid) == [
        ("PAY-000001-0001", Decimal("-1000.25"), date(2025, 3, 31)),
        ("PAY-000001-0002", -40, date(2025, 3, 31)),
    ]
    assert (outstanding(), told("payment.remitted")) == ([0, 0, 0], ["GENCO", "RETAIL"])
    assert (queue(people.settlement), queue(people.approver)) == (["PAY-000001"], [])
    with refused("conflict", "is approved"):
        approve(people, run, digest="again")


def test_a_run_sets_off_first_even_against_what_is_withheld(people, details):
    withhold(actor=people.settlement, now=DAY, item=owe(people.genco, 2, -50, date(2025, 3, 21)), reason="Meter")
    owe(people.genco, 3, 300, date(2025, 3, 27))
    run = paid_run(people)
    assert lines(run) == [("FS-000002", 50, 0, ""), ("FS-000001", 250, 750, "")]
    advice = Notice.objects.get(event="payment.remitted").body
    assert "FS-000001: $750.00 of $1,000.00. Set off against FS-000003." in advice
    assert outstanding() == [0, 0, 0]


def test_what_is_withheld_and_payees_without_approved_details_are_left_out_and_the_payee_is_asked_once(people, details):
    withhold(actor=people.settlement, now=DAY, item=owe(people.genco, 2, -50), reason="Meter")
    owe(people.retail, 3, -70)
    owe(people.trader, 4, -90)
    give(people.trader)
    run = prepare(people)
    preparing.prepare_again(actor=people.settlement, now=DAY, run=run, payment_date=DAY.date())
    assert [hold for *_, hold in lines(run)] == ["", "already_withheld", "no_details", "no_details"]
    assert (run.total, told("bank_details.needed")) == (1000, ["RETAIL"])
    with refused("conflict", "No approved bank details"):
        preparing.put_back(actor=people.settlement, now=DAY, line=items_of(run)[2])
    approve(people, submit(people, run))
    assert outstanding() == [0, -50, -70, -90]


def test_103_4_20_7_a_part_that_is_withheld_stays_so_but_an_item_left_out_is_in_the_next_run(people, details):
    owe(people.genco, 2, -50)
    run, acting = prepare(people), {"actor": people.settlement, "now": DAY}
    first, second = items_of(run)
    with refused("too_much"):
        preparing.withhold_part(**acting, line=first, amount=Decimal("1000.01"), reason="Meter")
    preparing.withhold_part(**acting, line=first, amount=Decimal(400), reason="Meter")
    preparing.leave_out(**acting, line=second, reason="Asked to wait")
    preparing.prepare_again(**acting, run=run, payment_date=DAY.date())
    approve(people, submit(people, run))
    assert outstanding() == [-400, -50]
    assert lines(prepare(people)) == [("FS-000001", 0, 0, "already_withheld"), ("FS-000002", 0, 50, "")]


def test_a_run_that_is_due_funded_and_to_old_accounts_has_no_warning(people, details):
    owe(people.retail, 2, 1000, period=FEBRUARY)
    receive(people, "B1", 1000, now=DAY)
    assert warnings(prepare(people)) == {}


def test_a_run_warns_if_it_is_early_unfunded_pays_a_debtor_or_uses_new_details(people, details):
    owe(people.retail, 2, 1000, period=FEBRUARY)
    receive(people, "B1", "999.99", "2025-03-21", now=BILLED)
    owe(people.genco, 3, 5, date(2025, 3, 25))
    approved_details(people, people.genco, BILLED, transit="22222")
    assert warnings(prepare(people, BILLED, payment_date=date(2025, 3, 25)), BILLED) == {
        "early": "It pays $1,000.00 up to 3 days early: FS-000001.",
        "not_collected": "It brings what is paid out for February 2025 to $1,000.00, "
        "which is $0.01 more than has been collected.",
        "not_in_bank": "It pays $1,000.00, and by the ledger the bank holds $999.99 apart from cash collateral.",
        "payee_owes": "Example Generation Ltd. (GENCO) owes $5.00 on FS-000003, due 2025-03-25.",
        "new_details": "The bank details of Example Generation Ltd. (GENCO) changed on 2025-03-21.",
    }


@pytest.mark.parametrize("day", ["2025-03-27", "2025-03-29", "2025-04-29"])
def test_a_payment_date_is_a_business_day_in_the_month_ahead(people, details, day):
    with refused("bad_date"):
        prepare(people, payment_date=date.fromisoformat(day))


def test_nobody_approves_a_run_that_they_edited(people, details):
    both = replace(people.approver, roles=frozenset([Role.ISO_APPROVER, Role.ISO_SETTLEMENT]))
    run = submit(people, prepare(people))
    preparing.withhold_part(actor=both, now=DAY, line=items_of(run).get(), amount=Decimal(1), reason="Meter")
    assert fresh(run).status == "draft"
    with refused("forbidden", "not prepared or edited"):
        approve(people, submit(people, run))


def test_whoever_alone_approved_new_details_does_not_approve_the_first_payment_to_them(people, details, staff):
    approved_details(people, people.genco, by=people.approver, transit="22222")
    run = submit(people, prepare(people))
    with refused("forbidden", "You alone approved"):
        approve(people, run)
    approve(people, run, by=Actor.of(staff(Role.ISO_APPROVER)))
    owe(people.genco, 2, -5)
    assert paid_run(people).total == 5


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda people, _: withhold(actor=people.settlement, now=DAY, item=OpenItem.objects.get(), reason="Meter"),
        lambda people, _: owe(people.genco, 2, 10, date(2025, 3, 27)),
        lambda people, _: approved_details(people, people.genco, transit="22222"),
        lambda people, old: bank_details.stop_details(actor=people.genco, now=DAY, details=old, reason="Fraud"),
    ],
    ids=["withheld", "debt", "new details", "stopped"],
)
def test_a_run_is_not_approved_once_its_payees_account_or_details_have_changed(people, details, meanwhile):
    run = submit(people, prepare(people))
    meanwhile(people, details)
    with refused("run_outdated"):
        approve(people, run)
    watch_payouts(now=DAY)
    assert (queue(people.settlement), queue(people.approver), Payment.objects.count()) == (["PAY-000001"], [], 0)


def test_a_debt_that_falls_overdue_while_a_run_waits_is_set_off_when_it_is_prepared_again(people, details):
    owe(people.genco, 2, 10)
    monday = on("2025-03-31")
    run = submit(people, prepare(people, payment_date=monday.date()))
    with refused("run_outdated"):
        approve(people, run, monday)
    preparing.prepare_again(actor=people.settlement, now=monday, run=run, payment_date=monday.date())
    assert approve(people, submit(people, run, monday), monday).total == 990


def test_an_approver_approves_only_the_figures_and_warnings_that_they_saw(people, details):
    run = submit(people, prepare(people))
    seen = review(run, DAY).digest
    preparing.withhold_part(actor=people.settlement, now=DAY, line=items_of(run).get(), amount=Decimal(1), reason="M")
    with refused("approval_outdated"):
        approve(people, submit(people, run), digest=seen)
    seen = review(run, DAY).digest
    receive(people, "B1", 5, now=DAY)
    with refused("approval_outdated"):
        approve(people, run, digest=seen)


def test_no_run_is_sent_for_approval_without_an_account_to_pay_from(people, details, settings):
    settings.ISO_BANK_TRANSIT = ""
    with refused("no_iso_account"):
        submit(people, prepare(people))


def test_no_item_is_in_two_live_runs_until_the_first_is_rejected_or_cancelled(people, details):
    first = submit(people, prepare(people))
    with refused("nothing_to_pay", "PAY-000001"):
        prepare(people)
    approving.reject_run(actor=people.approver, now=DAY, run=first, reason="Too soon")
    approving.cancel_run(actor=people.settlement, now=DAY, run=prepare(people), reason="A slip")
    assert queue(people.settlement) == queue(people.approver) == []
    assert (paid_run(people).number, outstanding()) == ("PAY-000003", [0])


@pytest.mark.django_db(transaction=True)
def test_two_people_who_prepare_at_once_make_one_run(people, details):
    at_once(lambda: prepare(people), lambda: prepare(people))
    assert PaymentRun.objects.get().total == 1000


def test_an_approved_run_is_cancelled_only_with_a_second_person_and_is_then_owed_again(people, details):
    run = approve(people, submit(people, prepare(people, payment_date=date(2025, 3, 31))))
    terms = {"now": DAY, "run": run, "reason": "The bank refused it."}
    with refused("needs_second_person"):
        approving.void_run(actor=people.settlement, **terms)
    approving.void_run(actor=replace(people.settlement, seconded_by=people.approver), **terms)
    assert (statuses(run), outstanding(), queue(people.settlement)) == (["cancelled"], [-1000], [])
    with refused("conflict"):
        approving.download_file(actor=people.settlement, now=DAY, run=run)
    assert paid_run(people).total == 1000


def test_a_run_that_the_bank_shows_cannot_be_cancelled(people, details):
    run = paid_run(people)
    Payment.objects.update(cleared_date=DAY.date())
    with refused("conflict", "The bank has acted"):
        approving.void_run(actor=replace(people.settlement, seconded_by=people.approver), now=DAY, run=run, reason="No")


def test_a_payment_that_the_bank_has_not_shown_after_two_business_days_is_queued_until_it_is_settled(people, details):
    approved_details(people, people.retail)
    owe(people.retail, 2, -70)
    run = paid_run(people)
    approving.download_file(actor=people.settlement, now=DAY, run=run)
    watch_payouts(now=on("2025-04-01", "17:00"))
    assert (statuses(run), queue(people.settlement)) == (["sent", "sent"], [])
    later = on("2025-04-01", "17:01")
    watch_payouts(now=later)
    watch_payouts(now=later)
    assert queue(people.settlement) == ["PAY-000001-0001", "PAY-000001-0002"]
    Payment.objects.filter(amount=-1000).update(cleared_date=DAY.date())
    returned = Payment.objects.get(amount=-70)
    return_payment(actor=people.settlement, now=later, payment=returned, day=later.date(), reason="Closed")
    watch_payouts(now=later)
    assert (statuses(run), queue(people.settlement), outstanding()) == (["confirmed", "returned"], [], [0, -70])


def test_a_staff_system_takes_a_run_from_preparation_to_approval(people, details, api, time_machine):
    time_machine.move_to(DAY)
    cashier, approver, url = api(people.settlement.user), api(people.approver.user), "/api/v1/payment-runs/PAY-000001/"
    (payment,) = cashier.post("/api/v1/payment-runs/", {"payment_date": "2025-03-28"}).json()["payments"]
    item = f"/api/v1/payment-run-items/{payment['items'][0]['id']}/"
    assert cashier.post(f"{item}withhold/", {"amount": "0.01", "reason": "Meter"}).json()["amount"] == "999.99"
    cashier.post(f"{url}submit/")
    answer = approver.post(f"{url}approve/", {"digest": approver.get(url).json()["digest"]}).json()
    assert (answer["status"], answer["total"]) == ("approved", "999.99")
    assert [each["code"] for each in answer["warnings"]] == ["not_collected", "not_in_bank"]
    (advice,) = api(people.genco.user).get("/api/v1/remittances/").json()["results"]
    assert (advice["items"][0]["held_back"], advice["items"][0]["reason"]) == ("0.01", "Meter")

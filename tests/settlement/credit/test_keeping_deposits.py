"""A deposit or fee is kept in step with its case and its receipts."""

from contextvars import copy_context
from datetime import date, timedelta
from decimal import Decimal

from iso_core.installation import per_request
from iso_core.notices.models import Notice
from iso_core.rates.models import Rate
from registration.applications.models import Application
from registration.applications.operations import applying
from settlement.credit.models import Deposit
from settlement.credit.operations import deposits, finding, securities
from settlement.ledger.corrections import void_payment
from settlement.ledger.models import OpenItem
from settlement.ledger.offsetting import set_off
from tests.conftest import SYSTEM, on
from tests.registration.applications.test_applying import ANSWERS
from tests.settlement.checks import audited, locks, run_schedule, told
from tests.settlement.credit.cash import accept, amend, books, missing, submit
from tests.settlement.credit.deposit_rows import CENT, cash, newcomer, pay_in, queued, resize, row, security, stray
from tests.settlement.ledger.books import NOW, outstanding

IN_FIVE_BUSINESS_DAYS = on("2025-04-17", "17:00")


def void(people, receipt):
    void_payment(actor=people.settlement, now=NOW, payment=receipt, reason="Mistyped")


def test_only_open_cash_gets_a_deposit_even_if_a_program_stored_it_and_that_is_under_the_ledger_s_lock(people):
    who = people.retail
    letter, known, unknown = security(who, form="letter_of_credit"), security(who, "submitted"), security(who)
    security(who, "released")
    deposits.expect(SYSTEM, NOW, letter)
    assert locks(lambda: deposits.expect(SYSTEM, NOW, known))[0] == "ledger"
    assert locks(lambda: deposits.look_after_deposits(SYSTEM, NOW))[0] == "ledger"
    assert [str(each) for each in Deposit.with_figures()] == [known.number, unknown.number]
    assert queued() == [IN_FIVE_BUSINESS_DAYS]


def test_a_warning_names_what_the_ledger_lacks_to_the_cent(people):
    full, short = cash(people.retail, held=100), cash(people.retail, held="99.99")
    lacks = "The ledger does not hold {} of this deposit.".format
    assert [deposits.warning_for(each) for each in (full, short)] == ["", lacks("$0.01")]
    assert (deposits.warning_for(full, Decimal(130)), deposits.warning_for(short, Decimal(50))) == (lacks("$30.00"), "")
    assert deposits.warning_for(security(people.retail, form="guarantee")) == ""


def test_the_list_is_due_five_business_days_after_its_first_row_and_leaves_the_queue_with_its_last(people):
    case = submit(people, 100)
    assert queued() == []
    accept(people, case)
    deposits.keep_queue(on("2025-04-14"))
    assert queued() == [IN_FIVE_BUSINESS_DAYS]
    pay_in(people, case, "W1", 100)
    assert (run_schedule("follow receipts", NOW), queued()) == (timedelta(minutes=5), [])


def test_a_cent_too_much_is_owed_back_once_in_five_business_days_with_a_notice_and_an_audit_entry(people):
    cash(people.genco, held=100)
    case = cash(people.retail, held="100.01")
    for _ in range(2):
        deposits.look_after_deposits(SYSTEM, NOW)
    item = OpenItem.objects.get()
    assert (item.reference, item.amount, item.due_date) == ("CS-000001", -CENT, date(2025, 4, 17))
    assert (told("security.repaid"), audited("payment.collateral_released")) == (["RETAIL"], [case.organisation])
    assert Deposit.of(case).held == 100


def test_a_repayment_that_is_reclaimed_is_set_off_before_it_is_due(people):
    case = cash(people.retail)
    for amount in (-30, 20):
        deposits.bill_collateral(NOW, case, Decimal(amount), "Cash collateral")
    set_off(people.settlement, NOW, case.organisation, overdue_by=NOW.date())
    assert outstanding() == [-10, 0]


def test_a_reduction_ends_first_what_the_ledger_never_held_which_stays_to_be_found(people):
    case = cash(people.retail, held=30, is_stored=True, earlier=70)
    resize(people, case, 80)
    assert (Deposit.of(case).ended, missing(), outstanding()) == (20, {case.number: 70}, [])
    resize(people, case, 95)
    assert (Deposit.of(case).ended, Deposit.of(case).awaited) == (20, 15)
    securities.release(actor=people.credit, now=NOW, case=case)
    assert (missing(), outstanding()) == ({case.number: 85}, [-30])


def test_a_stored_deposit_that_is_turned_down_is_still_to_be_found(people):
    case = cash(people.retail, "submitted", held=30, is_stored=True, earlier=70)
    securities.turn_down(actor=people.credit, now=NOW, case=case, move="reject")
    assert (case.state, missing(), outstanding()) == ("rejected", {case.number: 70}, [-30])


def test_a_deposit_that_is_undone_is_awaited_again_and_queued_and_both_sides_are_told(people):
    other, case = cash(people.genco, held=100), cash(people.retail)
    deposits.note_undone(NOW, row("W0", 5), "SE-000099")
    assert (told("security.deposit_undone"), queued()) == ([], [])
    pay_in(people, case, "W1", 60)
    void(people, pay_in(people, case, "W2", 40))
    assert (Deposit.of(case).counted, Deposit.of(case).awaited, Deposit.of(other).trusted) == (60, 40, None)
    assert (told("security.deposit_undone"), queued()) == (["ISO", "RETAIL"], [IN_FIVE_BUSINESS_DAYS])
    assert set(Notice.objects.filter(event="security.deposit_undone").values_list("subject", "body")) == {
        (
            f"$40.00 that was received for {case} is no longer held for it",
            "The receipt was returned, voided or moved. It does not count as cover until it is replaced.",
        )
    }


def test_what_is_undone_of_a_stored_deposit_stops_counting_and_is_for_staff_to_find_again(people):
    case = cash(people.retail, is_stored=True, earlier=100)
    amend(people, case, 150)

    def move_in(reference, amount):
        receipt = stray(people, reference, amount)
        finding.move_in(actor=people.settlement, now=NOW, row=Deposit.of(case), receipt=receipt, reason="So")
        return receipt

    def figures():
        deposit = Deposit.of(case)
        return deposit.counted, deposit.awaited

    receipt = move_in("W1", 40)
    assert figures() == (100, 50)
    void(people, receipt)
    assert figures() == (60, 50)
    receipt = move_in("W2", 25)  # part of the $60 that was still trusted
    assert figures() == (60, 50)
    void(people, receipt)
    assert figures() == (35, 50)


def test_201_1_3_b_a_fee_has_the_gst_of_the_day_of_submission(people, member):
    applicant, drafted = newcomer(member), on("2025-04-01")
    Rate.objects.create(name="gst_percent", effective_date=date(2025, 4, 10), value=10, recorded_at=drafted)
    case = applying.start_application(actor=applicant, now=drafted, **ANSWERS)
    applying.add_asset(actor=applicant, now=drafted, case=case, name="Solar park", asset_type="generator")
    applying.submit(actor=applicant, now=NOW, case=case, fee_reference="EFT 1")
    assert (Deposit.of(case).gst, case.how_to_pay[:11], queued()) == (15, "Pay $165.00", [])
    applying.acknowledge(actor=people.registration, now=NOW, case=case)
    assert queued() == [IN_FIVE_BUSINESS_DAYS]
    pay_in(people, case, "W1", 165)
    deposits.look_after_deposits(SYSTEM, NOW)
    assert (books(), case.how_to_pay) == ({"bank": 165, "revenue": -150, "gst": -15}, "")


def test_a_list_of_applications_says_how_to_pay_each_fee_without_more_queries(member, django_assert_num_queries):
    applicant = newcomer(member)
    case = applying.start_application(actor=applicant, now=NOW, **ANSWERS)
    case.fee = Decimal("157.50")
    assert case.how_to_pay.startswith("Pay $157.50") and case.how_to_pay.endswith(f"Quote {case}.")
    applying.add_asset(actor=applicant, now=NOW, case=case, name="Solar park", asset_type="generator")
    applying.submit(actor=applicant, now=NOW, case=case, fee_reference="EFT 1")
    (listed,) = Application.objects.prefetch_related(*Application.prefetched)

    def list_it():
        per_request._begin()
        per_request.iso_details_once()  # a request reads these once, whatever it lists
        with django_assert_num_queries(0):
            assert (listed.fee_received, listed.how_to_pay[:11]) == (0, "Pay $157.50")

    copy_context().run(list_it)

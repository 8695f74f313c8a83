"""The money from a letter of credit is posted once, and its security follows when it is undone (103.7(5))."""

from datetime import date
from decimal import Decimal

import pytest

from settlement.banking.operations import reopen_line
from settlement.credit.cover import Cover
from settlement.credit.models import Deposit, SecurityDemand
from settlement.credit.operations import finding, securities
from settlement.defaults import operations
from settlement.ledger.corrections import record_return, record_void
from settlement.ledger.models import Payment
from settlement.ledger.operations import enter_receipt
from tests.conftest import on
from tests.settlement.banking.files import explain, in_bank, last_line, statuses, table
from tests.settlement.checks import deadlines, fresh, refused
from tests.settlement.credit.example import held
from tests.settlement.defaults.scenes import account, assert_sound, net, seconded
from tests.settlement.defaults.test_recovering import LETTER, NOW
from tests.settlement.defaults.test_remedies import cash
from tests.settlement.ledger.books import receive


def letter(people, dollars, **terms):
    return held(people, people.retail, Decimal(dollars) / 10**6, reference="LC-7741", **LETTER, **terms)


def realise(people, case, security, **terms):
    operations.realise(actor=people.credit, now=NOW, case=case, security=security, **terms)
    return Payment.objects.filter(kind="realised").latest("id")


def undo(operation, people, payment, **terms):
    operation(actor=people.settlement, now=NOW, payment=payment, reason="The issuer's word", **terms)


def cover(case):
    return sum(each.amount for each in Cover(NOW.date()).counted[case.organisation_id])


@pytest.mark.parametrize(
    "line", ["10000,,", "9985,,", "10000,RETAIL,", "4000,Example Bank,LS-000001", "4000,,Draw on LC-7741"]
)
def test_security_is_not_posted_again_when_its_wire_is_already_a_receipt(people, load, small, line):
    security, amount = letter(people, 10_000), int(line.partition(",")[0])
    load("receipts", table(f"WIRE,2025-04-10,{line}"))
    with refused("may_be_posted"):
        realise(people, small, security)
    payment = realise(people, small, security, receipt=Payment.objects.get(reference="WIRE"))
    assert (payment.reference, in_bank(), fresh(security).amount) == ("WIRE", amount, 10_000 - amount)
    assert fresh(small).outstanding == 36_500 - amount
    assert_sound()


def test_103_7_2_a_wire_that_came_first_stops_interest_on_its_own_day_and_pays_the_charges(people, load, small):
    security = letter(people, 50_000)
    wire = receive(people, "WIRE", 36_660, "2025-04-10", payer="Example Bank")  # 14 days' interest, and 2 more
    realise(people, small, security, receipt=wire)
    assert (fresh(small).state, fresh(small).interest, net(), account("participants")) == ("paid", 140, {}, 0)
    assert (fresh(security).amount, in_bank()) == (13_340, 36_660)
    assert_sound()


def test_a_like_receipt_can_be_other_money_and_only_the_debtor_s_or_an_unmatched_one_can_be_the_wire(people, small):
    security = letter(people, 10_000)
    receive(people, "Like", 10_000, "2025-04-10", payer="")
    with refused("conflict"):
        realise(people, small, security, receipt=receive(people, "Theirs", 10_000, "2025-04-10", payer="GENCO"))
    with refused("too_much"):
        realise(people, small, security, receipt=receive(people, "Large", 20_000, "2025-04-10", payer=""))
    assert realise(people, small, security, is_other_money=True).amount == 10_000


def test_the_api_takes_the_wire_and_reopening_its_line_restores_the_security(people, load, small, api):
    security = letter(people, 10_000)
    load("receipts", table("WIRE,2025-04-10,10000,,"))
    client, url = api(people.credit.user), f"/api/v1/defaults/{small}/realise/"
    assert client.post(url, {"security": security.number}).status_code == 409
    assert client.post(url, {"security": security.number, "receipt": "WIRE"}).status_code == 200
    reopen_line(actor=people.settlement, now=on("2026-06-15"), row=last_line(), reason="Not the issuer's")
    assert (fresh(security).state, fresh(security).amount, in_bank()) == ("held", 10_000, 0)


def test_a_wire_that_comes_after_and_short_of_a_fee_is_not_a_new_receipt(people, load, small):
    payment = realise(people, small, letter(people, 10_000))
    with refused("may_be_posted"):
        enter_receipt(actor=people.settlement, now=NOW, reference="Phoned", day=NOW.date(), amount=Decimal(10_000))
    load("receipts", table("WIRE,2025-04-22,9985,Example Bank,"))
    assert (statuses(), in_bank()) == (["waiting"], 10_000)
    explain(people, "payment_with_fee", payment.reference)
    assert (in_bank(), account("bank_charges"), fresh(small).outstanding) == (9985, 15, 26_500)


def test_cash_is_not_drawn_as_new_money_while_its_deposit_waits_unmatched(people, small):
    security = held(people, people.retail, Decimal("0.001"))
    receive(people, "Deposit", 1000, "2025-03-04", payer="")
    with refused("deposit_on_account"):
        realise(people, small, security)


@pytest.mark.parametrize("dollars", [10_000, 50_000])
def test_a_void_drawing_restores_its_security_and_withdraws_the_demand_to_replace_it(people, small, dollars):
    security = letter(people, dollars, expiry_date=date(2025, 12, 31))
    undo(record_void, people, realise(people, small, security, restore=True))
    assert (fresh(security).state, fresh(security).amount, cover(small)) == ("held", dollars, dollars)
    assert (SecurityDemand.objects.get().state, deadlines(security, NOW)["renew"]) == ("withdrawn", "open")
    assert realise(people, small, security).amount == min(dollars, 36_700)
    assert_sound()


def test_103_7_5_a_dishonoured_security_can_be_drawn_again_but_is_no_cover_and_holds_up_no_write_off(people, small):
    security = letter(people, 50_000)
    undo(record_return, people, realise(people, small, security, restore=True), day=NOW.date())
    assert (fresh(security).amount, cover(small), SecurityDemand.objects.get().state) == (50_000, 0, "sent")
    undo(record_return, people, realise(people, small, security), day=NOW.date())
    operations.write_off(actor=seconded(people, people.credit), now=NOW, case=small, note="Both are bankrupt")
    assert (fresh(small).state, fresh(security).amount) == ("written_off", 50_000)


def test_a_dishonoured_security_is_cover_again_once_staff_accept_an_amendment(people, small):
    security = letter(people, 10_000)
    undo(record_return, people, realise(people, small, security), day=NOW.date())
    securities.amend(actor=people.retail, now=NOW, case=security, new_amount=Decimal(10_000), new_expiry_date=None)
    assert cover(small) == 0
    securities.allow_change(actor=people.credit, now=NOW, case=security)
    assert cover(small) == 10_000


def test_undoing_the_return_of_a_drawing_draws_its_security_down_again(people, load, small):
    security = letter(people, 50_000)
    payment = realise(people, small, security)
    load("receipts", table(f"BACK,2025-04-15,-36700,,Returned {payment}"))
    assert fresh(security).amount == 50_000
    reopen_line(actor=people.settlement, now=on("2026-06-15"), row=last_line(), reason="It was not")
    assert (fresh(security).amount, cover(small), fresh(small).outstanding) == (13_300, 13_300, 0)
    assert_sound()


def test_a_drawing_on_cash_cannot_be_undone_once_its_deposit_has_been_found(people, small):
    security = cash(people, people.retail, 1000)
    payment = realise(people, small, security)
    terms = {"row": Deposit.of(security), "amount": Decimal(1000), "day": date(2025, 1, 6), "reason": "An old one"}
    finding.bring_forward(actor=seconded(people, people.credit), now=NOW, **terms)
    with refused("acted_on"):
        undo(record_void, people, payment)

"""Stories that cross the ledger, the bank and payment runs. After each, the bank reconciles and the audit is clean."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.db import transaction

from iso_core.errors import NeedsSecondPerson, Refusal
from iso_core.intervals import Period
from iso_core.proposals.models import Proposal
from registration.participants.models import Participant
from settlement.banking.operations import reopen_line
from settlement.banking.reconciling import reconciliation
from settlement.books.balances import chart_balances
from settlement.books.closing import close_month
from settlement.credit.models import Deposit
from settlement.credit.operations import finding, securities
from settlement.cycle.auditing import audit
from settlement.ledger import corrections
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.offsetting import set_off
from settlement.ledger.queries import balance
from settlement.ledger.refunds import refund
from settlement.payouts import approving, preparing
from tests.conftest import NOW, SYSTEM, on
from tests.settlement.banking.files import bai2, camt, entry, explain, in_bank, last_line, statuses, table
from tests.settlement.checks import fresh, refused, undone
from tests.settlement.credit import cash
from tests.settlement.ledger.books import receive
from tests.settlement.payouts import scenes
from tests.settlement.payouts.scenes import approved_details, owe, paid_run

FRIDAY = "2025-03-28"


class Bank:
    """The ISO's account as its bank keeps it, with a statement for each day."""

    def __init__(self, load):
        self.load, self.balance, self.days = load, Decimal(0), []

    def shows(self, day, *entries):
        """Load a day's statement. Each entry is (amount, reference) or (amount, reference, its other terms)."""
        made = [entry(amount, reference, day=day, **dict(*more)) for amount, reference, *more in entries]
        self.load("receipts", camt(*made, opening=self.balance, day=day, account="1000001"))
        self.balance += sum(amount for amount, _ in made)
        self.days.append(date.fromisoformat(day))

    def agrees(self):
        assert [reconciliation(day).unexplained for day in self.days] == [0] * len(self.days)
        assert (in_bank(), reconciliation(NOW.date()).differences, audit()[1]) == (self.balance, [], [])


@pytest.fixture
def bank(people, load, settings):
    scenes.set_iso_account(settings)
    approved_details(people, people.genco), approved_details(people, people.retail, account="7000002")
    return Bank(load)


@pytest.fixture(params=["open", "closed"])
def march_ends(request, people):
    """Run a story twice: with March left open, and with it closed half way. A closed March must not then change."""
    last_day, before = date(2025, 3, 31), []

    def march_ends():
        if request.param == "closed":
            close_month(actor=SYSTEM, now=on("2025-04-01"), period=Period(2025, 3), reason="Agreed.")
            before.append(chart_balances(last_day))

    yield march_ends
    assert all(each == chart_balances(last_day) for each in before)


def of_run(number, **more):
    return {"end_to_end": f"PAY-{number:06}-0001", **more}


def payment(reference):
    return Payment.objects.get(reference=reference)


def still_open():
    return dict(OpenItem.objects.exclude(outstanding=0).values_list("reference", "outstanding"))


def seconded(people):
    return replace(people.settlement, seconded_by=people.approver, approval_relied_on=[])


def test_overlapping_files_post_each_receipt_once_in_any_order(people, load):
    owe(people.retail, 1, 300)
    files = (
        table("000412345,2025-03-25,100,RETAIL,", "W2,2025-03-25,100,RETAIL,"),
        bai2((195, 10_000, "000412345", "", "FS-000001"), (195, 10_000, "W2", "", "FS-000001")),
        camt(entry(100, "000412345", payer="RETAIL"), entry(100, "W2", payer="RETAIL"), entry(7, "W3", payer="RETAIL")),
    )
    for order in permutations(files):
        with undone():
            for each in (*order, *order):
                load("receipts", each)
            assert (in_bank(), still_open(), audit()[1]) == (207, {"FS-000001": 93}, [])
            assert "waiting" not in statuses()


@pytest.mark.parametrize(("reference", "day"), [("Phoned in", "2025-03-27"), ("CHQ-7731", "2025-03-21")])
def test_a_receipt_entered_before_its_bank_line_is_not_posted_again(people, bank, reference, day):
    receive(people, reference, 500, day)
    bank.shows(FRIDAY, (500, "CHQ-7731", {"payer": "RETAIL"}))
    assert (statuses(), in_bank()) == (["waiting"], 500)
    explain(people, "payment", reference)
    bank.agrees()


def test_entering_a_receipt_that_the_bank_has_posted_asks_first(people, bank, client, api):
    bank.shows(FRIDAY, (500, "EFT-1", {"payer": "RETAIL"}))
    terms = {"reference": "Phoned in", "day": "2025-03-27", "amount": "500", "payer": "RETAIL"}
    client.force_login(people.settlement.user)
    assert "EFT-1, of $500.00" in client.post("/ledger/receipts/new/", terms).text
    assert api(people.settlement.user).post("/api/v1/receipts/", terms).status_code == 409
    bank.agrees()
    for other in ({"is_other_money": "on"}, {"payer": "GENCO"}, {"day": "2025-04-02"}, {"amount": "501"}):
        with undone():
            assert client.post("/ledger/receipts/new/", terms | other).status_code == 302
    assert receive(people, "By a program", 500, FRIDAY).organisation == people.retail.organisation


@pytest.mark.parametrize(("route", "terms"), [("void", {}), ("return", {"day": FRIDAY})])
def test_one_person_cannot_undo_a_payment_of_a_run_however_small(people, bank, api, route, terms):
    owe(people.genco, 1, -5)
    paid_run(people)
    sent, terms = payment("PAY-000001-0001"), {"reason": "It never went.", **terms}
    assert api(people.settlement.user).post(f"/api/v1/receipts/{sent.pk}/{route}/", terms).status_code == 202
    assert (still_open(), "PAY-000001" in Proposal.objects.get().because) == ({}, True)
    with pytest.raises(NeedsSecondPerson):
        corrections.record_void(actor=people.settlement, now=NOW, payment=sent, reason="It never went.")
    corrections.record_void(actor=seconded(people), now=NOW, payment=sent, reason="It never went.")
    assert (still_open(), audit()[1]) == ({"FS-000001": -5}, [])


def test_a_payment_that_comes_back_twice_is_paid_once(people, bank, march_ends):
    owe(people.genco, 1, -900)
    paid_run(people)
    bank.shows(FRIDAY, (-900, "D1", of_run(1)))
    march_ends()
    bank.shows("2025-03-31", (900, "R1", of_run(1)))
    assert "PAY-000001-0001 came back from the account" in str(paid_run(people, on("2025-04-01")).accepted_warnings)
    bank.shows("2025-04-01", (-900, "D2", of_run(2)))
    bank.shows("2025-04-02", (900, "R2", {"memo": "RETURNED FS-000001"}))
    assert still_open() == {"FS-000001": -900}
    paid_run(people, on("2025-05-01"))
    bank.shows("2025-05-01", (-900, "D3", of_run(3)))
    assert (still_open(), bank.balance) == ({}, -900)
    bank.agrees()


def test_a_cancelled_payment_that_the_bank_made_anyway_does_not_confirm_its_replacement(people, bank):
    owe(people.genco, 1, -900)
    approving.void_run(actor=seconded(people), now=scenes.DAY, run=paid_run(people), reason="The bank refused it.")
    paid_run(people)
    bank.shows(FRIDAY, (-900, "D1", of_run(1, memo="FS-000001")))
    assert (statuses(), payment("PAY-000002-0001").cleared_date) == (["waiting"], None)
    assert "PAY-000001-0001, which was cancelled" in last_line().note


@pytest.mark.parametrize("is_paid_again", [False, True])
def test_a_cancelled_payment_that_the_bank_made_anyway_pays_its_item_or_is_owed_back(
    people, bank, march_ends, is_paid_again
):
    owe(people.genco, 1, -900)
    approving.download_file(actor=people.settlement, now=scenes.DAY, run=(run := paid_run(people)))
    approving.void_run(actor=seconded(people), now=scenes.DAY, run=run, reason="The bank refused it.")
    if is_paid_again:
        assert "cancelled after its file was downloaded" in str(paid_run(people).accepted_warnings)
        bank.shows(FRIDAY, (-900, "D2", of_run(2)))
    bank.shows("2025-03-31", (-900, "D1", of_run(1)))
    march_ends()
    with refused("bad_reference"):
        explain(people, "cancelled", "PAY-000002-0001")
    explain(people, "cancelled", "PAY-000001-0001")
    assert still_open() == ({"RF-000001": 900} if is_paid_again else {})
    bank.agrees()
    with pytest.raises(NeedsSecondPerson):
        corrections.record_return(actor=people.settlement, now=NOW, payment=payment("D1"), day=NOW.date(), reason="No")
    reopen_line(actor=people.settlement, now=NOW, row=last_line(), reason="A slip.")
    assert (still_open(), audit()[1]) == ({} if is_paid_again else {"FS-000001": -900}, [])


@pytest.mark.parametrize("order", ["bounce, return", "return, bounce"])
def test_a_refund_is_not_paid_again_once_its_receipt_has_bounced(people, bank, march_ends, order):
    bank.shows("2025-03-25", (500, "EFT-1", {"payer": "RETAIL"}))
    refund(actor=people.settlement, now=scenes.DAY, payment=payment("EFT-1"), reason="Overpaid.")
    paid_run(people)
    bank.shows(FRIDAY, (-500, "D1", of_run(1)))
    march_ends()
    events = {"bounce": (-500, "EFT-1", {"reversal": True}), "return": (500, "R1", of_run(1))}
    for day, event in zip(("2025-04-01", "2025-04-02"), order.split(", "), strict=True):
        bank.shows(day, events[event])
    with suppress(Refusal):  # there may be nothing to prepare
        assert scenes.prepare(people, on("2025-04-02")).total == 0
    assert (still_open(), balance(people.retail.organisation)) == ({}, 0)
    bank.agrees()


def test_a_refund_is_owed_back_while_its_receipt_stands_bounced(people, bank, march_ends):
    bank.shows("2025-03-25", (500, "EFT-1", {"payer": "RETAIL"}))
    refund(actor=people.settlement, now=scenes.DAY, payment=payment("EFT-1"), reason="Overpaid.")
    paid_run(people)
    bank.shows(FRIDAY, (-500, "D1", of_run(1)))
    march_ends()
    bank.shows("2025-03-31", (-500, "EFT-1", {"reversal": True}))
    assert still_open() == {"RF-000002": 500}
    bank.agrees()
    reopen_line(actor=people.settlement, now=NOW, row=last_line(), reason="It was a fee.")
    explain(people, "charge")
    assert still_open() == {}
    bank.agrees()


def test_a_set_off_gives_way_to_a_receipt_that_is_found_late(people, bank, march_ends):
    owe(people.genco, 1, -900), owe(people.genco, 2, 400, date(2025, 3, 24))
    paid_run(people)
    bank.shows("2025-03-24", (400, "EFT-1", {"payer": "Nobody known"}))
    bank.shows(FRIDAY, (-500, "D1", of_run(1)))
    march_ends()
    terms = {"payment": payment("EFT-1"), "organisation": people.genco.organisation, "reason": "Theirs."}
    corrections.move_receipt(actor=people.settlement, now=on("2025-04-02"), **terms)
    assert (still_open(), paid_run(people, on("2025-04-02")).total) == ({"FS-000001": -400}, 400)
    bank.shows("2025-04-02", (-400, "D2", of_run(2)))
    bank.shows("2025-04-03", (500, "R1", of_run(1)), (-400, "EFT-1", {"reversal": True}))
    assert still_open() == {"FS-000001": -100}  # the $400 that is overdue again is set off at once
    assert paid_run(people, on("2025-04-04")).total == 100
    bank.shows("2025-04-04", (-100, "D3", of_run(3)))
    bank.agrees()


def test_a_refund_that_was_set_off_and_bounced_is_not_paid_when_the_set_off_gives_way(people, bank):
    bank.shows("2025-03-20", (500, "EFT-1", {"payer": "RETAIL"}))
    refund(actor=people.settlement, now=on("2025-03-20"), payment=payment("EFT-1"), reason="Overpaid.")
    owe(people.retail, 1, 500, date(2025, 3, 24))
    with transaction.atomic():
        set_off(people.settlement, scenes.DAY, people.retail.organisation, overdue_by=scenes.DAY.date())
    bank.shows("2025-03-21", (-500, "EFT-1", {"reversal": True}))
    bank.shows("2025-03-24", (500, "EFT-2", {"memo": "FS-000001"}))
    with refused("nothing_to_pay"):
        scenes.submit(people, scenes.prepare(people, NOW), NOW)
    bank.agrees()


@pytest.mark.parametrize("has_bounced", [False, True])
def test_released_collateral_that_comes_back_is_paid_again_only_if_its_deposit_stands(people, bank, has_bounced):
    case, now = cash.submit(people), on("2025-04-10")
    bank.shows("2025-04-09", (250_000, "W1", {"memo": case.number}))
    securities.release(actor=people.credit, now=now, case=cash.accept(people, case))
    assert paid_run(people, now).total == 250_000
    bank.shows("2025-04-10", (-250_000, "D1", of_run(1)))
    if has_bounced:
        terms = {"row": Deposit.of(case), "receipt": payment("W1"), "reason": "It bounced."}
        finding.take_out(actor=seconded(people), now=on("2025-04-11"), **terms)
        bank.shows("2025-04-11", (-250_000, "W1", {"reversal": True}))
    bank.shows("2025-04-11", (250_000, "R1", of_run(1)))
    assert scenes.prepare(people, on("2025-04-11")).total == (0 if has_bounced else 250_000)
    assert (in_bank(), audit()[1]) == (bank.balance, [])


def test_a_run_pays_only_the_account_that_its_approver_saw(people, bank):
    owe(people.genco, 1, -900)
    run = scenes.submit(people, scenes.prepare(people))
    approved_details(people, people.genco, scenes.DAY, account="5550001")
    with refused("run_outdated"):
        scenes.approve(people, run)
    preparing.prepare_again(actor=people.settlement, now=scenes.DAY, run=run, payment_date=scenes.DAY.date())
    scenes.approve(people, scenes.submit(people, run))
    approved_details(people, people.genco, scenes.DAY, account="5550002")
    file = approving.download_file(actor=people.settlement, now=scenes.DAY, run=fresh(run)).decode()
    assert [number in file for number in (scenes.NUMBER, "5550001", "5550002")] == [False, True, False]


def test_a_month_with_an_unexplained_bank_line_closes_only_with_a_reason(people, bank):
    bank.shows("2025-03-31", (900, "EFT-1", {"payer": "RETAIL"}), (-800, "D1"))
    terms = {"actor": seconded(people), "now": on("2025-04-01"), "period": Period(2025, 3)}
    with refused("not_reconciled", "1 bank line is not yet explained"):
        close_month(**terms)
    explain(people, "transfer")
    assert close_month(**terms).last_date == date(2025, 3, 31)


def test_a_participant_sees_nothing_of_another_that_shared_its_wire_and_its_run(people, bank, api, client):
    owe(people.retail, 1, 700), owe(people.genco, 2, 4321), owe(people.genco, 3, -8765), owe(people.retail, 4, -9)
    bank.shows("2025-03-25", (5021, "W1", {"payer": "Example Holdings", "memo": "FS-000001 FS-000002"}))
    paid_run(people)
    bank.shows(FRIDAY, (-8774, "D1"), (-5021, "W1", {"reversal": True, "memo": "FS-000001 FS-000002"}))
    bank.agrees()
    client.force_login(people.retail.user)
    own, span = api(people.retail.user), "?from_date=2025-03-01"
    routes = ("account", "account-items", "payments", "remittances", "bank-details", "account-activity")
    answers = [own.get(f"/api/v1/{route}/{span}") for route in routes]
    answers += [client.get(f"/{path}/{span}") for path in ("ledger", "remittances", "books/activity")]
    assert {each.status_code for each in answers} == {200}
    read = " ".join(each.text for each in answers)
    others = (
        "GENCO",
        "Generation Ltd. (",
        "FS-000002",
        "FS-000003",
        "4,321",
        "4321.",
        "8,765",
        "8765.",
        "5,021",
        "5021.",
    )
    assert [each for each in others if each in read] == []
    assert client.get("/remittances/PAY-000001-0001/").status_code == 404


def test_a_leavers_double_payment_is_refunded_and_a_mistyped_receipt_frees_its_reference(people, bank):
    owe(people.retail, 1, 700)
    Participant.objects.filter(code="RETAIL").update(status="terminated")
    mistyped = receive(people, "EFT-1", 7000)
    corrections.record_void(actor=people.settlement, now=NOW, payment=mistyped, reason="One zero too many.")
    bank.shows("2025-03-25", (700, "EFT-1", {"payer": "RETAIL"}), (700, "EFT-2", {"payer": "RETAIL"}))
    refund(actor=people.settlement, now=scenes.DAY, payment=payment("EFT-2"), reason="Paid twice.")
    paid_run(people)
    bank.shows(FRIDAY, (-700, "D1", of_run(1)))
    assert (still_open(), payment("EFT-1").amount, bank.balance) == ({}, 700, 700)
    bank.agrees()

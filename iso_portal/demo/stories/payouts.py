"""Money goes back to its owners between settlement days, and a payment run waits for its approver.

A wire is matched to the wrong account, moved and refunded, and the bank returns the refund. Two cash deposits are
released, a cheque bounces, and a debit waits to be explained.
"""

from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from iso_portal.demo.stories.cash import pay_by_run
from iso_portal.demo.stories.debts import bill_records_fee
from settlement.banking.models import BankLine
from settlement.banking.operations import Meaning, explain_line
from settlement.credit.models import Security
from settlement.credit.operations.securities import accept_security, release, submit_security
from settlement.ledger.corrections import move_receipt
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.operations import match_receipt
from settlement.ledger.refunds import BUSINESS_DAYS_TO_PAY, refund
from settlement.payouts.models import Payout
from settlement.payouts.preparing import leave_out, prepare_run, submit_run, withhold_part
from settlement.payouts.queries import items_of

DEPOSITS = {"UNIC": Decimal(250_000), "PEGA": Decimal(60_000)}  # of generators, which turn out to need no cover


def story(stage: Stage) -> None:
    def bank_shows(now: datetime, reference: str, amount: Decimal, party: str, memo: str) -> None:
        row = (reference, local_date(now), amount, party, memo)
        header = "reference,date,amount,payer,memo"
        stage.load(stage.actor("settlement"), now, "receipts", f"bank-{reference}.csv", header, [row])

    def refund_stray_wire(now: datetime) -> None:
        cashier = stage.actor("settlement")
        wrong, right = (stage.participant(code).organisation for code in ("YETI", "OGOP"))
        bank_shows(now, "WIRE-69230", Decimal(12_400), "LAKE MONSTER HOLDINGS", "Invoice 4471")
        wire = Payment.objects.get(reference="WIRE-69230")
        match_receipt(actor=cashier, now=now, payment=wire, organisation=wrong)
        move_receipt(actor=cashier, now=now, payment=wire, organisation=right, reason="The payer is Ogopogo's parent.")
        wire.refresh_from_db()
        if wire.unapplied:
            refund(actor=cashier, now=now, payment=wire, reason="It was meant for another supplier.")

    def return_refund(now: datetime) -> None:
        refunds = Payout.objects.filter(account_id="OGOP", items__item__reference__startswith="RF-")
        if sent := refunds.exclude(payment=None).first():
            bank_shows(now, f"RTN-{sent}", sent.amount, sent.name, f"RETURNED {sent} ACCOUNT FROZEN")
            line, both = BankLine.objects.get(reference=f"RTN-{sent}"), stage.seconded("settlement")
            explain_line(actor=both, now=now, row=line, meaning=Meaning.RETURN, references=sent.reference)

    def invoice(now: datetime) -> None:
        bill_records_fee(stage, now, stage.participant("OGOP").organisation, "RI-000003", Decimal(400))

    def lodge_deposits(now: datetime) -> None:
        for code, amount in DEPOSITS.items():
            cash = submit_security(actor=stage.member(now, code), now=now, form="cash", amount=amount)
            bank_shows(now, f"WIRE-{cash}", amount, cash.organisation.name, cash.number)
            accept_security(actor=stage.actor("credit"), now=now, case=cash)

    def release_deposits(now: datetime) -> None:
        for cash in Security.objects.filter(organisation__participant__code__in=list(DEPOSITS), form="cash"):
            release(actor=stage.actor("credit"), now=now, case=cash, note="It sells more than it buys.")

    def prepare_next_run(now: datetime) -> None:
        cashier = stage.actor("settlement")
        deposits = OpenItem.objects.filter(reference__startswith="CS-", outstanding__lt=0)
        day = deposits.latest("due_date").due_date
        run = prepare_run(actor=cashier, now=now, payment_date=day, due_by=day)
        first, second = (items_of(run).get(item__in=deposits, payout__account_id=code) for code in DEPOSITS)
        withhold_part(actor=cashier, now=now, line=first, amount=Decimal(40_000), reason="A meter test is awaited.")
        leave_out(actor=cashier, now=now, line=second, reason="The payee is about to change its bank.")
        submit_run(actor=cashier, now=now, run=run)

    cheque = partial(bank_shows, reference="CHQ-20417", party="Phoenix Feather Solar Ltd.")
    stage.ago(15, lodge_deposits)
    stage.ago(7 + BUSINESS_DAYS_TO_PAY, refund_stray_wire)
    stage.ago(9, partial(cheque, amount=Decimal(525), memo="Cheque"))
    stage.ago(7, partial(cheque, amount=Decimal(-525), memo="RETURNED NSF"))
    stage.ago(7, partial(pay_by_run, stage), hour=16)
    stage.ago(7, invoice, hour=17)
    stage.ago(5, return_refund)
    stage.ago(1, release_deposits)
    stage.ago(1, partial(bank_shows, reference="EB77120", amount=Decimal(-35), party="", memo="STOP PAYMENT FEE"))
    stage.at(stage.now, prepare_next_run)

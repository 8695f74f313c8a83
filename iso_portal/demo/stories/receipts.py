"""Receipts are corrected: one is mistyped, one wire is for two accounts, and some of it is to be refunded."""

from datetime import datetime
from decimal import Decimal

from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from settlement.ledger.corrections import Part, record_void, split_receipt
from settlement.ledger.models import Payment
from settlement.ledger.operations import record_receipt
from settlement.ledger.refunds import refund


def story(stage: Stage) -> None:
    def enter(now: datetime, amount: int) -> Payment:
        return record_receipt(
            actor=stage.actor("settlement"),
            now=now,
            reference="WIRE-70611",
            day=local_date(now),
            amount=Decimal(amount),
            payer="MAKE-BELIEVE TREASURY SERVICES",
            memo="On account, for two clients",
        )

    def correct(now: datetime) -> None:
        cashier = stage.actor("settlement")
        record_void(actor=cashier, now=now, payment=enter(now, 18_000), reason="Typed with one zero too many.")
        shares = [Part(stage.participant(code).organisation, Decimal(900)) for code in ("JACK", "FABL")]
        parts = split_receipt(
            actor=cashier, now=now, payment=enter(now, 1_800), parts=shares, reason="The payer's advice says half each."
        )
        if spare := next((part for part in parts if part.unapplied), None):
            refund(actor=cashier, now=now, payment=spare, reason="Nothing was due, and they asked for it back.")

    stage.ago(1, correct, hour=15)

"""Settlement days come and go. One co-operative pays late, a receipt matches nobody, and a retailer disputes a line."""

from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.intervals import Period, local_date
from iso_portal.demo.stage import Stage
from settlement.cycle.operations import run_calendar
from settlement.defaults.charges import watch_payments
from settlement.disputes.operations import dispute_line
from settlement.ledger.models import OpenItem
from settlement.ledger.operations import pay_out, record_receipt
from settlement.statements.models import Kind, StatementLine


def story(stage: Stage) -> None:
    def settle_up(period: Period, late_payer: str, now: datetime) -> None:
        cashier, items = stage.actor("settlement"), OpenItem.objects.filter(period=period).order_by("id")
        owing = items.filter(outstanding__gt=0).exclude(organisation__participant__code=late_payer)
        if rows := [
            (f"EFT-{item.reference}", local_date(now), item.outstanding, item.organisation.name, item.reference)
            for item in owing
        ]:
            stage.load(
                cashier, now, "receipts", f"bank-{local_date(now)}.csv", "reference,date,amount,payer,memo", rows
            )
        pay_out(actor=cashier, now=now, references=[item.reference for item in items])
        watch_payments(now=now)

    def dispute(now: datetime) -> None:
        lines = StatementLine.objects.filter(
            statement__issue__kind=Kind.FINAL, asset_code="MAK2", code="energy_purchased"
        )
        basis = "Our own meters show about 40 MWh less on the 14th."
        dispute_line(
            actor=stage.actor("retailer"), now=now, line=lines.latest("id"), basis=basis, claimed=Decimal(2600)
        )

    def stray_receipt(now: datetime) -> None:
        record_receipt(
            actor=stage.actor("settlement"),
            now=now,
            reference="WIRE-88120",
            day=local_date(now),
            amount=Decimal(25_000),
            payer="DAYDREAM HOME EN",
        )

    for period in stage.periods[:-1]:
        day = stage.calendar.settlement_dates(period).settlement
        is_late = period == stage.periods[2]
        stage.on(day, partial(settle_up, period, "FABL" if is_late else ""), hour=14)
        if is_late:
            stage.on(stage.calendar.after(day, 1), lambda now: watch_payments(now=now))
            stage.on(stage.calendar.after(day, 3), partial(settle_up, period, ""))
    stage.ago(6, dispute)
    stage.ago(2, stray_receipt)
    stage.at(stage.now, lambda now: run_calendar(now=now))

"""Settlement days come and go, and each has its payment run.

One co-operative pays late, a receipt matches nobody, a retailer disputes a line, and a generator changes its bank.
"""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from iso_core.intervals import Period, local_date
from iso_portal.demo.cast import COMPANIES
from iso_portal.demo.stage import Stage
from settlement.cycle.operations import run_calendar
from settlement.defaults.charges import watch_payments
from settlement.disputes.operations import dispute_line
from settlement.ledger.models import OpenItem
from settlement.ledger.operations import record_receipt
from settlement.payouts.approving import approve_run, cancel_run, download_file
from settlement.payouts.bank_details import approve_details, enter_details, give_details
from settlement.payouts.preparing import prepare_run, submit_run
from settlement.payouts.reviewing import review
from settlement.statements.models import Kind, StatementLine

INVENTED_BANK = "998"  # an institution number


def story(stage: Stage) -> None:
    def take_bank_details(now: datetime) -> None:
        cashier, approver = stage.actor("settlement"), stage.actor("approver")
        for number, company in enumerate(COMPANIES, start=1):
            details = enter_details(
                actor=cashier,
                now=now,
                organisation=stage.participant(company.code).organisation,
                holder=company.name,
                institution=INVENTED_BANK,
                transit=f"999{number:02}",
                account=f"5550{number:03}",
                letter="From its treasurer, filed with its registration",
            )
            approve_details(actor=approver, now=now, details=details)

    def change_bank(now: datetime) -> None:
        actor = stage.actor("generator")
        holder = str(actor.organisation)
        give_details(actor=actor, now=now, holder=holder, institution=INVENTED_BANK, transit="99950", account="5550950")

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
        pay_by_run(stage, now)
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

    stage.at(stage.opening + timedelta(hours=1), take_bank_details)
    for period in stage.periods[:-1]:
        day = stage.calendar.settlement_dates(period).settlement
        is_late = period == stage.periods[2]
        stage.on(day, partial(settle_up, period, "FABL" if is_late else ""), hour=14)
        if is_late:
            stage.on(stage.calendar.after(day, 1), lambda now: watch_payments(now=now))
            stage.on(stage.calendar.after(day, 3), partial(settle_up, period, ""))
    stage.ago(6, dispute)
    stage.ago(2, stray_receipt)
    stage.ago(1, change_bank)
    stage.at(stage.now, lambda now: run_calendar(now=now))


def pay_by_run(stage: Stage, now: datetime) -> None:
    """Pay what has fallen due through a payment run, which the bank confirms."""
    cashier, today = stage.actor("settlement"), local_date(now)
    if not OpenItem.objects.filter(outstanding__lt=0, due_date__lte=today).exists():
        return
    run = prepare_run(actor=cashier, now=now, payment_date=today, due_by=today)
    if not run.total:
        cancel_run(actor=cashier, now=now, run=run, reason="All that is owed is held back.")
        return
    submit_run(actor=cashier, now=now, run=run)
    approve_run(actor=stage.actor("approver"), now=now, run=run, digest=review(run, now).digest)
    download_file(actor=cashier, now=now, run=run)
    debits = [(f"EFT-{each}", today, -each.amount, each.reference) for each in run.payouts.filter(amount__gt=0)]
    stage.load(cashier, now, "receipts", f"bank-{run}.csv", "reference,date,amount,memo", debits)

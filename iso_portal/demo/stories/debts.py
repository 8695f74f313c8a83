"""A firm that has gone out of business misses two invoices. Its deposit is drawn, and the rest is written off.

An adjustment is cancelled.
"""

from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from settlement.credit.models import Security
from settlement.credit.operations.securities import accept_security, submit_security
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import add_costs, realise, write_off
from settlement.ledger.models import Account, OpenItem, Revenue, subaccount
from settlement.ledger.operations import bill, record_receipt
from settlement.statements.adjustments import approve_adjustment, cancel_adjustment, propose_adjustment

DEBTOR = "Vanishing Act Metering Ltd."


def story(stage: Stage) -> None:
    def lodge_deposit(now: datetime) -> None:
        debtor = Organisation.objects.create(name=DEBTOR)
        owner = stage.new_user(
            now, "vanishing@demo.example", "Vanishing Act's owner (demo)", [Role.ADMINISTRATOR], debtor
        )
        cash = submit_security(actor=owner, now=now, form="cash", amount=Decimal(1000))
        record_receipt(
            actor=stage.actor("settlement"),
            now=now,
            reference="WIRE-69004",
            day=local_date(now),
            amount=cash.amount,
            payer=DEBTOR,
            memo=cash.number,
        )
        accept_security(actor=stage.actor("credit"), now=now, case=cash)

    def invoice(reference: str, fee: Decimal, now: datetime) -> None:
        bill_records_fee(stage, now, Organisation.objects.get(name=DEBTOR), reference, fee)

    def give_up(now: datetime) -> None:
        watch_payments(now=now)
        case = PaymentDefault.objects.get(organisation__name=DEBTOR)
        add_costs(actor=stage.actor("credit"), now=now, case=case, amount=Decimal(180), description="Registry search")
        realise(
            actor=stage.actor("credit"), now=now, case=case, security=Security.objects.get(organisation__name=DEBTOR)
        )
        write_off(
            actor=stage.seconded("credit"), now=now, case=case, note="The trustee expects to pay creditors nothing."
        )

    def adjust_and_cancel(now: datetime) -> None:
        case = propose_adjustment(
            actor=stage.actor("settlement"),
            now=now,
            participant=stage.participant("MAKE"),
            amount=Decimal(1250),
            description="Meter test",
        )
        approve_adjustment(actor=stage.actor("approver"), now=now, case=case)
        cancel_adjustment(
            actor=stage.seconded("settlement"), now=now, case=case, note="The meter was another company's."
        )

    stage.ago(20, lodge_deposit)
    stage.ago(18, partial(invoice, "RI-000001", Decimal(2400)))
    stage.ago(12, partial(invoice, "RI-000002", Decimal(900)))
    stage.ago(4, give_up)
    stage.ago(3, adjust_and_cancel)


def bill_records_fee(stage: Stage, now: datetime, payer: Organisation, reference: str, fee: Decimal) -> None:
    """Invoice a fee with its GST, due in five business days."""
    item = OpenItem(
        organisation=payer,
        reference=reference,
        description="Records request fee",
        due_date=stage.calendar.after(local_date(now), 5),
    )
    bill(now, item, {subaccount(Account.REVENUE, Revenue.FEES): fee, Account.GST: fee / 20})

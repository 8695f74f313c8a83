"""A firm that has gone out of business misses two invoices, which are written off. An adjustment is cancelled."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import add_costs, write_off
from settlement.ledger.models import Account, OpenItem, Revenue, subaccount
from settlement.ledger.operations import bill
from settlement.statements.adjustments import approve_adjustment, cancel_adjustment, propose_adjustment

DEBTOR = "Vanishing Act Metering Ltd."


def story(stage: Stage) -> None:
    def seconded(key: str) -> Actor:
        return replace(stage.actor(key), seconded_by=stage.actor("approver"))

    def invoice(reference: str, fee: Decimal, now: datetime) -> None:
        item = OpenItem(
            organisation=Organisation.objects.get_or_create(name=DEBTOR)[0],
            reference=reference,
            description="Records request fee",
            due_date=stage.calendar.after(local_date(now), 5),
        )
        bill(now, item, {subaccount(Account.REVENUE, Revenue.FEES): fee, Account.GST: fee / 20})

    def give_up(now: datetime) -> None:
        watch_payments(now=now)
        case = PaymentDefault.objects.get(organisation__name=DEBTOR)
        add_costs(actor=stage.actor("credit"), now=now, case=case, amount=Decimal(180), description="Registry search")
        write_off(actor=seconded("credit"), now=now, case=case, note="The trustee expects to pay creditors nothing.")

    def adjust_and_cancel(now: datetime) -> None:
        case = propose_adjustment(
            actor=stage.actor("settlement"),
            now=now,
            participant=stage.participant("MAKE"),
            amount=Decimal(1250),
            description="Meter test",
        )
        approve_adjustment(actor=stage.actor("approver"), now=now, case=case)
        cancel_adjustment(actor=seconded("settlement"), now=now, case=case, note="The meter was another company's.")

    stage.ago(18, partial(invoice, "RI-000001", Decimal(2400)))
    stage.ago(12, partial(invoice, "RI-000002", Decimal(900)))
    stage.ago(4, give_up)
    stage.ago(3, adjust_and_cancel)

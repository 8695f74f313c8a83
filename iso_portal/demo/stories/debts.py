"""A firm that has gone out of business misses two invoices. Its deposit is drawn, and the rest is written off.

Some of the deposit goes early, for insolvency. A mill's system access is suspended, and an adjustment is cancelled.
"""

from datetime import datetime
from decimal import Decimal
from functools import partial

from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.intervals import local_date
from iso_portal.demo.stage import Stage
from settlement.credit.models import Security
from settlement.credit.operations.remedies import suspend_access
from settlement.credit.operations.reviews import close_change, report_change
from settlement.credit.operations.securities import accept_security, submit_security
from settlement.defaults.charges import watch_payments
from settlement.defaults.models import PaymentDefault
from settlement.defaults.operations import add_costs, realise, write_off
from settlement.defaults.realising import realise_security
from settlement.ledger.models import Account, OpenItem, Revenue, subaccount
from settlement.ledger.operations import bill, record_receipt
from settlement.statements.adjustments import approve_adjustment, cancel_adjustment, propose_adjustment
from settlement.tariff.suspended import services_to_suspend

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

    def find_insolvent(now: datetime) -> None:
        analyst, security = stage.actor("credit"), Security.objects.get(organisation__name=DEBTOR)
        debtor, news = security.organisation, "It has filed for bankruptcy."
        case = report_change(actor=analyst, now=now, organisation=debtor, description=news, known_date=local_date(now))
        realise_security(
            actor=analyst, now=now, under=case, security=security, amount=Decimal(250), is_insolvent=True, note=news
        )
        close_change(actor=analyst, now=now, case=case, note="It has no registration or service to suspend.")

    def suspend_mill(now: datetime) -> None:
        analyst, mill = stage.actor("credit"), stage.participant("PAPR").organisation
        news = "Its lender has applied for a receiver."
        case = report_change(actor=analyst, now=now, organisation=mill, description=news, known_date=local_date(now))
        service, why = services_to_suspend(case)[0], "Until it shows that it can pay its charges."
        suspend_access(actor=analyst, now=now, case=case, service=service, note=why)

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
    stage.ago(17, find_insolvent)
    stage.ago(12, partial(invoice, "RI-000002", Decimal(900)))
    stage.ago(4, give_up)
    stage.ago(3, adjust_and_cancel)
    stage.ago(1, suspend_mill)


def bill_records_fee(stage: Stage, now: datetime, payer: Organisation, reference: str, fee: Decimal) -> None:
    """Invoice a fee with its GST, due in five business days."""
    item = OpenItem(
        organisation=payer,
        reference=reference,
        description="Records request fee",
        due_date=stage.calendar.after(local_date(now), 5),
    )
    bill(now, item, {subaccount(Account.REVENUE, Revenue.FEES): fee, Account.GST: fee / 20})

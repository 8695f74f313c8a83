"""Keeping a cash security's deposit, or an application's fee, in step with its case. The caller has authorised it."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F, Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, next_numbers, record
from iso_core.business_days.queries import business_calendar, due_in_business_days
from iso_core.cases.models import Case
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from iso_core.notices.operations import Message, notify
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.credit.collateral import missing_deposits
from settlement.credit.models import Deposit, Security, SecurityDemand
from settlement.credit.rules.deposits import tax_in
from settlement.credit.workflows import CREDIT_STAFF, SETTLEMENT_USERS
from settlement.ledger.journals import CASHIERS
from settlement.ledger.matching import clues_in, places_for
from settlement.ledger.models import Account, OpenItem, Payment, subaccount
from settlement.ledger.operations import bill
from settlement.ledger.placing import put, take_off
from settlement.ledger.refunds import BUSINESS_DAYS_TO_PAY

BUSINESS_DAYS_TO_FIND = 5  # a service target, which puts the list in the work queue
SERIES = "CS"  # of the items by which cash collateral is paid back, or claimed again


def deposit_of(case: Case) -> Deposit | None:
    """Return a case's deposit or fee, read afresh even if the case came from a list."""
    return Deposit.with_figures().filter(case=case.pk).first()


def expect(actor: Actor, now: datetime, case: Case) -> None:
    """Await a cash security's deposit or an application's fee, and take it up if it has already come."""
    if isinstance(case, Security) and not case.is_cash:
        return
    lock("ledger")
    Deposit.objects.get_or_create(case_id=case.pk)
    deposit = Deposit.with_figures().get(case=case.pk)
    work_out_gst(deposit)
    _take_up(actor, now, deposit)


def expect_fee(actor: Actor, now: datetime, case: Case) -> None:
    """Await an application's fee, and list it if the ISO has acknowledged it unseen."""
    expect(actor, now, case)
    keep_queue(now)


def work_out_gst(deposit: Deposit) -> None:
    """Keep how much of an application's fee is GST, at the rate on the day when it was submitted."""
    if deposit.is_fee and deposit.gst is None:
        case = deposit.case.application
        day = local_date(case.events.filter(move="submit").values_list("at", flat=True).first() or case.opened_at)
        change(deposit, gst=ZERO if case.gst_exempt else tax_in(deposit.amount, rate_on(GST, day)))


def _take_up(actor: Actor, now: datetime, deposit: Deposit) -> None:
    """Move receipts that came before their case to it, if the ledger would have put them there without doubt."""
    case = deposit.case
    untouched = Payment.objects.filter(
        Q(organisation=None) | Q(organisation=case.organisation),
        Q(amount=deposit.awaited) | Q(memo__icontains=case.number),
        kind__in=Payment.RECEIPTS,
        status=Payment.Status.STANDING,
        unapplied=F("amount"),
        pays="",
        corrections=None,
    )
    chosen = [
        (receipt, places[0])
        for receipt in untouched.order_by("date", "id")
        if len(places := places_for(now, receipt)) == 1
        and places[0].awaited
        and places[0].awaited.number == case.number
        and (clues_in(now, receipt).deposits or not _may_be_for_something_else(deposit, receipt))
    ]
    if sum(receipt.amount for receipt, _ in chosen) > deposit.awaited:
        return
    for receipt, place in chosen:
        take_off(now, receipt, "Receipt moved")
        put(now, receipt, place, f"Receipt taken up for {case}")
        record(actor, now, "receipt.matched", f"Matched {receipt} to {case}", receipt, case.organisation)


def _may_be_for_something_else(deposit: Deposit, receipt: Payment) -> bool:
    """Return whether a receipt that has only the right amount could be an older deposit, or a demanded prepayment."""
    organisation = deposit.case.organisation
    others = Deposit.with_figures().filter(case__organisation=organisation)
    demands = SecurityDemand.objects.filter(organisation=organisation, is_prepayment=True).exclude(due_date=None)
    return any(each.missing and (each.earlier or each != deposit) for each in others) or any(
        local_date(each.opened_at) <= receipt.date
        and (not each.closed_at or receipt.date <= local_date(each.closed_at))
        for each in demands
    )


def warning_for(case: Case, amount: Decimal | None = None) -> str:
    """Return a sentence if the ledger holds less for a case than `amount`, which is by default all that it asks for."""
    if (deposit := deposit_of(case)) is None:
        return ""
    short = (deposit.wanted if amount is None else amount) - deposit.held
    return f"The ledger does not hold {format_money(short)} of this deposit." if short > 0 else ""


def taken_on_trust(case: Security) -> Decimal:
    """Return how much of a security is taken to have been deposited, though the ledger does not hold it."""
    deposit = deposit_of(case)
    return deposit.on_trust if deposit else ZERO


def follow_change(actor: Actor, now: datetime, case: Security, trusted_before: Decimal) -> None:
    """Owe back the cash that a security no longer needs. What the ledger never held stays on the list to be found."""
    if deposit := deposit_of(case):
        change(deposit, ended=deposit.ended + max(trusted_before - deposit.on_trust, ZERO))
        pay_back_excess(actor, now, deposit)
        keep_queue(now)


def pay_back_excess(actor: Actor, now: datetime, deposit: Deposit) -> None:
    """Turn the cash that is held beyond a security into an item that the ISO owes, which a payment run pays."""
    change(deposit, earlier=min(deposit.earlier, deposit.gap))
    if deposit.is_fee or (excess := deposit.held - deposit.wanted) <= 0:
        return
    case = deposit.case
    item = bill_collateral(now, case, -excess, f"Cash collateral paid back from {case}")
    summary = f"{format_money(excess)} of the cash held for {case} is to be paid back, as {item}"
    record(actor, now, "payment.collateral_released", summary, item, case.organisation)
    body = f"It is due on {item.due_date}."
    notify(now, Message("security.repaid", summary, case.organisation, SETTLEMENT_USERS, body, item.url, case.number))


def bill_collateral(now: datetime, case: Case, amount: Decimal, description: str) -> OpenItem:
    """Bill an item against a security's collateral. The ISO owes a negative one."""
    item = OpenItem(
        organisation=case.organisation,
        reference=f"{SERIES}-{next_numbers(SERIES)[0]:06}",
        description=description,
        url=case.get_absolute_url(),
        due_date=business_calendar().after(local_date(now), BUSINESS_DAYS_TO_PAY),
    )
    bill(now, item, {subaccount(Account.COLLATERAL, case.number): amount})
    return item


def note_undone(now: datetime, receipt: Payment, number: str) -> None:
    """Stop counting a deposit that has bounced or been moved away, and tell staff and the payer."""
    if (deposit := Deposit.with_figures().filter(case__number=number).first()) is None:
        return
    case = deposit.case
    change(deposit, trusted=deposit.earlier if deposit.trusted is None else min(deposit.trusted, deposit.earlier))
    if deposit.is_stored:  # staff may only have chosen the wrong receipt, so it is theirs to find again
        change(deposit, earlier=min(deposit.earlier + receipt.amount, deposit.gap))
    subject = f"{format_money(receipt.amount)} that was received for {case} is no longer held for it"
    effect = "That much of the fee is unpaid." if deposit.is_fee else "It does not count as cover until it is replaced."
    body = f"The receipt was returned, voided or moved. {'' if case.closed_at and not deposit.is_fee else effect}"
    readers = [(case.organisation, case.workflow.members), (None, case.workflow.staff)]
    event, url = f"{case.kind}.deposit_undone", case.get_absolute_url()
    notify(now, *(Message(event, subject, whose, roles, body.strip(), url, number) for whose, roles in readers))
    keep_queue(now)


def look_after_deposits(actor: Actor, now: datetime) -> None:
    """Catch up with receipts, and with moves that a program has made on a case directly."""
    lock("ledger")
    unknown = Security.objects.filter(form=Security.Form.CASH, closed_at=None, deposit=None)
    Deposit.objects.bulk_create(Deposit(case_id=pk) for pk in unknown.values_list("pk", flat=True))
    deposits = list(Deposit.with_figures())
    for deposit in deposits:
        if not deposit.is_fee:
            pay_back_excess(actor, now, deposit)
    _keep_queue(now, any(each.missing for each in deposits))  # paying back an excess leaves no more missing


def keep_queue(now: datetime) -> None:
    """Keep the list of missing deposits in the work queue for as long as it has rows."""
    _keep_queue(now, missing_deposits().exists())


def _keep_queue(now: datetime, has_rows: bool) -> None:
    running = open_deadlines("Deposits")
    if has_rows == running.exists():
        return
    if not has_rows:
        close_deadlines(now, running)
    else:
        roles: tuple[Role, ...] = (*CREDIT_STAFF, *CASHIERS)
        due_at = due_in_business_days(now, BUSINESS_DAYS_TO_FIND)
        title = "Find the deposits and fees that the ledger does not hold"
        set_deadline(now, "Deposits", "find", title=title, due_at=due_at, roles=roles, url="/missing-deposits/")

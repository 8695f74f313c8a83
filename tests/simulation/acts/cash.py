"""Money: how companies pay their bills, and how the ISO pays its own."""

import re
from datetime import timedelta
from decimal import Decimal

from iso_core.business_days.rules import BusinessCalendar
from settlement.ledger import corrections, operations, refunds
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.queries import paid_by_day
from settlement.payouts import approving, preparing
from settlement.payouts.reviewing import review
from tests.simulation.acts import calendar, defaults
from tests.simulation.hours import DAY
from tests.simulation.model import rounded
from tests.simulation.world import REFUSED


def pay_next_bill(world, who, how, days):
    world.habits[who] = (how, days)


def notice_bills(world):
    """Have each company plan how it pays what it has just been billed. By default, in full on the due date."""
    for bill in OpenItem.objects.filter(pk__gt=world.last_seen["bill"], amount__gt=0).order_by("id"):
        world.last_seen["bill"], who = bill.pk, world.codes[bill.organisation_id]
        how, days = world.habits.pop(who, ("", 0))
        due, after = bill.due_date, bill.due_date + timedelta(days=days)
        if how in ("late", "short", "bounced", "never") or due < world.today:
            world.model.unpunctual.add(who)
        else:
            world.model.paid_on_time.add(bill.reference)
        if how:
            world.plan(due + DAY, 10, calendar.tick)
        if how == "never":
            world.plan(due + DAY, 11, defaults.pursue, who, is_to_the_end=days > 30)
            continue
        first = {"short": rounded(bill.amount * 3 / 5), "late": 0}.get(how, bill.amount)
        second = bill.amount if how == "twice" else bill.amount - first
        if first:
            day = {"early": world.today, "entered late": after}.get(how, due)
            world.plan(day, 11, pay, who, first, bill.reference, min(day, due), how, days)
        if second:
            world.plan(after, 11, pay, who, second, bill.reference, after)


def pay(world, who, amount, memo, day, how="", days=0):
    """Enter money that has reached the bank. Staff take `days` to put right anything that was wrong with it."""
    other = "RETAIL" if who != "RETAIL" else "MILL"
    payer, quoted = {"unnamed": ("", ""), "wrong account": (other, "")}.get(how, (who, memo))
    terms = {"reference": f"WIRE {next(world.serial)}", "day": day, "amount": amount, "payer": payer, "memo": quoted}
    payment = world.insist(operations.enter_receipt, world.staff["settlement"], is_other_money=True, **terms)
    world.model.bank += amount
    owners = {"wrong account": (who, other), "deposit": ()}.get(how, (who,))
    world.model.credited.update(dict.fromkeys(owners, amount))
    if how in ("unnamed", "wrong account"):
        world.later(days, put_right, who, payment.pk, memo)
    elif how == "bounced":
        world.later(days, bounce, who, payment.pk)
    elif how == "never came":
        world.later(days, void, payment.pk)


def pay_unasked(world, who, amount, how, days):
    """Send a round sum that names no bill: arrears, or a prepayment. Or staff enter one that never came."""
    if world.model.bills[who]:
        pay(world, who, Decimal(amount), "", world.today, how, days)


def void(world, key):
    payment = Payment.objects.get(pk=key)
    world.insist(corrections.void_payment, world.staff["settlement"], payment=payment, reason="It never came")
    world.model.bank -= payment.amount


def put_right(world, who, key, bill):
    payment, terms = Payment.objects.get(pk=key), {"organisation": world.member(who).organisation, "pays": bill}
    item = OpenItem.objects.get(reference=bill)
    if not item.outstanding and max(paid_by_day(item)) <= payment.date and payment.organisation_id is None:
        del terms["pays"]  # something else had paid it by then
    if payment.organisation_id is None:
        world.insist(operations.match_receipt, world.staff["settlement"], payment=payment, **terms)
    else:
        world.insist(corrections.move_receipt, world.staff["settlement"], payment=payment, reason="Not theirs", **terms)


def bounce(world, who, key):
    payment = Payment.objects.get(pk=key)
    world.insist(corrections.return_payment, world.staff["settlement"], payment=payment, day=world.today, reason="NSF")
    world.model.bank -= payment.amount
    world.model.credited[who] -= payment.amount
    world.later(20, pay, who, payment.amount, payment.memo, world.day(20))


def refund(world, who):
    if (
        payment := Payment.objects.filter(organisation=world.member(who).organisation, unapplied__gt=0)
        .order_by("id")
        .last()
    ):
        world.attempt(refunds.refund, world.staff["settlement"], payment=payment, reason="Asked for")


def run_payments(world):
    """Pay all that the ISO owes. What leaves the bank is what the payment file says."""
    if not OpenItem.objects.filter(outstanding__lt=0).exists():
        return
    cashier, day = world.staff["settlement"], BusinessCalendar().after(world.day(-1), 1)
    if (run := world.attempt(preparing.prepare_run, cashier, payment_date=day)) is REFUSED:
        return
    if world.attempt(preparing.submit_run, cashier, run=run) is REFUSED:
        world.insist(approving.cancel_run, cashier, run=run, reason="Nothing to pay")
        return
    world.insist(approving.approve_run, world.staff["approver"], run=run, digest=review(run, world.now).digest)
    file = world.insist(approving.download_file, cashier, run=run)
    world.model.bank -= sum(map(Decimal, re.findall(r"<InstdAmt[^>]*>([0-9.]+)<", file.decode())))


def pay_all_that_is_owed(world):
    for bill in OpenItem.objects.filter(outstanding__gt=0, due_date__lt=world.today).order_by("id"):
        pay(world, world.codes[bill.organisation_id], bill.outstanding, bill.reference, world.today)

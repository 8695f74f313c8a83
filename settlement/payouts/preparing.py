"""Preparing a payment run: taking what the ISO owes, holding some of it back, and sending it for approval."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change, next_numbers, record
from iso_core.business_days.queries import business_calendar
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal, require_reason
from iso_core.installation.queries import is_before_first_period
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.ledger.journals import CASHIERS
from settlement.ledger.models import Allocation, OpenItem, Payment
from settlement.ledger.naming import account_id
from settlement.ledger.offsetting import set_off_before_paying
from settlement.ledger.queries import standing_write_offs, total_of
from settlement.payouts.bank_details import ask_for_details
from settlement.payouts.iso_account import require_iso_account
from settlement.payouts.models import BankDetails, PaymentRun, Payout, PayoutItem
from settlement.payouts.queries import details_in, items_of
from settlement.payouts.queueing import APPROVERS, queue_run, tell_staff
from settlement.payouts.reviewing import Review, ledger_digests, review

Hold, Status = PayoutItem.Hold, PaymentRun.Status
FURTHEST_AHEAD = timedelta(days=31)


@transaction.atomic
def prepare_run(*, actor: Actor, now: datetime, payment_date: date, due_by: date | None = None) -> PaymentRun:
    """Set off what is overdue, and draft a run of all that the ISO still owes and no other live run holds."""
    actor.require(*CASHIERS)
    _check_date(now, payment_date)
    lock("ledger")
    run = PaymentRun.objects.create(
        number=f"PAY-{next_numbers('PAY')[0]:06}",
        payment_date=payment_date,
        due_by=due_by,
        prepared_at=now,
        prepared_by_name=actor.name,
    )
    _fill(actor, now, run)
    if not run.payouts.exists():
        live = ", ".join(map(str, PaymentRun.objects.filter(status__in=PaymentRun.LIVE).exclude(pk=run.pk)))
        when, where = f" by {due_by}" if due_by else "", f" that is not already in {live}" if live else ""
        raise Refusal(f"The ISO owes nothing{when}{where}.", code="nothing_to_pay")
    _edited(actor, now, run, "prepared", f"Prepared {run} for {payment_date}")
    return run


@transaction.atomic
def prepare_again(
    *, actor: Actor, now: datetime, run: PaymentRun, payment_date: date, due_by: date | None = None
) -> PaymentRun:
    """Draft a live run afresh from the ledger. What its preparer left out or withheld stays so."""
    _begin(actor, run)
    _check_date(now, payment_date)
    change(run, payment_date=payment_date, due_by=due_by, prepared_at=now, prepared_by_name=actor.name)
    _fill(actor, now, run)
    _edited(actor, now, run, "prepared", f"Prepared {run} again, for {payment_date}")
    return run


@transaction.atomic
def leave_out(*, actor: Actor, now: datetime, line: PayoutItem, reason: str) -> PayoutItem:
    """Keep an item out of this run only. The next run takes it."""
    line = _begin_item(actor, line)
    return _hold(actor, now, line, Hold.LEFT_OUT, line.owed, reason)


@transaction.atomic
def withhold_part(*, actor: Actor, now: datetime, line: PayoutItem, amount: Decimal, reason: str) -> PayoutItem:
    """Withhold some or all of an item (103.4(20)(7)). Once the run is approved, it stays so until it is let go."""
    line = _begin_item(actor, line)
    if not 0 < amount <= line.owed:
        raise Refusal(f"Up to {format_money(line.owed)} of {line} can be withheld.", code="too_much")
    if amount < line.item.withheld:
        message = f"{format_money(line.item.withheld)} of {line} is withheld already. Let it go on the payment list."
        raise Refusal(message, code="too_little")
    return _hold(actor, now, line, Hold.WITHHELD, amount, reason)


@transaction.atomic
def put_back(*, actor: Actor, now: datetime, line: PayoutItem) -> PayoutItem:
    """Pay the whole of an item after all, but for any part that was withheld before this run."""
    line = _begin_item(actor, line)
    if line.item.withheld:
        return _hold(
            actor, now, line, Hold.ALREADY_WITHHELD, min(line.item.withheld, line.owed), line.item.withheld_because
        )
    return _hold(actor, now, line, "", ZERO, "")


@transaction.atomic
def submit_run(*, actor: Actor, now: datetime, run: PaymentRun) -> PaymentRun:
    """Send a draft for approval. Any later edit makes it a draft again."""
    _begin(actor, run)
    check_status(run, Status.DRAFT)
    require_iso_account()
    found = require_current(run, now)
    if not run.total:
        raise Refusal(f"{run} pays nothing. Prepare it again, or cancel it.", code="nothing_to_pay")
    _edited(actor, now, run, "submitted", f"Sent {run} for approval", Status.WAITING)
    warnings = "\n".join(each["message"] for each in found.warnings)
    tell_staff(now, run, "submitted", "waits for approval", APPROVERS, warnings)
    return run


def check_status(run: PaymentRun, *statuses: str) -> None:
    """Refuse unless a run has one of some statuses."""
    if run.status not in statuses:
        words = {"draft": "a draft", "waiting": "waiting for approval"}
        raise Conflict(f"{run} is {words.get(run.status, run.status)}.")


def check_adjustable(line: PayoutItem) -> None:
    """Refuse unless an item's run is live, and could pay it."""
    check_status(line.payout.run, *PaymentRun.LIVE)
    if not line.is_reserved:
        raise Conflict(f"{line.payout.run} cannot pay {line}. {line.note}")


def require_current(run: PaymentRun, now: datetime) -> Review:
    """Return a run's review, or refuse if anything that it rests on has changed since it was prepared."""
    _require_market_taken_over(now)
    found = review(run, now)
    if found.changes:
        raise Conflict(
            f"{run} is out of date. It has to be prepared again.", code="run_outdated", details=found.changes
        )
    return found


def _require_market_taken_over(now: datetime) -> None:
    if is_before_first_period(now):
        message = "The first period has not begun, so the earlier system still pays. A run here could pay twice."
        raise Conflict(message, code="before_first_period")


def _check_date(now: datetime, payment_date: date) -> None:
    _require_market_taken_over(now)
    today = local_date(now)
    if not (today <= payment_date <= today + FURTHEST_AHEAD and business_calendar().is_business_day(payment_date)):
        raise Refusal(f"A payment date is a business day from {today} to {today + FURTHEST_AHEAD}.", code="bad_date")


def _begin(actor: Actor, run: PaymentRun) -> None:
    actor.require(*CASHIERS)
    lock("ledger")
    run.refresh_from_db()
    check_status(run, *PaymentRun.LIVE)


def _begin_item(actor: Actor, line: PayoutItem) -> PayoutItem:
    """Return an item as its run now has it, which is a new row if the run has just been prepared again."""
    run = line.payout.run
    _begin(actor, run)
    if (current := items_of(run).filter(item=line.item_id).first()) is None:
        raise Conflict(f"{line} is no longer in {run}.")
    check_adjustable(current)
    return current


def _hold(actor: Actor, now: datetime, line: PayoutItem, hold: str, held: Decimal, reason: str) -> PayoutItem:
    if hold:
        require_reason(reason)
    change(line, amount=line.owed - held, hold=hold, reason=reason)
    payout = line.payout
    change(payout, amount=total_of(payout.items.all()))
    summary = f"{payout.run} pays {format_money(line.amount)} of {line}. {line.note}".strip()
    _edited(actor, now, payout.run, "edited", summary)
    return line


def _edited(actor: Actor, now: datetime, run: PaymentRun, what: str, summary: str, status: str = Status.DRAFT) -> None:
    """Total a run that the actor has worked on, and note that they cannot now approve it."""
    editors = sorted({*run.editors, *([actor.user.pk] if actor.user else [])})
    changes = change(run, total=total_of(run.payouts.all()), status=status)
    change(run, editors=editors)
    record(actor, now, f"payment_run.{what}", summary, run, changes=changes)
    queue_run(now, run)


def _fill(actor: Actor, now: datetime, run: PaymentRun) -> None:
    """Replace a run's payouts with what the ledger now says."""
    before = {each.item_id: each for each in items_of(run)}
    run.payouts.all().delete()
    was_set_off = [*_set_off_overdue(actor, now), *(pk for pk, each in before.items() if each.set_off)]
    owed = Q(outstanding__lt=0) & (Q(due_date__lte=run.due_by) if run.due_by else Q())
    items = list(
        OpenItem.objects.filter(owed | Q(pk__in=was_set_off, outstanding=0))
        .exclude(pk__in=PayoutItem.objects.filter(is_reserved=True).values("item"))
        .select_related("organisation__participant")
        .order_by("organisation__name", "organisation", "due_date", "id")
    )
    approved, waiting = details_in(BankDetails.Status.APPROVED), details_in(BankDetails.Status.WAITING)
    set_offs, digests = _set_offs_on(items), ledger_digests({each.organisation_id for each in items})
    lines: dict[Organisation, list[PayoutItem]] = defaultdict(list)
    for item in items:
        has_details = item.organisation_id in approved
        lines[item.organisation].append(_line(item, set_offs[item.pk], has_details, before.get(item.pk)))
    for position, (payee, own) in enumerate(lines.items(), start=1):
        payout = Payout.objects.create(
            run=run,
            organisation=payee,
            name=payee.name,
            account_id=account_id(payee),
            reference=f"{run}-{position:04}",
            details=approved.get(payee.pk),
            amount=sum((each.amount for each in own), ZERO),
            ledger_digest=digests[payee.pk],
        )
        for line in own:
            line.payout = payout
        if payout.details is None and payee.pk not in waiting and any(each.owed for each in own):
            ask_for_details(now, payee)
    PayoutItem.objects.bulk_create(line for own in lines.values() for line in own)


def _line(item: OpenItem, set_offs: dict[str, Decimal], has_details: bool, before: PayoutItem | None) -> PayoutItem:
    owed = ZERO - item.outstanding
    line = PayoutItem(item=item, owed=owed, amount=ZERO, is_reserved=False)
    line.set_off, line.set_off_against = sum(set_offs.values(), ZERO), ", ".join(set_offs)
    if not owed:
        return line
    if item.withheld == owed:
        line.hold, line.reason = Hold.ALREADY_WITHHELD, item.withheld_because
    elif not has_details:
        line.hold = Hold.NO_DETAILS
    elif before and before.hold in PayoutItem.CHOSEN:
        line.hold, line.reason, line.is_reserved = before.hold, before.reason, True
        line.amount = max(owed - max(before.held_back, item.withheld), ZERO) if before.hold == Hold.WITHHELD else ZERO
    else:
        line.amount, line.is_reserved = owed - item.withheld, True
        if item.withheld:
            line.hold, line.reason = Hold.ALREADY_WITHHELD, item.withheld_because
    return line


def _set_off_overdue(actor: Actor, now: datetime) -> list[int]:
    """Set off on every account that both owes and is owed, and return the keys of the credits."""
    creditors = OpenItem.objects.filter(outstanding__lt=0).values("organisation")
    debts = OpenItem.objects.filter(outstanding__gt=0)
    owes = Q(pk__in=debts.values("organisation")) | Q(pk__in=standing_write_offs().values("organisation"))
    debtors = Organisation.objects.filter(owes, pk__in=creditors).order_by("pk")
    made = [each.origin_id for debtor in debtors for each in set_off_before_paying(actor, now, debtor)]
    return list(Allocation.objects.filter(payment__in=made).values_list("item", flat=True))


def _set_offs_on(items: Collection[OpenItem]) -> dict[int, dict[str, Decimal]]:
    """Return, by each item's key, how much of it stands set off against each debt."""
    rows = Allocation.objects.filter(item__in=items, payment__kind=Payment.Kind.SET_OFF)
    nets = rows.values_list("item", "payment__followers__pays").annotate(net=Sum("amount")).exclude(net=0)
    found: dict[int, dict[str, Decimal]] = defaultdict(dict)
    for item, debt, net in nets.order_by("payment__followers__pays"):
        found[item][debt] = -net
    return found

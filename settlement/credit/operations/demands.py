"""Demands for security or prepayment: sending one, and following it until it is met or missed."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import open_deadlines
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import is_before_first_period
from iso_core.intervals import local_date
from iso_core.money import ZERO, format_money
from settlement.credit.collateral import collateral_postings
from settlement.credit.delivery import (
    assessed_credit,
    counted_for,
    total,
    was_accepted_in_time,
    was_in_time,
    was_met_after_all,
)
from settlement.credit.hooks import demand_cleared
from settlement.credit.models import Deposit, Security, SecurityDemand, payment_instructions
from settlement.credit.operations.allowances import allow_for_reassessment, order_by_due_date, restack
from settlement.credit.operations.lifting import lift_remedies
from settlement.credit.operations.shortfalls import CREDIT_CHECK as CREDIT_CHECK
from settlement.credit.operations.shortfalls import follow_proposals, require_still_short, shortfalls_demanded
from settlement.credit.prepayments import prepayment_dates
from settlement.credit.rules.amounts import DEMAND_BUSINESS_DAYS
from settlement.credit.workflows import CREDIT_STAFF, DEMAND, ENDED_IN_DEFAULT, OUTSTANDING


def _cover(now: datetime, organisation: Organisation) -> Decimal:
    return total(counted_for(now, organisation.pk))


@transaction.atomic
def demand(
    *,
    actor: Actor,
    now: datetime,
    organisation: Organisation,
    ground: str,
    amount: Decimal,
    is_prepayment: bool = False,
    note: str,
    documents: Documents = (),
) -> SecurityDemand:
    """Make and send a demand of staff's own."""
    actor.require(*CREDIT_STAFF)
    lock("credit")
    title = f"{'Prepayment' if is_prepayment else 'Security'} from {organisation}"
    case = SecurityDemand(
        organisation=organisation, title=title, ground=ground, amount=amount, is_prepayment=is_prepayment
    )
    _send(actor, now, open_case(actor, now, DEMAND, case), amount, note, documents)
    return case


@transaction.atomic
def send(
    *, actor: Actor, now: datetime, case: SecurityDemand, amount: Decimal, note: str = "", documents: Documents = ()
) -> None:
    """Send a proposed demand, unless the shortfall that it was proposed for has gone or has fallen below `amount`."""
    lock("credit")
    begin_move(actor, case, "send")
    if case.ground == SecurityDemand.Ground.SHORTFALL:
        require_still_short(now, case, amount)
    _send(actor, now, case, amount, note, documents, is_proposal=True)


def _send(
    actor: Actor,
    now: datetime,
    case: SecurityDemand,
    amount: Decimal,
    note: str,
    documents: Documents,
    *,
    is_proposal: bool = False,
) -> None:
    """Send a demand, due on the second business day after the business day on which it is made (103.3(7)(4))."""
    if is_before_first_period(now):
        message = "The first period has not begun, so no participant is mailed. Make the demand in the earlier system."
        raise Conflict(message, code="before_first_period")
    allow_for_reassessment(now, case.organisation_id)
    counted = counted_for(now, case.organisation_id)
    calendar, today = business_calendar(), local_date(now)
    due_date = calendar.after(
        today if calendar.is_business_day(today) else calendar.after(today, 1), DEMAND_BUSINESS_DAYS
    )
    if case.ground != SecurityDemand.Ground.SHORTFALL:
        beneath = list(SecurityDemand.objects.filter(organisation=case.organisation, state__in=OUTSTANDING))
    else:  # a proposal is for what has not been demanded, while staff measure a shortfall from today's cover
        beneath = shortfalls_demanded(case.organisation_id) if is_proposal else []
    asked = [each.cover_needed or ZERO for each in beneath]
    needed = None if case.is_prepayment else max([total(counted), *asked]) + amount
    if case.is_prepayment:
        note = f"{payment_instructions(amount, case.number)}\n{note}"
    note = f"Deliver {format_money(amount)} by close of business on {due_date}.\n{note}".strip()
    terms = {"amount": amount, "cover_needed": needed, "due_date": due_date}
    before = {"cover_before": total(counted), "credit_before": assessed_credit(counted)}
    make_move(actor, now, case, "send", to="sent", note=note, documents=documents, **terms, **before)
    order_by_due_date(now, case)
    follow_deliveries(now, case.organisation)


@transaction.atomic
def extend(
    *, actor: Actor, now: datetime, case: SecurityDemand, due_date: date, note: str = "", documents: Documents = ()
) -> None:
    """Move a demand's due date to a later day."""
    lock("credit")
    begin_move(actor, case, "extend")
    if close_of_business(due_date) <= max(now, close_of_business(case.due_date or due_date)):
        raise Refusal(f"Choose a day after {case.due_date} that is still to come.", code="too_early")
    make_move(
        actor,
        now,
        case,
        "extend",
        note=f"Now due on {due_date}.\n{note}".strip(),
        documents=documents,
        due_date=due_date,
    )
    order_by_due_date(now, case)
    meet_demands(now, case.organisation)


@transaction.atomic
def end_demand(
    *, actor: Actor, now: datetime, case: SecurityDemand, move: str, note: str = "", documents: Documents = ()
) -> None:
    """Record a demand as met, withdraw it or close it, as `move` says, and lift the suspensions that it imposed."""
    lock("credit")
    make_move(actor, now, case, move, note=note, documents=documents)
    clear_up_after(now, case)
    meet_demands(now, case.organisation)


def clear_up_after(now: datetime, case: SecurityDemand) -> None:
    """Lift what a demand that has ended imposed, and take it from under later demands.

    Missing one that has been withdrawn is no default event.
    """
    lift_remedies(now, case)
    restack(now, case)
    if case.state == "withdrawn":
        _delivery(case).update(missed_at=None, is_cancelled=True)
        demand_cleared(now, case)


def meet_demands(now: datetime, organisation: Organisation) -> None:
    """Bring an organisation's demands, and any proposal, into line with its cover.

    One that its cover answers is met. One that was missed is a default (103.3(11)).
    """
    follow_prepayments(now, organisation)
    allow_for_reassessment(now, organisation.pk)
    cover = _cover(now, organisation)
    for case in SecurityDemand.objects.filter(organisation=organisation, state__in=OUTSTANDING).order_by("id"):
        case.refresh_from_db()  # clearing an earlier one may have withdrawn it, or lowered the cover that it needs
        if case.state not in OUTSTANDING:
            continue
        if (
            case.state == "sent"
            and case.due_date
            and now > close_of_business(case.due_date)
            and not was_in_time(now, case)
        ):
            make_move(CREDIT_CHECK, now, case, "miss")
            _delivery(case).update(missed_at=close_of_business(case.due_date))
        is_covered = case.cover_needed is not None and case.cover_needed <= cover
        if is_covered or (case.state == "sent" and was_accepted_in_time(now, case)):
            _meet(now, case, "clear" if case.state == "defaulted" and was_met_after_all(now, case) else "meet", cover)
    for case in SecurityDemand.objects.filter(organisation=organisation, state__in=ENDED_IN_DEFAULT).order_by("id"):
        if was_met_after_all(now, case):
            _meet(now, case, "clear", cover)
    follow_deliveries(now, organisation)
    follow_proposals(now, organisation)


def _meet(now: datetime, case: SecurityDemand, move: str, cover: Decimal) -> None:
    """Record a demand as met. Its default, if it has one, stays on record unless the move is "clear"."""
    is_timely = move == "clear" or case.state == "sent"
    make_move(CREDIT_CHECK, now, case, move, note=f"Cover is now {format_money(cover)}.")
    if is_timely:
        _delivery(case).update(missed_at=None)
    lift_remedies(now, case)
    if move == "clear":
        demand_cleared(now, case)


def follow_deliveries(now: datetime, organisation: Organisation) -> None:
    """Keep a demand's deadline met while enough security waits for the ISO's decision, and running otherwise."""
    for case in SecurityDemand.objects.filter(organisation=organisation, state="sent").exclude(cover_needed=None):
        running = open_deadlines(case.number).filter(key="deliver")
        if was_in_time(now, case):
            running.update(closed_at=now, missed_at=None)
        elif not running.exists() and (last := _delivery(case).order_by("id").last()):
            change(last, closed_at=None)


def _delivery(case: SecurityDemand) -> QuerySet[Deadline]:
    return Deadline.objects.filter(subject=case.number, key="deliver")


def reopen_demands(now: datetime, security: Security) -> None:
    """Open again the demands that a cash security met, if they are short now that a receipt has been taken off it."""
    deposit, cover = Deposit.of(security), _cover(now, security.organisation)
    if deposit is None or deposit.counted == deposit.amount:
        return
    accepted = security.events.filter(move__in=("accept", "allow")).order_by("id").values_list("at", flat=True)
    paid_in = collateral_postings().filter(subaccount=security.number, amount__lt=0).order_by("id")
    rises = [at for at in (accepted.last(), paid_in.values_list("journal__posted_at", flat=True).last()) if at]
    short = SecurityDemand.objects.filter(organisation=security.organisation, state="met", cover_needed__gt=cover)
    for case in short.order_by("id"):
        if case.due_date and case.closed_at and any(case.opened_at <= at <= case.closed_at for at in rises):
            due_at = close_of_business(case.due_date)
            note = f"Cash for {security} was returned, voided or moved, so cover is {format_money(cover)}."
            make_move(CREDIT_CHECK, now, case, "reopen", to="defaulted" if now > due_at else "sent", note=note)
            _delivery(case).update(missed_at=due_at if now > due_at else None)


def follow_prepayments(now: datetime, organisation: Organisation) -> None:
    """Bring demands for prepayment into line with the receipts, each of which counts from its own date."""
    for case, paid_date in prepayment_dates(organisation).items():
        if case.due_date is None or paid_date == case.prepaid_date:
            continue
        due_at, delivery = close_of_business(case.due_date), _delivery(case)
        is_in_default = case.state in ("defaulted", *ENDED_IN_DEFAULT)
        was_late = is_in_default or (case.state == "met" and delivery.exclude(missed_at=None).exists())
        is_late = paid_date > case.due_date if paid_date else now > due_at
        if paid_date is None:
            note = "A receipt that met it was returned, voided or moved."
            to = "defaulted" if is_late else "sent"
            make_move(CREDIT_CHECK, now, case, "reopen", to=to, note=note, prepaid_date=None)
        else:
            for move in _moves_when_paid(case, was_late, is_late):
                make_move(CREDIT_CHECK, now, case, move, note=f"{format_money(case.amount)} was paid by {paid_date}.")
            change(case, prepaid_date=paid_date)
            lift_remedies(now, case)
            if was_late and not is_late:
                demand_cleared(now, case)
        delivery.update(missed_at=due_at if is_late else None)


def _moves_when_paid(case: SecurityDemand, was_late: bool, is_late: bool) -> list[str]:
    if was_late and not is_late:
        return ["clear"]
    if case.state == "met":
        return ["find_late"] if is_late and not was_late else []
    return ["miss", "meet"] if is_late and not was_late else ["meet"]


def record_default(now: datetime, deadline: Deadline) -> None:
    """Record a demand as missed when its deadline passes, unless it was answered in time."""
    if deadline.key == "deliver" and (case := SecurityDemand.objects.filter(number=deadline.subject).first()):
        meet_demands(now, case.organisation)


# Released names
from settlement.credit.operations.shortfalls import propose_demands as propose_demands

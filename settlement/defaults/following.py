"""Bringing a debtor's defaults into line with its payments, as if those had been right from the start.

The caller holds the locks on statements and the ledger.
"""

from contextlib import suppress
from datetime import date, datetime

from django.db import transaction
from django.db.models import Max

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.audit.operations import change
from iso_core.cases.models import Event
from iso_core.cases.operations import make_move, post_message
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from registration.participants.changes import lift_suspension, set_standing
from registration.participants.models import Participant
from registration.participants.registrations import has_registered_since, is_suspended_under
from settlement.defaults.accelerations import follow_acceleration
from settlement.defaults.billing import keep_totals, raise_costs
from settlement.defaults.credit_notes import credit_invoices, credit_statements
from settlement.defaults.interest import charge_debt
from settlement.defaults.levies import follow_levy
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.offsets import keep_written_off, set_off_account
from settlement.defaults.queries import debts_of, had_grounds, money_by_day
from settlement.defaults.restoring import withdraw_demands
from settlement.defaults.workflows import CREDIT_STAFF, UNPAID
from settlement.tariff.models import ServiceSuspension
from settlement.tariff.operations.suspensions import restore_services

Status = DefaultedDebt.Status
_STANDING = ("overdue", "levied", "written_off", "paid", "mistaken")


def last_month_end(now: datetime) -> date:
    """Return the day up to which an unpaid debt's interest is raised."""
    return Period.of(local_date(now)).shifted(-1).last_date


def follow_account(now: datetime, organisation: Organisation) -> None:
    """Work out again each debt whose allocations have changed, and raise interest for any month that has ended."""
    _follow_debts(now, organisation)
    while credit_wrong_charges(now, organisation):  # a credit lessens a debt, which has charges of its own
        _follow_debts(now, organisation)


def credit_wrong_charges(now: datetime, organisation: Organisation) -> bool:
    """Issue any credit notes that a debtor is owed, and return whether there were any."""
    cases, is_credited = PaymentDefault.objects.filter(organisation=organisation).order_by("id"), False
    for case in cases:
        with suppress(Refusal), transaction.atomic():  # staff are told of a missing prime rate elsewhere
            is_credited |= credit_statements(now, case)
    # Invoices come last, since they take whatever credit is left.
    if not is_credited and any(credit_invoices(now, case) for case in cases):
        set_off_account(SCHEDULER, now, organisation)
        return True
    return is_credited


def _follow_debts(now: datetime, organisation: Organisation) -> None:
    debts = DefaultedDebt.objects.filter(item__organisation=organisation).select_related("item")
    changed = {
        debt.pk: debt.case_id
        for debt in debts.annotate(newest=Max("item__allocations__id", default=0)).order_by("id")
        if _restate_debt(now, debt, debt.newest)
    }
    accelerations: dict[int, list[str]] = {}
    for debt in debts.exclude(accelerated_from=None).order_by("accelerated_date", "id") if changed else ():
        if news := follow_acceleration(debt, organisation.participant):
            accelerations.setdefault(debt.case_id, []).append(news)
    if accelerations:  # the rate of interest on every debt may differ
        changed = dict(debts.values_list("pk", "case"))
    for case in PaymentDefault.objects.filter(organisation=organisation).order_by("id"):
        case.refresh_from_db()  # it may just have taken over an earlier one's debts
        if case.pk in changed.values() or case.state in UNPAID:
            _follow_case(now, case, {pk for pk in changed if changed[pk] == case.pk}, accelerations.get(case.pk, []))


def restate_case(now: datetime, case: PaymentDefault) -> None:
    """Put a default in the state that its debts give it."""
    debts = debts_of(case)
    owing = [debt for debt in debts if debt.item.outstanding]
    applies = (
        any(debt.levied is None for debt in owing),
        bool(owing),
        any(debt.written_off for debt in debts),
        any(debt.status != Status.ON_TIME and not debt.is_charges for debt in debts),
        True,
    )
    state = _STANDING[applies.index(True)]
    if state == case.state or (state, case.state) == ("paid", "closed"):
        if state == "paid":  # one debt may have turned out to be on time, while another stays late
            withdraw_demands(now, case)
        return
    is_reopening = case.closed_at and not case.workflow.states[state].closed
    still_open = PaymentDefault.objects.filter(organisation=case.organisation, closed_at=None)
    if is_reopening and (other := still_open.first()):
        _hand_over(now, case, other)
        return
    move = "pay" if case.state in UNPAID and state in ("paid", "mistaken") else "restate"
    make_move(SCHEDULER, now, case, move, to=state)
    if state in ("paid", "mistaken"):
        withdraw_demands(now, case)
    if state == "mistaken":
        restore_services(now, case, f"The debts of {case} were paid on time.")


def _hand_over(now: datetime, case: PaymentDefault, other: PaymentDefault) -> None:
    """Give a closed default's debts, and all that goes with them, to the debtor's open one. It then stays closed."""
    note = f"{other} takes over {', '.join(map(str, debts_of(case)))} from {case}, as a payment was corrected."
    for rows in (case.debts, case.costs, case.drawings):
        rows.update(case=other)
    case.shares.update(default=other)
    ServiceSuspension.objects.filter(under=case.pk, closed_at=None).update(under=other.pk)
    was_suspended = case.has_suspended and is_suspended_under(case)
    make_move(SCHEDULER, now, case, "restate", to="closed", note=note, has_suspended=False)
    make_move(SCHEDULER, now, other, "join", note=note)
    keep_totals(case)
    keep_totals(other)
    restate_case(now, other)
    suspended = Participant.objects.filter(organisation=case.organisation, status=Participant.Status.SUSPENDED)
    if was_suspended and (participant := suspended.first()):
        change(other, has_suspended=True)
        set_standing(SCHEDULER, now, participant, Participant.Status.SUSPENDED, other.number, has_new_grounds=True)
        lift_suspension(SCHEDULER, now, case)


def forget_suspensions(actor: Actor, now: datetime, participant: Participant) -> None:
    """Have a terminated participant's defaults let go of their suspensions, which ended with the registration."""
    for case in PaymentDefault.objects.filter(organisation=participant.organisation).order_by("id"):
        if "has_suspended" in change(case, has_suspended=False, suspension_undone=False):
            post_message(actor=SCHEDULER, now=now, case=case, note="The suspension has ended with the registration.")


def _restate_debt(now: datetime, debt: DefaultedDebt, newest_allocation: int) -> bool:
    """Set a debt's status, and return whether its payments have changed since it was last worked out."""
    if newest_allocation == debt.last_allocation:
        return False
    keep_written_off(SCHEDULER, now, debt)
    if debt.item.outstanding or debt.written_off:
        change(debt, status=Status.UNPAID if debt.item.outstanding else Status.WRITTEN_OFF)
    else:
        is_late = any(day > debt.item.due_date for day in money_by_day(debt.item))
        change(debt, status=Status.LATE if is_late else Status.ON_TIME)
    return True


def _follow_case(now: datetime, case: PaymentDefault, changed: set[int], news: list[str]) -> None:
    debts, before = debts_of(case), (case.interest, case.late_charge, case.levied)
    is_correction = case.state not in UNPAID
    for debt in debts:
        if debt.pk in changed:
            follow_levy(now, case, debt)
    try:
        with transaction.atomic():
            for debt in debts:
                _follow_interest(now, case, debt, debt.pk in changed)
    except Refusal as refusal:
        keep_totals(case)
        _tell_staff_once(now, case, refusal)
        return
    keep_totals(case)
    if not changed:
        restate_case(now, case)
        return
    news += _follow_costs(now, case)
    news += _follow_suspension(now, case)
    after = (case.interest, case.late_charge, case.levied)
    for name, old, new in zip(("Interest", "The late charge", "The default charge"), before, after, strict=True):
        if old and new != old and (is_correction or (new or ZERO) < old or name == "The default charge"):
            news.append(f"{name} is now {format_money(new or ZERO)}, and was {format_money(old)}.")
    if news:
        make_move(SCHEDULER, now, case, "correct", note="\n".join(news))
    restate_case(now, case)


def _follow_interest(now: datetime, case: PaymentDefault, debt: DefaultedDebt, is_changed: bool) -> None:
    """Raise interest when a debt is paid or written off and, until then, for each month as it ends."""
    if debt.status == Status.UNPAID:
        day = max(last_month_end(now), debt.charged_date or date.min)
        if day > debt.item.due_date and (is_changed or day != debt.charged_date):
            charge_debt(now, case, debt, day)
    elif is_changed:
        paid_date = max(money_by_day(debt.item), default=debt.item.due_date)
        charge_debt(
            now, case, debt, max(paid_date, debt.write_off_date or paid_date) if debt.written_off else paid_date
        )
    if is_changed:
        change(debt, last_allocation=debt.item.allocations.aggregate(last=Max("id", default=0))["last"])


def _follow_costs(now: datetime, case: PaymentDefault) -> list[str]:
    news = []
    for cost in case.costs.order_by("id"):
        if change(cost, is_withdrawn=not had_grounds(case, cost.date)):
            raise_costs(now, cost, -cost.amount if cost.is_withdrawn else cost.amount)
            outcome = "withdrawn" if cost.is_withdrawn else "charged again"
            news.append(f"Collection costs of {format_money(cost.amount)} are {outcome}: {cost}")
    return news


def _follow_suspension(now: datetime, case: PaymentDefault) -> list[str]:
    # The suspension may have been imposed under a default whose debts this one has taken over.
    event = Event.objects.filter(case__in=case.debts.values("item__default"), move="suspend").last()
    if event is None or not (case.has_suspended or case.suspension_undone):
        return []
    participant = Participant.objects.get(organisation=case.organisation)
    stands = had_grounds(case, local_date(event.at))
    if participant.status == Participant.Status.TERMINATED or has_registered_since(event):
        change(case, has_suspended=False, suspension_undone=False)  # the registration that it suspended has ended
        return []
    if stands == case.has_suspended:
        return []
    change(case, has_suspended=stands, suspension_undone=not stands)
    if stands:
        set_standing(SCHEDULER, now, participant, Participant.Status.SUSPENDED, case.number, has_new_grounds=True)
    else:
        lift_suspension(SCHEDULER, now, case)
    return ["The suspension applies again." if stands else "The suspension had no grounds, and is lifted."]


def _tell_staff_once(now: datetime, case: PaymentDefault, refusal: Refusal) -> None:
    if not Notice.objects.filter(event="default.blocked", reference=case.number).exists():
        subject, url = f"Interest on {case} cannot be worked out", case.get_absolute_url()
        notify(now, Message("default.blocked", subject, None, CREDIT_STAFF, str(refusal), url, case.number))

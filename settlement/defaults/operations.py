"""The remedies that the ISO may choose (103.7(4) to (8), 103.4(21) and 103.6(7))."""

from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Max, Sum

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.attachments import content_type_of
from iso_core.cases.operations import Documents, begin_move, make_move, post_message
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period, local_date
from iso_core.money import ZERO, format_money
from registration.participants.changes import lift_suspension, set_standing
from registration.participants.models import Participant
from registration.participants.registrations import is_suspended_under
from settlement.credit.models import Security
from settlement.credit.operations.demands import meet_demands
from settlement.credit.operations.remedies import end_with_suspension, participant_of
from settlement.credit.operations.securities import count_as_drawn
from settlement.credit.workflows import HELD
from settlement.defaults import drawing, rules
from settlement.defaults.accelerations import allowed_for, follow_acceleration
from settlement.defaults.billing import invoice_charges, keep_totals, raise_costs, tax_on_waiting
from settlement.defaults.following import follow_account, restate_case
from settlement.defaults.interest import charge_through
from settlement.defaults.levies import follow_levy, leviable_debts
from settlement.defaults.models import DefaultedDebt, PaymentDefault
from settlement.defaults.offsets import keep_written_off, set_off_account, void_write_offs
from settlement.defaults.queries import debts_of, securities_held, securities_to_draw, unpaid
from settlement.defaults.restoring import demand_replacement
from settlement.defaults.termination import termination_statement
from settlement.defaults.wires import ADVICE, check_wire, likely_wires, possible_wires
from settlement.defaults.workflows import UNPAID
from settlement.ledger.following import following
from settlement.ledger.matching import refuse_if_posted
from settlement.ledger.models import OpenItem, Payment
from settlement.ledger.naming import account_name
from settlement.ledger.queries import collateral_held, total_of
from settlement.statements.models import Issue, Kind, PendingItem
from settlement.tariff.operations.suspensions import restore_services


def _begin(actor: Actor, case: PaymentDefault, move: str) -> None:
    lock("credit")
    lock("statements")
    lock("ledger")
    begin_move(actor, case, move)


def costs_charged(case: PaymentDefault) -> Decimal:
    """Return the collection costs that have been charged under a default, whether billed yet or not."""
    return total_of(case.costs.filter(is_withdrawn=False))


def amount_in_default(case: PaymentDefault) -> Decimal:
    """Return the whole amount of the debts that were not paid on time."""
    missed = case.debts.filter(is_charges=False).exclude(status=DefaultedDebt.Status.ON_TIME)
    return missed.aggregate(total=Sum("item__amount"))["total"] or ZERO


@transaction.atomic
def add_costs(
    *, actor: Actor, now: datetime, case: PaymentDefault, amount: Decimal, description: str, documents: Documents = ()
) -> None:
    """Charge collection costs (103.7(4)). An approver is needed once their total passes the limit or the debt."""
    _begin(actor, case, "add_costs")
    for file in documents:
        content_type_of(file)  # nobody is asked to approve what would then be refused for its documents
    total, debt = costs_charged(case) + amount, amount_in_default(case)
    if total > (most := rules.costs_one_person_may_charge(debt, settings.COLLECTION_COSTS_LIMIT)):
        because = (
            f"Charging {case.organisation} {format_money(amount)} brings the collection costs of {case} to "
            f"{format_money(total)}, on a debt of {format_money(debt)}. One person may charge {format_money(most)}."
        )
        actor.require_second_person(Role.ISO_APPROVER, because=because, rule="103.7(4)")
    make_move(actor, now, case, "add_costs", note=f"{format_money(amount)}: {description}", documents=documents)
    raise_costs(now, case.costs.create(date=local_date(now), amount=amount, description=description[:300]), amount)


@transaction.atomic
def realise(
    *,
    actor: Actor,
    now: datetime,
    case: PaymentDefault,
    security: Security,
    restore: bool = False,
    note: str = "",
    receipt: Payment | None = None,
    is_other_money: bool = False,
) -> None:
    """Draw for the debts and their charges, as far as the security goes (103.7(5)). `restore` demands it back (6).

    `receipt` is the issuer's wire, if that has already been posted. It is then the drawing.
    """
    _begin(actor, case, "realise")
    security.refresh_from_db()
    if not (most := securities_to_draw(case.organisation).get(security)):
        why = ""
        if security.is_cash and security.state in HELD and security.organisation == case.organisation:
            drawing.require_deposit_held_apart(security)
            why = " The ledger holds no cash for it. If it came before the ledger began, bring it forward first."
        raise Conflict(f"{security} cannot be drawn on for {case.item}.{why}")
    if receipt:
        check_wire(security, most, receipt, possible_wires(case))
        with following(now):
            amount, paid = receipt.amount, drawing.take_wire(actor, now, case, security, receipt)
            note = _note_drawing(actor, now, case, security, amount, paid, f"It came on {receipt.date}.\n{note}")
            count_as_drawn(actor, now, security, amount, note)
        drawn = case.drawings.get(payment=receipt)
        case.refresh_from_db()
    else:
        drawing.require_deposit_held_apart(security)
        set_off_account(actor, now, case.organisation)
        if not (owed := drawing.owed_under(now, case, most)):
            raise Conflict(f"{security} cannot be drawn on, because nothing is left to pay under {case}.")
        amount = min(most, sum(owed.values(), ZERO))
        if not (security.is_cash or is_other_money):
            refuse_if_posted(likely_wires(case, security, most, amount), ADVICE)
        note = _note_drawing(actor, now, case, security, amount, list(owed), note)
        drawn = drawing.draw(actor, now, case, security, amount, list(owed), note)
    if not any(debt.item.outstanding for debt in debts_of(case)):
        follow_account(now, case.organisation)
        case.refresh_from_db()
    if restore:
        demand_replacement(actor, now, drawn, note)


def _note_drawing(
    actor: Actor,
    now: datetime,
    case: PaymentDefault,
    security: Security,
    amount: Decimal,
    paid: list[OpenItem],
    note: str,
) -> str:
    """Put a drawing on the default's timeline, and return what that says."""
    charges = [item.description for item in paid if item.url == case.get_absolute_url()]
    summary = f"{format_money(amount)} of {security} went toward {', '.join(map(str, paid)) or 'the account'}."
    note = "\n".join([summary, *charges, note]).strip()
    make_move(actor, now, case, "realise", note=note)
    return note


@transaction.atomic
def give_back(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Hold as collateral again the cash that was drawn, but has turned out not to be needed."""
    _begin(actor, case, "give_back")
    # The move is made first, as it is offered only while something is left over.
    make_move(actor, now, case, "give_back", note=note, documents=documents)
    post_message(actor=actor, now=now, case=case, note="\n".join(drawing.put_back(actor, now, case)))
    meet_demands(now, case.organisation)


def _grounds(case: PaymentDefault) -> list[tuple[DefaultedDebt, rules.Earlier]]:
    """Return the debts that allow an acceleration: the latest first, and any that has had one last."""
    participant = participant_of(case)
    debts = sorted(debts_of(case), key=lambda debt: (debt.accelerated_date is None, debt.item.due_date), reverse=True)
    return [(debt, allowed) for debt in debts if (allowed := allowed_for(debt, participant))]


def proposed_acceleration(case: PaymentDefault) -> rules.Earlier | None:
    """Return the earlier settlement date that the defaulter's record allows, if any (103.4(21))."""
    return next((allowed for _, allowed in _grounds(case)), None)


@transaction.atomic
def accelerate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Bring the settlement date forward, from the first period with finals still to come. It ends by itself."""
    _begin(actor, case, "accelerate")
    grounds = _grounds(case)
    if not grounds or grounds[0][0].accelerated_date:
        message = "That takes one default in the first calendar year, or two in 12 periods, and is done once for each."
        raise Refusal(message, code="no_grounds", rule="103.4(21)")
    newest = Issue.objects.filter(kind=Kind.FINAL).order_by("period").last()  # a tariff default can come before any
    first = newest.period.shifted(1) if newest else Period.of(local_date(now)).shifted(-1)
    debt, allowed = grounds[0]
    change(debt, accelerated_date=local_date(now), accelerated_from=first, accelerated_day=allowed.business_day)
    terms = follow_acceleration(debt, participant_of(case))
    make_move(actor, now, case, "accelerate", note=f"{terms}\n{note}".strip(), documents=documents)


@transaction.atomic
def suspend(
    *,
    actor: Actor,
    now: datetime,
    case: PaymentDefault,
    end_instructions: bool = False,
    end_credit: bool = False,
    note: str,
    documents: Documents = (),
) -> None:
    """Suspend the defaulter (103.7(7)). It can enter no new instruction, and staff can end those in force too."""
    lock("loads")  # a suspension can undo a transfer
    _begin(actor, case, "suspend")
    participant = participant_of(case)
    make_move(actor, now, case, "suspend", note=note, documents=documents, has_suspended=True, suspension_undone=False)
    set_standing(actor, now, participant, Participant.Status.SUSPENDED, case.number, has_new_grounds=True)
    end_with_suspension(actor, now, case, instructions=end_instructions, credit=end_credit)


@transaction.atomic
def reinstate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Lift the suspension that this default imposed."""
    _begin(actor, case, "reinstate")
    if not case.has_suspended:
        raise Conflict(f"{case} has not suspended anything.")
    make_move(actor, now, case, "reinstate", note=note, documents=documents, has_suspended=False)
    lift_suspension(actor, now, case)


@transaction.atomic
def close(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Close a default that has been paid, once any suspension is lifted. A service that it suspended is restored."""
    make_move(actor, now, case, "close", note=note, documents=documents, has_suspended=False)
    if is_suspended_under(case):
        raise Refusal("Lift the suspension first.", code="still_suspended")
    restore_services(now, case, f"{case} is paid and closed.")


@transaction.atomic
def terminate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Terminate the defaulter, with a statement of all that is outstanding today (103.7(7) and (8))."""
    lock("loads")  # ending its holdings needs this, and a bank load takes it before the ledger's
    _begin(actor, case, "terminate")
    participant = participant_of(case)
    set_offs = set_off_account(actor, now, case.organisation)
    for each in PaymentDefault.objects.filter(organisation=case.organisation, state__in=UNPAID):
        charge_through(now, each, local_date(now))
    note = "\n".join([note, *termination_statement(now, participant, set_offs)])
    make_move(actor, now, case, "terminate", note=note, documents=documents, has_suspended=False)
    set_standing(actor, now, participant, Participant.Status.TERMINATED, case.number, has_new_grounds=True)


@transaction.atomic
def levy(
    *,
    actor: Actor,
    now: datetime,
    case: PaymentDefault,
    note: str = "",
    documents: Documents = (),
    item: OpenItem | None = None,
) -> None:
    """Share what is unpaid of one statement, by default the oldest, by the others' energy in its period (103.6(7))."""
    _begin(actor, case, "levy")
    set_off_account(actor, now, case.organisation)
    debt = next((each for each in leviable_debts(case) if item in (None, each.item)), None)
    if debt is None:
        message = "Only a pool statement that is unpaid after set-off can be shared, and only once."
        raise Refusal(message, code="no_grounds", rule="103.6(7)")
    earliest = business_calendar().after(debt.item.due_date, rules.LEVY_BUSINESS_DAYS)
    if now <= close_of_business(earliest):
        raise Refusal(f"It has until close of business on {earliest} to pay.", code="too_early", rule="103.6(7)")
    _require_nothing_held(now, case, rule="103.6(7)")
    last_payment = Payment.objects.aggregate(last=Max("id", default=0))["last"]
    change(debt, levied_date=local_date(now), last_payment_before_levy=last_payment)
    follow_levy(now, case, debt)
    keep_totals(case)
    summary = f"{format_money(debt.item.outstanding)} of {debt} is shared."
    make_move(actor, now, case, "levy", note=f"{summary}\n{note}".strip(), documents=documents)
    restate_case(now, case)


@transaction.atomic
def write_off(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Write off a default's debts and unbilled charges, once an approver agrees. The debtor still owes them."""
    _begin(actor, case, "write_off")
    for file in documents:
        content_type_of(file)
    set_off_account(actor, now, case.organisation)
    if not (owing := [debt for debt in debts_of(case) if debt.item.outstanding]):
        raise Conflict(f"Nothing is outstanding under {case}.")
    _require_nothing_held(now, case, rule="103.7(5)")
    for item, charges in drawing.charges_not_yet_due(case).items():
        if 0 < item.outstanding == charges:  # or it would open the default again when it fell due
            owing.append(case.debts.create(item=item, last_allocation=-1))
    # The approver is not shown the interest, which will have grown by the day on which they agree.
    debts = ", ".join(f"{format_money(debt.item.outstanding)} on {debt}" for debt in owing)
    because = f"This writes off what {account_name(case.organisation)} owes under {case}: {debts}."
    because += " Its unbilled charges go too, with interest to the day."
    because += f" Collection costs have come to {format_money(costs_charged(case))}."
    actor.require_second_person(Role.ISO_APPROVER, because=because)
    charge_through(now, case, local_date(now))
    invoice_charges(now, case)
    lines = []
    for debt in debts_of(case):
        if amount := debt.item.outstanding:
            change(
                debt,
                earlier_write_offs=[[str(day), str(approved)] for day, approved in debt.write_offs],
                write_off_date=local_date(now),
                write_off_approved=unpaid(debt.item),
            )
            keep_written_off(actor, now, debt)
            lines.append(
                f"{format_money(amount)} of {debt}" + (f" ({debt.item.description})" if debt.is_charges else "")
            )
    make_move(actor, now, case, "write_off", note="\n".join([note, *lines]), documents=documents)
    follow_account(now, case.organisation)
    case.refresh_from_db()


@transaction.atomic
def undo_write_off(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Make what was written off outstanding again, with interest as if it had never stopped."""
    with following(now):  # money may leave a later debt, which is then overdue
        _begin(actor, case, "undo_write_off")
        make_move(actor, now, case, "undo_write_off", note=note, documents=documents)
        for debt in debts_of(case):
            if debt.write_off_date:
                void_write_offs(actor, now, debt)
                change(debt, write_off_date=None, write_off_approved=ZERO, earlier_write_offs=[], last_allocation=-1)
        follow_account(now, case.organisation)
    case.refresh_from_db()


def _require_nothing_held(now: datetime, case: PaymentDefault, rule: str) -> None:
    """Refuse while the ISO holds the debtor's security, or is about to owe it money."""
    for each in securities_held(case.organisation):
        if each.state == "submitted":
            raise Refusal(f"Cash has come for {each}. Accept or reject that first.", code="security_remains", rule=rule)
        if collateral_held(each.number) or not each.dishonoured_date:
            raise Refusal("Realise its security first.", code="security_remains", rule=rule)
    waiting = list(PendingItem.objects.filter(organisation=case.organisation, statement=None))
    if (net := sum((item.amount for item in waiting), tax_on_waiting(case.organisation, waiting, local_date(now)))) < 0:
        message = f"A credit of {format_money(-net)} waits for its next statement, and must be set off first."
        raise Refusal(message, code="credit_remains", rule=rule)

"""The remedies that the ISO may choose (103.7(4) to (8), 103.4(21) and 103.6(7))."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.attachments import content_type_of
from iso_core.cases.operations import Documents, begin_move, make_move
from iso_core.db import lock
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period, hour_of, local_date
from iso_core.money import MISSING, ZERO, format_money, format_number, mwh, share
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from settlement.credit.models import Security, SecurityDemand
from settlement.credit.operations.demands import demand
from settlement.credit.operations.limits import end_limits
from settlement.credit.workflows import HELD
from settlement.defaults import rules
from settlement.defaults.charges import charge_through
from settlement.defaults.models import PaymentDefault
from settlement.defaults.workflows import UNPAID
from settlement.ledger.models import Acceleration, OpenItem, Payment
from settlement.ledger.operations import receive
from settlement.nsi.deregistration import end
from settlement.nsi.models import Instruction
from settlement.nsi.records import lock_instruction
from settlement.runs.inputs import pinned_volumes
from settlement.runs.queries import pinned_basis
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Issue, Kind, PendingItem, Statement
from settlement.statements.rules import COLLECTION_COSTS, DEFAULT_CHARGE


def _begin(actor: Actor, case: PaymentDefault, move: str) -> None:
    lock("credit")
    lock("ledger")
    begin_move(actor, case, move)


def _participant(case: PaymentDefault) -> Participant:
    if found := Participant.objects.filter(organisation=case.organisation).first():
        return found
    raise Refusal(f"{case.organisation} is not a pool participant.", code="not_a_participant")


def costs_charged(case: PaymentDefault) -> Decimal:
    """Return the collection costs that have been charged under a default, whether billed yet or not."""
    items = PendingItem.objects.filter(organisation=case.organisation, code=COLLECTION_COSTS)
    return sum(items.filter(reference__startswith=f"{case}/").values_list("amount", flat=True), ZERO)


@transaction.atomic
def add_costs(
    *, actor: Actor, now: datetime, case: PaymentDefault, amount: Decimal, description: str, documents: Documents = ()
) -> None:
    """Charge collection costs (103.7(4)). An approver is needed once their total passes the limit or the debt."""
    begin_move(actor, case, "add_costs")
    for file in documents:
        content_type_of(file)  # nobody is asked to approve what would then be refused for its documents
    total, debt = costs_charged(case) + amount, case.item.amount
    if total > (most := rules.costs_one_person_may_charge(debt, settings.COLLECTION_COSTS_LIMIT)):
        because = (
            f"Charging {case.organisation} {format_money(amount)} brings the collection costs of {case} to "
            f"{format_money(total)}, on a debt of {format_money(debt)}. One person may charge {format_money(most)}."
        )
        actor.require_second_person(Role.ISO_APPROVER, because=because, rule="103.7(4)")
    make_move(actor, now, case, "add_costs", note=f"{format_money(amount)}: {description}", documents=documents)
    add_pending(
        now, case.organisation, COLLECTION_COSTS, f"{case}/{case.events.count()}", f"{case}: {description}", amount
    )


@transaction.atomic
def realise(
    *, actor: Actor, now: datetime, case: PaymentDefault, security: Security, restore: bool = False, note: str = ""
) -> None:
    """Draw what is outstanding, as far as the security goes, and with `restore` demand it back (103.7(5), (6))."""
    _begin(actor, case, "realise")
    security.refresh_from_db()
    if security.organisation != case.organisation or security.state not in HELD or not case.item.outstanding:
        raise Conflict(f"{security} cannot be drawn on for {case.item}.")
    amount = min(security.amount, case.item.outstanding)
    note = f"{format_money(amount)} of {security} went toward {case.item}.\n{note}".strip()
    make_move(actor, now, case, "realise", note=note)
    left = security.amount - amount
    make_move(
        actor,
        now,
        security,
        "realise",
        to="held" if left else "realised",
        note=note,
        amount=left,
        new_amount=None,
        new_expiry_date=None,
    )
    reference = f"{security}/{security.events.count()}"
    receive(
        actor,
        now,
        reference=reference,
        day=local_date(now),
        amount=amount,
        payer="Security realised",
        kind=Payment.Kind.REALISED,
        memo=case.item.reference,
        organisation=case.organisation,
    )
    terminated = Participant.objects.filter(organisation=case.organisation, status=Participant.Status.TERMINATED)
    if restore and not terminated.exists():
        demand(
            actor=actor,
            now=now,
            organisation=case.organisation,
            ground=SecurityDemand.Ground.RESTORE,
            amount=amount,
            note=note,
        )


def proposed_acceleration(case: PaymentDefault) -> rules.Earlier | None:
    """Return the earlier settlement date that the defaulter's record allows, if any (103.4(21))."""
    period, registered = case.item.period, _participant(case).registered_date
    if period is None:
        return None
    defaults = PaymentDefault.objects.filter(organisation=case.organisation, item__period__isnull=False).exclude(
        state="mistaken"
    )
    accelerated = Acceleration.objects.filter(
        organisation=case.organisation, first_period__lte=period, last_period__gte=period
    )
    is_first_year = registered is not None and registered.year == period.year
    return rules.acceleration_allowed(
        period,
        [each for each in defaults.values_list("item__period", flat=True) if each],
        is_first_year,
        accelerated.exists(),
    )


@transaction.atomic
def accelerate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Bring the settlement date forward, from the first period with finals still to come. It ends by itself."""
    _begin(actor, case, "accelerate")
    allowed = proposed_acceleration(case)
    if allowed is None or case.events.filter(move="accelerate").exists():
        message = "That takes one default in the first calendar year, or two in 12 periods, and is done once for each."
        raise Refusal(message, code="no_grounds", rule="103.4(21)")
    newest = Issue.objects.filter(kind=Kind.FINAL).order_by("period").last()  # a tariff default can come before any
    first = newest.period.shifted(1) if newest else Period.of(local_date(now)).shifted(-1)
    last = first.shifted(allowed.periods - 1)
    terms = Acceleration.objects.create(
        organisation=case.organisation,
        business_day=allowed.business_day,
        first_period=first,
        last_period=last,
        start_date=local_date(now),
        end_date=business_calendar().after(last.last_date, allowed.business_day),
    )
    make_move(actor, now, case, "accelerate", note=f"{terms}.\n{note}".strip(), documents=documents)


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
    _begin(actor, case, "suspend")
    participant, hour = _participant(case), hour_of(now) + 1
    make_move(actor, now, case, "suspend", note=note, documents=documents, has_suspended=True)
    set_standing(actor, now, participant, Participant.Status.SUSPENDED, case.number)
    if end_credit:
        end_limits(actor, now, case.organisation, f"Suspended under {case} (103.7(7)).")
    if end_instructions:
        own = Q(source__participant=participant) | Q(sink__participant=participant)
        for instruction in Instruction.objects.filter(own, status=Instruction.Status.REGISTERED):
            lock_instruction(instruction)
            end(actor, now, instruction, hour, f"{participant} is suspended (103.5(6)).")


@transaction.atomic
def reinstate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Lift the suspension that this default imposed."""
    _begin(actor, case, "reinstate")
    if not case.has_suspended:
        raise Conflict(f"{case} has not suspended anything.")
    make_move(actor, now, case, "reinstate", note=note, documents=documents, has_suspended=False)
    set_standing(actor, now, _participant(case), Participant.Status.ACTIVE, case.number)


@transaction.atomic
def close(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Close a default that has been paid, once any suspension is lifted."""
    make_move(actor, now, case, "close", note=note, documents=documents)
    if case.has_suspended:
        raise Refusal("Lift the suspension first.", code="still_suspended")


@transaction.atomic
def terminate(*, actor: Actor, now: datetime, case: PaymentDefault, note: str, documents: Documents = ()) -> None:
    """Terminate the defaulter, with a statement of all that is outstanding today (103.7(7) and (8))."""
    _begin(actor, case, "terminate")
    today = local_date(now)
    set_standing(actor, now, _participant(case), Participant.Status.TERMINATED, case.number)
    for each in PaymentDefault.objects.filter(organisation=case.organisation, state__in=UNPAID):
        charge_through(now, each, today)
    debts = OpenItem.objects.filter(organisation=case.organisation).exclude(outstanding=0).order_by("id")
    amounts = [(f"{item}, due {item.due_date}", item.outstanding) for item in debts]
    amounts += (
        PendingItem.objects.filter(organisation=case.organisation, statement=None)
        .order_by("id")
        .values_list("description", "amount")
    )
    lines = [
        f"{what}: {format_money(amount)}"
        for what, amount in [*amounts, (f"Total at {today}", sum((each for _, each in amounts), ZERO))]
    ]
    later = "Energy up to today that is not yet billed, and later bases, follow on the usual statements."
    make_move(
        actor, now, case, "terminate", note="\n".join([note, *lines, later]), documents=documents, has_suspended=False
    )


@transaction.atomic
def levy(*, actor: Actor, now: datetime, case: PaymentDefault, note: str = "", documents: Documents = ()) -> None:
    """Share what is unpaid by production plus consumption in the period, the defaulter left out (103.6(7))."""
    _begin(actor, case, "levy")
    item, earliest = case.item, business_calendar().after(case.item.due_date, rules.LEVY_BUSINESS_DAYS)
    is_pool = Statement.objects.filter(number=item.reference, issue__kind=Kind.FINAL).exists()
    if item.period is None or not is_pool or not item.outstanding:
        raise Refusal("Only an unpaid pool statement can be shared.", code="no_grounds", rule="103.6(7)")
    if now <= close_of_business(earliest):
        raise Refusal(f"It has until close of business on {earliest} to pay.", code="too_early", rule="103.6(7)")
    if Security.objects.filter(organisation=case.organisation, state__in=HELD).exists():
        raise Refusal("Realise its security first.", code="security_remains", rule="103.6(7)")
    weights = _energy_exchanged(item.period)
    weights.pop(_participant(case).code, None)
    make_move(actor, now, case, "levy", note=note, documents=documents, levied=item.outstanding, recovered=ZERO)
    total = format_number(sum((each for each in weights.values() if each > 0), ZERO), 4)
    participants = Participant.objects.select_related("organisation").in_bulk(weights, field_name="code")
    for code, amount in share(item.outstanding, weights).items():
        working = f"{case}: {format_money(item.outstanding)} unpaid for {item.period}"
        working += f" × {format_number(weights[code], 4)} / {total} MWh"
        if charge := add_pending(now, participants[code].organisation, DEFAULT_CHARGE, case.number, working, amount):
            case.shares.create(participant=participants[code], charge=charge)


def _energy_exchanged(period: Period) -> dict[str, Decimal]:
    """Return each participant's energy by its ID, from the readings behind the unpaid statement."""
    basis = pinned_basis(Issue.objects.get(period=period, kind=Kind.FINAL).run_id or 0)
    read = pinned_volumes(basis)
    weights: dict[str, Decimal] = defaultdict(Decimal)
    for holding, units in zip(
        basis.holdings, read.sum(axis=1, where=basis.held_array() & (read != MISSING)).tolist(), strict=True
    ):
        weights[holding.participant] += mwh(units)
    return weights

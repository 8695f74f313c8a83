"""Amounts that reach a statement by a decision, and not from a run."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.cases.queries import last_mover
from iso_core.cases.workflows import Move, Side, State, Workflow, closed
from iso_core.db import lock
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.intervals import Period
from iso_core.money import format_money
from registration.participants.models import Participant
from settlement.ledger.naming import account_name
from settlement.runs.rules.codes import require_code
from settlement.statements import rules
from settlement.statements.earlier_figures import EarlierFigure
from settlement.statements.models import Adjustment, MeteringFault, PendingItem, StatementLine

_APPROVERS = (Role.ISO_APPROVER,)
ADJUSTMENT = Workflow(
    kind="adjustment",
    title="Manual adjustment",
    prefix="MA",
    rule="103.4(19)(2)",
    model=Adjustment,
    staff=(Role.ISO_SETTLEMENT,),
    members=(Role.SETTLEMENT,),
    states={
        "proposed": State(
            "Proposed", Side.ISO, "A second person approves the adjustment", roles=_APPROVERS, internal=True
        ),
        "approved": closed("Approved", "good"),
        "rejected": State("Rejected", tone="neutral", closed=True, internal=True),
        "cancelled": closed("Cancelled"),
    },
    moves={
        "approve": Move("Approve", "Approved for the next final statement", ("proposed",), ("approved",), _APPROVERS),
        "reject": Move("Reject", "Rejected", ("proposed",), ("rejected",), (*_APPROVERS, Role.ISO_SETTLEMENT)),
        "cancel": Move(
            "Cancel the adjustment",
            "Cancelled before it was billed",
            ("approved",),
            ("cancelled",),
            (Role.ISO_SETTLEMENT,),
            is_offered=lambda case: _unbilled(case).exists(),
            otherwise=lambda: Conflict("It has been billed. Propose an adjustment of the opposite sign instead."),
        ),
    },
)


def add_pending(
    now: datetime,
    organisation: Organisation,
    code: str,
    reference: str,
    description: str,
    amount: Decimal,
    *,
    corrects: PendingItem | StatementLine | EarlierFigure | None = None,
) -> PendingItem | None:
    """Queue an amount for the next final statement. A case that raises several of a code writes "NUMBER/PART".

    It is taxed as the organisation's own line, item or figure that it `corrects` was: at that rate, and on that side.
    """
    require_code(code)
    if not amount:
        return None
    return PendingItem.objects.create(
        organisation=organisation,
        code=code,
        reference=reference,
        description=description[:300],
        amount=amount,
        created_at=now,
        corrects_line=corrects if isinstance(corrects, StatementLine) else None,
        corrects_item=corrects if isinstance(corrects, PendingItem) else None,
        corrects_period=corrects.period if isinstance(corrects, EarlierFigure) else None,
        corrects_code=corrects.code if isinstance(corrects, EarlierFigure) else "",
    )


def code_to_correct(corrected: PendingItem | StatementLine | EarlierFigure | None, usual: str) -> str:
    """Return the code under which a decided amount is billed: its usual one, unless what it corrects is GST."""
    return rules.GST_CORRECTION if corrected and corrected.code in rules.GST_CODES else usual


@transaction.atomic
def propose_adjustment(
    *,
    actor: Actor,
    now: datetime,
    participant: Participant,
    amount: Decimal,
    description: str,
    note: str = "",
    documents: Documents = (),
    line: StatementLine | None = None,
) -> Adjustment:
    """Open a case for an amount that a second person must approve before it is billed.

    It is taxed as the `line` that it corrects was or, if it names none, as a new charge.
    """
    actor.require(Role.ISO_SETTLEMENT)
    if not amount:
        raise Refusal("An adjustment needs an amount.", code="incomplete")
    if line:
        _check_correctable(line, participant)
    case = Adjustment(
        organisation=participant.organisation, title=description, amount=amount, description=description, line=line
    )
    return open_case(actor, now, ADJUSTMENT, case, note=note, documents=documents)


def _check_correctable(line: StatementLine, participant: Participant) -> None:
    statement = line.statement
    if statement.organisation_id != participant.organisation_id:
        raise Refusal(f"{statement} is not a statement of {participant}.", code="bad_terms")
    if not statement.is_final:
        raise Refusal(f"{statement} is preliminary, and billed nothing. Name the final statement.", code="not_final")
    if line.is_tax:
        message = f"Line {line.position} of {statement} is GST. Name the line that it taxes, and the GST follows."
        raise Refusal(message, code="bad_terms")


@transaction.atomic
def approve_adjustment(
    *, actor: Actor, now: datetime, case: Adjustment, note: str = "", documents: Documents = ()
) -> None:
    """Approve somebody else's adjustment, and queue it for the next final statement."""
    begin_move(actor, case, "approve")
    if actor.user is None or actor.is_one_of(last_mover(case, "open")):
        raise Forbidden("An adjustment is approved by someone other than the person who proposed it.")
    make_move(actor, now, case, "approve", note=note, documents=documents)
    code, description = code_to_correct(case.line, rules.ADJUSTMENT), f"{case}: {case.description}"
    add_pending(now, case.organisation, code, case.number, description, case.amount, corrects=case.line)


@transaction.atomic
def cancel_adjustment(*, actor: Actor, now: datetime, case: Adjustment, note: str, documents: Documents = ()) -> None:
    """Take an approved adjustment off the next statement, once an approver agrees, and tell the participant."""
    lock("statements")
    make_move(actor, now, case, "cancel", note=note, documents=documents)
    terms = f"{format_money(case.amount)} for {account_name(case.organisation)}"
    actor.require_second_person(Role.ISO_APPROVER, because=f"This cancels {case}, {terms}: {case.description}")
    _unbilled(case).delete()


def _unbilled(case: Adjustment) -> QuerySet[PendingItem]:
    code = code_to_correct(case.line, rules.ADJUSTMENT)
    return PendingItem.objects.filter(organisation=case.organisation, code=code, reference=case.number, statement=None)


@transaction.atomic
def find_metering_fault(*, actor: Actor, now: datetime, participant: Participant, period: Period, reason: str) -> None:
    """Record a metering fault, so that the participant's post-final adjustments for that month bear interest."""
    actor.require(Role.ISO_SETTLEMENT)
    fault, _ = MeteringFault.objects.update_or_create(
        participant=participant, period=period, defaults={"reason": reason}
    )
    record(
        actor,
        now,
        "metering.fault",
        f"Found the metering of {fault} at fault: {reason}",
        fault,
        participant.organisation,
    )

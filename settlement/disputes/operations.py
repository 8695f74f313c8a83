"""Disputes. None of this touches what is owed or when (103.2(7)); a credit waits for the next final statement."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.deadlines.models import Deadline
from iso_core.errors import Refusal
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money, format_number
from registration.applications.models import StandingReview
from registration.participants.changes import set_standing
from registration.participants.models import Participant
from settlement.credit.models import SecurityDemand
from settlement.defaults.models import PaymentDefault
from settlement.defaults.workflows import UNPAID
from settlement.disputes.models import Dispute
from settlement.disputes.workflows import DISPUTE, OWN
from settlement.statements.adjustments import add_pending
from settlement.statements.models import Issue, StatementLine
from settlement.statements.rules import DISPUTE_ADJUSTMENT

SUBMISSION_BUSINESS_DAYS = 20
LATEST_MONTHS = 26
BUDGET_BUSINESS_DAYS = 30  # 103.2(3)(3)(e)


def last_day_to_dispute(line: StatementLine) -> date:
    """20 business days after the statement with the month's final basis, or after a later one that changes it."""
    calendar, carrier = business_calendar(), max(line.period.shifted(4), line.statement.issue.period)
    issued = Issue.objects.filter(period=carrier, kind=line.statement.issue.kind).first()
    return calendar.after(
        local_date(issued.issued_at) if issued else calendar.settlement_dates(carrier).final, SUBMISSION_BUSINESS_DAYS
    )


@transaction.atomic
def dispute_line(
    *,
    actor: Actor,
    now: datetime,
    line: StatementLine,
    basis: str,
    claimed: Decimal | None = None,
    documents: Documents = (),
) -> Dispute:
    statement = line.statement
    actor.require(*OWN, organisation=statement.organisation)
    if not statement.is_final:
        raise Refusal("Only a final statement can be disputed.", code="not_final", rule="103.4(25)")
    is_late = local_date(now) > last_day_to_dispute(line)
    if is_late and Period.of(local_date(now)) > line.period.shifted(LATEST_MONTHS):
        raise Refusal(f"{line.period} ended more than {LATEST_MONTHS} months ago.", code="too_late", rule="103.4(25)")
    what = f"{line.definition.title} {line.asset_code}".strip()
    quantity = "" if line.mwh is None else f"{format_number(line.mwh, 4)} MWh, "
    month = f"{line.period} {line.basis}".strip()
    figures = f"{statement}, line {line.position}: {what}, {month}: {quantity}{format_money(line.amount)}"
    case = Dispute(
        organisation=statement.organisation,
        title=f"{what} on {statement}",
        matter="statement",
        line=line,
        figures=figures,
        basis=basis,
        claimed=claimed,
    )
    return open_case(actor, now, DISPUTE, case, state="late" if is_late else "", documents=documents)


@transaction.atomic
def dispute_in_writing(
    *, actor: Actor, now: datetime, is_officer: bool, documents: Documents = (), **content: Any
) -> Dispute:
    actor.require(*OWN)
    case = Dispute(organisation=actor.organisation, **content)
    case.title = f"Written dispute: {case.get_matter_display()}"
    if not (is_officer and case.signatory and case.contact and case.solution):
        raise Refusal(
            "It needs a contact and a proposed solution, and an officer or partner to sign.",
            code="incomplete",
            rule="103.2(3)",
        )
    if case.matter == Dispute.Matter.BUDGET and (
        case.board_date is None
        or now > close_of_business(business_calendar().after(case.board_date, BUDGET_BUSINESS_DAYS))
    ):
        message = f"Give the date of the board's decision, which is at most {BUDGET_BUSINESS_DAYS} business days ago."
        raise Refusal(message, code="too_late", rule="103.2(3)")
    open_case(actor, now, DISPUTE, case, documents=documents)
    if case.suspension:
        _stay(actor, now, case, case.suspension)
    return case


def _stay(actor: Actor, now: datetime, case: Dispute, review: StandingReview) -> None:
    """201.1(8)(4): a dispute stays a suspension, unless the participant is in default."""
    if review.organisation != case.organisation or review.state != "suspended":
        raise Refusal(f"{review} is not a suspension of yours.", code="not_suspended")
    if Dispute.objects.filter(suspension=review).exclude(pk=case.pk).exists():
        raise Refusal(f"{review} has already been disputed, and is stayed only once.", code="already_disputed")
    own = {"organisation": case.organisation}
    in_default = (
        PaymentDefault.objects.filter(state__in=UNPAID, **own).exists()
        or SecurityDemand.objects.filter(state="defaulted", **own).exists()
    )
    change(case, is_staying=not in_default)
    if not in_default:
        set_standing(actor, now, case.organisation.participant, Participant.Status.ACTIVE, review.number)


@transaction.atomic
def rule_on(
    *,
    actor: Actor,
    now: datetime,
    case: Dispute,
    move: str,
    outcome: str,
    credit: Decimal | None = None,
    note: str,
    documents: Documents = (),
) -> None:
    """`move` is decide or conclude. `credit` is the whole award, so a conclusion raises only the difference."""
    begin_move(actor, case, move)
    if outcome == Dispute.Outcome.DENIED and credit:
        raise Refusal("A dispute that is denied has no credit.", code="bad_terms")
    if credit and not (hasattr(case.organisation, "participant") or case.organisation.statements.exists()):
        raise Refusal(
            f"{case.organisation} gets no statements, so it cannot be credited here.", code="not_a_participant"
        )
    add_pending(
        now,
        case.organisation,
        DISPUTE_ADJUSTMENT,
        f"{case}/{move}",
        f"{case}: {case.title}",
        (case.credit or ZERO) - (credit or ZERO),
    )
    finish(actor=actor, now=now, case=case, move=move, note=note, documents=documents, outcome=outcome, credit=credit)


@transaction.atomic
def finish(
    *, actor: Actor, now: datetime, case: Dispute, move: str, note: str = "", documents: Documents = (), **values: Any
) -> None:
    """Make a move that may close the dispute. Unless it was upheld, a suspension that it stayed then takes effect."""
    make_move(actor, now, case, move, note=note, documents=documents, **values)
    if case.closed_at and case.is_staying and case.suspension and case.suspension.state == "suspended":
        change(case, is_staying=False)
        if case.outcome == Dispute.Outcome.UPHELD:
            make_move(SCHEDULER, now, case.suspension, "reinstate", note=f"{case} was upheld.")
        elif case.organisation.participant.status != Participant.Status.TERMINATED:
            set_standing(
                actor, now, case.organisation.participant, Participant.Status.SUSPENDED, case.suspension.number
            )


def close_unopposed(now: datetime, deadline: Deadline) -> None:
    """103.2(6): 30 business days have passed with no objection."""
    if deadline.key == "object" and (case := Dispute.objects.filter(number=deadline.subject, state="decided").first()):
        finish(actor=SCHEDULER, now=now, case=case, move="lapse")

"""Disputes. None of this touches what is owed or when (103.2(7)); a credit waits for the next final statement."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, cast

from django.conf import settings
from django.db import transaction

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.cases.attachments import content_type_of
from iso_core.cases.operations import Documents, begin_move, make_move, open_case
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.errors import Conflict, Refusal
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO, format_money, format_number
from settlement.disputes import rules
from settlement.disputes.models import Dispute
from settlement.disputes.stays import begin_stay, close_stay, lock_register
from settlement.disputes.workflows import DISPUTE, SETTLEMENT_USERS
from settlement.runs.rules.codes import describe_code
from settlement.statements.adjustments import add_pending, code_to_correct
from settlement.statements.advances import keep_advance, keep_earlier_advance
from settlement.statements.earlier_figures import EarlierFigure
from settlement.statements.models import Advance, BilledElsewhere, Issue, Kind, PendingItem, StatementLine
from settlement.statements.rules import DISPUTE_ADJUSTMENT, GST_CORRECTION

_AWARD_CODES = (DISPUTE_ADJUSTMENT, GST_CORRECTION)


def last_day_to_dispute(line: StatementLine) -> date:
    """Return the last day on which a dispute of the line is in time, going by the calendar for statements to come."""
    issue = line.statement.issue
    return _last_day_after(rules.closing_statement(line.period, issue.period), issue.kind)


def last_day_to_dispute_earlier(month: Period) -> date:
    """Return the last day on which a dispute of what an earlier system billed for a month is in time.

    If that system also issued the month's final basis, it is taken to have done so on the calendar's day.
    """
    return _last_day_after(rules.closing_statement(month, month), Kind.FINAL)


def _last_day_after(closing: Period, kind: str) -> date:
    calendar, issued = business_calendar(), Issue.objects.filter(period=closing, kind=kind).first()
    day = local_date(issued.issued_at) if issued else calendar.settlement_dates(closing).final
    return rules.last_day_to_submit(calendar, day)


def _lock_disputes(organisation_id: int) -> None:
    """Take an organisation's disputes in turn, so that two at the same instant cannot overlook each other."""
    lock(f"disputes {organisation_id}")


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
    """Open a dispute of a final statement's line (103.4(25)). The same one twice in a day is refused."""
    statement = line.statement
    actor.require(*SETTLEMENT_USERS, organisation=statement.organisation)
    if not statement.is_final:
        raise Refusal("Only a final statement can be disputed.", code="not_final", rule="103.4(25)")
    state = _first_state(now, line.period, last_day_to_dispute(line))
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
    _refuse_a_repeat(now, case)
    return open_case(actor, now, DISPUTE, case, state=state, documents=documents)


@transaction.atomic
def dispute_earlier_bill(
    *,
    actor: Actor,
    now: datetime,
    billed: BilledElsewhere,
    basis: str,
    claimed: Decimal | None = None,
    documents: Documents = (),
) -> Dispute:
    """Open a dispute of a figure that an earlier system billed (103.4(25)). The same one twice in a day is refused."""
    organisation = billed.participant.organisation
    actor.require(*SETTLEMENT_USERS, organisation=organisation)
    if (first := first_period()) is None or billed.period >= first:
        message = f"{billed.period} is not before the first period that is billed here. Dispute a statement's line."
        raise Refusal(message, code="not_billed_elsewhere")
    state = _first_state(now, billed.period, last_day_to_dispute_earlier(billed.period))
    case = Dispute(
        organisation=organisation,
        matter="statement",
        period=billed.period,
        holding=billed.holding,
        code=billed.code,
        basis=basis,
        claimed=claimed,
    )
    describe_earlier_figure(case, billed.amount)
    _refuse_a_repeat(now, case)
    return open_case(actor, now, DISPUTE, case, state=state, documents=documents)


def describe_earlier_figure(case: Dispute, amount: Decimal | None) -> None:
    """Give a dispute of what an earlier system billed its title and figures, without saving it."""
    title = describe_code(case.code).title if case.code else "The statement"
    what = f"{title} {case.holding.asset.code}" if case.holding else title
    case.title = f"{what} for {cast(Period, case.period).name}"
    case.figures = f"{case.title}, billed by the earlier system{'' if amount is None else f': {format_money(amount)}'}"


def _first_state(now: datetime, month: Period, last_day: date) -> str:
    """Return the state in which a dispute of a month starts, or refuse if it is too late even to be admitted."""
    if local_date(now) <= last_day:
        return "submitted"
    if not rules.may_be_admitted_late(month, local_date(now)):
        raise Refusal(f"{month} ended more than {rules.LATEST_MONTHS} months ago.", code="too_late", rule="103.4(25)")
    return "late"


def _refuse_a_repeat(now: datetime, case: Dispute) -> None:
    """Refuse a new dispute if an open one of the same line or figure was made today in the same terms."""
    _lock_disputes(case.organisation_id)
    terms = ("organisation", "line", "period", "holding", "code", "basis", "claimed")
    for other in Dispute.objects.filter(closed_at=None, **{name: getattr(case, name) for name in terms}):
        if local_date(other.opened_at) == local_date(now):
            message = f"{other} already disputes this line in the same terms, and was opened today. Add to that one."
            raise Conflict(message, code="already_disputed")


@transaction.atomic
def dispute_in_writing(
    *, actor: Actor, now: datetime, is_officer: bool, documents: Documents = (), **content: Any
) -> Dispute:
    """Open a written dispute (103.2(3)). `content` has the fields of a `Dispute`."""
    actor.require(*SETTLEMENT_USERS)
    case = Dispute(organisation=actor.organisation, **content)
    case.title = f"Written dispute: {case.get_matter_display()}"
    if not rules.is_complete(
        is_officer=is_officer, signatory=case.signatory, contact=case.contact, solution=case.solution
    ):
        raise Refusal(
            "It needs a contact and a proposed solution, and an officer or partner to sign.",
            code="incomplete",
            rule="103.2(3)",
        )
    if case.matter == Dispute.Matter.BUDGET and (
        case.board_date is None
        or now > close_of_business(rules.last_day_to_dispute_budget(business_calendar(), case.board_date))
    ):
        days = rules.BUDGET_BUSINESS_DAYS
        message = f"Give the date of the board's decision, which is at most {days} business days ago."
        raise Refusal(message, code="too_late", rule="103.2(3)")
    open_case(actor, now, DISPUTE, case, documents=documents)
    if case.suspension:
        begin_stay(actor, now, case, case.suspension)
    return case


@transaction.atomic
def rule_on(
    *,
    actor: Actor,
    now: datetime,
    case: Dispute,
    move: str,
    outcome: str,
    credit: Decimal | None = None,
    stands_apart: bool = False,
    note: str,
    documents: Documents = (),
) -> None:
    """Decide or conclude a dispute, as `move` says. An award beyond the claim, the line or the limit needs an approver.

    `credit` is the whole award, so a conclusion raises only the difference. On a calculated line it is an advance,
    which corrections of that line take back, unless it `stands_apart` from the data.
    """
    lock_register(case)
    lock("statements")  # a statement must find an award and its advance together
    _lock_disputes(case.organisation_id)
    begin_move(actor, case, move)
    if outcome == Dispute.Outcome.DENIED and credit:
        raise Refusal("A dispute that is denied has no credit.", code="bad_terms")
    if credit and not (hasattr(case.organisation, "participant") or case.organisation.statements.exists()):
        raise Refusal(
            f"{case.organisation} gets no statements, so it cannot be credited here.", code="not_a_participant"
        )
    for file in documents:
        content_type_of(file)  # nobody is asked to approve what would then be refused for its documents
    _require_approval(actor, now, case, credit or ZERO)
    bill_award(now, case, move, rules.amount_to_bill(case.credit, credit))
    mark = stands_apart if case.is_of_a_calculated_line and (credit or ZERO) > 0 else None
    terms: dict[str, Any] = {"outcome": outcome, "credit": credit, "stands_apart": mark}
    finish(actor=actor, now=now, case=case, move=move, note=note, documents=documents, **terms)
    follow_credit(case)


def bill_award(now: datetime, case: Dispute, move: str, amount: Decimal) -> None:
    """Queue what a decision or a conclusion adds to the next final statement. The caller locks statements."""
    corrected = _corrected(case, amount)
    code = code_to_correct(corrected, DISPUTE_ADJUSTMENT)
    add_pending(now, case.organisation, code, f"{case}/{move}", f"{case}: {case.title}", amount, corrects=corrected)


def _corrected(case: Dispute, amount: Decimal) -> PendingItem | StatementLine | EarlierFigure | None:
    """Return what an amount is taxed as: the disputed line or, to lower an award or with no line, the first award."""
    if case.line and amount < 0:
        return case.line
    decided = {"organisation": case.organisation_id, "code__in": _AWARD_CODES, "reference": f"{case}/decide"}
    return PendingItem.objects.filter(**decided).first() or case.line or case.earlier_figure


@transaction.atomic
def mark_credit(
    *, actor: Actor, now: datetime, case: Dispute, stands_apart: bool, note: str, documents: Documents = ()
) -> None:
    """Change whether a credit on a calculated line stands apart or is an advance, even after the dispute has closed."""
    lock("statements")
    move = "set_apart" if stands_apart else "make_advance"
    begin_move(actor, case, move)
    if not note.strip():
        raise Refusal("Give the reason for the change.", code="incomplete")
    make_move(actor, now, case, move, note=note, documents=documents, stands_apart=stands_apart)
    follow_credit(case)


def follow_credit(case: Dispute) -> None:
    """Tell statements how much of the dispute's credit is an advance. The caller locks statements."""
    if case.stands_apart is None and not case.is_of_a_calculated_line:
        return
    amount = case.credit if case.stands_apart is False and case.credit else ZERO
    if case.line:
        keep_advance(case.line, case.number, amount)
    elif figure := case.earlier_figure:
        taken = case.taken_elsewhere or ZERO
        keep_earlier_advance(figure, case.number, amount, disputed=case.disputed, taken_elsewhere=taken)


def forget_credit(case: Dispute) -> None:
    """Take away the credit of a dispute that no statement has yet seen. The caller locks statements."""
    own = PendingItem.objects.filter(organisation=case.organisation_id, code__in=_AWARD_CODES)
    own.filter(reference__startswith=f"{case}/").delete()
    Advance.objects.filter(reference=case.number).delete()
    change(case, credit=None, stands_apart=None)


def _require_approval(actor: Actor, now: datetime, case: Dispute, credit: Decimal) -> None:
    """Refuse an award that is more than one person may make, unless an approver has agreed to it."""
    grounds = rules.grounds_for_approval(
        credit=credit,
        awarded_before=case.credit or ZERO,
        claimed=case.claimed,
        line=case.line_amount,
        by_others=sum((each.credit or ZERO for each in case.others_credited(now)), ZERO),
        limit=settings.DISPUTE_CREDIT_LIMIT,
        is_of_an_award=case.line is not None and case.line.code in _AWARD_CODES,
    )
    if grounds:
        instead = f", in place of {format_money(case.credit)}," if case.credit else ""
        award = f"A credit of {format_money(credit)} to {case.organisation.with_id}{instead}"
        because = f"{award} needs an approver, because it {', and '.join(grounds)}."
        actor.require_second_person(Role.ISO_APPROVER, because=because)


@transaction.atomic
def finish(
    *, actor: Actor, now: datetime, case: Dispute, move: str, note: str = "", documents: Documents = (), **values: Any
) -> None:
    """Make a move that may close the dispute. Its suspension is then lifted if it was upheld, or else takes effect."""
    lock_register(case)
    make_move(actor, now, case, move, note=note, documents=documents, **values)
    if case.closed_at and case.suspension:
        close_stay(actor, now, case, case.suspension)


def close_unopposed(now: datetime, deadline: Deadline) -> None:
    """Close a decided dispute when the time to object has passed (103.2(6))."""
    if deadline.key == "object" and (case := Dispute.objects.filter(number=deadline.subject, state="decided").first()):
        finish(actor=SCHEDULER, now=now, case=case, move="lapse")


# Released names
from settlement.disputes.rules import BUDGET_BUSINESS_DAYS as BUDGET_BUSINESS_DAYS
from settlement.disputes.rules import LATEST_MONTHS as LATEST_MONTHS
from settlement.disputes.rules import SUBMISSION_BUSINESS_DAYS as SUBMISSION_BUSINESS_DAYS

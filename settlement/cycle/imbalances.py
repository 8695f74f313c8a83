"""Months whose supply and consumption are far apart. The scheduler issues none until a person has accepted it."""

from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Forbidden, require_reason
from iso_core.intervals import Period
from iso_core.money import ZERO
from iso_core.notices.operations import Message, notify
from settlement.cycle.models import Imbalance, Preparation
from settlement.cycle.queries import accepted_imbalances, waiting_imbalances
from settlement.runs.models import Run
from settlement.runs.operations import trial_run
from settlement.runs.rules.balance import Balance
from settlement.statements.models import Issue, Kind, TakeoverRun
from settlement.statements.queries import pool_issues

ANALYSTS = (Role.ISO_SETTLEMENT,)
_KEY = "imbalance"


def must_wait(run: Run) -> bool:
    """Return whether a run is far out of balance, beyond what has been accepted or billed for its month."""
    if run.balance is None or not run.imbalance_warning:
        return False
    accepted = [
        each.run.balance.imbalance_mwh for each in accepted_imbalances().filter(period=run.period) if each.run.balance
    ]
    billed: list[Decimal] = []
    for balance in _billed_balances(run.period):
        if not _is_beyond(balance, []):
            billed = []  # it was put right, so a later imbalance is a new one
        elif _is_beyond(balance, accepted + billed):  # if not, small steps would add up unseen
            billed.append(balance.imbalance_mwh)
    return _is_beyond(run.balance, accepted + billed)


def _is_beyond(balance: Balance, known_mwh: list[Decimal]) -> bool:
    return all(balance.is_far_apart(settings.IMBALANCE_LIMIT_PERCENT, each) for each in (ZERO, *known_mwh))


def _billed_balances(month: Period) -> list[Balance]:
    """Return the month's balance on each final statement, oldest first, since an acceptance was last withdrawn."""
    finals = Issue.objects.filter(kind=Kind.FINAL, runs__has_key=str(month)).order_by("id")
    ids = list(TakeoverRun.objects.filter(period=month).values_list("run", flat=True))  # as it was taken over
    if withdrawn_at := Imbalance.objects.filter(period=month).aggregate(last=Max("withdrawn_at"))["last"]:
        finals, ids = finals.filter(issued_at__gt=withdrawn_at), []
    ids += [used[str(month)] for used in finals.values_list("runs", flat=True)]
    runs = Run.objects.in_bulk(ids)
    return [balance for pk in ids if (balance := runs[pk].balance)]


def hold_imbalances(now: datetime, statement: Period, runs: list[Run]) -> bool:
    """Bring staff's queue into line with the runs on a period's statements, and return whether any has to wait."""
    waiting = [run for run in runs if must_wait(run)]
    concerned = waiting_imbalances().filter(Q(statement=statement) | Q(period__in=[run.period for run in runs]))
    _let_go(now, concerned.exclude(period__in=[run.period for run in waiting]))
    for run in waiting:
        _hold(now, statement, run)
    return bool(waiting)


def let_go_of_billed(now: datetime, issue: Issue) -> None:
    """Stop waiting for the months that somebody has billed by hand."""
    _let_go(now, waiting_imbalances().filter(Q(statement=issue.period) | Q(period__in=list(issue.runs))))


def _let_go(now: datetime, imbalances: QuerySet[Imbalance]) -> None:
    for each in imbalances:
        close_deadlines(now, open_deadlines(str(each.period)).filter(key=_KEY))
        each.delete()


def _hold(now: datetime, statement: Period, run: Run) -> None:
    """Keep a month in staff's queue, due when the statements that it holds up are, and tell them of new figures."""
    imbalance, is_new = waiting_imbalances().get_or_create(
        period=run.period, defaults={"statement": statement, "run": run}
    )
    is_news = is_new or imbalance.run.imbalance_warning != run.imbalance_warning
    change(imbalance, run=run, statement=min(statement, imbalance.statement))
    dates, url = business_calendar().settlement_dates(imbalance.statement), reverse("cycle:periods")
    due_at = close_of_business(dates.final if pool_issues(imbalance.statement).exists() else dates.preliminary)
    title = f"Correct or accept the imbalance of {run.period.name}"
    set_deadline(now, str(run.period), _KEY, title=title, due_at=due_at, roles=ANALYSTS, url=url)
    if is_news:
        subject = f"The statements for {statement.name} wait: {run.period.name} is out of balance"
        notify(now, Message("cycle.imbalance", subject, None, ANALYSTS, run.imbalance_warning, url, str(run.period)))


def awaiting_acceptance(period: Period) -> Imbalance:
    """Return the month's imbalance that waits for a person, or refuse if there is none."""
    if imbalance := waiting_imbalances().filter(period=period).first():
        return imbalance
    raise Conflict(f"{period.name} is not waiting because of its balance.", code="not_waiting")


@transaction.atomic
def accept_imbalance(
    *, actor: Actor, now: datetime, period: Period, reason: str, seen_run: int | None = None
) -> Imbalance:
    """Let the scheduler issue a month that waits, and its later bases unless they are materially further out.

    `period` is the month that is out of balance. What is accepted is the imbalance that staff were told of.
    `seen_run` is the ID of the run whose imbalance the actor was shown, and must still give the same figures.
    """
    actor.require(*ANALYSTS)
    require_reason(reason)
    lock("statements")
    imbalance, today = awaiting_acceptance(period), trial_run(period)
    if not today.is_refused and not must_wait(today):
        raise Conflict(f"The data for {period.name} has changed, so it no longer has to wait.", code="not_waiting")
    if seen_run is not None:
        seen = Run.objects.filter(pk=seen_run, period=period).first()
        if seen is None or seen.imbalance_warning != imbalance.run.imbalance_warning:
            raise Conflict("The imbalance has changed since you opened the page. Open it again.", code="outdated")
    approvals = Preparation.objects.filter(period__gte=imbalance.statement).values_list("period", "approved_by")
    if actor.is_one_of(*(approver for statement, approver in approvals if imbalance.holds_up(statement))):
        raise Forbidden("An imbalance is accepted by someone other than the person who approved its statements.")
    change(imbalance, accepted_at=now, accepted_by=actor.name, accepting_user=actor.user, reason=reason)
    close_deadlines(now, open_deadlines(str(period)).filter(key=_KEY))
    subject = f"Accepted the imbalance of {period.name}"
    body = f"{imbalance.run.imbalance_warning} The reason given by {actor.name}: {reason}"
    record(actor, now, "statements.imbalance_accepted", f"{subject}. {body}", imbalance)
    url = reverse("cycle:periods")
    notify(now, Message("cycle.imbalance_accepted", subject, None, (Role.ISO_APPROVER,), body, url, str(period)))
    return imbalance


def latest_acceptance(period: Period) -> Imbalance:
    """Return the newest acceptance that stands for the month, or refuse if there is none."""
    if imbalance := accepted_imbalances().filter(period=period).last():
        return imbalance
    raise Conflict(f"No imbalance stands accepted for {period.name}.")


@transaction.atomic
def withdraw_imbalance(*, actor: Actor, now: datetime, period: Period, reason: str) -> None:
    """Take back the acceptances of a month's imbalance, so that the next statements to carry it wait again."""
    actor.require(*ANALYSTS)
    require_reason(reason)
    lock("statements")
    latest = latest_acceptance(period)
    accepted_imbalances().filter(period=period).update(withdrawn_at=now)
    summary = f"Withdrew the acceptance of the imbalance of {period.name}: {reason}"
    record(actor, now, "statements.imbalance_withdrawn", summary, latest)
    is_billed = pool_issues(latest.statement).filter(kind=Kind.FINAL).exists()
    if not is_billed and not waiting_imbalances().filter(period=period).exists() and must_wait(latest.run):
        _hold(now, latest.statement, latest.run)

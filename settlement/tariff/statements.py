"""Approving statements of account (tariff 10.2), and issuing them through the pool's own machinery."""

from datetime import date, datetime
from itertools import count, takewhile

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.installation.queries import first_period
from iso_core.intervals import Period, at_local, local_date
from iso_core.jobs.operations import SCHEDULER
from settlement.runs.rules.codes import CODES
from settlement.statements.elsewhere import require_billed_here
from settlement.statements.models import Issue, Kind, PendingItem
from settlement.statements.operations import Issued, publish, require_ended
from settlement.statements.rules import ISSUING_TIME, PREPARATION_DAY
from settlement.statements.unheard import warn_of_unheard
from settlement.tariff.authors import has_entered_inputs
from settlement.tariff.drafting import Drafted as Drafted
from settlement.tariff.drafting import draft_tariff
from settlement.tariff.models import Recalculation, TariffApproval, TariffRun
from settlement.tariff.register import Register

APPROVERS = (Role.ISO_APPROVER,)
REVIEW_DAY = PREPARATION_DAY
_OUTDATED = "These statements have changed, or been issued, since you opened the page."


def check_approval(actor: Actor, now: datetime, period: Period) -> None:
    """Refuse unless the period has ended, is still to be billed, and rests on nothing that the actor entered."""
    require_billed_here(period)
    require_ended(now, period, "Tariff 10.2")
    if Issue.objects.filter(period=period, kind=Kind.TARIFF).exists():
        raise Conflict(_OUTDATED)
    if actor.user and has_entered_inputs(actor.user, period):
        raise Forbidden(
            "You entered terms, readings, rates or decisions behind these statements, "
            "so another approver must approve them."
        )


@transaction.atomic
def approve_tariff(*, actor: Actor, now: datetime, period: Period, seen_digest: str) -> None:
    """Approve the figures that the actor was shown. The scheduler issues them on business day 15."""
    actor.require(*APPROVERS)
    lock("statements")
    check_approval(actor, now, period)
    if draft_tariff(period, local_date(now)).digest != seen_digest:
        raise Conflict(_OUTDATED)
    approval, _ = TariffApproval.objects.update_or_create(period=period, defaults={"digest": seen_digest})
    close_deadlines(now, open_deadlines(f"tariff {period}").filter(key="approval"))
    record(actor, now, "tariff.approved", f"Approved the statements of account for {period}", approval)


@transaction.atomic
def issue_tariff(*, actor: Actor, now: datetime, period: Period, override: bool = False) -> Issued:
    """Issue approved statements of account, once. `override` is an administrator's way past the approval."""
    actor.require(*((Role.ISO_ADMINISTRATOR,) if override else APPROVERS))
    lock("statements")
    if earlier := Issue.objects.filter(period=period, kind=Kind.TARIFF).first():
        return Issued(earlier, is_repeat=True)
    require_billed_here(period)
    require_ended(now, period, "Tariff 10.2")
    drafted = draft_tariff(period, local_date(now))
    if not drafted.drafts:
        raise Refusal(f"There are no tariff charges for {period}.", code="nothing_to_issue")
    if not override and not TariffApproval.objects.filter(period=period, digest=drafted.digest).exists():
        raise Conflict(
            f"The statements of account for {period} have changed since they were approved.", code="approval_outdated"
        )
    runs = {
        str(month): TariffRun.objects.create(period=month, json=each.to_json()).pk
        for month, each in drafted.inputs.items()
    }
    Recalculation.objects.filter(period__in=drafted.inputs).update(is_done=True)
    close_deadlines(now, open_deadlines(f"tariff {period}"))
    return publish(actor, now, Issue(period=period, kind=Kind.TARIFF, runs=runs, is_override=override), drafted.drafts)


def unissued_periods(today: date) -> list[Period]:
    """Return the ended months with services that are still to be billed, from the first period on.

    With no first period they are those since the last billed (at first, last month), and any begun before.
    A month with no services is billed too if an amount waits for an organisation outside the pool, if it carries a
    later basis, or if an advance is to be taken back.
    """
    ended, register = Period.of(today).shifted(-1), Register()
    issued = set(Issue.objects.filter(kind=Kind.TARIFF).values_list("period", flat=True))
    last, first = max(issued, default=None), first_period()
    if first and ended < first:
        return []
    start = first or (max(last.shifted(1), ended.shifted(-23)) if last else ended)
    periods = takewhile(lambda each: each <= ended, map(start.shifted, count()))
    owed = Deadline.objects.filter(subject__startswith="tariff ", key="issue", closed_at=None)
    begun = {Period.parse(each.subject.removeprefix("tariff ")) for each in owed}
    due = {each for each in begun if each >= (first or each)}
    due |= {each for each in periods if each not in issued and register.terms(each)}
    carriers = {month.shifted(4 if month.shifted(4) <= ended else 2) for month in issued} - due
    due |= {each for each in carriers if last and last < each <= ended and _corrects_earlier(each, today)}
    if not due and (item := _outsiders_items().order_by("created_at").first()):
        period = max(Period.of(local_date(item.created_at)), last.shifted(1) if last else ended)
        return [period] if period <= ended else []
    if not due and last and last < ended:
        return [ended] if _corrects_earlier(ended, today) else []
    return sorted(due)


def _corrects_earlier(period: Period, today: date) -> bool:
    """Return whether a month with no services has a later basis to carry, or an advance to take back."""
    try:
        drafts = draft_tariff(period, today).drafts
    except Refusal:  # it is put in staff's queue, and the Billing page says why
        return True
    return any(line.basis or line.advance_id for each in drafts for line in each.lines)


def _outsiders_items() -> QuerySet[PendingItem]:
    return PendingItem.objects.filter(statement=None, organisation__participant=None, code__in=list(CODES))


def _customers(period: Period) -> set[int]:
    """Return the IDs of the organisations that can expect a statement of account, without drafting any."""
    served = (each.customer for each in Register().terms(period))
    return {*served, *_outsiders_items().values_list("organisation", flat=True)}


def run_tariff_calendar(*, now: datetime) -> None:
    """Ask for each ended month's approval in time, and issue the approved statements of account that are due."""
    calendar = business_calendar()
    for period in unissued_periods(local_date(now)):
        if _has_nothing_to_bill(period, local_date(now)):  # what waited for it has been cancelled
            close_deadlines(now, open_deadlines(f"tariff {period}"), cancel=True)
            continue
        day = calendar.settlement_dates(period).final
        if TariffApproval.objects.filter(period=period).exists() and now >= at_local(day, ISSUING_TIME):
            try:
                issue_tariff(actor=SCHEDULER, now=now, period=period)
                continue
            except Refusal:  # the figures have changed, so the approver is asked again
                TariffApproval.objects.filter(period=period).delete()
        _set_deadlines(now, period, day, calendar.after(period.last_date, REVIEW_DAY) <= local_date(now))


def _has_nothing_to_bill(period: Period, today: date) -> bool:
    try:
        return not (Register().terms(period) or _outsiders_items().exists() or draft_tariff(period, today).drafts)
    except Refusal:  # the Billing page says why
        return False


@transaction.atomic
def _set_deadlines(now: datetime, period: Period, day: date, is_ready: bool) -> None:
    lock("statements")
    if Issue.objects.filter(period=period, kind=Kind.TARIFF).exists():
        return
    steps = {"issue": ("Issue", Role.ISO_SETTLEMENT)}
    if is_ready and not TariffApproval.objects.filter(period=period).exists():
        steps["approval"] = ("Approve", Role.ISO_APPROVER)
        if not open_deadlines(f"tariff {period}").filter(key="approval").exists():
            warn_of_unheard(now, period, Kind.TARIFF, _customers(period))
    for key, (verb, role) in steps.items():
        set_deadline(
            now,
            f"tariff {period}",
            key,
            title=f"{verb} the statements of account for {period.name}",
            rule="Tariff 10.2(1)",
            due_at=close_of_business(day),
            roles=[role],
            url=reverse("tariff:billing", query={"period": str(period)}),
        )


@transaction.atomic
def ask_recalculation(*, actor: Actor, now: datetime, organisation: Organisation, period: Period) -> Recalculation:
    actor.require(Role.ISO_SETTLEMENT)
    if Issue.objects.filter(kind=Kind.TARIFF, period__in=[period, period.shifted(4)]).count() < 2:
        raise Refusal(f"{period} has not been billed on its final basis.", code="not_final", rule="Tariff 10.4")
    row, _ = Recalculation.objects.get_or_create(organisation=organisation, period=period, is_done=False)
    record(actor, now, "tariff.recalculation", f"Set {row} to be recalculated", row, organisation)
    return row

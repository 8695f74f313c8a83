"""Statements of account (tariff 10.2): drafted, approved, and issued through the pool's own machinery."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.queries import business_calendar, close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period, at_local, local_date
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import ZERO
from iso_core.rates.catalogue import GST
from iso_core.rates.queries import rate_on
from settlement.statements.drafting import Draft, assemble, digest, pending_lines
from settlement.statements.models import Issue, Kind, StatementLine
from settlement.statements.operations import Issued, publish
from settlement.statements.rules import LATE_ISSUE_DAYS, bases
from settlement.tariff.inputs import bills_from, current_inputs
from settlement.tariff.models import Recalculation, TariffApproval, TariffRun, customer_code
from settlement.tariff.register import Register
from settlement.tariff.rules.terms import Inputs

APPROVERS = (Role.ISO_APPROVER,)
REVIEW_DAY, ISSUING_TIME = 12, time(9)


@dataclass(frozen=True)
class Drafted:
    inputs: dict[Period, Inputs]
    drafts: list[Draft]

    @property
    def digest(self) -> str:
        return digest(self.drafts)


def draft_tariff(period: Period, today: date) -> Drafted:
    issued = set(Issue.objects.filter(kind=Kind.TARIFF).values_list("period", flat=True))
    asked = defaultdict(set)
    for each in Recalculation.objects.filter(is_done=False, period__lt=period.shifted(-4)):
        asked[each.period].add(each.organisation_id)
    months = [
        (basis, month)
        for basis, month in (*bases(period), *(("post_final", month) for month in sorted(asked)))
        if month == period or (month in issued and not (basis == "interim" and month.shifted(4) in issued))
    ]
    register = Register()
    inputs = {month: current_inputs(month, register=register) for _, month in months}
    lines: defaultdict[int, list[StatementLine]] = defaultdict(list)
    pending_ids = {}
    for basis, month in months:
        for customer, found in _differences(basis, month, inputs[month]).items():
            if basis != "post_final" or customer in asked[month]:
                lines[customer] += found
    for customer, (found, ids) in pending_lines(period, is_tariff=True).items():
        lines[customer] += found
        pending_ids[customer] = ids
    calendar, percent = business_calendar(), rate_on(GST, period.last_date)
    due_date = calendar.settlement_dates(period).settlement
    due_date = due_date if due_date > today else calendar.after(today, LATE_ISSUE_DAYS)
    customers = sorted(Organisation.objects.filter(pk__in=lines).select_related("participant"), key=customer_code)
    drafts = [
        assemble(period, each, customer_code(each), lines[each.pk], percent, due_date, pending_ids.get(each.pk, []))
        for each in customers
    ]
    return Drafted(inputs, drafts)


def _differences(basis: str, month: Period, inputs: Inputs) -> dict[int, list[StatementLine]]:
    """By customer. An interim or final difference under the threshold waits, unless it corrects an estimate."""
    earlier = StatementLine.objects.filter(period=month, statement__issue__kind=Kind.TARIFF).exclude(row="")
    totals = earlier.values_list("statement__organisation", "asset_code", "code", "row").order_by(
        "asset_code", "code", "row"
    )
    billed = {row[:4]: row[4] for row in totals.annotate(Sum("amount"))}
    estimates = earlier.filter(is_estimated=True).exclude(code="" if inputs.reserve_costs else "operating_reserve")
    was_estimated = set(estimates.values_list("statement__organisation", flat=True))
    calculated = {
        (bill.terms.customer, bill.terms.point, row.code, f"{bill.terms.rate}: {row.name}"): (
            row.working,
            row.amount,
            bill.is_estimated or (row.code == "operating_reserve" and not inputs.reserve_costs),
        )
        for bill in bills_from(month, inputs)
        for row in bill.rows
    }
    lines = defaultdict(list)
    for key in calculated | dict.fromkeys(key for key in billed if key not in calculated):
        customer, point, code, row = key
        (working, amount, is_estimated), before = (
            calculated.get(key, ("no longer charged", ZERO, False)),
            billed.get(key, ZERO),
        )
        if amount != before:
            lines[customer].append(
                StatementLine(
                    period=month,
                    basis=basis,
                    code=code,
                    asset_code=point,
                    row=row,
                    description=f"{row}. {working}"[:300],
                    amount=amount - before,
                    billed_amount=before,
                    is_estimated=is_estimated,
                )
            )
    least = inputs.rate("tariff_threshold") if basis in ("interim", "final") else Decimal(0)
    return {
        customer: found
        for customer, found in lines.items()
        if customer in was_estimated or abs(sum((line.amount for line in found), ZERO)) >= least
    }


def _require_issuable(now: datetime, period: Period) -> None:
    if local_date(now) <= period.last_date:
        raise Refusal(
            f"{period} has not ended, so its statements cannot be issued.", code="period_open", rule="Tariff 10.2"
        )


@transaction.atomic
def approve_tariff(*, actor: Actor, now: datetime, period: Period, seen_digest: str) -> None:
    """Approve the figures that the actor was shown. The scheduler issues them on business day 15."""
    actor.require(*APPROVERS)
    lock("statements")
    _require_issuable(now, period)
    if (
        Issue.objects.filter(period=period, kind=Kind.TARIFF).exists()
        or draft_tariff(period, local_date(now)).digest != seen_digest
    ):
        raise Conflict("These statements have changed, or been issued, since you opened the page.")
    approval, _ = TariffApproval.objects.update_or_create(period=period, defaults={"digest": seen_digest})
    close_deadlines(now, open_deadlines(f"tariff {period}").filter(key="approval"))
    record(actor, now, "tariff.approved", f"Approved the statements of account for {period}", approval)


@transaction.atomic
def issue_tariff(*, actor: Actor, now: datetime, period: Period, override: bool = False) -> Issued:
    """`override` is an administrator's way past the approval. A repeat changes nothing."""
    actor.require(*((Role.ISO_ADMINISTRATOR,) if override else APPROVERS))
    lock("statements")
    if earlier := Issue.objects.filter(period=period, kind=Kind.TARIFF).first():
        return Issued(earlier, is_repeat=True)
    _require_issuable(now, period)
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
    """The ended months with services, after the last that was billed (at first, last month), and any begun before."""
    ended, register = Period.of(today).shifted(-1), Register()
    last = Issue.objects.filter(kind=Kind.TARIFF).order_by("period").values_list("period", flat=True).last()
    periods = [ended.shifted(-back) for back in range(24 if last else 1)][::-1]
    owed = Deadline.objects.filter(subject__startswith="tariff ", key="issue", closed_at=None)
    begun = {Period.parse(each.subject.removeprefix("tariff ")) for each in owed}
    return sorted(begun | {each for each in periods if (last is None or each > last) and register.terms(each)})


def run_tariff_calendar(*, now: datetime) -> None:
    calendar = business_calendar()
    for period in unissued_periods(local_date(now)):
        day = calendar.settlement_dates(period).final
        if TariffApproval.objects.filter(period=period).exists() and now >= at_local(day, ISSUING_TIME):
            try:
                issue_tariff(actor=SCHEDULER, now=now, period=period)
                continue
            except Refusal:  # the approver's page says what has changed
                TariffApproval.objects.filter(period=period).delete()
        _set_deadlines(now, period, day, calendar.after(period.last_date, REVIEW_DAY) <= local_date(now))


@transaction.atomic
def _set_deadlines(now: datetime, period: Period, day: date, is_ready: bool) -> None:
    lock("statements")
    steps = {"issue": ("Issue", Role.ISO_SETTLEMENT)}
    if is_ready and not TariffApproval.objects.filter(period=period).exists():
        steps["approval"] = ("Approve", Role.ISO_APPROVER)
    for key, (verb, role) in steps.items() if not Issue.objects.filter(period=period, kind=Kind.TARIFF) else ():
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

"""Cancelling an outage by directive: the concern, the request to review, the directive and its report (306.5)."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.business_days.queries import due_in_business_days
from iso_core.cases.models import Event
from iso_core.cases.operations import Documents, begin_move, make_move, set_case_deadline
from iso_core.cases.workflows import Side
from iso_core.deadlines.operations import close_deadlines, open_deadlines, set_deadline
from iso_core.errors import Conflict, Refusal
from iso_core.intervals import local_date, minute_of, start_of_minute
from iso_core.jobs.operations import SCHEDULER
from iso_core.money import format_money
from iso_core.web.formats import moment, power
from markets.directives.models import Directive
from markets.directives.operations import REPORT, announce, issue_directive
from markets.outages import rules
from markets.outages.models import Outage
from markets.outages.workflows import APPROVERS, CONTROLLERS, LIVE, TRADERS

BUSINESS_DAYS_TO_DECIDE = 5  # a service target, which puts it in the work queue
_DECIDE, _ESTIMATE = "decide", "estimate"
_PUBLIC_STEPS = {
    "warn": "An adequacy concern was posted.",
    "lift": "The concern was withdrawn.",
    "ask": "The participant was asked to review its plans.",
    "direct": "The directive was issued.",
}


def _steps(case: Outage) -> list[Event]:
    """Return the steps taken toward cancelling an outage, with those on any that it replaces in the same hours."""
    its_cases = Q(case=case.pk) | Q(case__in=case.replaced().values("pk"))
    return list(Event.objects.filter(its_cases, move__in=_PUBLIC_STEPS))


def _standing_concern(case: Outage) -> dict[str, datetime]:
    """Return when each step was first taken since a concern was last withdrawn. Each case is asked afresh."""
    taken: dict[str, datetime] = {}
    for step in (each for each in _steps(case) if each.move != "ask" or each.case_id == case.pk):
        taken = {} if step.move == "lift" else {step.move: step.at} | taken
    return taken


@transaction.atomic
def warn(
    *,
    actor: Actor,
    now: datetime,
    case: Outage,
    note: str,
    documents: Documents = (),
    shortfall_date: date | None = None,
) -> None:
    """Post an adequacy concern for everyone (306.5(7)(3)). The notice does not name the outage."""
    begin_move(actor, case, "warn")
    if shortfall_date and shortfall_date > rules.last_day_out(case.notification):
        raise Refusal("The outage is over before that day.", code="no_grounds", rule="306.5(7)(7)(f)")
    text = f"{note} The shortfall is expected from {shortfall_date}." if shortfall_date else note
    shortfall_date = shortfall_date or case.shortfall_date
    make_move(actor, now, case, "warn", note=text, documents=documents, shortfall_date=shortfall_date, has_concern=True)
    announce(actor, now, "Supply adequacy concern: please review outage plans", text)


@transaction.atomic
def lift_concern(*, actor: Actor, now: datetime, case: Outage, note: str, documents: Documents = ()) -> None:
    """Withdraw an adequacy concern, and tell everyone. A directive then needs another week's posting."""
    begin_move(actor, case, "lift")
    if "warn" not in _standing_concern(case):
        raise Conflict(f"No adequacy concern stands for {case}.")
    close_deadlines(now, open_deadlines(case.number).filter(key=_DECIDE))
    make_move(actor, now, case, "lift", note=note, documents=documents, shortfall_date=None, has_concern=False)
    announce(actor, now, "Supply adequacy concern withdrawn", note)


def ask_for_reviews(*, now: datetime) -> None:
    """Ask each participant to review an outage whose concern has stood for a week (306.5(7)(6))."""
    warned = Outage.objects.filter(events__move="warn").values("holding")
    for case in Outage.objects.filter(state__in=LIVE, outage_type__in=rules.DIRECTABLE, holding__in=warned):
        _ask_for_review(now, case)


@transaction.atomic
def _ask_for_review(now: datetime, case: Outage) -> None:
    taken = _standing_concern(case)
    if "ask" in taken or not rules.has_been_posted_long_enough(now, taken.get("warn")):
        return
    note = (
        "The adequacy concern has been posted for a week, and still stands. Please review this outage, and revise or "
        "cancel it if you can. If you cannot, write here what its cancellation would mean for you and the asset."
    )
    make_move(SCHEDULER, now, case, "ask", note=note, has_concern=True)
    set_case_deadline(
        now,
        case,
        _DECIDE,
        title="Direct the outage's cancellation, or withdraw the concern",
        rule="306.5(7)(7)",
        side=Side.ISO,
        due_at=due_in_business_days(now, BUSINESS_DAYS_TO_DECIDE),
        roles=(*CONTROLLERS, *APPROVERS),
    )


@transaction.atomic
def direct_cancellation(
    *, actor: Actor, now: datetime, case: Outage, is_urgent: bool = False, note: str, documents: Documents = ()
) -> None:
    """Cancel an outage by directive (306.5(6) to (9)). An approver stands for the chief executive."""
    begin_move(actor, case, "direct")
    if not is_urgent:
        _check_procedure(now, case)
        _ask_for_review(now, case)  # in case the scheduler has not yet
    start_at, end_at = rules.directed_return(now, case.notification), start_of_minute(case.minutes.stop)
    if start_at >= end_at:
        raise Refusal("The outage ends before the asset could return.", code="too_late", rule="306.7(7)(5)")
    directive = issue_directive(
        actor=actor,
        now=now,
        kind=Directive.Kind.CANCEL_OUTAGE,
        asset=case.holding,
        mw=case.mw,
        text=note,
        start_at=start_at,
        end_at=end_at,
    )
    close_deadlines(now, open_deadlines(case.number).filter(key=_DECIDE))
    values = {"directive": directive, "is_urgent": is_urgent, "proposal": None, **case.cut_short(minute_of(start_at))}
    make_move(actor, now, case, "direct", note=note, documents=documents, **values)
    # A closed case keeps no deadlines, so these two go under the directive's number.
    report_url = reverse("cases:outage-report", args=[case.number])
    open_deadlines(directive.number).filter(key__startswith=REPORT).update(url=report_url)
    set_deadline(
        now,
        directive.number,
        _ESTIMATE,
        title=f"Describe the work of the cancelled outage {case}, and estimate your costs",
        rule="306.5(8)(1)",
        due_at=max(start_at, due_in_business_days(now, 1)),
        organisation=case.organisation,
        roles=TRADERS,
        watchers=CONTROLLERS,
        url=case.get_absolute_url(),
    )


def _check_procedure(now: datetime, case: Outage) -> None:
    """Refuse a directive that comes before a week's posting, or too long before the shortfall (306.5(7))."""
    if not rules.has_been_posted_long_enough(now, _standing_concern(case).get("warn")):
        message = "Post the concern for a week first, unless time does not allow."
        raise Refusal(message, code="too_early", rule="306.5(7)(5)")
    if rules.is_too_early_to_direct(now, case.notification, case.shortfall_date):
        raise Refusal("A directive comes at most 90 days ahead.", code="too_early", rule="306.5(7)(8)")


@transaction.atomic
def estimate_costs(
    *, actor: Actor, now: datetime, case: Outage, work: str, costs: Decimal, note: str = "", documents: Documents = ()
) -> None:
    """Record the work that a cancelled outage was for, and its likely costs. That does not limit a claim (306.5(8))."""
    text = "\n\n".join(filter(None, [work, f"Estimated costs: {format_money(costs)}.", note]))
    make_move(actor, now, case, "estimate", note=text, documents=documents)
    close_deadlines(now, open_deadlines(str(case.directive)).filter(key=_ESTIMATE))


@transaction.atomic
def post_report(
    *,
    actor: Actor,
    now: datetime,
    case: Outage,
    circumstances: str,
    market_impacts: str,
    departure: str = "",
    other_matters: str = "",
) -> None:
    """Post the report on a cancellation (306.5(10)), with its dates from the record. A second one corrects it."""
    begin_move(actor, case, "report")
    directive = case.directive
    assert directive and directive.end_at  # the move is offered only with one
    if case.is_urgent and not departure:
        raise Refusal("Say why the usual procedure was not followed.", code="incomplete", rule="306.5(10)(d)")
    steps = _steps(case)
    hours = Decimal(minute_of(directive.end_at) - minute_of(directive.start_at)) / 60
    parts = {
        "Circumstances": circumstances,
        "Events": " ".join(f"{moment(each.at)}: {_PUBLIC_STEPS[each.move]}" for each in steps),
        "The outage": (
            f"{case.get_outage_type_display()}, of {power(case.mw)} MW. Cancelled on {local_date(steps[-1].at)}, "
            f"for the {hours:,.1f} hours from {moment(directive.start_at)} to {moment(directive.end_at)}."
        ),
        "Market impacts": market_impacts,
        "Procedure": f"Shortened under 306.5(9). {departure}" if case.is_urgent else "As set out in 306.5(7).",
        "Other matters": other_matters,
    }
    text = "\n\n".join(f"{heading}: {words}" for heading, words in parts.items() if words)
    title = "Corrected report" if case.events.filter(move="report").exists() else "Report"
    announce(actor, now, f"{title} on the cancellation of an outage by {directive}", text)
    close_deadlines(now, open_deadlines(directive.number).filter(key__startswith=REPORT))
    make_move(actor, now, case, "report", note=text)

"""The monthly submission of planned and mothball outages (306.5(3)(2) and 306.7(3)(2))."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import record
from iso_core.business_days.queries import close_of_business
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, new_deadline
from iso_core.errors import Refusal
from iso_core.intervals import first_hour, hour_of, local_date
from iso_core.web.formats import power
from markets.facilities.queries import HOLDER, SMALLEST_MW, operating_on
from markets.outages import rules
from markets.outages.models import MonthlySubmission, Outage
from markets.outages.workflows import CONTROLLERS, LIVE, TRADERS

DAYS_OF_NOTICE = 14  # how long before it is due a submission enters the participant's work queue
_KEY = "monthly outages"


def _obliged(day: date) -> set[int]:
    """Return the IDs of the organisations that have a source asset in Alberta of 5 MW or more (306.5(1)(a))."""
    sources = operating_on(day).filter(maximum_mw__gte=SMALLEST_MW, holding__asset__direction="source")
    return set(sources.exclude(holding__asset__kind__in=["import", "forward"]).values_list(HOLDER, flat=True))


def _owed() -> QuerySet[Deadline]:
    return Deadline.objects.filter(key=_KEY, closed_at=None)


def planned_outages(organisation: Organisation, now: datetime) -> list[str]:
    """Return a line for each of a participant's planned and mothball outages in the next 24 months."""
    rows = Outage.objects.filter(
        organisation=organisation,
        state__in=(*LIVE, "requested"),
        outage_type__in=(rules.PLANNED, rules.MOTHBALL),
        stop_hour__gt=hour_of(now),
        first_hour__lt=first_hour(rules.months_after(local_date(now), rules.MONTHS_SUBMITTED)),
    )
    return [
        f"{each}: {each.holding.asset}, {each.designation}, {power(each.mw)} MW, {each.hours_concerned}."
        for each in rows.select_related("holding__asset").order_by("first_hour", "id")
    ]


@transaction.atomic
def submit_outage_plans(*, actor: Actor, now: datetime) -> MonthlySubmission:
    """Submit the participant's planned and mothball outages as they stand, even if there are none.

    It counts for the month that is owed or, if none is, for the next.
    """
    actor.require(*TRADERS)
    lock("monthly outages")
    organisation, today = actor.organisation, local_date(now)
    if organisation is None or organisation.pk not in _obliged(today):
        message = f"Only a pool participant with a source asset of {SMALLEST_MW} MW or more submits outages monthly."
        raise Refusal(message, code="not_eligible", rule="306.5(1)")
    owed = _owed().filter(organisation=organisation)
    latest = owed.order_by("due_at").last()
    made = MonthlySubmission.objects.create(
        organisation=organisation,
        due_date=local_date(latest.due_at) if latest else rules.next_submission_day(today),
        outages="\n".join(planned_outages(organisation, now)) or "None is planned.",
        submitted_at=now,
        submitted_by=actor.name,
    )
    close_deadlines(now, owed)
    record(actor, now, "outage_plans.submitted", f"Submitted {made}", made, organisation)
    return made


@transaction.atomic
def ask_for_outage_plans(*, now: datetime) -> None:
    """Put next month's submission in the queue of each participant that owes it, and drop any that is not owed."""
    lock("monthly outages")
    today = local_date(now)
    due, obliged = rules.next_submission_day(today), _obliged(today)
    close_deadlines(now, _owed().exclude(organisation__in=obliged), cancel=True)
    due_at, subject = close_of_business(due), f"outages {due:%Y-%m}"
    if not obliged or (due - today).days > DAYS_OF_NOTICE or now >= due_at:
        return
    waiting = (
        Organisation.objects.filter(pk__in=obliged)
        .exclude(pk__in=MonthlySubmission.objects.filter(due_date=due).values("organisation"))
        .exclude(pk__in=_owed().filter(due_at=due_at).values("organisation"))
    )
    Deadline.objects.bulk_create(
        new_deadline(
            now,
            f"{subject} {each.participant.code}",
            _KEY,
            title="Submit your planned and mothball outages for the next 24 months",
            rule="306.5(3)(2)",
            due_at=due_at,
            organisation=each,
            roles=TRADERS,
            watchers=(*CONTROLLERS, Role.ISO_COMPLIANCE),
            url=reverse("outages:outage-submissions-new"),
        )
        for each in waiting.select_related("participant")
    )

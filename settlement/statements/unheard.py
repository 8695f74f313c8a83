"""Who would not hear of a statement: no active user, no agent who reads statements, and no billing e-mail."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db.models import Q, QuerySet
from django.urls import reverse

from iso_core.accounts.models import Delegation, Membership, Organisation
from iso_core.accounts.roles import Role
from iso_core.db import covering
from iso_core.intervals import Period, local_date
from iso_core.notices.models import Notice
from iso_core.notices.operations import Message, notify
from iso_core.words import count_of, some_of
from registration.participants.models import Holding, Renewal
from registration.participants.queries import held_between
from settlement.runs.models import Run, RunLine
from settlement.statements.models import BilledElsewhere, Kind, PendingItem, Statement
from settlement.statements.rules import bases

TOLD = (Role.ISO_SETTLEMENT, Role.ISO_APPROVER, Role.ISO_REGISTRATION)
REMEDY = "Load contacts, or give each a billing e-mail on its page."
_EVENT = "statements.unheard"


def unreachable(day: date) -> QuerySet[Organisation]:
    """Return the organisations at which nobody would be told of a statement on a day."""
    with_users = Membership.objects.filter(user__is_active=True).exclude(organisation=None).values("organisation")
    reads_statements = Q(roles__overlap=[Role.SETTLEMENT, Role.READ_ONLY]) | Q(reads_beyond_scope=True)
    with_agents = Delegation.objects.filter(covering(day, day), reads_statements, agent__in=with_users)
    found = Organisation.objects.filter(billing_email="", billing_copies=[])
    found = found.exclude(pk__in=with_users).exclude(pk__in=with_agents.values("principal"))
    return found.select_related("participant").order_by("participant__code", "name")


def due_a_statement(period: Period) -> Q:
    """Return the filter for the organisations that can expect a statement for a period, without drafting any.

    It includes all who were billed for a month that gets a later basis, though that may come to no difference.
    """
    earlier = [month for _, month in bases(period) if month != period]
    active = Holding.objects.filter(held_between(period.first_date, period.last_date), status=Holding.Status.ACTIVE)
    latest = Run.objects.filter(period=period, is_indicative=False, status=Run.Status.CALCULATED).order_by("-id")
    billed = Statement.objects.filter(issue__kind=Kind.FINAL, issue__period__in=earlier)
    participants = [
        active.values("participant"),
        RunLine.objects.filter(run__in=latest.values("pk")[:1]).exclude(amount=0).values("participant"),
        BilledElsewhere.objects.filter(period__in=earlier).values("participant"),
        *([Renewal.objects.filter(year=period.year + 1).values("participant")] if period.month == 12 else []),
    ]
    return (
        Q(*(("participant__in", each) for each in participants), _connector=Q.OR)
        | Q(pk__in=billed.values("organisation"))
        | Q(pk__in=PendingItem.objects.filter(statement=None).values("organisation"))
    )


def unheard_warnings(organisation_ids: Iterable[int], day: date) -> list[str]:
    """Return a sentence if any of the organisations that are getting statements has nobody to hear of them."""
    names = [each.known_as for each in unreachable(day).filter(pk__in=list(organisation_ids))]
    if not names:
        return []
    return [
        f"Nobody is told of {count_of(len(names), 'statement')}, for want of a user, an agent who reads statements, "
        f"or a billing e-mail: {some_of(names)}. {REMEDY}"
    ]


def warn_of_unheard(now: datetime, period: Period, kind: str, organisation_ids: Iterable[int]) -> None:
    """Tell staff, once for each period and kind, if statements that have been drafted would reach nobody."""
    reference = f"{period} {kind}"
    if not (warnings := unheard_warnings(organisation_ids, local_date(now))):
        return
    if not Notice.objects.filter(organisation=None, event=_EVENT, reference=reference).exists():
        what = "statements of account" if kind == Kind.TARIFF else f"{kind} statements"
        subject = f"Some participants would not hear of the {what} for {period.name}"
        url = reverse("opening:unheard-participants", query={"period": str(period)})
        notify(now, Message(_EVENT, subject, None, TOLD, warnings[0], url, reference))

"""Directives, declarations and public notices."""

from datetime import datetime, timedelta
from decimal import Decimal
from itertools import chain

from django.db import transaction
from django.db.models import F, Q
from django.urls import reverse

from iso_core.accounts.actors import Actor
from iso_core.accounts.models import Organisation
from iso_core.accounts.roles import Role
from iso_core.audit.operations import change, next_numbers, record
from iso_core.business_days.queries import due_in_business_days
from iso_core.db import lock
from iso_core.deadlines.models import Deadline
from iso_core.deadlines.operations import close_deadlines, set_deadline
from iso_core.errors import Conflict, Forbidden, Refusal
from iso_core.hooks import Hook
from iso_core.intervals import first_hour, hour_of, local_date, start_of
from iso_core.jobs.operations import SCHEDULER
from iso_core.notices.operations import Message, notify
from iso_core.web.formats import moment, power
from markets.directives.models import STARTING, Declaration, Directive, MarketNotice
from markets.directives.queries import in_force
from markets.facilities.heirs import heirs_of
from markets.facilities.queries import facility_of
from registration.participants.models import Holding, Participant
from registration.participants.queries import held_between

CONTROLLERS = (Role.ISO_CONTROLLER,)
REPORT = "report"  # the start of the key of each deadline that a public notice meets
Kind = Directive.Kind
# A check: why this holding cannot be directed to give long lead time energy from one instant to another.
long_lead_blockers: Hook[[Holding, datetime, datetime | None], list[str]] = Hook("long_lead_blockers")
# A check: why this holding cannot be directed above its maximum capability now.
above_maximum_blockers: Hook[[Holding, datetime], list[str]] = Hook("above_maximum_blockers")
STILL_RUNNING = timedelta(minutes=10)  # an asset that is directed again this soon has not stopped
_ON_SOURCES = (*STARTING, Kind.CONSTRAINED_DOWN, Kind.ABOVE_MAXIMUM)


@transaction.atomic
def issue_directive(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    asset: Holding | None = None,
    organisation: Organisation | None = None,
    mw: Decimal | None = None,
    text: str = "",
    start_at: datetime | None = None,
    end_at: datetime | None = None,
    is_automatic: bool = False,
) -> Directive:
    """Issue a directive, and tell its recipient."""
    actor.require(*((Role.ISO_APPROVER,) if kind == Kind.CANCEL_OUTAGE else CONTROLLERS))
    start_at = start_at or now
    is_past = start_at < now - timedelta(minutes=1)
    start_at = max(start_at, start_of(hour_of(now)))  # the minute's grace does not reach into an hour that is over
    if is_past or (end_at and end_at <= start_at):
        raise Refusal("A directive starts now or later, and ends after it starts.", code="bad_range")
    called_at = _called_at(asset, now, start_at) if asset and kind in STARTING else None
    if kind in _ON_SOURCES:
        if mw is None or asset is None or asset.asset.direction != "source" or asset.asset.kind == "import":
            raise Refusal("This needs a source asset in Alberta, and its MW.", code="incomplete")
        if mw > facility_of(asset).maximum_mw:
            raise Refusal(f"That is more than the maximum capability of {asset.asset}.", code="too_much")
        if kind == Kind.LONG_LEAD and (blockers := list(chain(*long_lead_blockers(asset, called_at or now, end_at)))):
            raise Refusal(blockers[0], code="too_slow_to_start", rule="202.2(3)(3)")
        if kind == Kind.ABOVE_MAXIMUM and (blockers := list(chain(*above_maximum_blockers(asset, now)))):
            raise Refusal(blockers[0], code="not_above_maximum", rule="202.2(4)(1)")
    directive = _send(
        actor,
        now,
        organisation=asset.participant.organisation if asset else organisation,
        holding=asset,
        kind=kind,
        mw=mw,
        text=text,
        start_at=start_at,
        end_at=end_at,
        called_at=called_at,
        is_automatic=is_automatic,
    )
    if kind in (Kind.LONG_LEAD, Kind.CANCEL_OUTAGE):
        rule = "202.4(10)" if kind == Kind.LONG_LEAD else "306.5(10)"
        _owe_report(now, directive.number, "", f"Post the report on directive {directive}", 10, rule)
    return directive


def _called_at(asset: Holding, now: datetime, start_at: datetime) -> datetime:
    """Return when an asset was told to start: now, unless an earlier directive keeps it going until this one."""
    lasting = Q(end_at=None) | Q(end_at__gte=start_at - STILL_RUNNING) & Q(end_at__gt=F("start_at"))
    earlier = Directive.objects.filter(lasting, holding=asset, kind__in=STARTING, start_at__lte=start_at, inability="")
    return min([now, *(each.called_at or each.start_at for each in earlier)])


def _send(actor: Actor, now: datetime, **terms: object) -> Directive:
    number = f"DR-{next_numbers('DR')[0]:06}"
    made = Directive.objects.create(number=number, issued_by=actor.name, changed_at=now, **terms)
    amount = "" if made.mw is None else f" {power(made.mw)} MW"
    _tell(actor, now, made, "issued", f"{made.get_kind_display()}{amount}, from {moment(made.start_at)}")
    return made


def pass_on_directives(*, now: datetime) -> None:
    """End the directives of an asset's last holder as its tenure ends, and issue them again to the new holder."""
    today = local_date(now)
    lasting = Directive.objects.filter(Q(end_at=None) | Q(end_at__gt=now), kind__in=(*_ON_SOURCES, Kind.OTHER))
    left = lasting.filter(holding__in=Holding.objects.filter(~held_between(today, today)), inability="")
    heirs = heirs_of(left.exclude(end_at=F("start_at")).values_list("holding", flat=True), today)
    if not heirs:
        return
    with transaction.atomic():
        for old in left.filter(holding__in=heirs).exclude(end_at=F("start_at")).select_for_update().order_by("id"):
            heir, start_at = heirs[old.holding_id or 0], max(start_of(first_hour(today)), old.start_at)
            terms = {name: getattr(old, name) for name in ("kind", "mw", "text", "end_at")}
            terms |= {"called_at": old.called_at or old.start_at, "organisation": heir.participant.organisation}
            change(old, end_at=start_at, changed_at=now)
            _tell(SCHEDULER, now, old, "ended", "Ended, because the asset has changed hands")
            _send(SCHEDULER, now, holding=heir, start_at=start_at, **terms)


@transaction.atomic
def end_directive(*, actor: Actor, now: datetime, row: Directive) -> Directive:
    actor.require(*CONTROLLERS)
    row = Directive.objects.select_for_update().get(pk=row.pk)
    if row.is_over(now):
        raise Conflict(f"{row} has already ended.")
    change(row, end_at=max(now, row.start_at), changed_at=now)
    _tell(actor, now, row, "ended", "Ended")
    return row


def check_refusable(now: datetime, row: Directive) -> None:
    """Refuse unless its recipient can still report being unable to comply, which it does once, before the end."""
    if row.is_over(now):
        raise Conflict(f"{row} has already ended.")
    if row.inability:
        raise Conflict(f"You have already said why you cannot comply with {row}.")


@transaction.atomic
def answer_directive(*, actor: Actor, now: datetime, row: Directive, inability: str = "") -> Directive:
    """Acknowledge it or, with reasons, report being unable to comply (301.2(4))."""
    actor.require(Role.TRADING, organisation=row.organisation)
    row = Directive.objects.select_for_update().get(pk=row.pk)
    if inability:
        check_refusable(now, row)
    elif row.acknowledged_at:
        return row
    refusal = {"inability": inability, "unable_at": now} if inability else {}
    changes = change(row, acknowledged_at=row.acknowledged_at or now, **refusal)
    record(actor, now, "directive.answered", f"{row}: {row.status}", row, row.organisation, changes)
    if inability:
        subject = f"{row.organisation} cannot comply with {row}"
        notify(now, Message("directive.refused", subject, None, CONTROLLERS, inability, reverse("dispatch:directives")))
    return row


def _tell(actor: Actor, now: datetime, directive: Directive, event: str, what: str) -> None:
    subject = f"{directive}{f' for {directive.holding.asset}' if directive.holding else ''}: {what}"
    record(actor, now, f"directive.{event}", subject, directive, directive.organisation)
    url = reverse("dispatch:directives")
    notify(
        now,
        Message(
            f"directive.{event}",
            subject,
            directive.organisation,
            (Role.TRADING,),
            directive.text,
            url,
            directive.number,
        ),
    )


@transaction.atomic
def declare(
    *,
    actor: Actor,
    now: datetime,
    kind: str,
    reasons: str,
    expected_end_at: datetime,
    is_blackout: bool = False,
    suspends_uplift: bool = False,
) -> Declaration:
    """From now. An approver stands for the chief executive, whose approval a suspension needs unless in a blackout."""
    actor.require(Role.ISO_CONTROLLER, Role.ISO_APPROVER)
    is_suspension = kind == Declaration.Kind.SUSPENSION
    if is_suspension and not is_blackout and not actor.has(Role.ISO_APPROVER):
        raise Forbidden("Except in a blackout, only an approver can suspend the markets.", rule="202.7(8)(2)")
    if expected_end_at <= now:
        raise Refusal("The expected end must be in the future.", code="bad_range")
    lock("declarations")
    for current in in_force(Declaration, now):
        if current.kind == kind or not is_suspension:
            raise Conflict(f"{current} is already in force.")
        change(current, end_at=now)
    declaration = Declaration.objects.create(
        kind=kind,
        reasons=reasons,
        start_at=now,
        expected_end_at=expected_end_at,
        is_blackout=is_blackout,
        suspends_uplift=suspends_uplift or is_suspension,
    )
    text = f"From {moment(now)}, and expected to end by {moment(expected_end_at)}. {reasons}"
    announce(actor, now, f"{declaration.get_kind_display()} declared", text)
    if not is_suspension:
        _warn_of_lapses(now, declaration)
    return declaration


def _warn_of_lapses(now: datetime, declaration: Declaration) -> None:
    """Tell the controllers which ancillary services end before limited operations are expected to (202.7(4)(b))."""
    services = in_force(Directive, now).filter(kind__in=[Kind.MUST_RUN, Kind.RESERVE], inability="")
    lapsing = services.filter(end_at__lt=declaration.expected_end_at)
    if ends := [f"{each} ends at {moment(each.end_at)}." for each in lapsing]:
        subject, url = "Renew ancillary services while operations are limited", reverse("dispatch:directives")
        notify(now, Message("directive.lapsing", subject, None, CONTROLLERS, " ".join(ends), url))


@transaction.atomic
def end_declaration(*, actor: Actor, now: datetime, row: Declaration) -> Declaration:
    actor.require(Role.ISO_CONTROLLER, Role.ISO_APPROVER)
    row = Declaration.objects.select_for_update().get(pk=row.pk)
    if row.end_at:
        raise Conflict(f"{row} has already ended.")
    change(row, end_at=now)
    announce(actor, now, f"{row.get_kind_display()} ended", f"Ordinary operations resume at {moment(now)}.")
    if row.kind == Declaration.Kind.SUSPENSION:
        for name, days, rule in (("preliminary", 5, "202.7(13)(3)"), ("final", 20, "202.7(13)(4)")):
            _owe_report(now, f"suspension {row.pk}", name, f"Post the {name} report on {row}", days, rule)
    return row


def _owe_report(now: datetime, subject: str, name: str, title: str, days: int, rule: str) -> None:
    due_at, url = due_in_business_days(now, days), reverse("public:public-market-notices-new")
    key = f"{REPORT} {name}"
    owed = set_deadline(now, subject, key, title=title, due_at=due_at, roles=CONTROLLERS, url=url, rule=rule)
    # The form opens with this report chosen, so that posting it meets the deadline.
    owed.url = f"{url}?report={owed.pk}"
    owed.save(update_fields=["url"])


@transaction.atomic
def post_notice(*, actor: Actor, now: datetime, title: str, text: str, report: Deadline | None = None) -> MarketNotice:
    actor.require(Role.ISO_CONTROLLER, Role.ISO_APPROVER)
    if report:
        close_deadlines(now, Deadline.objects.filter(pk=report.pk, closed_at=None))
    return announce(actor, now, title, text)


def announce(actor: Actor, now: datetime, title: str, text: str) -> MarketNotice:
    """Post a notice, and send it to every participant. The caller has authorised it."""
    notice = MarketNotice.objects.create(title=title, text=text, posted_at=now)
    record(actor, now, "notice.posted", f"Posted: {title}", notice)
    url = reverse("public:public-market-notices")
    everyone = Participant.objects.exclude(status=Participant.Status.TERMINATED).select_related("organisation")
    notify(now, *(Message("market.notice", title, each.organisation, (Role.TRADING,), text, url) for each in everyone))
    return notice
